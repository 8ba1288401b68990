/* Converting a disk by changing only its medium. */
#ifndef MF_SECTOR_COPY_H
#define MF_SECTOR_COPY_H

#include "core/disk/disk.h"
#include "core/write/plan.h"

/* Whether the options leave a disk's content as it is. */
bool mf_allows_sector_copy(const mf_options *options);

/* The sectors of a plan's source as they would go on the medium that the output's name asks for; or
 * NULL if an entry was unwrapped, or they do not fit it, or would not be read back from it. `named`
 * is the medium that its extension names, or NULL. */
const mf_disk *mf_sector_copy_of(mf_job *job, const mf_plan *plan, const char *output,
                                 const mf_medium *named);

/* Completes a plan whose target has its name, and whose source is the disk. */
bool mf_plan_sector_copy(mf_job *job, mf_plan *plan, const mf_disk *copy);

#endif
