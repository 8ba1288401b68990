#include "core/disk/mount.h"

#include "core/disk/flaws.h"

enum {
    MOST_PARTS = MF_MOST_VOLUMES / 2, /* each may hold two */
    DEEPEST_PART = 3,
    SMALLEST_SECTOR = 256,
    SMALLEST_FLOPPY = 100 * 1024,
    LARGEST_FLOPPY = 1600 * 1024
};

bool mf_medium_is_named(const mf_medium *medium, const char *name)
{
    return mf_lists_extension(medium->extensions, name);
}

const mf_medium *mf_medium_named(const mf_options *options, const char *name,
                                 const mf_format *format)
{
    for (size_t i = 0; i < options->medium_count; i++) {
        const mf_medium *medium = options->media[i];
        if (medium->write && mf_medium_is_named(medium, name) &&
            (!format || mf_suits_medium(format, medium)))
            return medium;
    }
    return format ? mf_file_system_of(format)->medium : NULL;
}

void mf_disk_add_part(mf_job *job, mf_disk *disk, mf_source *sectors, const char *label)
{
    mf_disk *part = sectors && disk->parts.count < MOST_PARTS ? mf_alloc(job, sizeof *part) : NULL;
    if (part && MF_PUSH(job, &disk->parts, part))
        *part = (mf_disk){
            .medium = disk->medium, .name = disk->name, .sectors = sectors, .label = label};
}

static void add_parts(mf_job *job, mf_disk *whole, mf_disk *disk, uint32_t depth)
{
    mf_disk divided = *disk;
    divided.parts.count = divided.parts.capacity = 0;
    for (size_t i = 0; i < job->options->medium_count && divided.parts.count == 0; i++) {
        const mf_medium *scheme = job->options->media[i];
        if (scheme->divide && depth < DEEPEST_PART && !disk->label &&
            mf_same(scheme->drive, disk->medium->drive))
            scheme->divide(job, &divided);
    }
    if (divided.parts.count == 0)
        MF_PUSH(job, &whole->parts, disk);
    for (size_t i = 0; i < divided.parts.count && whole->parts.count < MOST_PARTS; i++) {
        mf_disk *part = divided.parts.items[i];
        add_parts(job, whole, part, part->sectors == disk->sectors ? DEEPEST_PART : depth + 1);
    }
}

void mf_disk_divide(mf_job *job, mf_disk *disk)
{
    disk->unchecked = disk->sectors;
    if (disk->flaws.count)
        disk->sectors = mf_guard_flaws(job, disk);
    if (disk->sectors)
        add_parts(job, disk, disk, 0);
}

mf_verdict mf_disk_probe(mf_job *job, const mf_disk *part, const mf_format *format)
{
    const mf_call call = {.format = format, .name = part->name};
    mf_verdict verdict = {0};
    if (mf_suits_medium(format, part->medium))
        MF_CALLING (job, &call)
            mf_file_system_of(format)->probe(job, part, &verdict);
    return verdict;
}

/* One medium's claim to be the right one. */
typedef struct candidate {
    mf_mounted found;
    size_t volumes;
    bool is_named;
} candidate;

/* A confidence under `least` counts for less than the extension. */
static bool is_better(const candidate *a, const candidate *b, uint32_t least)
{
    const uint32_t first = a->found.verdict.confidence;
    const uint32_t second = b->found.verdict.confidence;
    if (first < least && second < least && a->is_named != b->is_named)
        return a->is_named;
    if (first != second)
        return first > second;
    return a->volumes != b->volumes ? a->volumes > b->volumes : a->is_named && !b->is_named;
}

/* The disk's format is that of its first volume. A file system that shares disks gives way to one
 * that does not, but each counts for the medium. */
