/* Entries of one volume that lie on the same sectors. */
#ifndef MF_OVERLAPS_H
#define MF_OVERLAPS_H

#include "core/disk/disk.h"

void mf_disk_hold(mf_job *job, mf_disk *disk, mf_holding holding);

/* Warns of each entry that holds what something else does, and forgets the holdings. The volume's
 * notes start at `first_note`; if its reader has found that out for itself, no more is said. */
void mf_warn_of_overlaps(mf_job *job, mf_disk *part, size_t first_note);

#endif
