#include "formats/media/raw.h"

#include "formats/builtin.h"

enum {
    SMALLEST_IMAGE = 512
};

mf_evidence mf_probe_raw(const mf_sample *sample)
{
    return sample->size >= SMALLEST_IMAGE ? MF_MAY_BE : MF_IS_NOT;
}

void mf_open_raw(mf_job *job, mf_source *file, mf_disk *disk)
{
    (void)job;
    disk->sectors = file;
}

void mf_write_raw(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    (void)job;
    mf_sink_copy(sink, disk->sectors);
}

const mf_medium mf_medium_trd = {
    .id = "raw",
    .title = "a TR-DOS disk image",
    .drive = "beta",
    .extensions = "trd",
    .probe = mf_probe_raw,
    .open = mf_open_raw,
    .write = mf_write_raw,
};
