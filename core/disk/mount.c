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
    bool is_named_exactly; /* and not by an extension that stands for several media, as .dsk does */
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
    return a->volumes != b->volumes ? a->volumes > b->volumes
                                    : a->is_named_exactly && !b->is_named_exactly;
}

static bool is_tied(const candidate *best, const candidate *other)
{
    return best->found.verdict.confidence >= MF_LIKELY && !best->is_named_exactly &&
           other->found.verdict.confidence == best->found.verdict.confidence &&
           other->volumes == best->volumes && other->found.disk->format == best->found.disk->format;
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
    if (!self.found.disk)
        return self;
    self.is_named_exactly = mf_medium_is_named(self.found.disk->medium, sample->name);
    rate(job, &self, only);
    return self;
}

static mf_evidence evidence_for(const mf_medium *medium, const mf_sample *sample,
                                const mf_format *only)
{
    return medium->probe && (!only || mf_suits_medium(only, medium)) ? medium->probe(sample)
                                                                     : MF_IS_NOT;
}

/* Of the media with at least so much evidence. Among equals the first is taken. */
static candidate best_medium(mf_job *job, const mf_sample *sample, mf_source *file,
                             const mf_format *only, const mf_evidence *evidence, mf_evidence least)
{
    candidate best = {0};
    for (size_t i = 0; file && i < job->options->medium_count; i++) {
        if (evidence[i] < least)
            continue;
        const candidate next = try_medium(job, job->options->media[i], sample, file, only);
        if (is_better(&next, &best, only ? 1 : MF_LIKELY))
            best = next;
        else if (is_tied(&best, &next))
            MF_PUSH(job, &best.found.rivals, next.found.disk);
    }
    return best;
}

static bool has_alternative(const mf_options *options, const mf_evidence *evidence,
                            const mf_medium *found)
{
    for (size_t i = 0; i < options->medium_count; i++)
        if (evidence[i] == MF_MAY_BE_INSTEAD && mf_same(options->media[i]->drive, found->drive))
            return true;
    return false;
}

mf_mounted mf_mount(mf_job *job, const mf_sample *sample, const mf_format *only, bool insists)
{
    const mf_options *options = job->options;
    mf_evidence evidence[MF_MOST_MEDIA] = {MF_IS_NOT};
    bool is_possible = false;
    for (size_t i = 0; i < options->medium_count; i++) {
        const mf_medium *medium = options->media[i];
        evidence[i] =
            medium->is_archive && !insists ? MF_IS_NOT : evidence_for(medium, sample, only);
        if (evidence[i] == MF_IS && !sample->source)
            return (mf_mounted){.verdict.confidence = 1};
        if (evidence[i] == MF_IS)
            return try_medium(job, medium, sample, sample->source, only).found;
        is_possible |= evidence[i] == MF_MAY_BE;
    }
    mf_source *file = sample->source
                          ? sample->source
                          : mf_source_of_bytes(job, (mf_bytes){sample->head, sample->head_size});
    candidate best = best_medium(job, sample, file, only, evidence, MF_MAY_BE);
    if (best.found.verdict.confidence &&
        has_alternative(options, evidence, best.found.disk->medium))
        best = best_medium(job, sample, file, only, evidence, MF_MAY_BE_INSTEAD);
    /* What lies beyond the head may settle it. */
    if (!sample->source &&
        (best.is_named ||
         (is_possible && sample->size % SMALLEST_SECTOR == 0 && sample->size <= LARGEST_FLOPPY)) &&
        !best.found.verdict.confidence)
        best.found.verdict.confidence = 1;
    return best.found;
}

/* Other things are named .po or .do too, but seldom have a disk's size. Many sizes would do for a
 * disk with a tail, so that must not be text, which has no zeros. */
static bool has_disk_size(const mf_medium *medium, const mf_sample *sample)
{
    return (sample->size >= SMALLEST_FLOPPY && sample->size % SMALLEST_SECTOR == 0) ||
           (medium->has_tail && medium->has_tail(sample->size) &&
            memchr(sample->head, 0, sample->head_size));
}

const mf_medium *mf_evident_medium(const mf_options *options, const mf_sample *sample, bool insists)
{
    const mf_medium *named = NULL;
    for (size_t i = 0; i < options->medium_count; i++) {
        const mf_medium *medium = options->media[i];
        const mf_evidence evidence =
            medium->is_archive && !insists ? MF_IS_NOT : evidence_for(medium, sample, NULL);
        if (evidence == MF_IS)
            return medium;
        if (evidence == MF_MAY_BE && !named && has_disk_size(medium, sample) &&
            mf_medium_is_named(medium, sample->name))
            named = medium;
    }
    return named;
}
