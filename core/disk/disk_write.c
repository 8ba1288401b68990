/* Building a volume afresh, and finding what reading it would give. */
#include "core/base/map.h"
#include "core/disk/image.h"
#include "core/disk/mount.h"

void mf_disk_write(const mf_disk *disk, const mf_medium *medium, mf_sink *sink)
{
    const mf_format owner = mf_medium_as_format(medium);
    const mf_call call = {.format = &owner, .name = disk->name};
    MF_CALLING (sink->job, &call)
        medium->write(sink->job, disk, sink);
}

static mf_disk *build(mf_job *job, const mf_records *records)
{
    static const mf_volume blank = {0};
    const mf_call *call = job->call;
    const mf_volume *wanted = call->volume ? call->volume : &blank;
    mf_image image = {.job = job,
                      .medium = mf_medium_named(job->options, call->name, call->format)};
    mf_file_system_of(call->format)->build(job, wanted, records, &image);
    mf_source *sectors = mf_stopped(job) ? NULL : mf_image_close(&image);
    mf_disk *disk = sectors ? mf_alloc(job, sizeof *disk) : NULL;
    if (disk)
        *disk = (mf_disk){.medium = image.medium,
                          .name = call->name,
                          .sectors = sectors,
                          .side_size = image.side_size,
                          .facts = wanted->facts,
                          .format = call->format};
    return disk;
}

void mf_write_disk(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_disk *disk = build(job, records);
    if (disk)
        mf_disk_write(disk, disk->medium, sink);
}

/* The records of one path, of which a disk may have several. */
typedef struct namesake {
    const mf_record *record;
    struct namesake *next;
} namesake;

static bool all_have_serials(const mf_records *fitted)
{
    for (size_t i = 0; i < fitted->count; i++)
        if (!fitted->items[i]->serial)
            return false;
    return true;
}

/* A file system has an order of its own, so only paths can tie what is read to what was staged. */
static void match_serials(mf_job *job, const mf_records *records, const mf_records *fitted,
                          size_t dropped)
{
    if (all_have_serials(fitted))
        return;
    mf_map by_path = {0};
    namesake *all = mf_alloc(job, (records->count + 1) * sizeof *all);
    for (size_t i = records->count; all && i-- > 0;) {
        const mf_path path = records->items[i]->path;
        const char *key = mf_path_key(job, mf_path_tail(path, path.count - dropped));
        all[i] = (namesake){records->items[i], mf_map_get(&by_path, key)};
        mf_map_put(job, &by_path, key, &all[i]);
    }
    for (size_t i = 0; i < fitted->count; i++) {
        const char *key = mf_path_key(job, fitted->items[i]->path);
        const namesake *first = fitted->items[i]->serial ? NULL : mf_map_get(&by_path, key);
        if (first) {
            fitted->items[i]->serial = first->record->serial;
            mf_map_put(job, &by_path, key, first->next);
        }
    }
}

void mf_fit_disk(mf_job *job, const mf_records *records, mf_records *fitted)
{
    mf_disk *disk = build(job, records);
    if (!disk)
        return;
    disk->facts = mf_facts_held_by(job, disk->medium, &disk->facts);
    disk->sectors->is_stream = false; /* little but the directories is read */
    mf_disk_divide(job, disk);
    mf_read_volumes(job, disk, fitted);
    match_serials(job, records, fitted, 0);
    /* The directory of the only side that has files is not listed. */
    if (disk->parts.count && disk->parts.items[0]->label)
        match_serials(job, records, fitted, 1);
}

mf_record mf_facts_held_by(mf_job *job, const mf_medium *medium, const mf_record *facts)
{
    mf_record held = {0};
    if (medium->holds_comment)
        mf_copy_field(&held, facts, MF_COMMENT);
    for (size_t i = 0; i < facts->detail_count; i++)
        if (mf_same(facts->details[i].format, medium->id))
            mf_detail_set(job, &held, facts->details[i]);
    return held;
}
