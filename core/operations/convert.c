/* mf_convert: read, plan, deliver. */
#include <sys/stat.h>

#include "core/base/parallel.h"
#include "core/operations/result.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "core/read/input.h"
#include "core/record/forks.h"
#include "core/write/deliver.h"
#include "core/write/text.h"

typedef MF_LIST(mf_choice) choices;

static bool is_folder(const char *path)
{
    struct stat status;
    return mf_ends_with(path, "/") || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
}

static bool explain_extension(mf_job *job, const char *output)
{
    const char *extension = mf_extension_of(output);
    const mf_format *named = mf_format_named(job->options, extension);
    if (named && named->shape == MF_CONVENTION)
        return mf_fail(job, MF_USAGE, "%s output is a folder: say --to %s, and name the folder",
                       named->id, named->id);
    for (size_t i = 0; i < job->options->formats.count; i++)
        if (mf_has_extension(job, job->options->formats.items[i], output, NULL))
            return mf_fail(job, MF_USAGE,
                           "%s can be read but not written; choose another with --to",
                           job->options->formats.items[i]->id);
    return mf_fail(job, MF_USAGE,
                   "the name '%s' does not say what format to write; add --to FORMAT "
                   "('metaferry formats' lists them)",
                   output);
}

/* The formats that the output may be meant to have. There may be two if one of them lists the
 * extension for a variant that wraps the other. */
static bool find_candidates(mf_job *job, const char *output, choices *found)
{
    const mf_options *options = job->options;
    if (options->to.format)
        return MF_PUSH(job, found, options->to);
    if (is_folder(output))
        return MF_PUSH(job, found, ((mf_choice){mf_neutral_format(options), NULL}));
    const char *names = "";
    size_t plain = 0;
    for (size_t i = 0; i < options->formats.count; i++) {
        mf_choice choice = {options->formats.items[i], NULL};
        if (mf_can_write(choice.format) &&
            mf_has_extension(job, choice.format, output, &choice.variant)) {
            MF_PUSH(job, found, choice);
            plain += !choice.variant;
            names = mf_concat(job, names, *names ? " or " : "", choice.format->id);
        }
    }
    if (plain > 1)
        return mf_fail(job, MF_USAGE, "'.%s' could mean %s; choose one with --to",
                       mf_extension_of(output), names);
    return found->count ? !mf_stopped(job) : explain_extension(job, output);
}

/* A variant that packs the entries is preferred, unless they are packed that way already. */
static mf_choice choose(mf_job *job, const choices *candidates, const mf_records *entries)
{
    mf_choice best = candidates->items[0];
    mf_source *data = entries->count == 1 ? entries->items[0]->forks[MF_DATA] : NULL;
    for (size_t i = 1; i < candidates->count; i++) {
        const mf_choice packer = best.variant ? best : candidates->items[i];
        const mf_choice plain = best.variant ? candidates->items[i] : best;
        const bool is_packed =
            data &&
            mf_container_of(mf_detect_by_head(job, data, "", MF_LARGEST_HEAD)) == packer.format;
        best = is_packed ? plain : packer;
    }
    return best;
}

static const char *without_final_slashes(mf_job *job, const char *path)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return mf_copy_text(job, path, length);
}

static bool aim(mf_job *job, mf_plan *plan, mf_choice choice, const char *output)
{
    const mf_format *format = choice.format;
    plan->target = (mf_target){choice, !mf_makes_one_file(format, &plan->entries),
                               mf_leaf_of(output), NULL, NULL};
    plan->target.is_folder |= format->shape == MF_WRAPPER && is_folder(output);
    plan->sidecar = job->options->sidecar;
    if (format->shape == MF_ARCHIVE && is_folder(output))
        return mf_fail(job, MF_USAGE, "'%s' is a folder, but %s is one file; name the file", output,
                       format->title);
    if (!mf_is_stream_output(output))
        return true;
    plan->sidecar = MF_SIDECAR_NEVER;
    plan->target.name = "stdin";
    return true;
}

