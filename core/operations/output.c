#include "core/operations/output.h"

#include "core/disk/mount.h"
#include "core/io/file.h"
#include "core/read/detect.h"

/* Says only that the sectors are raw, which suits any file system. */
static const char raw_extensions[] = "img";
static const char compressed_extensions[] = "gz tgz adz bz2 xz zst";

bool mf_is_folder_output(const mf_output_kind *kind)
{
    struct stat status;
    return mf_ends_with(kind->name, "/") ||
           (!kind->is_in_memory && stat(kind->name, &status) == 0 && S_ISDIR(status.st_mode));
}

/* Only its format, and whether that is gzipped. */
static mf_detection detect_file(const mf_job *job, const char *path)
{
    struct stat status;
    if (job->options->from.format)
        return (mf_detection){.format = job->options->from.format};
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return (mf_detection){0};
    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_source *source = mf_file_open(&quiet, path);
    const mf_detection found =
        source ? mf_detect(&quiet, source, mf_leaf_of(path)) : (mf_detection){0};
    mf_job_free(&quiet);
    return (mf_detection){.format = mf_container_of(found), .is_gzipped = found.is_gzipped};
}

/* NULL if the first input is no disk. */
static const mf_format *first_file_system(const mf_job *job, const mf_output_kind *kind)
{
    const mf_format *format =
        kind->first_input ? detect_file(job, kind->first_input).format : kind->first_disk;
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

static bool is_uncompressed(mf_job *job, const mf_output_kind *kind)
{
    return !mf_lists_extension(compressed_extensions, kind->name) ||
           mf_fail(job, MF_USAGE,
                   "'.%s' is not written; leave it out of the name, and compress the output "
                   "afterwards",
                   mf_extension_of(kind->name));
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
    if (!is_uncompressed(job, kind))
        return false;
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

static bool is_named_for_added_format(mf_job *job, const char *name)
{
    const mf_options *options = job->options;
    for (size_t i = mf_first_added_format(options); i < options->formats.count; i++)
        if (mf_can_write(options->formats.items[i]) &&
            mf_has_extension(job, options->formats.items[i], name, NULL))
            return true;
    return false;
}

/* The medium for this file system, which may be NULL; or NULL for its own. */
static const mf_medium *medium_for(const mf_output_kind *kind, const mf_format *system)
{
    const bool is_foreign = system && kind->medium && !mf_suits_medium(system, kind->medium);
    return is_foreign && mf_lists_extension(raw_extensions, kind->name) ? NULL : kind->medium;
}

static bool find_by_extension(mf_job *job, mf_output_kind *kind)
{
    const mf_options *options = job->options;
    const bool is_claimed = is_named_for_added_format(job, kind->name);
    size_t plain = 0;
    kind->medium = is_claimed ? NULL : mf_medium_named(options, kind->name, NULL);
    for (size_t i = 0; i < options->formats.count; i++) {
        mf_choice choice = {options->formats.items[i], NULL};
        const uint32_t flags = choice.format->flags;
        const bool may_apply =
            is_claimed ? !(flags & MF_KEPT_WHOLE) : !kind->medium || flags & MF_DISK;
        if (may_apply && mf_can_write(choice.format) &&
            mf_has_extension(job, choice.format, kind->name, &choice.variant)) {
            MF_PUSH(job, &kind->candidates, choice);
            plain += !choice.variant;
        }
    }
    kind->is_disk = kind->medium || kind->candidates.count == 0;
    if (!kind->is_disk)
        return plain <= 1 || fail_as_ambiguous(job, kind);
    if (!kind->medium)
        return accept_any_name(job, kind);
    if (mf_lists_extension(raw_extensions, kind->name))
        kind->medium = medium_for(kind, first_file_system(job, kind));
    return true;
}

/* A name such as Game.sit.hqx asks for an archive inside a wrapper. NULL for any other. */
static const mf_format *packer_named(mf_job *job, const char *name)
{
    const mf_options *options = job->options;
    const char *extension = mf_extension_of(name);
    const char *stem =
        mf_copy_text(job, name, strlen(name) - strlen(extension) - (*extension != 0));
    for (size_t i = 0; i < options->formats.count; i++)
        if (mf_hooks_of(options->formats.items[i])->describe_output &&
            mf_has_extension(job, options->formats.items[i], stem, NULL))
            return options->formats.items[i];
    return NULL;
}

static bool can_wrap(const mf_format *format)
{
    return format->shape == MF_WRAPPER && format->flags & MF_HOLDS_RESOURCE && mf_can_write(format);
}

/* The wrapper that the name puts around the format of --to; or none. */
static mf_choice wrapper_named(mf_job *job, const mf_output_kind *kind)
{
    const mf_options *options = job->options;
    const bool is_packer = packer_named(job, kind->name) == options->to.format;
    for (size_t i = 0; is_packer && i < options->formats.count; i++) {
        mf_choice choice = {options->formats.items[i], NULL};
        if (can_wrap(choice.format) &&
            mf_has_extension(job, choice.format, kind->name, &choice.variant))
            return choice;
    }
    return (mf_choice){0};
}

static void take_named_format(mf_job *job, mf_output_kind *kind)
{
    mf_choice choice = job->options->to;
    const mf_choice wrapper = wrapper_named(job, kind);
    kind->is_disk = choice.format->flags & MF_DISK;
    if (kind->is_disk && is_uncompressed(job, kind)) {
        kind->medium = mf_medium_named(job->options, kind->name, choice.format);
        if (!choice.variant)
            mf_has_extension(job, choice.format, kind->name, &choice.variant);
    }
    if (wrapper.format)
        kind->packer = choice;
    MF_PUSH(job, &kind->candidates, wrapper.format ? wrapper : choice);
}

/* An input that is such an archive already is only wrapped. Standard input cannot be looked at
 * beforehand, and may be one. */
static void find_packer(mf_job *job, mf_output_kind *kind)
{
    kind->packer.format = packer_named(job, kind->name);
    if (!kind->packer.format || !kind->first_input)
        return;
    const mf_detection found = detect_file(job, kind->first_input);
    kind->is_input_packed = mf_same(kind->first_input, "-") ||
                            (found.format == kind->packer.format && !found.is_gzipped);
}

bool mf_find_output_kind(mf_job *job, mf_output_kind *kind)
{
    if (job->options->to.format)
        take_named_format(job, kind);
    else if (mf_is_folder_output(kind))
        MF_PUSH(job, &kind->candidates, ((mf_choice){mf_neutral_format(job->options), NULL}));
    else if (find_by_extension(job, kind) && !kind->is_disk && !mf_stopped(job) &&
             can_wrap(kind->candidates.items[0].format))
        find_packer(job, kind);
    return !mf_stopped(job);
}

mf_whole_policy mf_whole_policy_for(const mf_options *options, const mf_output_kind *kind)
{
    if (kind->is_disk)
        return MF_WHOLE_TO_DISK;
    const bool packs = kind->packer.format && !kind->is_input_packed;
    const uint32_t flags = (packs ? kind->packer : kind->candidates.items[0]).format->flags;
    if (flags & MF_TAPE)
        return MF_WHOLE_TO_TAPE;
    return flags & MF_KEPT_WHOLE || options->containers_only ? MF_WHOLE_OPENED : MF_WHOLE_TRAVELS;
}

/* Whether the entries are just one file, which is in this format. */
static bool is_packed_as(mf_job *job, const mf_records *entries, const mf_format *format)
{
    mf_source *data = entries->count == 1 ? entries->items[0]->forks[MF_DATA] : NULL;
    return data && mf_container_of(mf_detect_by_head(job, data, "", MF_LARGEST_HEAD)) == format;
}

bool mf_needs_packing(mf_job *job, const mf_output_kind *kind, const mf_records *entries)
{
    const mf_format *packer = kind->packer.format;
    if (!packer || job->options->to.format)
        return packer != NULL;
    /* A version of the archive that cannot be read here is known only by its name. */
    return !is_packed_as(job, entries, packer) &&
           !(entries->count == 1 && !entries->items[0]->is_directory &&
             mf_has_extension(job, packer, mf_leaf(entries->items[0]), NULL));
}

/* A variant that packs the entries is preferred, unless they are packed that way already. */
static mf_choice choose_container(mf_job *job, const mf_output_kind *kind,
                                  const mf_records *entries)
{
    mf_choice best = kind->candidates.items[0];
    for (size_t i = 1; i < kind->candidates.count; i++) {
        const mf_choice packer = best.variant ? best : kind->candidates.items[i];
        const mf_choice plain = best.variant ? kind->candidates.items[i] : best;
        best = is_packed_as(job, entries, packer.format) ? plain : packer;
    }
    return best;
}

static const mf_format *format_if_it_fits(const mf_job *job, const mf_volume *volume,
                                          const mf_output_kind *kind)
{
    const mf_format *format = volume ? mf_format_named(job->options, volume->format) : NULL;
    if (!format || !(format->flags & MF_DISK) || !mf_can_write(format))
        return NULL;
    const mf_medium *medium = medium_for(kind, format);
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
    else if (!best.format && kind->medium)
        mf_fail(job, MF_USAGE,
                "the input has no file system that fits %s; choose another extension, or add --to "
                "FORMAT",
                kind->medium->title);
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
    if (inputs && !(same.format = format_if_it_fits(job, inputs->actual_volume, kind)))
        same.format = format_if_it_fits(job, inputs->volume, kind);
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
