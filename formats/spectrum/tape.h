/* The blocks of a Spectrum tape, however an image frames them: each is a flag, a payload and a
 * checksum. A file is a header block and a data block, or a data block alone. */
#ifndef MF_TAPE_H
#define MF_TAPE_H

#include "formats/builtin.h"

enum {
    MF_TAPE_HEADER_FLAG = 0x00,
    MF_TAPE_DATA_FLAG = 0xFF,
    MF_TAPE_FRAME = 2,       /* the flag and the checksum */
    MF_TAPE_HEADER_SIZE = 17 /* of its payload */
};

extern const mf_name_rules mf_tape_names;

/* Where blocks that yield no file may lie, beside a file's own. */
typedef enum mf_tape_place {
    MF_TAPE_BEFORE,
    MF_TAPE_WITHIN, /* after the header */
    MF_TAPE_AFTER,
    MF_TAPE_PLACES
} mf_tape_place;

/* The extras for scraps: blocks too short for a flag and a checksum, each after its length. */
extern const char *const mf_tape_scraps_keys[MF_TAPE_PLACES];

typedef struct mf_tape_block {
    mf_source *source;
    uint64_t start; /* of its framing, for messages */
    uint64_t at;    /* of its payload */
    size_t size;    /* of its payload, as stated: the source may end sooner */
    uint8_t flag;
    bool may_be_wrong; /* a wrong checksum is as the tape was sold, and no damage */
} mf_tape_block;

static inline uint64_t mf_tape_block_end(const mf_tape_block *block)
{
    return block->at + block->size + 1;
}

static inline bool mf_is_tape_header(const mf_tape_block *block)
{
    return block->flag == MF_TAPE_HEADER_FLAG && block->size == MF_TAPE_HEADER_SIZE;
}

/* Zero if the checksum is right. */
uint32_t mf_tape_checksum_error(mf_job *job, const mf_tape_block *block);

/* Adds the record for a header and its data; either may be NULL. Gives NULL on failure. */
mf_record *mf_tape_read_file(mf_job *job, const mf_tape_block *header, const mf_tape_block *data,
                             mf_records *records);

/* Adds a record that is named after its place. */
mf_record *mf_tape_add_headerless(mf_job *job, mf_records *records);

bool mf_tape_has_header(const mf_record *record);

/* Whether the record's header came with no data block, and can go without one before `next`, which
 * may be NULL. */
bool mf_tape_lacks_data(mf_job *job, const mf_record *record, const mf_record *next);

/* These write a block from its flag to its checksum. */
void mf_tape_write_header(mf_sink *sink, const mf_record *record);
void mf_tape_write_data(mf_sink *sink, const mf_record *record);

#endif
