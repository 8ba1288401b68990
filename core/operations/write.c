/* mf_write and mf_write_path: converting entries that a result has already. */
#include "core/base/parallel.h"
#include "core/io/digest.h"
#include "core/operations/convert.h"
#include "core/operations/gather.h"
#include "core/read/input.h"
#include "core/record/forks.h"

/* A ShrinkIt disk is listed as an archive, and sectors with no file system as a plain file. For a
 * target that is a disk they are disks, as they would be to mf_convert. */
static void reopen_as_disk(mf_result *result, const mf_output_kind *kind)
{
    const mf_layer *input = result->source;
    mf_job *job = &result->job;
    if (!kind->is_disk || result->is_altered || !input || input->disk || !input->bytes)
        return;
    mf_options options = result->options;
    options.only.count = options.edits.count = 0;
    options.unwrap = options.containers_only = false;
    options.from = (mf_choice){0};
    mf_expect_output(&options, kind, true);
    mf_job trial;
    mf_job_branch(&trial, job);
    trial.options = &options;
    const mf_layer *found =
        mf_read_source(&trial, input->name, input->bytes, NULL, &(mf_records){0});
    const bool is_disk = found && found->disk;
    mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    if (!is_disk)
        return;
    result->options = options;
    result->entries = (mf_records){0};
    result->volume = NULL;
    result->facts.count = 0;
    job->notes.count = job->errors ? job->notes.count : 0;
    mf_set_source(result, mf_read_source(job, input->name, input->bytes, NULL, &result->entries));
}

/* Damage that an earlier reading found must hold up a dry run too. */
static void recall_damage(mf_job *job, const mf_records *entries)
{
    for (size_t i = 0; i < entries->count && job->status < MF_DAMAGED; i++)
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
            if (entries->items[i]->forks[fork] && entries->items[i]->forks[fork]->is_broken)
                MF_ABOUT_ENTRY (job, entries->items[i])
                    mf_fail(job, MF_DAMAGED, "its content could not all be read");
}

static mf_plan *plan_writing(mf_result *result, const mf_result *entries, mf_output_kind *kind)
{
    mf_job *job = &result->job;
    if (!entries) {
        mf_fail_memory(job);
        return NULL;
    }
    mf_gather_all(result, entries);
    if (mf_stopped(job))
        return NULL;
    if (!result->source)
        mf_memory_input(result);
    const mf_layer *input = result->source;
    mf_job_name_file(job, input && !input->next_input ? entries->job.topic.file : NULL);
    kind->first_disk = input && input->disk ? input->format.format : NULL;
    if (!mf_settle_output(result, kind, !result->is_altered))
        return NULL;
    reopen_as_disk(result, kind);
    recall_damage(job, &result->entries);
    return mf_plan_conversion(result, kind);
}

mf_result *mf_write_path(const mf_context *context, const mf_result *entries, const char *path)
{
    mf_result *result = mf_result_new(context, MF_CONVERSION);
    if (!result || !mf_is_given(&result->job, path && *path ? path : NULL, "path"))
        return result;
    mf_job *job = &result->job;
    mf_output_kind kind = {.name = mf_copy_string(job, path)};
    mf_plan *plan = plan_writing(result, entries, &kind);
    mf_conclude(result, plan && mf_deliver_to_host(job, plan, kind.name, NULL, 0),
                job->options->digests);
    return result;
}

/* The caller's callback, with progress and cancelling. */
typedef struct receiver {
    mf_job *job;
    mf_write_fn *write;
    void *user;
} receiver;

static bool pass_on(void *user, const void *bytes, size_t size)
{
    const receiver *self = user;
    if (mf_stopped(self->job))
        return false;
    if (!self->write(self->user, bytes, size))
        return mf_fail(self->job, MF_CANCELLED, "the callback stopped the writing");
    mf_meter_advance(self->job, 0, size);
    return true;
}

static bool append_to(void *sink, const void *bytes, size_t size)
{
    mf_sink_write(sink, bytes, size);
    return true;
}

static bool send_file(mf_job *job, const mf_file *file, mf_write_fn *write, void *user)
{
    const size_t errors = job->errors;
    mf_callback_sink out = mf_sink_to_callback(job, pass_on, &(receiver){job, write, user});
    mf_sink_copy(&out.sink, file->content);
    return job->errors == errors && !mf_stopped(job);
}

static bool keep_files(mf_result *result, const mf_files *files, bool are_sidecars)
{
    mf_job *job = &result->job;
    for (size_t i = 0; i < files->count; i++) {
        mf_buffer buffer;
        const bool is_whole =
            send_file(job, &files->items[i], append_to, mf_buffer_open(&buffer, job));
        const mf_bytes kept = mf_buffer_keep(&buffer);
        const mf_memory_file output = {files->items[i].name, kept.data, kept.size, are_sidecars};
        if (!is_whole || !MF_PUSH(job, &result->outputs, output))
            return false;
    }
    return !mf_stopped(job);
}

static bool keep_sidecars(mf_result *result, const mf_plan *plan)
{
    mf_job *job = &result->job;
    const size_t errors = job->errors;
    mf_digest_forks(job, &plan->entries);
    mf_digest_layers(job, &plan->entries);
    mf_source_digest(job, plan->source ? plan->source->bytes : NULL);
    return job->errors == errors && keep_files(result, &plan->sidecars, true);
}

static bool hand_over(mf_result *result, const mf_plan *plan, mf_write_fn *write, void *user)
{
    mf_job *job = &result->job;
    if (write && plan->files.count != 1)
        return mf_fail(job, MF_USAGE,
                       "a callback takes one file, but these entries make %zu; write to memory "
                       "or to a path",
                       plan->files.count);
    if (job->options->dry_run)
        return true;
    const bool is_written = write ? send_file(job, &plan->files.items[0], write, user)
                                  : keep_files(result, &plan->files, false);
    return is_written && (plan->sidecars.count == 0 || keep_sidecars(result, plan));
}

mf_result *mf_write(const mf_context *context, const mf_result *entries, const char *name,
                    mf_write_fn *write, void *user)
{
    mf_result *result = mf_result_new(context, MF_CONVERSION);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    result->options.memory_only = true;
    mf_output_kind kind = {.name = mf_copy_string(job, mf_name_or_default(name)),
                           .is_in_memory = true};
    const mf_plan *plan = plan_writing(result, entries, &kind);
    mf_conclude(result, plan && hand_over(result, plan, write, user), job->options->digests);
    if (!mf_result_fact(result, "output.done") || mf_stopped(job))
        result->outputs.count = 0;
    return result;
}
