/* Images that are nothing but sectors, in one order or another. */
#ifndef MF_RAW_H
#define MF_RAW_H

#include "core/disk/disk.h"

#define MF_TAIL_KEY "trailing"

/* The functions of a medium whose file is in logical order already. */
mf_evidence mf_probe_raw(const mf_sample *sample);
void mf_open_raw(mf_job *job, mf_source *file, mf_disk *disk);
void mf_write_raw(mf_job *job, const mf_disk *disk, mf_sink *sink);

/* Gives a file of mere sectors up to `end`. What follows is kept as a fact that no medium holds,
 * since emulators know such a file by its size. */
mf_source *mf_split_off_tail(mf_job *job, mf_disk *disk, mf_source *file, uint64_t end);

#endif
