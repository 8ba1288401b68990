#include "core/disk/flaws.h"

#include <inttypes.h>

void mf_disk_add_flaw(mf_job *job, mf_disk *disk, uint64_t offset, uint64_t size, const char *cause)
{
    if (size)
        MF_PUSH(job, &disk->flaws, ((mf_flaw){offset, size, cause}));
}

typedef struct guarded {
    mf_source source;
    const mf_disk *disk;
} guarded;

static const mf_flaw *first_flaw_in(const mf_disk *disk, uint64_t offset, uint64_t size)
{
    const mf_flaw *flaws = disk->flaws.items;
    size_t low = 0;
    for (size_t high = disk->flaws.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (flaws[middle].offset + flaws[middle].size <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return size && low < disk->flaws.count && flaws[low].offset < offset + size ? &flaws[low]
                                                                                : NULL;
}

static void pour_guarded(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const mf_disk *disk = ((const guarded *)source)->disk;
    const mf_flaw *flaw = first_flaw_in(disk, offset, size);
    /* What is past the end of the file is not there even as zeros. */
    if (flaw && !flaw->cause)
        size = flaw->offset > offset ? flaw->offset - offset : 0;
    mf_source_pour(disk->unchecked, offset, size, sink);
    if (flaw && flaw->cause)
        mf_fail(sink->job, MF_DAMAGED, "%s", flaw->cause);
    else if (flaw)
        mf_fail(sink->job, MF_DAMAGED,
                "cut short: the image ends before offset %" PRIu64 " of the disk", offset + size);
}

mf_source *mf_guard_flaws(mf_job *job, const mf_disk *disk)
{
    guarded *self = disk->unchecked ? mf_alloc(job, sizeof *self) : NULL;
    if (self)
        *self = (guarded){{.pour = pour_guarded, .size = disk->unchecked->size}, disk};
    return (mf_source *)self;
}
