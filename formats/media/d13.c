/* A name that promises 13 sectors a track. Such an image is read as any raw one is. */
#include "formats/builtin.h"
#include "formats/media/apple_order.h"
#include "formats/media/raw.h"

static bool holds(uint64_t size)
{
    return size == (uint64_t)MF_APPLE_TRACKS * MF_APPLE_OLD_SECTORS * MF_APPLE_SECTOR;
}

const mf_medium mf_medium_d13 = {
    .id = "raw",
    .title = "a 13-sector image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "d13",
    .holds = holds,
    .write = mf_write_raw,
};
