/* Planning the conversion of one item. */
#include "core/collection/batch.h"

static void plan_as(mf_item *item, mf_choice choice)
{
    mf_job *job = &item->job;
    const bool is_archive = choice.format->shape == MF_ARCHIVE;
    const char *name = item->name;
    if (is_archive && !item->is_folder)
        name = mf_concat(job,
                         mf_fit_name(job, &mf_host_names, MF_UTF8, name, mf_host_names.longest, 0),
                         ".", mf_default_extension(job, choice.format));
    const mf_layer *source = item->entries.count ? mf_origin_of(item->entries.items[0]) : NULL;
    item->plan =
        (mf_plan){.target = {choice, !is_archive, name, item->is_folder ? NULL : name, NULL},
                  .entries = item->entries,
                  .source = source,
                  .sidecar = job->options->sidecar,
                  .always_lists_containers = true,
                  .has_no_own_sidecar = !item->is_folder};
    mf_make_plan(job, &item->plan);
}

static mf_choice neutral(const mf_job *job)
{
    return (mf_choice){mf_neutral_format(job->options), NULL};
}

/* A catalogue for a whole folder cannot be shared between the files of a mirror, nor can a folder
 * that exists become an archive. */
static bool suits(const mf_item *item, const mf_format *target)
{
    return item->is_folder ||
           (!mf_writes_catalogue(target) &&
            !(target->shape == MF_ARCHIVE && S_ISDIR(item->main->status.st_mode)));
}

void mf_item_plan(mf_item *item)
{
    mf_job *job = &item->job;
    const mf_choice target = job->options->to;
    const mf_job before = *job;
    plan_as(item, suits(item, target.format) ? target : neutral(job));
    if (job->status != MF_CANNOT_HOLD || target.format->flags & MF_NEUTRAL)
        return;
    /* What the target cannot hold is still worth having. */
    for (size_t i = before.notes.count; i < job->notes.count; i++)
        job->notes.items[i].level = MF_WARNING;
    job->status = before.status;
    job->errors = before.errors;
    plan_as(item, neutral(job));
}

void mf_item_plan_neutrally(mf_item *item)
{
    plan_as(item, neutral(&item->job));
}
