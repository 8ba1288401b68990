#include "core/write/plan.h"

#include <stdlib.h>

#include "core/write/planner.h"

bool mf_makes_one_file(const mf_format *format, const mf_records *entries)
{
    if (format->shape != MF_WRAPPER)
        return format->shape == MF_ARCHIVE;
    const mf_record *first = mf_records_at(entries, 0);
    return entries->count == 1 && !first->is_directory &&
           (format->flags & MF_HOLDS_RESOURCE || mf_source_size(first->forks[MF_RESOURCE]) == 0);
}

size_t mf_count_losses(const mf_changes *changes)
{
    size_t count = 0;
    for (size_t i = 0; i < changes->count; i++)
        count += changes->items[i].kind == MF_LOST;
    return count;
}

static bool index_stage(mf_planner *self)
{
    const mf_plan *plan = self->plan;
    const size_t count = self->stage.records.count;
    self->accounts = mf_alloc(&self->scratch, (plan->entries.count + 1) * sizeof *self->accounts);
    self->main_files = mf_alloc(&self->scratch, (count + 1) * sizeof *self->main_files);
    self->ties = mf_alloc_raw(self->job, (count + 1) * sizeof *self->ties);
    if (!self->accounts || !self->main_files || !self->ties)
        return mf_fail_memory(self->job);
    for (size_t i = 0; i < plan->entries.count; i++)
        self->accounts[i] = (mf_account){.main = MF_NOWHERE, .resource = MF_NOWHERE};
    for (size_t i = 0; i < count; i++) {
        const mf_role role = self->stage.roles[i];
        if (role.entry != MF_NO_ENTRY)
            *(role.is_resource ? &self->accounts[role.entry].resource
                               : &self->accounts[role.entry].main) = (uint32_t)i;
    }
    for (size_t i = 0; i < plan->files.count; i++)
        if (plan->files.items[i].serial)
            self->main_files[plan->files.items[i].serial - 1] = plan->files.items[i].name;
    return true;
}

/* Stages and predicts until no entry is taken for another's companion. */
static bool settle(mf_planner *self)
{
    enum {
        MOST_ROUNDS = 6
    };
    mf_job *job = self->job;
    mf_plan *plan = self->plan;
    mf_job *owner = mf_hooks_of(plan->target.choice.format)->scatter ? &self->staging : job;
    self->misread = mf_alloc(job, MF_FORK_COUNT * plan->entries.count + 1);
    for (uint32_t round = 1; self->misread; round++) {
        plan->files = (mf_files){0};
        self->lost = NULL;
        mf_buffer_free(&self->comparer.changes);
        if (!mf_stage_entries(job, owner, &plan->target, &plan->entries, self->misread,
                              &self->stage))
            return false;
        mf_lay_out(job, &plan->target, &self->stage, &plan->files);
        if (mf_stopped(job) || !index_stage(self) ||
            !mf_predict(job, &plan->target, &self->stage, &plan->files, mf_assess_fits, self,
                        &self->comparer.volume))
            return false;
        if (!self->lost)
            return true;
        if (round == MOST_ROUNDS)
            return mf_refuse(job, self->lost,
                             mf_print(job,
                                      "%s would not give its content back; choose another format",
                                      plan->target.choice.format->title));
    }
    return false;
}

/* Puts the changes in the order of the entries, in place, since there may be millions. */
static void sort_changes(mf_planner *self, mf_change *changes, size_t count)
{
    size_t *places = calloc(count + 1, sizeof *places);
    if (!places)
        mf_fail_memory(self->job);
    size_t next = 0;
    for (size_t i = 0; places && i < self->plan->entries.count; i++) {
        mf_account *its = &self->accounts[i];
        for (size_t n = 0; n < its->change_count; n++)
            places[its->first_change + n] = next + n;
        its->first_change = next;
        next += its->change_count;
    }
    for (size_t i = 0; places && i < count; i++)
        while (places[i] != i) {
            const size_t place = places[i];
            const mf_change displaced = changes[place];
            changes[place] = changes[i];
            changes[i] = displaced;
            places[i] = places[place];
            places[place] = place;
        }
    free(places);
}

/* Gives the plan its changes, and each entry's main file. */
static bool close_accounts(mf_planner *self)
{
    mf_plan *plan = self->plan;
    plan->main_files = mf_alloc(self->job, (plan->entries.count + 1) * sizeof *plan->main_files);
    for (size_t i = 0; plan->main_files && i < plan->entries.count; i++) {
        const size_t staged = self->accounts[i].main;
        if (staged == MF_NOWHERE)
            mf_assess_unstaged(self, i);
        plan->main_files[i] = plan->target.is_folder ? self->main_files[staged] : plan->target.name;
    }
    const size_t of_entries = mf_change_count(&self->comparer);
    mf_compare_volumes(&self->comparer, plan->volume, self->comparer.volume);
    const size_t count = mf_change_count(&self->comparer);
    self->loses_volume = count > of_entries;
    mf_change *changes = mf_buffer_hand_over(&self->comparer.changes);
    if (mf_stopped(self->job))
        return false;
    sort_changes(self, changes, of_entries);
    plan->changes = (mf_changes){changes, count, count};
    return !mf_stopped(self->job) && !mf_stopped(&self->scratch);
}

bool mf_make_plan(mf_job *job, mf_plan *plan)
{
    const mf_format *format = plan->target.choice.format;
    mf_planner self = {.job = job,
                       .plan = plan,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .comparer = {.job = job,
                                    .format = format,
                                    .sidecar_is_part = format->flags & MF_NEUTRAL &&
                                                       plan->sidecar != MF_SIDECAR_NEVER}};
    mf_job_branch(&self.scratch, job);
    mf_job_branch(&self.staging, job);
    mf_buffer_open(&self.comparer.changes, job);
    plan->sidecars = (mf_files){0};
    plan->changes = (mf_changes){0};
    plan->bytes = 0;
    const bool is_settled = settle(&self);
    if (is_settled)
        plan->variant =
            mf_call_for(job, &plan->target, mf_records_at(&self.stage.records, 0)).variant;
    mf_job_free(&self.staging);
    if (is_settled && close_accounts(&self) && plan->sidecar != MF_SIDECAR_NEVER)
        mf_add_sidecars(&self);
    mf_buffer_free(&self.comparer.changes);
    mf_job_report_stop(job, &self.scratch);
    mf_job_free(&self.scratch);
    pthread_mutex_destroy(&self.lock);

    /* The digests that sidecars need are taken as the forks go by. */
    const bool wants_digests = plan->sidecars.count || job->options->digests;
    for (size_t i = 0; i < plan->entries.count; i++)
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++) {
            mf_source *source = plan->entries.items[i]->forks[fork];
            plan->bytes += mf_source_size(source);
            if (source)
                source->wants_digest |= wants_digests;
        }
    return !mf_stopped(job);
}