static bool check_plan(mf_job *job, const mf_plan *plan, const char *output)
{
    const char *title = plan->target.choice.format->title;
    const size_t losses = mf_count_losses(&plan->changes);
    if (mf_is_stream_output(output) &&
        (plan->files.count != 1 || plan->files.items[0].is_directory))
        return mf_fail(job, MF_USAGE,
                       "only one file can go to a stream, but %s makes %zu of this input; name a "
                       "folder, pick an entry with --only, or choose an archive format",
                       title, plan->files.count);
    if (losses && job->options->strict)
        return mf_fail(job, MF_CANNOT_HOLD,
                       "%s alone would lose %zu field%s, so nothing is written; without --strict a "
                       "sidecar keeps them",
                       title, losses, mf_plural(losses));
    if (losses && plan->sidecar == MF_SIDECAR_NEVER)
        mf_warn(job, "losses-not-kept", "%zu field%s lost, and no sidecar is written", losses,
                losses == 1 ? " is" : "s are");
    return true;
}

/* Damaged input is converted only on request, and then always with a record of the damage. */
static bool is_fit_to_convert(mf_job *job, const mf_records *entries)
{
    if (job->options->salvage && !mf_stopped(job))
        mf_salvage_forks(job, entries);
    return !mf_stopped(job) && (job->status == MF_OK || entries->count) &&
           (job->status != MF_DAMAGED || job->options->salvage);
}

static bool convert(mf_result *result, const choices *candidates, const char *const *inputs,
                    size_t count, const char *output)
{
    mf_job *job = &result->job;
    mf_plan *plan = mf_alloc(job, sizeof *plan);
    if (!plan || !candidates->items || !is_fit_to_convert(job, &result->entries))
        return false;
    *plan = (mf_plan){.entries = result->entries, .source = count == 1 ? result->source : NULL};
    if (!aim(job, plan, choose(job, candidates, &plan->entries), output))
        return false;
    const size_t errors = job->errors;
    if (job->options->text != MF_TEXT_UNCHANGED)
        mf_convert_text(job, &plan->entries, plan->target.choice.format);
    if (job->errors != errors || !mf_make_plan(job, plan))
        return false;

    result->changes = plan->changes;
    result->output = (mf_choice){plan->target.choice.format, plan->variant};
    mf_add_fact(result, "output.format", result->output.format->id);
    mf_add_fact(result, "output.variant", plan->variant);
    mf_add_fact(result, "output.sidecars", mf_print(job, "%zu", plan->sidecars.count));
    if (!check_plan(job, plan, output))
        return false;
    if (job->options->dry_run && mf_is_stream_output(output))
        return true;
    mf_meter_start(job, 0, plan->bytes);
    return mf_deliver(job, plan, without_final_slashes(job, output), inputs, count);
}

mf_result *mf_convert(const mf_context *context, const char *const *inputs, size_t count,
                      const char *output)
{
    mf_result *result = mf_result_new(context, MF_CONVERSION);
    choices candidates = {0};
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    if (count == 0 || !*output)
        mf_fail(job, MF_USAGE, "a conversion needs an input and an output");
    if (mf_stopped(job) || !find_candidates(job, output, &candidates))
        return result;

    mf_set_source(result, mf_read_inputs(job, inputs, count, &result->entries));
    const bool is_written = convert(result, &candidates, inputs, count, output);
    mf_add_fact(result, "output.done", is_written ? "yes" : NULL);
    if (is_written && (job->options->dry_run || job->options->digests)) {
        mf_result_check(result);
    } else {
        mf_explain_damage(job, result->source ? result->source->bytes : NULL);
        if (is_written && !job->options->unwrap)
            mf_mention_containers(job, &result->entries);
    }
    if (!is_written && job->status == MF_DAMAGED && !job->options->salvage && result->entries.count)
        mf_inform(job, "not-written", "the output is withheld; --salvage saves what can be saved");
    return result;
}
