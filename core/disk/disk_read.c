/* Reading every volume of a disk. */
#include <inttypes.h>

#include "core/base/map.h"
#include "core/disk/mount.h"
#include "core/disk/overlaps.h"

typedef struct found_volume {
    mf_volume *volume;
    const mf_disk *part;
    mf_records records;
} found_volume;

typedef MF_LIST(found_volume) found_volumes;

static void read_volume(mf_job *job, mf_disk *part, const mf_format *format, const char *variant,
                        found_volumes *all)
{
    found_volume found = {mf_alloc(job, sizeof(mf_volume)), part, {0}};
    const mf_call call = {
        .format = format, .variant = variant, .name = part->name, .layer = job->call->layer};
    if (!found.volume)
        return;
    found.volume->format = format->id;
    part->format = part->format ? part->format : format;
    const size_t notes = job->notes.count;
    MF_CALLING (job, &call)
        mf_file_system_of(format)->read(job, part, found.volume, &found.records);
    mf_warn_of_overlaps(job, part, notes);
    if (all->count == 0)
        call.layer->format = (mf_choice){format, variant};
    MF_PUSH(job, all, found);
}

/* On a hybrid, the first volume keeps clear of the other's sectors, and so has some that are
 * neither free nor its own. */
static bool leaves_no_room(const found_volume *first)
{
    const mf_volume *volume = first->volume;
    return volume->size >= first->part->sectors->size &&
           volume->free + mf_part_owned_size(first->part) >= volume->size;
}

mf_extents mf_try_volume(mf_job *trial, const mf_disk *part, const mf_format *format)
{
    mf_disk copy = {.medium = part->medium, .name = part->name, .sectors = part->sectors};
    const mf_call call = {.format = format, .name = part->name, .layer = &(mf_layer){0}};
    MF_CALLING (trial, &call)
        mf_file_system_of(format)->read(trial, &copy, &(mf_volume){0}, &(mf_records){0});
    return copy.owned;
}

static bool is_damaged(mf_job *job, const mf_disk *part, const mf_format *format)
{
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_try_volume(&trial, part, format);
    const bool has_errors = trial.status == MF_DAMAGED;
    mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    return has_errors;
}

/* Whether a second file system on a part is only what formatting it again has left. */
static bool is_remnant(mf_job *job, const mf_disk *part, const mf_format *format,
                       const found_volumes *all)
{
    const found_volume *last = all->count ? &all->items[all->count - 1] : NULL;
    return last && last->part == part && format != job->call->format && leaves_no_room(last) &&
           is_damaged(job, part, format);
}

/* The likeliest file system of one kind on a part. One that was asked for needs less evidence. */
static void read_likeliest(mf_job *job, mf_disk *part, bool shares_disks, found_volumes *all)
{
    const mf_format *best = NULL;
    mf_verdict highest = {0};
    for (size_t i = 0; i < job->options->formats.count; i++) {
        const mf_format *format = job->options->formats.items[i];
        if (!(format->flags & MF_DISK) || mf_file_system_of(format)->shares_disks != shares_disks)
            continue;
        const mf_verdict verdict = mf_disk_probe(job, part, format);
        const uint32_t least = format == job->call->format && all->count == 0 ? 1 : MF_LIKELY;
        if (verdict.confidence >= least && verdict.confidence > highest.confidence) {
            best = format;
            highest = verdict;
        }
    }
    if (best && is_remnant(job, part, best, all))
        mf_warn(job, "unread-part",
                "what is left of an earlier %s volume is not read; --from %s tries it", best->title,
                best->id);
    else if (best)
        read_volume(job, part, best, highest.variant, all);
}

static const char *directory_for(mf_job *job, const found_volume *found, mf_map *taken)
{
    const mf_volume *volume = found->volume;
    const char *plain = found->part->label ? found->part->label
                        : volume->name     ? volume->name
                                           : volume->format;
    const char *name = plain;
    for (uint32_t number = 2; !mf_map_add(job, taken, name) && !mf_stopped(job); number++)
        name = mf_print(job, "%s.%" PRIu32, plain, number);
    return name;
}

/* On a hybrid the first volume is the disk, and stays at the top beside the directory of the one
 * that shares its sectors. */
static bool stays_at_top(const found_volumes *all, size_t index)
{
    return index == 0 && all->count == 2 && all->items[0].part == all->items[1].part;
}

/* The first volume stands for the disk, so an empty partition gives way to one that has files.
 * Sides keep their places. */
static void put_empty_partitions_behind(found_volumes *all)
{
    size_t at = 0;
    while (at + 1 < all->count && all->items[at].records.count == 0)
        at++;
    const found_volume full = all->items[at];
    if (full.records.count == 0 || full.part->label ||
        !mf_same(full.volume->format, all->items[0].volume->format))
        return;
    memmove(all->items + 1, all->items, at * sizeof full);
    all->items[0] = full;
}

