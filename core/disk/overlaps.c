#include "core/disk/overlaps.h"

#include "core/base/map.h"

static uint64_t end_of(mf_holding holding)
{
    return holding.place.offset + holding.place.size;
}

void mf_disk_hold(mf_job *job, mf_disk *disk, mf_holding holding)
{
    const size_t count = disk->holdings.count;
    mf_holding *last = count ? &disk->holdings.items[count - 1] : NULL;
    if (last && last->entry == holding.entry && end_of(*last) == holding.place.offset)
        last->place.size += holding.place.size;
    else if (holding.place.size)
        MF_PUSH(job, &disk->holdings, holding);
}

static int by_offset(const void *a, const void *b)
{
    const uint64_t first = ((const mf_holding *)a)->place.offset;
    const uint64_t second = ((const mf_holding *)b)->place.offset;
    return (first > second) - (first < second);
}

static bool has_been_told(const mf_job *job, size_t first_note)
{
    for (size_t i = first_note; i < job->notes.count; i++)
        if (mf_same(job->notes.items[i].code, "overlap") ||
            mf_same(job->notes.items[i].code, "shared-sectors"))
            return true;
    return false;
}

/* A directory may lend its slack to its own files. The root goes with the file system. */
static bool is_lent(mf_holding earlier, mf_holding later)
{
    return later.entry && later.place.offset > earlier.place.offset &&
           mf_same_path(mf_path_parent(*later.entry),
                        earlier.entry ? *earlier.entry : (mf_path){0});
}

static void warn(mf_job *job, mf_map *warned, const mf_path *entry, const mf_path *other)
{
    if (mf_map_add(job, warned, mf_path_key(job, *entry)))
        MF_ABOUT (job, ((mf_topic){job->topic.file, entry}))
            mf_warn(job, "overlap", "it shares sectors with %s",
                    other ? mf_path_text(job, *other) : "the file system itself");
}

void mf_warn_of_overlaps(mf_job *job, mf_disk *part, size_t first_note)
{
    const size_t count = has_been_told(job, first_note) ? 0 : part->holdings.count;
    mf_map warned = {0};
    mf_holding furthest = {0};
    mf_sort(part->holdings.items, count, sizeof(mf_holding), by_offset);
    for (size_t i = 0; i < count; i++) {
        const mf_holding next = part->holdings.items[i];
        if (next.place.offset < end_of(furthest) && next.entry != furthest.entry &&
            !is_lent(furthest, next))
            warn(job, &warned, next.entry ? next.entry : furthest.entry,
                 next.entry ? furthest.entry : NULL);
        if (end_of(next) > end_of(furthest))
            furthest = next;
    }
    part->holdings.count = 0;
}
