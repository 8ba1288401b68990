/* Content that lies in pieces in another source. */
#ifndef MF_EXTENTS_H
#define MF_EXTENTS_H

#include "core/io/source.h"

#define MF_HOLE UINT64_MAX /* the offset of zeros that are not stored */

typedef struct mf_extent {
    uint64_t offset, size;
} mf_extent;

typedef MF_LIST(mf_extent) mf_extents;

/* Appends, or lengthens the last if the new one follows it. */
void mf_extents_add(mf_job *job, mf_extents *extents, uint64_t offset, uint64_t size);

/* The first `size` bytes of the extents, cut where they end or leave `parent`. What goes wrong in
 * reading it is reported under the job's present topic. */
mf_source *mf_source_of_extents(mf_job *job, mf_source *parent, const mf_extents *extents,
                                uint64_t size);

mf_source *mf_source_of_zeros(mf_job *job, uint64_t size);

#endif
