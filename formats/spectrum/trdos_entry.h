/* The catalogue entry of TR-DOS and the sectors that go with it, which TRD, SCL and Hobeta share.
 * Their layout keys are all those of `trdos`, so that nothing is lost among the three. */
#ifndef MF_TRDOS_ENTRY_H
#define MF_TRDOS_ENTRY_H

#include "formats/spectrum/trdos_name.h"

enum {
    MF_TRDOS_SECTOR_SIZE = 256,
    MF_TRDOS_TRAILER_SIZE = 4
};

/* The bytes in a file's sectors. */
static inline uint32_t mf_trdos_span(const uint8_t *entry)
{
    return (uint32_t)entry[MF_TRDOS_SECTORS_AT] * MF_TRDOS_SECTOR_SIZE;
}

/* Adds the file whose sectors start at `offset`. NULL on failure. */
mf_record *mf_trdos_read_file(mf_job *job, const uint8_t *entry, mf_source *source, uint64_t offset,
                              mf_records *records);

/* Marks the files that have an earlier one's name and type, which are then written so again. */
void mf_trdos_note_repeats(mf_job *job, const mf_records *records);

typedef struct mf_trdos_file {
    uint8_t entry[MF_TRDOS_ENTRY_SIZE];
    mf_source *sectors; /* only a wrapper's may end before the last does */
} mf_trdos_file;

/* A file for each record, with distinct names. NULL if one is too large, which is reported. */
mf_trdos_file *mf_trdos_lay_out(mf_job *job, const mf_records *records);

#endif