static void list_volumes(mf_job *job, const found_volumes *all, mf_records *records)
{
    mf_map taken = {.ignores_case = true};
    size_t with_files = 0;
    for (size_t i = 0; i < all->count; i++)
        with_files += all->items[i].records.count > 0;
    for (size_t i = 0; i < all->count; i++) {
        const found_volume *found = &all->items[i];
        mf_volume *volume = found->volume;
        volume->next = i + 1 < all->count ? found[1].volume : NULL;
        if (with_files > 1 && found->records.count && !stays_at_top(all, i))
            volume->directory = directory_for(job, found, &taken);
        job->call->layer->has_mixed_names |=
            found->records.count && !found->part->label && (volume->directory || i > 0);
        for (size_t n = 0; n < found->records.count; n++) {
            mf_record *record = found->records.items[n];
            if (volume->directory)
                mf_place_in(job, record, (mf_path){&volume->directory, 1});
            else if (with_files > 1)
                mf_map_add(job, &taken, record->path.parts[0]);
            MF_PUSH(job, records, record);
        }
    }
}

mf_identity mf_recognise_part(mf_job *job, const mf_disk *part)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, part->sectors, "", room, sizeof room);
    mf_identity identity = {0};
    job->options->recognise(&sample, &identity);
    /* Only what is a disk itself has a medium. The rest is chance. */
    return identity.medium ? identity : (mf_identity){0};
}

static void report_unread(mf_job *job, const mf_disk *part, size_t index)
{
    const mf_identity other = mf_recognise_part(job, part);
    if (other.looks_like)
        mf_fail(job, MF_UNSUPPORTED, "volume %zu is not read: it looks like %s, which %s opens",
                index + 1, other.looks_like, other.opened_by);
    else if (part->flaws.count)
        mf_fail(job, MF_DAMAGED, "%s", part->flaws.items[0].cause);
    else if (!mf_part_has_leftovers(job, part))
        return;
    else if (part->promised)
        mf_fail(job, MF_DAMAGED, "%s is not blank, but has no volume that can be read",
                part->promised);
    else
        mf_warn(job, "unread-part",
                "%s is not blank, but has no catalogue that can be read, so any files there are "
                "left out",
                part->label ? mf_concat(job, "volume ", part->label, "")
                            : mf_print(job, "volume %zu", index + 1));
}

void mf_read_volumes(mf_job *job, mf_disk *disk, mf_records *records)
{
    mf_layer *layer = job->call->layer;
    found_volumes all = {0};
    for (size_t i = 0; i < disk->parts.count && !mf_stopped(job); i++) {
        mf_disk *part = disk->parts.items[i];
        const size_t before = all.count;
        read_likeliest(job, part, false, &all);
        read_likeliest(job, part, true, &all);
        if (all.count == before && part != disk)
            report_unread(job, part, i);
    }
    layer->disk = disk;
    layer->medium = disk->medium->id;
    if (all.count == 0) {
        mf_fail(job, MF_DAMAGED, "there is no %s volume at offset 0 of this disk",
                job->call->format->title);
        return;
    }
    put_empty_partitions_behind(&all);
    list_volumes(job, &all, records);
    layer->first_entry = mf_records_at(records, 0);
    disk->format = layer->format.format;
    mf_add_missing_facts(job, &all.items[0].volume->facts, &disk->facts);
    layer->volume = layer->actual_volume = all.items[0].volume;
}

/* The disk has been read, so it is known which sectors matter. */
static void warn_of_guessed_order(mf_job *job, const mf_mounted *found)
{
    const mf_disk *disk = found->disk;
    for (size_t i = 0; i < found->rivals.count; i++) {
        const mf_disk *rival = found->rivals.items[i];
        if (mf_owned_differs(job, disk, rival->unchecked)) {
            mf_warn(job, rival->side_size ? "side-order" : "sector-order",
                    "nothing shows in which order the image has its sectors; it is read as %s, but "
                    "may be %s; its usual extension would settle that",
                    disk->medium->title, rival->medium->title);
            return;
        }
    }
}

void mf_read_disk(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t room[MF_LARGEST_HEAD];
    const mf_sample sample = mf_sample_of(job, source, job->call->name, room, sizeof room);
    const mf_mounted found = mf_mount(job, &sample, job->call->format, true);
    if (!found.disk) {
        mf_fail(job, MF_DAMAGED, "there is no %s volume at offset 0", job->call->format->title);
    } else if (found.disk->sectors) {
        mf_read_volumes(job, found.disk, records);
        warn_of_guessed_order(job, &found);
    }
}
