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

mf_source *mf_split_off_tail(mf_job *job, mf_disk *disk, mf_source *file, uint64_t end)
{
    static const mf_format owner = {.id = "image"};
    const mf_call call = {.format = &owner, .name = disk->name};
    if (end >= file->size)
        return file;
    if (!mf_is_transfer_fill(job, file, end))
        MF_CALLING (job, &call)
            mf_keep_range(job, &disk->facts, MF_TAIL_KEY, true, file, end, file->size - end);
    mf_source *sectors = mf_source_window(job, file, 0, end);
    return sectors ? sectors : file;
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
