#include "core/write/sector_copy.h"

#include <inttypes.h>

#include "core/disk/mount.h"
#include "core/io/joiner.h"
#include "core/read/detect.h"
#include "core/record/forks.h"
#include "core/sidecar/sidecar.h"

bool mf_allows_sector_copy(const mf_options *options)
{
    return !options->edits.count && !options->volume_edits.count && !options->only.count &&
           !options->volume_size && options->text == MF_TEXT_UNCHANGED;
}

static bool keeps_its_shape(mf_job *job, const mf_layer *input, const char *output)
{
    const mf_choice to = job->options->to;
    const mf_format *format = input->format.format;
    const char *variant = to.variant;
    if (format && !variant)
        mf_has_extension(job, format, output, &variant);
    return (!to.format || to.format == format) &&
           (!variant || mf_same(variant, input->format.variant) ||
            (!input->format.variant && mf_same(variant, mf_default_variant(job, format))));
}

static bool has_opened_an_entry(const mf_plan *plan)
{
    for (size_t i = 0; i < plan->entries.count; i++)
        if (plan->entries.items[i]->layer != plan->source)
            return true;
    return false;
}

static bool is_filled_up(const mf_disk *disk, const mf_disk *copy)
{
    bool lacks_end = mf_source_size(copy->sectors) > disk->unchecked->size;
    for (size_t i = 0; i < disk->flaws.count; i++)
        lacks_end |= !disk->flaws.items[i].cause;
    return lacks_end;
}

/* Under a name that does not say the order of its sectors, what a disk holds may suggest another.
 */
static bool would_be_misread(mf_job *job, const mf_disk *copy)
{
    if (!copy->format || mf_medium_is_named(copy->medium, copy->name))
        return false;
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_joiner joiner;
    mf_disk_write(copy, copy->medium, mf_joiner_open(&joiner, &trial));
    mf_source *file = mf_joiner_close(&joiner);
    const mf_medium *found = file ? mf_detect_disk(&trial, file, copy->name).medium : NULL;
    const bool is_misread = found && !mf_same(found->id, copy->medium->id) && !found->divide;
    mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    return is_misread;
}

const mf_disk *mf_sector_copy_of(mf_job *job, const mf_plan *plan, const char *output,
                                 const mf_medium *named)
{
    const mf_layer *input = plan->source;
    const mf_disk *disk = input->disk;
    const mf_file_system *system = mf_file_system_of(input->format.format);
    const mf_medium *medium = named || !system ? named : system->medium;
    if (!disk || !disk->unchecked || !medium || !mf_same(medium->drive, disk->medium->drive) ||
        !keeps_its_shape(job, input, output) || has_opened_an_entry(plan))
        return NULL;
    mf_disk *copy = mf_alloc(job, sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *disk;
    copy->sectors = disk->unchecked;
    copy->name = mf_leaf_of(output);
    copy->facts = input->volume ? input->volume->facts : disk->facts;
    if (system && system->reshape && !system->reshape(job, copy, medium))
        return NULL;
    /* Filling a cut image up would pass zeros off as the files that it has lost. */
    if (job->errors && is_filled_up(disk, copy))
        return NULL;
    copy->medium = medium;
    return mf_medium_holds(medium, mf_source_size(copy->sectors)) && !would_be_misread(job, copy)
               ? copy
               : NULL;
}

static bool has_unreadable_sectors(const mf_disk *disk)
{
    for (size_t i = 0; i < disk->flaws.count; i++)
        if (disk->flaws.items[i].cause)
            return true;
    return false;
}

/* What is wrong with a file system is copied with it, and so is no reason to stop. But damage that
 * may come from the medium is, since the copy has zeros there that look sound. */
static void pardon_damage(mf_job *job, const mf_disk *copy)
{
    if (copy->is_damaged || has_unreadable_sectors(copy))
        return;
    for (size_t i = 0; i < job->notes.count; i++)
        if (job->notes.items[i].level == MF_ERROR)
            job->notes.items[i].level = MF_WARNING;
    job->status = MF_OK;
}

static bool check_flaws(mf_job *job, const mf_plan *plan, const mf_disk *disk)
{
    size_t count = 0;
    const char *first = NULL;
    for (size_t i = 0; i < disk->flaws.count; i++) {
        first = first ? first : disk->flaws.items[i].cause;
        count += disk->flaws.items[i].cause != NULL;
    }
    if (count == 0)
        return true;
    mf_digest_forks(job, &plan->entries);
    if (job->options->strict)
        return mf_fail(job, MF_CANNOT_HOLD, "%s, so --strict allows no copy", first);
    mf_warn(job, "unreadable-sectors", "%s; zeros stand for %zu such place%s", first, count,
            mf_plural(count));
    return true;
}

static void write_copy(const void *subject, mf_sink *sink)
{
    const mf_disk *copy = subject;
    mf_disk_write(copy, copy->medium, sink);
}

/* Only what belonged to the old medium can be lost. */
static void find_losses(mf_job *job, mf_plan *plan, const mf_disk *copy)
{
    const mf_format medium = mf_medium_as_format(copy->medium);
    const mf_volume before = {.facts = plan->source->disk->facts};
    const mf_volume after = {.facts = mf_facts_held_by(job, copy->medium, &before.facts)};
    mf_comparer comparer = {.job = job, .format = &medium};
    mf_buffer_open(&comparer.changes, job);
    mf_compare_volumes(&comparer, &before, &after);
    const size_t count = mf_change_count(&comparer);
    mf_change *changes = mf_buffer_hand_over(&comparer.changes);
    plan->changes = changes ? (mf_changes){changes, count, count} : (mf_changes){0};
}

/* The input's own sidecar is as true of the copy. */
static void add_sidecar(mf_job *job, mf_plan *plan)
{
    mf_file file = {.name = mf_concat(job, plan->target.name, MF_SIDECAR_SUFFIX, ""),
                    .content = plan->source->sidecar};
    if (plan->sidecar == MF_SIDECAR_NEVER) {
        if (file.content)
            mf_warn(job, "losses-not-kept", "what its sidecar says is not kept with the copy");
        return;
    }
    if (file.content && plan->changes.count)
        mf_warn(job, "losses-not-kept", "its sidecar is copied as it is, without the new losses");
    mf_draft *draft = !file.content && (plan->changes.count || plan->sidecar == MF_SIDECAR_ALWAYS)
                          ? mf_alloc(job, sizeof *draft)
                          : NULL;
    if (draft) {
        *draft = (mf_draft){.output = plan->target.choice,
                            .source = plan->source,
                            .volume = plan->source->volume,
                            .change_count = plan->changes.count,
                            .changes = plan->changes.items};
        file.content = mf_source_made_by(job, mf_sidecar_write, draft);
    }
    if (file.content)
        MF_PUSH(job, &plan->sidecars, file);
}

bool mf_plan_sector_copy(mf_job *job, mf_plan *plan, const mf_disk *copy)
{
    pardon_damage(job, copy);
    if (!check_flaws(job, plan, copy) || (job->status != MF_OK && !job->options->salvage))
        return false;
    plan->variant = plan->target.choice.variant;
    plan->bytes = mf_source_size(copy->sectors);
    MF_PUSH(job, &plan->files,
            ((mf_file){.name = plan->target.name,
                       .content = mf_source_made_by(job, write_copy, copy)}));
    find_losses(job, plan, copy);
    add_sidecar(job, plan);
    /* No entry is read, so none needs a digest. */
    plan->entries = (mf_records){0};
    return !mf_stopped(job);
}
