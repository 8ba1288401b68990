/* Which sidecars a plan needs, and what goes in each. */
#include "core/write/planner.h"

static bool is_ambiguous(const mf_planner *self, size_t index)
{
    const mf_hooks *hooks = mf_hooks_of(self->plan->target.choice.format);
    const size_t staged = self->accounts[index].main;
    const char *host =
        hooks->is_ambiguous && staged != MF_NOWHERE ? self->main_files[staged] : NULL;
    return host && hooks->is_ambiguous(host, self->plan->entries.items[index]->is_directory);
}

bool mf_gets_own_sidecar(const mf_planner *self, size_t index)
{
    return self->plan->sidecar == MF_SIDECAR_ALWAYS || !self->accounts[index].comes_back ||
           self->plan->target.choice.format->flags & MF_NEUTRAL || is_ambiguous(self, index);
}

static mf_draft *add_sidecar(mf_planner *self, const char *subject, mf_draft contents)
{
    mf_job *job = self->job;
    mf_plan *plan = self->plan;
    mf_draft *draft = mf_alloc(job, sizeof *draft);
    const mf_file file = {.name = mf_concat(job, subject, MF_SIDECAR_SUFFIX, ""),
                          .content = mf_source_made_by(job, mf_sidecar_write, draft)};
    if (!draft || !MF_PUSH(job, &plan->sidecars, file))
        return NULL;
    *draft = contents;
    draft->output = (mf_choice){plan->target.choice.format, plan->variant};
    draft->always_lists_containers = plan->always_lists_containers;
    return draft;
}

static void add_container_sidecar(mf_planner *self)
{
    const mf_plan *plan = self->plan;
    bool is_needed = plan->sidecar == MF_SIDECAR_ALWAYS || self->loses_volume ||
                     self->changes_order ||
                     (plan->variant &&
                      mf_same(plan->variant, mf_hooks_of(plan->target.choice.format)->disguise));
    for (size_t i = 0; i < plan->entries.count; i++)
        is_needed |= !self->accounts[i].comes_back;
    for (size_t i = 0; i < self->stage.records.count; i++)
        is_needed |= self->stage.roles[i].entry != i;
    if (is_needed)
        add_sidecar(self, plan->target.name,
                    (mf_draft){.source = plan->source,
                               .volume = plan->volume,
                               .entries = plan->entries.items,
                               .count = plan->entries.count,
                               .changes = plan->changes.items,
                               .change_count = plan->changes.count,
                               .ties = self->ties,
                               .tie_count = self->stage.records.count});
}

/* A resource fork that travels alone is staged straight after its entry, and so is its tie. */
static void add_entry_sidecar(mf_planner *self, size_t index)
{
    const mf_plan *plan = self->plan;
    const mf_account *its = &self->accounts[index];
    add_sidecar(self, self->main_files[its->main],
                (mf_draft){.source = mf_origin_of(plan->entries.items[index]),
                           .entries = plan->entries.items + index,
                           .first = index,
                           .count = 1,
                           .changes = plan->changes.items + its->first_change,
                           .change_count = its->change_count,
                           .ties = self->ties + its->main,
                           .tie_count = its->resource == MF_NOWHERE ? 1 : 2});
}

/* A folder's own sidecar says what its files cannot: their order, their volume, and that they are
 * wrappers. */
static void add_folder_sidecar(mf_planner *self)
{
    mf_plan *plan = self->plan;
    bool is_needed = plan->volume || plan->target.choice.format->shape == MF_WRAPPER;
    for (size_t i = 1; i < plan->entries.count; i++)
        is_needed |= mf_compare_names(plan->main_files[i - 1], plan->main_files[i]) > 0;
    if (!is_needed)
        return;
    /* JSON cannot hold a host name that is not UTF-8. */
    mf_strings order = {0};
    MF_RESERVE(self->job, &order, plan->entries.count);
    for (size_t i = 0; i < plan->entries.count; i++)
        MF_PUSH(self->job, &order, mf_legible(self->job, plan->main_files[i]));
    plan->own_sidecar = add_sidecar(
        self, "", (mf_draft){.source = plan->source, .volume = plan->volume, .order = order});
}

void mf_add_sidecars(mf_planner *self)
{
    mf_plan *plan = self->plan;
    if (!plan->target.is_folder) {
        add_container_sidecar(self);
        return;
    }
    MF_RESERVE(self->job, &plan->sidecars, plan->entries.count + 1);
    for (size_t i = 0; i < plan->entries.count && !mf_stopped(self->job); i++)
        if (mf_gets_own_sidecar(self, i))
            add_entry_sidecar(self, i);
    if (!plan->has_no_own_sidecar)
        add_folder_sidecar(self);
}
