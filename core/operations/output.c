#include "core/operations/output.h"

#include "core/disk/mount.h"
#include "core/io/file.h"
#include "core/read/detect.h"

bool mf_is_folder_output(const mf_output_kind *kind)
{
    struct stat status;
    return mf_ends_with(kind->name, "/") ||
           (!kind->is_in_memory && stat(kind->name, &status) == 0 && S_ISDIR(status.st_mode));
}

static const mf_format *format_of_file(const mf_job *job, const char *path)
{
    struct stat status;
    if (job->options->from.format)
        return job->options->from.format;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_source *source = mf_file_open(&quiet, path);
    const mf_format *format =
        source ? mf_container_of(mf_detect(&quiet, source, mf_leaf_of(path))) : NULL;
    mf_job_free(&quiet);
    return format;
}

/* NULL if the first input is no disk. */
static const mf_format *first_file_system(const mf_job *job, const mf_output_kind *kind)
{
    const mf_format *format =
        kind->first_input ? format_of_file(job, kind->first_input) : kind->first_disk;
    return format && format->flags & MF_DISK ? format : NULL;
}

/* The archive format that a medium such as a ShrinkIt disk is as well; or none. */
static mf_choice archive_of(mf_job *job, const mf_medium *medium, const char *name)
{
    for (size_t i = 0; medium && medium->is_archive && i < job->options->formats.count; i++) {
        mf_choice choice = {job->options->formats.items[i], NULL};
        if (!(choice.format->flags & MF_DISK) && mf_can_write(choice.format) &&
            mf_has_extension(job, choice.format, name, &choice.variant))
            return choice;
    }
    return (mf_choice){0};
}

bool mf_target_is_medium(mf_job *job, const mf_output_kind *kind)
{
    const mf_choice to = job->options->to;
    const mf_medium *medium = mf_medium_named(job->options, kind->name, NULL);
    const mf_choice archive = archive_of(job, medium, kind->name);
    if (!to.format || to.format != archive.format ||
        (to.variant && !mf_same(to.variant, archive.variant)))
        return false;
    const mf_format *system = first_file_system(job, kind);
    return system && mf_suits_medium(system, medium);
}

/* No format that can be written lists the extension. Only a disk can then stay what it is. */
static bool accept_any_name(mf_job *job, const mf_output_kind *kind)
{
    const char *output = kind->name;
    const mf_options *options = job->options;
    const mf_format *named = mf_format_named(options, mf_extension_of(output));
    if (named && named->shape == MF_CONVENTION)
        return mf_fail(job, MF_USAGE, "%s output is a folder: say --to %s, and name the folder",
                       named->id, named->id);
    for (size_t i = 0; i < options->formats.count; i++)
        if (mf_has_extension(job, options->formats.items[i], output, NULL))
            return mf_fail(job, MF_USAGE,
                           "%s can be read but not written; choose another with --to",
                           options->formats.items[i]->id);
    for (size_t i = 0; i < options->medium_count; i++)
        if (mf_medium_is_named(options->media[i], output))
            return mf_fail(job, MF_USAGE,
                           "%s can be read but not written; choose another extension",
                           options->media[i]->title);
    return first_file_system(job, kind) ||
           mf_fail(job, MF_USAGE,
                   "the name '%s' does not say what format to write; add --to FORMAT "
                   "('metaferry formats' lists them)",
                   output);
}

static const char *choices_text(mf_job *job, const mf_output_kind *kind)
{
    const char *names = "";
    for (size_t i = 0; i < kind->candidates.count; i++)
        names = mf_concat(job, names, i ? " or " : "", kind->candidates.items[i].format->id);
    return names;
}

static bool fail_as_ambiguous(mf_job *job, const mf_output_kind *kind)
{
    return mf_fail(job, MF_USAGE, "'.%s' could mean %s; choose one with --to",
                   mf_extension_of(kind->name), choices_text(job, kind));
}

static bool find_by_extension(mf_job *job, mf_output_kind *kind)
{
    const mf_options *options = job->options;
    size_t plain = 0;
    kind->medium = mf_medium_named(options, kind->name, NULL);
    for (size_t i = 0; i < options->formats.count; i++) {
        mf_choice choice = {options->formats.items[i], NULL};
        if (mf_can_write(choice.format) && (!kind->medium || choice.format->flags & MF_DISK) &&
            mf_has_extension(job, choice.format, kind->name, &choice.variant)) {
            MF_PUSH(job, &kind->candidates, choice);
            plain += !choice.variant;
        }
    }
    kind->is_disk = kind->medium || kind->candidates.count == 0;
    if (!kind->is_disk)
        return plain <= 1 || fail_as_ambiguous(job, kind);
    return kind->medium || accept_any_name(job, kind);
}

/* A name such as Game.sit.hqx asks for an archive inside a wrapper. */
static void find_packer(mf_job *job, mf_output_kind *kind)
{
    const mf_options *options = job->options;
    const char *extension = mf_extension_of(kind->name);
    const char *stem =
        mf_copy_text(job, kind->name, strlen(kind->name) - strlen(extension) - (*extension != 0));
    for (size_t i = 0; i < options->formats.count; i++)
        if (mf_hooks_of(options->formats.items[i])->describe_output &&
            mf_has_extension(job, options->formats.items[i], stem, NULL))
            kind->packer = options->formats.items[i];
}

