/* Giving a family's outputs names that no other output in their folder has. */
#include "core/collection/batch.h"
#include "core/collection/opened.h"
#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"

static bool is_own_home(const mf_batch *batch, const mf_item *item, uint64_t mark)
{
    mf_job *job = batch->claims.sink.job;
    for (size_t i = 0; i < batch->family.count; i++) {
        if (item && batch->members[i].item != item)
            continue;
        const char *name = batch->members[i].listed->name;
        const char *home = mf_home_of(batch->family.place, name);
        if (mark == mf_mark_of_name(job, home) ||
            (home != name &&
             mark == mf_mark_of_name(job, mf_concat(job, home, MF_SIDECAR_SUFFIX, ""))))
            return true;
    }
    return false;
}

static bool is_taken(mf_batch *batch, const mf_item *item, const char *name)
{
    const uint64_t mark = mf_mark_of_name(&batch->job, name);
    return mf_ends_with(name, MF_SALVAGED_SUFFIX) ||
           (mf_marks_has(&batch->family.place->taken, mark) && !is_own_home(batch, item, mark));
}

/* A sidecar's name is as good as taken with its file's, so there is no need to remember it. */
static void take(mf_batch *batch, const char *name)
{
    if (!mf_ends_with(name, MF_SIDECAR_SUFFIX))
        mf_marks_add(&batch->job, &batch->family.place->taken, mf_mark_of_name(&batch->job, name));
}

static void note_claim(mf_batch *batch, char outcome, const char *name)
{
    mf_sink_byte(&batch->claims.sink, (uint8_t)outcome);
    mf_sink_text(&batch->claims.sink, name);
    mf_sink_byte(&batch->claims.sink, '\n');
}

/* The names that the item would put into the folder. */
static mf_strings names_written(mf_item *item)
{
    mf_job *job = &item->job;
    const mf_format *target = job->options->to.format;
    mf_strings names = {0};
    if (item->is_folder) {
        MF_PUSH(job, &names, item->name);
        if (target->shape == MF_ARCHIVE)
            MF_PUSH(job, &names, mf_concat(job, item->name, MF_SIDECAR_SUFFIX, ""));
        return names;
    }
    for (size_t i = 0; i < item->own.plan.files.count; i++)
        MF_PUSH(job, &names, item->own.plan.files.items[i].name);
    for (size_t i = 0; i < item->own.plan.sidecars.count; i++)
        MF_PUSH(job, &names, item->own.plan.sidecars.items[i].name);
    return names;
}

/* Someone else's file under a companion's name would be read as a part of this item. */
static void add_names_shunned(mf_item *item, mf_strings *names)
{
    const mf_plan *plan = &item->own.plan;
    if (item->is_folder || !plan->main_files || !plan->main_files[0] || plan->files.count > 1)
        return;
    for (const char *const *pattern = mf_hooks_of(plan->target.choice.format)->written;
         pattern && *pattern; pattern++)
        MF_PUSH(&item->job, names, mf_pattern_apply(&item->job, *pattern, plan->main_files[0]));
}

static const char *fitted_name(mf_item *item, const char *wanted, uint32_t attempt)
{
    mf_job *job = &item->job;
    const mf_format *target = job->options->to.format;
    const uint32_t number = attempt ? mf_distinguisher(item->main->listed->name, attempt) : 0;
    const char *name =
        mf_ends_with(wanted, MF_SALVAGED_SUFFIX) ? mf_concat(job, wanted, "_", "") : wanted;
    name = mf_fit_name(job, &mf_host_names, MF_UTF8, name, mf_host_names.longest, number);
    if (item->is_folder && target->shape == MF_ARCHIVE &&
        !mf_has_extension(job, target, name, NULL))
        return mf_concat(job, name, ".", mf_default_extension(job, target));
    return mf_ends_with(name, MF_SIDECAR_SUFFIX) || mf_starts_with(name, MF_WORK_PREFIX)
               ? mf_defuse(job, name)
               : name;
}

static void claim_for(mf_batch *batch, mf_item *item)
{
    const char *wanted = item->name;
    const bool is_mirror = S_ISDIR(item->main->status.st_mode);
    for (uint32_t attempt = 0; item->job.status == MF_OK || item->is_folder; attempt++) {
        if (item->is_folder || attempt)
            item->name = fitted_name(item, wanted, attempt);
        if (!item->is_folder && attempt)
            mf_item_plan(item);
        mf_strings names = names_written(item);
        const size_t written = names.count;
        add_names_shunned(item, &names);
        size_t i = 0;
        while (i < names.count && !is_taken(batch, item, names.items[i]))
            i++;
        if (i < names.count && !mf_stopped(&item->job) && !mf_stopped(&batch->job)) {
            note_claim(batch, '-', names.items[i]);
            /* A folder's mirror cannot move, so what describes it is then copied instead. */
            if (is_mirror) {
                item->outcome = MF_COPIED;
                return;
            }
            continue;
        }
        for (i = 0; i < names.count; i++) {
            note_claim(batch, i < written ? '+' : '?', names.items[i]);
            if (i < written)
                take(batch, names.items[i]);
        }
        return;
    }
}

/* The name of the file that an item's containers are opened beside, or NULL if there is none.
 * What an archive holds is not known yet, so one that is to stay an archive has to allow for any.
 */
static const char *name_of_kept(mf_item *item)
{
    mf_job *job = &item->job;
    if (item->is_folder)
        return job->options->to.format->shape == MF_ARCHIVE ? item->name : NULL;
    if (item->is_kept)
        return item->name;
    return item->own.kept.count && item->own.plan.main_files
               ? mf_plain_name(job, &item->own.plan, 0)
               : NULL;
}

/* No source's home is the folder's own, not even one in its family. */
static void claim_folder_beside(mf_batch *batch, mf_item *item)
{
    mf_job *job = &item->job;
    const mf_marks *taken = &batch->family.place->taken;
    const char *file = name_of_kept(item);
    for (uint32_t attempt = 0; file && !item->opened_in && !mf_stopped(&batch->job); attempt++) {
        const char *name = mf_opened_name(&batch->job, file, attempt);
        const char *sidecar = mf_concat(&batch->job, name, MF_SIDECAR_SUFFIX, "");
        if (mf_marks_has(taken, mf_mark_of_name(&batch->job, name))) {
            note_claim(batch, '-', name);
            MF_PUSH(job, &item->rivals, name);
        } else if (mf_marks_has(taken, mf_mark_of_name(&batch->job, sidecar))) {
            note_claim(batch, '-', sidecar);
        } else {
            note_claim(batch, '+', name);
            note_claim(batch, '?', sidecar);
            take(batch, item->opened_in = name);
        }
    }
}

void mf_batch_claim(mf_batch *batch)
{
    for (size_t i = 0; i < batch->items.count; i++)
        if (batch->items.items[i]->outcome == MF_CONVERTED)
            claim_for(batch, batch->items.items[i]);
    for (size_t i = 0; i < batch->items.count; i++)
        claim_folder_beside(batch, batch->items.items[i]);
}

bool mf_batch_reclaim(mf_batch *batch, mf_bytes claims)
{
    for (size_t pass = 0; pass < 2; pass++)
        for (mf_cursor lines = mf_cursor_over(claims); lines.left;) {
            const uint32_t outcome = mf_take_le(&lines, 1);
            const mf_bytes line = mf_take_until(&lines, '\n');
            const char *name = mf_copy_text(&batch->job, line.data, line.size);
            if (pass == 0 && is_taken(batch, NULL, name) != (outcome == '-'))
                return false;
            if (pass == 1 && outcome == '+')
                take(batch, name);
        }
    return true;
}
