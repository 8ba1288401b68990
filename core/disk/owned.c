/* Which sectors belong to files, and whether anything is in the others. */
#include <inttypes.h>

#include "core/disk/mount.h"
#include "core/disk/overlaps.h"

enum {
    SECTOR = 256,
    LONGEST_PATTERN = 4 /* formatters fill sectors with a byte, or a few in turn */
};

void mf_disk_own(mf_job *job, mf_disk *disk, uint64_t offset, uint64_t size)
{
    if (offset == MF_HOLE)
        return;
    mf_extents_add(job, &disk->owned, offset, size);
    mf_disk_hold(job, disk, (mf_holding){{offset, size}, job->topic.entry});
}

/* Where the file's end cuts into an extent. In an interleaved image that can be amid the disk. */
static uint64_t end_of_file_in(const mf_disk *disk, mf_extent extent)
{
    for (size_t i = 0; i < disk->flaws.count && extent.offset != MF_HOLE; i++) {
        const mf_flaw *flaw = &disk->flaws.items[i];
        if (!flaw->cause && flaw->offset < extent.offset + extent.size &&
            extent.offset < flaw->offset + flaw->size)
            return flaw->offset > extent.offset ? flaw->offset - extent.offset : 0;
    }
    return extent.size;
}

bool mf_disk_set_fork(mf_job *job, mf_disk *disk, mf_record *record, mf_fork fork,
                      const mf_extents *extents, uint64_t size)
{
    uint64_t allotted = 0;
    uint64_t stored = 0; /* before the first that the file lacks */
    for (size_t i = 0; i < extents->count; i++) {
        const mf_extent extent = extents->items[i];
        const mf_extent content = {extent.offset,
                                   mf_min(extent.size, size - mf_min(allotted, size))};
        if (extent.offset != MF_HOLE) {
            mf_extents_add(job, &disk->owned, extent.offset, extent.size);
            mf_disk_hold(job, disk, (mf_holding){content, &record->path});
        }
        stored += stored == allotted ? end_of_file_in(disk, extent) : 0;
        allotted += extent.size;
    }
    MF_ABOUT_ENTRY (job, record)
        record->forks[fork] =
            mf_source_of_extents(job, disk->sectors, extents, mf_min(size, stored));
    const uint64_t present = mf_source_size(record->forks[fork]);
    if (present == size)
        return true;
    const char *what = fork == MF_DATA ? "data" : "resource fork";
    mf_set_text(record, MF_DAMAGE,
                mf_print(job, "cut short: %" PRIu64 " of %" PRIu64 " bytes", present, size));
    MF_ABOUT_ENTRY (job, record) {
        if (present < mf_min(allotted, size))
            mf_fail(job, MF_DAMAGED,
                    "cut short: its %s runs past the end of the image, at offset %" PRIu64, what,
                    stored < allotted ? present : disk->sectors->size);
        else
            mf_fail(job, MF_DAMAGED, "the sectors of its %s end at offset %" PRIu64 " of %" PRIu64,
                    what, present, size);
    }
    return false;
}

bool mf_disk_set_data(mf_job *job, mf_disk *disk, mf_record *record, uint64_t offset, uint64_t size,
                      uint32_t sector_size)
{
    const mf_extents one = {&(mf_extent){offset, mf_round_up(size, sector_size)}, 1, 1};
    return mf_disk_set_fork(job, disk, record, MF_DATA, &one, size);
}

static bool is_blank(mf_job *job, mf_source *sectors, uint64_t from, uint64_t to)
{
    uint8_t block[256 * SECTOR];
    while (from < to && !mf_stopped(job)) {
        const size_t size =
            mf_source_peek(job, sectors, from, block, (size_t)mf_min(sizeof block, to - from));
        for (size_t at = 0; at + SECTOR <= size; at += SECTOR)
            if (memcmp(block + at, block + at + LONGEST_PATTERN, SECTOR - LONGEST_PATTERN) != 0)
                return false;
        /* A trimmed image whose sides alternate lacks sectors amid the disk, and more follow. */
        from += size == sizeof block ? size : size - size % SECTOR + SECTOR;
    }
    return true;
}

static int by_offset(const void *a, const void *b)
{
    const uint64_t first = ((const mf_extent *)a)->offset;
    const uint64_t second = ((const mf_extent *)b)->offset;
    return (first > second) - (first < second);
}

uint64_t mf_part_owned_size(const mf_disk *part)
{
    uint64_t size = 0;
    uint64_t reach = 0;
    mf_sort(part->owned.items, part->owned.count, sizeof(mf_extent), by_offset);
    for (size_t i = 0; i < part->owned.count; i++) {
        const mf_extent next = part->owned.items[i];
        const uint64_t end = next.offset + next.size;
        size += end > reach ? mf_min(next.size, end - reach) : 0;
        reach = end > reach ? end : reach;
    }
    return size;
}

bool mf_owned_differs(mf_job *job, const mf_disk *disk, mf_source *others)
{
    for (size_t i = 0; i < disk->owned.count; i++) {
        const mf_extent place = disk->owned.items[i];
        const uint64_t end = mf_min(place.offset + place.size, disk->unchecked->size);
        for (uint64_t at = place.offset; at < end; at += SECTOR) {
            uint8_t own[SECTOR] = {0};
            uint8_t other[SECTOR] = {0};
            mf_source_peek(job, disk->unchecked, at, own, sizeof own);
            mf_source_peek(job, others, at, other, sizeof other);
            if (memcmp(own, other, sizeof own) != 0)
                return true;
        }
    }
    return false;
}

bool mf_part_has_leftovers(mf_job *job, const mf_disk *part)
{
    const uint64_t size = mf_source_size(part->sectors);
    uint64_t from = 0;
    mf_sort(part->owned.items, part->owned.count, sizeof(mf_extent), by_offset);
    for (size_t i = 0; i < part->owned.count; i++) {
        const mf_extent next = part->owned.items[i];
        const uint64_t end = mf_round_up(mf_min(next.offset + next.size, size), SECTOR);
        if (!is_blank(job, part->sectors, from, mf_min(next.offset, size)))
            return true;
        from = end > from ? end : from;
    }
    return !is_blank(job, part->sectors, from, size);
}

bool mf_disk_has_leftovers(mf_job *job, const mf_disk *disk)
{
    for (size_t i = 0; i < disk->parts.count; i++)
        if (mf_part_has_leftovers(job, disk->parts.items[i]))
            return true;
    return false;
}
