#include "core/operations/convert.h"

#include <inttypes.h>

#include "core/base/parallel.h"
#include "core/io/digest_ahead.h"
#include "core/io/pipe_guard.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "core/read/input.h"
#include "core/record/forks.h"
#include "core/write/carry.h"
#include "core/write/deliver.h"
#include "core/write/sector_copy.h"
#include "core/write/text.h"
#include "core/write/trial.h"
#include "core/write/wrapped.h"

static const char *without_final_slashes(mf_job *job, const char *path)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return mf_copy_text(job, path, length);
}

static bool is_stream(const mf_output_kind *kind)
{
    return !kind->is_in_memory && mf_is_stream_output(kind->name);
}

static bool aim(mf_job *job, mf_plan *plan, mf_choice choice, const mf_output_kind *kind)
{
    const char *output = kind->name;
    const mf_format *format = choice.format;
    const mf_shape shape = format ? format->shape : MF_ARCHIVE;
    plan->target = (mf_target){.choice = choice, .name = mf_leaf_of(output)};
    plan->target.is_folder = (format && !mf_makes_one_file(format, &plan->entries)) ||
                             (shape == MF_WRAPPER && mf_is_folder_output(kind));
    plan->sidecar = job->options->sidecar;
    if (shape == MF_ARCHIVE && mf_is_folder_output(kind))
        return mf_fail(job, MF_USAGE, "'%s' is a folder, but %s is one file; name the file", output,
                       format ? format->title : "a disk image");
    if (!is_stream(kind))
        return true;
    plan->sidecar = MF_SIDECAR_NEVER;
    plan->target.name = "stdin";
    return true;
}