static void take_named_format(mf_job *job, mf_output_kind *kind)
{
    mf_choice choice = job->options->to;
    kind->is_disk = choice.format->flags & MF_DISK;
    if (kind->is_disk) {
        kind->medium = mf_medium_named(job->options, kind->name, choice.format);
        if (!choice.variant)
            mf_has_extension(job, choice.format, kind->name, &choice.variant);
    }
    MF_PUSH(job, &kind->candidates, choice);
}

bool mf_find_output_kind(mf_job *job, mf_output_kind *kind)
{
    if (job->options->to.format)
        take_named_format(job, kind);
    else if (mf_is_folder_output(kind))
        MF_PUSH(job, &kind->candidates, ((mf_choice){mf_neutral_format(job->options), NULL}));
    else if (find_by_extension(job, kind) && !kind->is_disk && !mf_stopped(job) &&
             kind->candidates.items[0].format->flags & MF_HOLDS_RESOURCE)
        find_packer(job, kind);
    if (kind->packer && kind->candidates.items[0].format->shape != MF_WRAPPER)
        kind->packer = NULL;
    return !mf_stopped(job);
}

mf_whole_policy mf_whole_policy_for(const mf_options *options, const mf_output_kind *kind)
{
    if (kind->is_disk)
        return MF_WHOLE_TO_DISK;
    const uint32_t flags = kind->candidates.items[0].format->flags;
    if (flags & MF_TAPE)
        return MF_WHOLE_TO_TAPE;
    return flags & MF_KEPT_WHOLE || options->containers_only ? MF_WHOLE_OPENED : MF_WHOLE_TRAVELS;
}

bool mf_is_packed_as(mf_job *job, const mf_records *entries, const mf_format *format)
{
    mf_source *data = entries->count == 1 ? entries->items[0]->forks[MF_DATA] : NULL;
    return data && mf_container_of(mf_detect_by_head(job, data, "", MF_LARGEST_HEAD)) == format;
}

/* A variant that packs the entries is preferred, unless they are packed that way already. */
static mf_choice choose_container(mf_job *job, const mf_output_kind *kind,
                                  const mf_records *entries)
{
    mf_choice best = kind->candidates.items[0];
    for (size_t i = 1; i < kind->candidates.count; i++) {
        const mf_choice packer = best.variant ? best : kind->candidates.items[i];
        const mf_choice plain = best.variant ? kind->candidates.items[i] : best;
        best = mf_is_packed_as(job, entries, packer.format) ? plain : packer;
    }
    return best;
}

static const mf_format *format_if_it_fits(const mf_job *job, const mf_volume *volume,
                                          const mf_medium *medium)
{
    const mf_format *format = volume ? mf_format_named(job->options, volume->format) : NULL;
    if (!format || !(format->flags & MF_DISK) || !mf_can_write(format))
        return NULL;
    return !medium || (mf_suits_medium(format, medium) && mf_medium_holds(medium, volume->size))
               ? format
               : NULL;
}

static size_t count_of_platform(const mf_records *entries, mf_platform platform)
{
    size_t count = 0;
    for (size_t i = 0; i < entries->count; i++)
        count += mf_has_group(entries->items[i], platform);
    return count;
}

static mf_choice choose_by_platform(mf_job *job, const mf_output_kind *kind,
                                    const mf_records *entries)
{
    mf_choice best = {0};
    size_t most = 0;
    for (size_t i = 0; i < kind->candidates.count; i++) {
        const mf_choice next = kind->candidates.items[i];
        const size_t count = count_of_platform(entries, next.format->platform);
        if (i == 0 || count >= most)
            best = i == 0 || count > most ? next : (mf_choice){0};
        most = count > most ? count : most;
    }
    if (!best.format && kind->candidates.count)
        fail_as_ambiguous(job, kind);
    else if (!best.format)
        mf_fail(job, MF_USAGE,
                "the name '%s' does not say what file system to write; add --to FORMAT",
                kind->name);
    return best;
}

static mf_choice choose_file_system(mf_job *job, const mf_output_kind *kind, const mf_layer *inputs,
                                    const mf_records *entries)
{
    while (inputs && !inputs->volume)
        inputs = inputs->next_input;
    mf_choice same = {0};
    if (inputs && !(same.format = format_if_it_fits(job, inputs->actual_volume, kind->medium)))
        same.format = format_if_it_fits(job, inputs->volume, kind->medium);
    if (!same.format)
        return choose_by_platform(job, kind, entries);
    mf_has_extension(job, same.format, kind->name, &same.variant);
    return same;
}

static bool are_disk_images(const mf_records *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        if (!mf_has(entries->items[i], MF_PRODOS_BLOCK_SIZE))
            return false;
    return entries->count > 0;
}

mf_choice mf_choose_output(mf_job *job, const mf_output_kind *kind, const mf_layer *inputs,
                           const mf_records *entries)
{
    if (!kind->is_disk || job->options->to.format)
        return choose_container(job, kind, entries);
    /* Images that came out of such an archive go back as its disks, not as files on a new one. */
    const mf_choice archive = archive_of(job, kind->medium, kind->name);
    return archive.format && are_disk_images(entries)
               ? archive
               : choose_file_system(job, kind, inputs, entries);
}
