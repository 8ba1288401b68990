/* Adding files to a disk. */
#ifndef MF_ADD_TO_DISK_H
#define MF_ADD_TO_DISK_H

#include "core/registry/format.h"

/* Gives the entries that follow the disk's own their paths on it, and lets each file take the place
 * of the one that has its name there. `format` is the disk's file system. */
void mf_add_to_disk(mf_job *job, const mf_layer *disk, const mf_format *format,
                    mf_records *entries);

#endif
