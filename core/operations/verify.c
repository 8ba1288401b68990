/* mf_verify: checksums, sidecar digests and manifests. */
#include "core/collection/manifest.h"
#include "core/operations/result.h"
#include "core/read/input.h"

/* Reading lets these pass, since the file is usable. Here they are what is sought. */
static bool is_a_finding(const mf_note *note)
{
    static const char *const codes[] = {"content-changed", "content-missing", "metadata-changed",
                                        "wrong-checksum"};
    for (size_t i = 0; i < MF_COUNT(codes); i++)
        if (mf_same(note->code, codes[i]))
            return true;
    return false;
}

static void verify_entries(mf_result *result, const char *const *paths, size_t count, size_t *used)
{
    mf_job *job = &result->job;
    mf_set_source(result, mf_read_next_input(job, paths, count, used, &result->entries));
    mf_result_check(result);
    for (size_t i = 0; i < job->notes.count; i++)
        if (is_a_finding(&job->notes.items[i])) {
            job->notes.items[i].level = MF_ERROR;
            job->status = job->status == MF_OK ? MF_DIFFERENT : job->status;
        }
    mf_add_count(result, "checked", result->entries.count);
}

static void verify(mf_result *result, const char *const *paths, size_t count, size_t *used)
{
    result->options.containers_only = true;
    if (mf_has_manifest(&result->job, paths[0]))
        mf_add_count(result, "checked", mf_verify_manifests(&result->job, paths[0]));
    else
        verify_entries(result, paths, count, used);
    size_t problems = 0;
    for (size_t i = 0; i < result->job.notes.count; i++)
        problems += result->job.notes.items[i].level == MF_ERROR;
    mf_add_count(result, "problems", problems);
}

mf_result *mf_verify_next(const mf_context *context, const char *const *paths, size_t count,
                          size_t *used)
{
    mf_result *result = mf_result_new(context, MF_SURVEY);
    size_t taken = 1;
    if (result && mf_are_given(&result->job, paths, count))
        verify(result, paths, count, &taken);
    if (used)
        *used = taken;
    return result;
}

mf_result *mf_verify(const mf_context *context, const char *path)
{
    return mf_verify_next(context, &path, 1, NULL);
}
