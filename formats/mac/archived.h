/* What the readers of Compact Pro, PackIt and DiskDoubler share. */
#ifndef MF_ARCHIVED_H
#define MF_ARCHIVED_H

#include "core/io/decoded.h"
#include "formats/mac/finder.h"

typedef struct mf_archived {
    mf_path folder;
    mf_bytes name; /* absent if the archive's own is to be used */
    mf_bytes finder_info;
    uint32_t created, modified;
    bool is_directory;
} mf_archived;

/* The bytes after a length byte, within a field of `room` bytes. */
static inline mf_bytes mf_counted_name(const uint8_t *field, size_t room)
{
    return (mf_bytes){field + 1, (size_t)mf_min(field[0], room - 1)};
}

/* A new record, which is not listed yet. NULL on failure. */
mf_record *mf_archived_record(mf_job *job, const mf_archived *item);

typedef struct mf_packed_fork {
    mf_fork fork;
    uint32_t size, packed_size;
    mf_coding coding;
} mf_packed_fork;

/* Gives a file the two forks that lie one after the other from `offset`. An empty resource fork is
 * none. `joint` may be NULL, or have one checksum that runs through both forks. */
void mf_set_packed_forks(mf_job *job, mf_record *record, mf_source *source, uint64_t offset,
                         const mf_packed_fork forks[MF_FORK_COUNT], const mf_coding *joint);

#endif
