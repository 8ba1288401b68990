/* What the parts of the StuffIt format share. */
#ifndef MF_STUFFIT_H
#define MF_STUFFIT_H

#include "formats/mac/finder.h"

#define MF_SIT_SIGNATURE "SIT!"
#define MF_SIT_SECOND_SIGNATURE "rLau"

/* The archive header and the entry header of 1.5.1 to 4.x. */
enum {
    MF_SIT_COUNT_AT = 4,
    MF_SIT_LENGTH_AT = 6,
    MF_SIT_SECOND_SIGNATURE_AT = 10,
    MF_SIT_VERSION_AT = 14,
    MF_SIT_HEADER_SIZE = 22,

    /* A pair has the resource fork's value and then the data fork's. */
    MF_SIT_METHODS_AT = 0,
    MF_SIT_NAME_LENGTH_AT = 2,
    MF_SIT_NAME_AT = 3,
    MF_SIT_FINDER_AT = 66,
    MF_SIT_FINDER_SIZE = 10, /* type, creator and flags */
    MF_SIT_CREATED_AT = 76,
    MF_SIT_MODIFIED_AT = 80,
    MF_SIT_SIZES_AT = 84,
    MF_SIT_PACKED_SIZES_AT = 92,
    MF_SIT_FORK_CRCS_AT = 100,
    MF_SIT_CRC_AT = 110,
    MF_SIT_ENTRY_SIZE = 112
};

enum {
    MF_SIT_STORED = 0,
    MF_SIT_LZW = 2,
    MF_SIT_FOLDER_START = 32, /* in place of a method */
    MF_SIT_FOLDER_END = 33
};

typedef struct mf_sit_fork {
    uint32_t method, size, packed_size, crc;
    bool is_encrypted;
} mf_sit_fork;

/* The forks by their place in a pair, and in the archive. */
static inline mf_fork mf_sit_fork_at(size_t place)
{
    return place ? MF_DATA : MF_RESOURCE;
}

/* Gives a file the pair of forks that lie from `offset` on, and lists it unless one of them cannot
 * be opened, which is reported. */
void mf_stuffit_add_file(mf_job *job, mf_source *source, uint64_t offset,
                         const mf_sit_fork forks[MF_FORK_COUNT], mf_record *record,
                         mf_records *records);

/* Reports an archive that ends before its stated length, and keeps what follows one. `reached` is
 * where its last entry ends. */
void mf_stuffit_check_end(mf_job *job, mf_source *source, uint64_t reached, uint64_t length,
                          const mf_records *records);

bool mf_is_classic_stuffit(mf_bytes head);
void mf_classic_stuffit_read(mf_job *job, mf_source *source, mf_records *records);

/* Where a StuffIt 5 archive starts, at once or after a self-extractor for Windows; or SIZE_MAX. */
size_t mf_stuffit5_find(mf_job *job, mf_source *source);
void mf_stuffit5_read(mf_job *job, mf_source *source, mf_records *records);

void mf_stuffit_write(mf_job *job, const mf_records *records, mf_sink *sink);
void mf_stuffit_fit(mf_job *job, const mf_records *records, mf_records *fitted);

#endif