static bool check_plan(mf_job *job, const mf_plan *plan, const mf_output_kind *kind)
{
    const mf_format *format = plan->target.choice.format;
    const char *title = format ? format->title : "the new image";
    const size_t losses = mf_count_losses(&plan->changes);
    if (kind->is_in_memory && plan->target.is_folder)
        return mf_fail(job, MF_USAGE,
                       "%s makes a folder of these entries; choose a format of one file, or write "
                       "to a path",
                       title);
    if (is_stream(kind) && (plan->files.count != 1 || plan->files.items[0].is_directory))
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

static bool plan_afresh(mf_result *result, const mf_output_kind *kind, mf_plan *plan)
{
    mf_job *job = &result->job;
    if (!is_fit_to_convert(job, &plan->entries))
        return false;
    const mf_choice choice = mf_choose_output(job, kind, result->source, &plan->entries);
    const bool is_wrapped = mf_needs_packing(job, kind, &plan->entries);
    if (!choice.format || !aim(job, plan, is_wrapped ? kind->packer : choice, kind))
        return false;
    /* Only a sidecar says that the wrapper is to be looked into. */
    if (is_wrapped && plan->sidecar == MF_SIDECAR_AUTO)
        plan->sidecar = MF_SIDECAR_ALWAYS;
    mf_carry_volume(job, plan, result->source);
    result->entries = plan->entries;
    result->volume = plan->volume;
    const size_t errors = job->errors;
    if (job->options->text != MF_TEXT_UNCHANGED)
        mf_convert_text(job, &plan->entries, plan->target.choice.format);
    if (job->errors != errors || !mf_make_plan(job, plan))
        return false;
    mf_warn_of_leftovers(job, result->source, &plan->entries);
    return !is_wrapped || mf_wrap_plan(job, plan, choice);
}

static bool make_plan(mf_result *result, const mf_output_kind *kind, mf_plan *plan)
{
    mf_job *job = &result->job;
    const mf_layer *input = result->source;
    if (!input || mf_stopped(job))
        return false;
    *plan = (mf_plan){.entries = result->entries, .source = input->next_input ? NULL : input};
    const mf_disk *copy =
        kind->is_disk && plan->source && !result->is_altered && mf_allows_sector_copy(job->options)
            ? mf_sector_copy_of(job, plan, kind->name, kind->medium)
            : NULL;
    if (copy) {
        mf_add_fact(result, "output.medium", copy->medium->id);
        return aim(job, plan, input->format, kind) && mf_plan_sector_copy(job, plan, copy);
    }
    if (input->disk && !input->format.format)
        return mf_fail(job, MF_CANNOT_HOLD,
                       "it has no known file system, and its %" PRIu64 " bytes do not fit %s",
                       mf_source_size(input->disk->sectors), kind->medium->title);
    return plan_afresh(result, kind, plan);
}

mf_plan *mf_plan_conversion(mf_result *result, const mf_output_kind *kind)
{
    mf_job *job = &result->job;
    mf_plan *plan = mf_alloc(job, sizeof *plan);
    if (!plan || !make_plan(result, kind, plan))
        return NULL;
    result->changes = plan->changes;
    result->output = (mf_choice){plan->target.choice.format, plan->variant};
    mf_add_fact(result, "output.format", result->output.format ? result->output.format->id : NULL);
    mf_add_fact(result, "output.variant", plan->variant);
    mf_add_fact(result, "output.sidecars", mf_print(job, "%zu", plan->sidecars.count));
    if (!check_plan(job, plan, kind))
        return NULL;
    if (job->options->dry_run)
        mf_try_writer(job, plan);
    mf_meter_start(job, 0, plan->bytes);
    return plan;
}

bool mf_deliver_to_host(mf_job *job, mf_plan *plan, const char *output, const char *const *inputs,
                        size_t count)
{
    output = without_final_slashes(job, output);
    if (!mf_is_stream_output(output))
        return mf_deliver(job, plan, output, inputs, count);
    if (job->options->dry_run)
        return true;
    const mf_pipe_guard guard = mf_pipe_guard_begin();
    const bool is_written = mf_deliver(job, plan, output, inputs, count);
    mf_pipe_guard_end(&guard);
    return is_written;
}

bool mf_settle_output(mf_result *result, mf_output_kind *kind, bool has_one_input)
{
    if (has_one_input && mf_allows_sector_copy(&result->options) &&
        mf_target_is_medium(&result->job, kind))
        result->options.to = (mf_choice){0};
    const bool is_found = mf_find_output_kind(&result->job, kind);
    kind->is_input_packed &= has_one_input;
    return is_found;
}

void mf_expect_output(mf_options *options, const mf_output_kind *kind, bool has_one_input)
{
    options->whole = mf_whole_policy_for(options, kind);
    if (kind->medium && has_one_input && !options->to.format && mf_allows_sector_copy(options))
        options->copy_drive = kind->medium->drive;
}

void mf_conclude(mf_result *result, bool is_written, bool wants_digests)
{
    mf_job *job = &result->job;
    mf_add_fact(result, "output.done", is_written ? "yes" : NULL);
    if (is_written && wants_digests)
        mf_result_check(result);
    else
        mf_explain_damage(job, result->source ? result->source->bytes : NULL);
    if (!is_written && job->status == MF_DAMAGED && !job->options->salvage && result->entries.count)
        mf_inform(job, "not-written", "the output is withheld; --salvage saves what can be saved");
}

/* A sidecar will want the input's digest, and planning leaves a core free for it. */
static bool plan_and_deliver(mf_result *result, const mf_output_kind *kind,
                             const char *const *inputs, size_t count)
{
    mf_job *job = &result->job;
    const mf_layer *input = result->source;
    const bool is_container = input && input->format.format && input->format.format->read;
    const bool may_have_sidecar = job->options->sidecar != MF_SIDECAR_NEVER;
    mf_digest_ahead ahead;
    mf_digest_ahead_start(&ahead, job, is_container && may_have_sidecar ? input->bytes : NULL);
    mf_plan *plan = mf_plan_conversion(result, kind);
    if (plan && plan->sidecars.count)
        plan->digest_ahead = &ahead;
    else
        mf_digest_ahead_abandon(&ahead);
    const bool is_written = plan && mf_deliver_to_host(job, plan, kind->name, inputs, count);
    mf_digest_ahead_abandon(&ahead);
    return is_written;
}

mf_result *mf_convert(const mf_context *context, const char *const *inputs, size_t count,
                      const char *output)
{
    mf_result *result = mf_result_new(context, MF_CONVERSION);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    if (count == 0 || !output || !*output) {
        mf_fail(job, MF_USAGE, "a conversion needs an input and an output");
        return result;
    }
    if (!mf_are_given(job, inputs, count))
        return result;
    mf_output_kind kind = {.name = output, .first_input = inputs[0]};
    if (mf_stopped(job) || !mf_settle_output(result, &kind, count == 1))
        return result;
    mf_expect_output(&result->options, &kind, count == 1);
    mf_set_source(result, mf_read_inputs(job, inputs, count, &result->entries));
    const bool is_written = plan_and_deliver(result, &kind, inputs, count);
    mf_conclude(result, is_written, job->options->dry_run || job->options->digests);
    if (is_written && !result->is_checked && !job->options->unwrap &&
        !mf_result_fact(result, "output.medium"))
        mf_mention_containers(job, &result->entries);
    return result;
}
