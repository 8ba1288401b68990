/* The blocks of a TZX file: where each ends, and where the data is in those that have some. */
#ifndef MF_TZX_BLOCK_H
#define MF_TZX_BLOCK_H

#include "formats/builtin.h"

enum {
    MF_TZX_STANDARD = 0x10,
    MF_TZX_LONGEST_HEAD = 21
};

typedef struct mf_tzx_kind {
    uint8_t id;
    uint8_t fixed_size;            /* of the body, up to what the count counts */
    uint8_t count_at, count_width; /* in the body */
    uint8_t unit;                  /* bytes for each that is counted */
    enum {
        MF_TZX_OTHER,
        MF_TZX_DATA,
        MF_TZX_OPAQUE /* content in a form that is not decoded, such as sound */
    } role;
    const char *name;
} mf_tzx_kind;

/* Never NULL: kinds that are yet to come all start with their length. */
const mf_tzx_kind *mf_tzx_kind_of(uint8_t id);

typedef struct mf_tzx_block {
    const mf_tzx_kind *kind;
    uint8_t head[MF_TZX_LONGEST_HEAD]; /* the id, and the fixed part of the body */
    uint64_t start;
    uint64_t at, size; /* of what the count counts, as stated: the source may end sooner */
} mf_tzx_block;

/* False if the source ends inside the head, which is reported. */
bool mf_tzx_read_block(mf_job *job, mf_source *source, uint64_t at, mf_tzx_block *block);

/* A data block's head without its length: the id, the timings and the pause. */
static inline mf_bytes mf_tzx_timing(const mf_tzx_block *block)
{
    return (mf_bytes){block->head, 1U + block->kind->count_at};
}

bool mf_tzx_has_whole_bytes(const mf_tzx_block *block);

#endif
