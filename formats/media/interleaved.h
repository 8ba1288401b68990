/* Images of two-sided discs in which the tracks of the sides alternate. */
#ifndef MF_INTERLEAVED_H
#define MF_INTERLEAVED_H

#include "core/disk/disk.h"

/* What a short file lacks of either side becomes a flaw. */
void mf_open_interleaved(mf_job *job, mf_source *file, mf_disk *disk, uint32_t track_size,
                         uint64_t side_size);

/* Writes both sides in full. */
void mf_write_interleaved(const mf_disk *disk, uint32_t track_size, uint64_t side_size,
                          mf_sink *sink);

#endif
