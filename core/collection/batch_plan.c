/* Planning the conversion of one item, and of the containers that are opened beside it. */
#include "core/collection/batch.h"
#include "core/write/carry.h"

static void make_plan(mf_job *job, mf_plan *plan)
{
    plan->sidecar = job->options->sidecar;
    plan->always_lists_containers = true;
    mf_make_plan(job, plan);
}

static void plan_as(mf_item *item, mf_choice choice)
{
    mf_job *job = &item->job;
    mf_conversion *own = &item->own;
    const bool is_archive = choice.format->shape == MF_ARCHIVE;
    const char *name = item->name;
    if (is_archive && !item->is_folder)
        name = mf_concat(job,
                         mf_fit_name(job, &mf_host_names, MF_UTF8, name, mf_host_names.longest, 0),
                         ".", mf_default_extension(job, choice.format));
    own->plan =
        (mf_plan){.target = {choice, !is_archive, name, item->is_folder ? NULL : name, NULL},
                  .entries = own->entries,
                  .source = own->entries.count ? mf_origin_of(own->entries.items[0]) : NULL,
                  .has_no_own_sidecar = !item->is_folder};
    make_plan(job, &own->plan);
}

static mf_choice neutral(const mf_job *job)
{
    return (mf_choice){mf_neutral_format(job->options), NULL};
}

/* A catalogue for a whole folder cannot be shared between the files of a mirror, nor can a folder
 * that exists become an archive; and what is in NAME.files never is one. */
static bool suits(const mf_item *item, const mf_format *target)
{
    return item->is_folder || (!mf_writes_catalogue(target) &&
                               !(target->shape == MF_ARCHIVE &&
                                 (S_ISDIR(item->main->status.st_mode) || item->was_opened)));
}

/* What the target cannot hold is still worth having. True if the refusal has become a warning. */
static bool forgive_refusal(mf_job *job, const mf_job *before)
{
    if (job->status != MF_CANNOT_HOLD || job->options->to.format->flags & MF_NEUTRAL)
        return false;
    for (size_t i = before->notes.count; i < job->notes.count; i++)
        job->notes.items[i].level = MF_WARNING;
    job->status = before->status;
    job->errors = before->errors;
    return true;
}

/* A folder's mirror is not made by the plan, so it would never get the attributes. */
static bool marks_a_mirror(const mf_item *item)
{
    const mf_files *files = &item->own.plan.files;
    for (size_t i = 0; !item->is_folder && i < files->count; i++)
        if (files->items[i].is_directory && files->items[i].attributes)
            return true;
    return false;
}

void mf_item_plan(mf_item *item)
{
    mf_job *job = &item->job;
    const mf_choice target = job->options->to;
    const mf_job before = *job;
    plan_as(item, suits(item, target.format) ? target : neutral(job));
    if (forgive_refusal(job, &before) || marks_a_mirror(item))
        plan_as(item, neutral(job));
}

void mf_item_plan_neutrally(mf_item *item)
{
    plan_as(item, neutral(&item->job));
}

static void plan_folder(mf_job *job, mf_conversion *conversion, const mf_layer *container,
                        mf_choice choice)
{
    conversion->plan =
        (mf_plan){.target = {choice, true, mf_leaf_of(conversion->written_in), NULL, NULL},
                  .entries = conversion->entries,
                  .source = container};
    mf_carry_volume(job, &conversion->plan, container);
    make_plan(job, &conversion->plan);
}

void mf_plan_opened(mf_job *job, mf_conversion *conversion, const mf_layer *container)
{
    const mf_choice target = job->options->to;
    const mf_job before = *job;
    plan_folder(job, conversion, container,
                target.format->shape == MF_ARCHIVE ? neutral(job) : target);
    if (forgive_refusal(job, &before))
        plan_folder(job, conversion, container, neutral(job));
}