static void rate(mf_job *job, candidate *self, const mf_format *only)
{
    mf_disk *disk = self->found.disk;
    mf_verdict *best = &self->found.verdict;
    uint32_t highest = 0;
    for (size_t p = 0; p < disk->parts.count; p++) {
        const bool is_settled = best->confidence >= MF_LIKELY;
        for (size_t i = 0; i < job->options->formats.count; i++) {
            const mf_format *format = job->options->formats.items[i];
            if (!(format->flags & MF_DISK) || (only && format != only))
                continue;
            const mf_verdict verdict = mf_disk_probe(job, disk->parts.items[p], format);
            const bool is_likely = verdict.confidence >= MF_LIKELY;
            const bool has_both = is_likely && best->confidence >= MF_LIKELY;
            const bool takes_over = has_both && mf_file_system_of(disk->format)->shares_disks !=
                                                    mf_file_system_of(format)->shares_disks
                                        ? mf_file_system_of(disk->format)->shares_disks
                                        : verdict.confidence > best->confidence;
            self->volumes += is_likely;
            highest = verdict.confidence > highest ? verdict.confidence : highest;
            if (takes_over && !is_settled) {
                disk->format = format;
                *best = verdict;
            }
        }
    }
    best->confidence = highest;
}

mf_disk *mf_disk_open(mf_job *job, const mf_medium *medium, mf_source *file, const char *name)
{
    const mf_format owner = mf_medium_as_format(medium);
    const mf_call call = {.format = &owner, .name = name};
    const size_t errors = job->errors;
    mf_disk *disk = mf_alloc(job, sizeof *disk);
    if (!disk)
        return NULL;
    disk->medium = medium;
    disk->name = name;
    MF_CALLING (job, &call)
        medium->open(job, file, disk);
    disk->is_damaged = job->errors != errors;
    mf_disk_divide(job, disk);
    return disk;
}

static candidate try_medium(mf_job *job, const mf_medium *medium, const mf_sample *sample,
                            mf_source *file, const mf_format *only)
{
    candidate self = {.found.disk = mf_disk_open(job, medium, file, sample->name),
                      .is_named = mf_medium_is_named(medium, sample->name)};
    if (self.found.disk)
        rate(job, &self, only);
    return self;
}

static mf_evidence evidence_for(const mf_medium *medium, const mf_sample *sample,
                                const mf_format *only)
{
    return medium->probe && (!only || mf_suits_medium(only, medium)) ? medium->probe(sample)
                                                                     : MF_IS_NOT;
}

mf_mounted mf_mount(mf_job *job, const mf_sample *sample, const mf_format *only, bool insists)
{
    const mf_options *options = job->options;
    const mf_medium *possible[MF_MOST_MEDIA];
    size_t count = 0;
    for (size_t i = 0; i < options->medium_count; i++) {
        const mf_medium *medium = options->media[i];
        const mf_evidence evidence =
            medium->is_archive && !insists ? MF_IS_NOT : evidence_for(medium, sample, only);
        if (evidence == MF_IS && !sample->source)
            return (mf_mounted){0, {.confidence = 1}};
        if (evidence == MF_IS)
            return try_medium(job, medium, sample, sample->source, only).found;
        if (evidence == MF_MAY_BE)
            possible[count++] = medium;
    }
    mf_source *file = sample->source
                          ? sample->source
                          : mf_source_of_bytes(job, (mf_bytes){sample->head, sample->head_size});
    candidate best = {0};
    for (size_t i = 0; file && i < count; i++) {
        const candidate next = try_medium(job, possible[i], sample, file, only);
        if (is_better(&next, &best, only ? 1 : MF_LIKELY))
            best = next;
    }
    /* What lies beyond the head may settle it. */
    if (!sample->source &&
        (best.is_named ||
         (count && sample->size % SMALLEST_SECTOR == 0 && sample->size <= LARGEST_FLOPPY)) &&
        !best.found.verdict.confidence)
        best.found.verdict.confidence = 1;
    return best.found;
}

const mf_medium *mf_evident_medium(const mf_options *options, const mf_sample *sample, bool insists)
{
    /* Other things are named .po or .do too, but seldom have a disk's size. */
    const bool has_disk_size =
        sample->size >= SMALLEST_FLOPPY && sample->size % SMALLEST_SECTOR == 0;
    const mf_medium *named = NULL;
    for (size_t i = 0; i < options->medium_count; i++) {
        const mf_medium *medium = options->media[i];
        const mf_evidence evidence =
            medium->is_archive && !insists ? MF_IS_NOT : evidence_for(medium, sample, NULL);
        if (evidence == MF_IS)
            return medium;
        if (evidence == MF_MAY_BE && !named && has_disk_size &&
            mf_medium_is_named(medium, sample->name))
            named = medium;
    }
    return named;
}
