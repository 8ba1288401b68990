#include "core/collection/holdings.h"

#include "core/io/digest.h"
#include "core/read/input.h"
#include "core/record/terms.h"

/* Without sidecars, only content is sure to have survived. */
static const char *key_of(mf_job *job, const mf_record *entry, mf_source *fork)
{
    char digest[MF_SHA256_TEXT] = "";
    char type[MF_FIELD_TEXT];
    mf_source_digest(job, fork);
    mf_digest_text(fork, digest);
    mf_type_text(entry, type);
    return job->options->sidecar == MF_SIDECAR_NEVER ? mf_copy_string(job, digest)
                                                     : mf_concat(job, digest, type, mf_leaf(entry));
}

static void add_entry(mf_job *job, mf_map *held, const mf_record *entry)
{
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
        if (mf_source_size(entry->forks[fork]))
            mf_map_add(job, held, key_of(job, entry, entry->forks[fork]));
}

/* A container that has been unwrapped is there too. */
static void add_with_containers(mf_job *job, mf_map *held, const mf_record *entry)
{
    add_entry(job, held, entry);
    for (const mf_layer *layer = entry->layer; layer; layer = layer->outer)
        if (layer->entry)
            add_entry(job, held, layer->entry);
}

/* Without sidecars, nothing keeps a later run from unwrapping a container that was on a disk. */
static bool may_be_gone(const mf_job *job, const mf_conversion *conversion, const mf_record *entry)
{
    for (size_t i = 0; job->options->sidecar == MF_SIDECAR_NEVER && i < conversion->kept.count; i++)
        if (conversion->kept.items[i].entry == entry)
            return !(conversion->kept.items[i].format->flags & MF_KEPT_WHOLE);
    return false;
}

static bool has_all(mf_job *job, const mf_map *held, const mf_conversion *conversion)
{
    bool has_content = false;
    for (size_t i = 0; i < conversion->entries.count; i++)
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++) {
            const mf_record *entry = conversion->entries.items[i];
            if (mf_source_size(entry->forks[fork]) == 0)
                continue;
            if (!mf_map_get(held, key_of(job, entry, entry->forks[fork])) &&
                !may_be_gone(job, conversion, entry))
                return false;
            has_content = true;
        }
    return has_content == (held->count > 0);
}

/* What is wrong with the folder's files is reported when their own turn comes. */
bool mf_host_folder_holds(mf_job *job, const char *folder, const mf_conversion *conversion)
{
    mf_options options = *job->options;
    options.unwrap = false;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    scratch.options = &options;
    mf_records found = {0};
    mf_read_inputs(&scratch, &folder, 1, &found);
    mf_unwrap_or_keep(&scratch, &found, &(mf_kept_list){0});
    mf_map held = {0};
    for (size_t i = 0; i < found.count && !mf_stopped(&scratch); i++)
        add_with_containers(&scratch, &held, found.items[i]);
    const bool holds = !mf_stopped(&scratch) && has_all(job, &held, conversion);
    if (scratch.status >= MF_CANCELLED)
        mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
    return holds;
}

bool mf_planned_folder_holds(mf_job *job, const mf_plan *plan, const char *folder,
                             const mf_conversion *conversion)
{
    const char *prefix = mf_concat(job, folder, "/", "");
    mf_map held = {0};
    for (size_t i = 0; i < plan->entries.count; i++)
        if (plan->main_files[i] && mf_starts_with(plan->main_files[i], prefix))
            add_with_containers(job, &held, plan->entries.items[i]);
    return held.count && has_all(job, &held, conversion);
}
