/* Sectors that a medium could not give. */
#ifndef MF_FLAWS_H
#define MF_FLAWS_H

#include "core/disk/disk.h"

/* The disk's unchecked sectors, as a source that reports each flaw that is read. */
mf_source *mf_guard_flaws(mf_job *job, const mf_disk *disk);

#endif
