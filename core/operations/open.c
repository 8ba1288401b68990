/* mf_open and its kin: the entries of a path, of bytes in memory, or of another entry. */
#include "core/io/spool.h"
#include "core/operations/result.h"
#include "core/read/detect.h"
#include "core/read/input.h"

mf_result *mf_open_next(const mf_context *context, const char *const *paths, size_t count,
                        size_t *used)
{
    mf_result *result = mf_result_new(context, MF_LISTING);
    size_t taken = 1;
    if (result && mf_are_given(&result->job, paths, count))
        mf_set_source(result,
                      mf_read_next_input(&result->job, paths, count, &taken, &result->entries));
    if (used)
        *used = taken;
    return result;
}

mf_result *mf_open(const mf_context *context, const char *path)
{
    return mf_open_next(context, &path, 1, NULL);
}

mf_result *mf_open_with_sidecar(const mf_context *context, const char *name, const void *bytes,
                                size_t size, const void *sidecar, size_t sidecar_size)
{
    mf_result *result = mf_result_new(context, MF_LISTING);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    mf_source *content = mf_source_of_memory(job, bytes, size);
    mf_source *stated = sidecar_size && !job->options->ignore_sidecar
                            ? mf_source_of_memory(job, sidecar, sidecar_size)
                            : NULL;
    if (!mf_stopped(job))
        mf_set_source(result, mf_read_source(job, mf_name_or_default(name), content, stated,
                                             &result->entries));
    return result;
}

mf_result *mf_open_buffer(const mf_context *context, const char *name, const void *bytes,
                          size_t size)
{
    return mf_open_with_sidecar(context, name, bytes, size, NULL, 0);
}

mf_result *mf_open_entry(const mf_context *context, const mf_record *entry)
{
    mf_result *result = mf_result_new(context, MF_LISTING);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    if (!mf_is_given(job, entry, "entry"))
        return result;
    const char *name = mf_name_or_default(mf_leaf(entry));
    mf_source *data = entry->forks[MF_DATA];
    result->options.containers_only = true;
    mf_job_name_file(job, name);
    if (mf_has(entry, MF_DAMAGE))
        mf_fail(job, MF_DAMAGED, "%s", mf_text(entry, MF_DAMAGE));
    data = data ? mf_source_spooled(job, data) : mf_source_empty(job);
    mf_set_source(result, mf_read_source(job, name, data, NULL, &result->entries));
    return result;
}

/* A compressed entry is expanded only if it is small. Otherwise its start must do. */
static const mf_format *likely_format(mf_job *job, const mf_record *entry)
{
    enum {
        WORTH_EXPANDING = 2 * 1024 * 1024
    };
    const char *name = mf_leaf(entry);
    mf_source *data = entry->forks[MF_DATA];
    if (data->is_stream && data->size > MF_LARGEST_HEAD) {
        const mf_detection found = mf_detect_by_head(job, data, name, MF_LARGEST_HEAD);
        if (!mf_is_promising(found))
            return NULL;
        if (data->size > WORTH_EXPANDING && mf_container_of(found))
            return found.format;
    }
    data = mf_source_spooled(job, data);
    return data ? mf_container_of(mf_detect(job, data, name)) : NULL;
}

const mf_format *mf_result_container(mf_result *result, const mf_record *entry)
{
    if (!result || !entry || mf_source_size(entry->forks[MF_DATA]) == 0)
        return NULL;
    mf_job quiet;
    mf_job_branch(&quiet, &result->job);
    const mf_format *format = likely_format(&quiet, entry);
    if (quiet.status == MF_NO_MEMORY)
        mf_fail_memory(&result->job);
    mf_job_free(&quiet);
    return format;
}
