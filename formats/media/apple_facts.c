#include "formats/media/apple_facts.h"

#include <inttypes.h>

#include "formats/media/raw.h"

static void keep(mf_job *job, mf_disk *disk, const char *key, const char *value)
{
    mf_detail_set(job, &disk->facts, (mf_detail){job->call->format->id, key, value, true});
}

void mf_keep_lock(mf_job *job, mf_disk *disk)
{
    keep(job, disk, MF_LOCK_KEY, "text:yes");
}

void mf_keep_volume_number(mf_job *job, mf_disk *disk, uint8_t number)
{
    if (number != MF_USUAL_VOLUME_NUMBER)
        keep(job, disk, MF_VOLUME_NUMBER_KEY, mf_print(job, "%02X", number));
}

void mf_keep_image_tail(mf_job *job, mf_disk *disk, mf_source *file, uint64_t end)
{
    if (end >= file->size || mf_is_transfer_fill(job, file, end))
        return;
    mf_warn(job, "trailing-bytes", "the image ends at offset %" PRIu64 " of %" PRIu64, end,
            file->size);
    mf_keep_range(job, &disk->facts, MF_TAIL_KEY, true, file, end, file->size - end);
}

void mf_write_image_tail(const mf_disk *disk, mf_sink *sink)
{
    mf_sink_bytes(sink, mf_detail_bytes(sink->job, &disk->facts, MF_TAIL_KEY));
}
