#include "formats/media/interleaved.h"

#include "core/io/spool.h"

enum {
    SIDES = 2
};

void mf_open_interleaved(mf_job *job, mf_source *file, mf_disk *disk, uint32_t track_size,
                         uint64_t side_size)
{
    mf_extents tracks = {0};
    for (uint64_t side = 0; side < SIDES; side++) {
        uint64_t present = 0;
        for (uint64_t at = side * track_size; at < file->size && present < side_size;
             at += (uint64_t)SIDES * track_size) {
            const uint64_t size = mf_min(track_size, file->size - at);
            mf_extents_add(job, &tracks, at, size);
            present += size;
        }
        mf_extents_add(job, &tracks, MF_HOLE, side_size - present);
        mf_disk_add_flaw(job, disk, side * side_size + present, side_size - present, NULL);
    }
    disk->sectors = mf_source_of_extents(job, file, &tracks, SIDES * side_size);
    disk->side_size = side_size;
}

void mf_write_interleaved(const mf_disk *disk, uint32_t track_size, uint64_t side_size,
                          mf_sink *sink)
{
    mf_source *sectors = mf_source_spooled(sink->job, disk->sectors);
    for (uint64_t at = 0; sectors && at < side_size; at += track_size)
        for (uint64_t side = 0; side < SIDES; side++) {
            mf_window track = mf_window_on(sectors, side * side_size + at, track_size);
            mf_source_pour(&track.source, 0, track_size, sink);
            mf_sink_fill(sink, 0, track_size - track.source.size);
        }
}
