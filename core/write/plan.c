#include "core/write/plan.h"

#include "core/sidecar/sidecar.h"
#include "core/write/rehearse.h"

/* Where an entry's two forks went, as indexes of staged records. */
typedef struct whereabouts {
    size_t main, resource;
} whereabouts;

typedef struct planner {
    mf_job *job;
    mf_plan *plan;
    mf_stage stage;
    mf_rehearsal rehearsal;
    whereabouts *places;     /* for each entry */
    const char **main_files; /* for each staged record, in a folder */
    mf_map parents;          /* made on first use */
} planner;

static const size_t nowhere = SIZE_MAX;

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

/* Counts the entries that would not come back. The last of them, if any. */
static const mf_record *count_misread(const planner *self, uint8_t *misread)
{
    const mf_record *last = NULL;
    for (size_t i = 0; i < self->stage.records.count; i++) {
        const mf_role role = self->stage.roles[i];
        if (mf_is_misread(self->stage.records.items[i], self->rehearsal.fitted[i])) {
            misread[MF_FORK_COUNT * role.entry + role.is_resource]++;
            last = self->plan->entries.items[role.entry];
        }
    }
    return last;
}

/* Stages and rehearses until no entry is taken for another's companion. */
static bool settle(planner *self)
{
    enum {
        MOST_ROUNDS = 6
    };
    mf_job *job = self->job;
    mf_plan *plan = self->plan;
    uint8_t *misread = mf_alloc(job, MF_FORK_COUNT * plan->entries.count + 1);
    for (uint32_t round = 1; misread; round++) {
        plan->files = (mf_files){0};
        if (!mf_stage_entries(job, &plan->target, &plan->entries, misread, &self->stage))
            return false;
        mf_lay_out(job, &plan->target, &self->stage, &plan->files);
        if (mf_stopped(job) ||
            !mf_rehearse(job, &plan->target, &self->stage, &plan->files, &self->rehearsal))
            return false;
        const mf_record *lost = count_misread(self, misread);
        if (!lost)
            return true;
        mf_rehearsal_end(&self->rehearsal);
        job->focus.entry = &lost->path;
        if (round == MOST_ROUNDS)
            return mf_fail(job, MF_CANNOT_HOLD,
                           "%s would not give its content back; choose "
                           "another format",
                           plan->target.choice.format->title);
    }
    return false;
}

static bool index_stage(planner *self)
{
    mf_job *scratch = &self->rehearsal.job;
    const mf_plan *plan = self->plan;
    self->places = mf_alloc(scratch, (plan->entries.count + 1) * sizeof *self->places);
    self->main_files =
        mf_alloc(scratch, (self->stage.records.count + 1) * sizeof *self->main_files);
    if (!self->places || !self->main_files)
        return mf_fail_memory(self->job);
    for (size_t i = 0; i < plan->entries.count; i++)
        self->places[i] = (whereabouts){nowhere, nowhere};
    for (size_t i = 0; i < self->stage.records.count; i++) {
        const mf_role role = self->stage.roles[i];
        if (role.entry != MF_NO_ENTRY)
            *(role.is_resource ? &self->places[role.entry].resource
                               : &self->places[role.entry].main) = i;
    }
    for (size_t i = 0; i < plan->files.count; i++)
        if (plan->files.items[i].serial)
            self->main_files[plan->files.items[i].serial - 1] = plan->files.items[i].name;
    return true;
}

static bool has_contents(planner *self, const mf_record *directory)
{
    mf_job *scratch = &self->rehearsal.job;
    const mf_records *entries = &self->plan->entries;
    for (size_t i = self->parents.count ? entries->count : 0; i < entries->count; i++)
        for (mf_path path = mf_path_parent(entries->items[i]->path);
             mf_map_add(scratch, &self->parents, mf_path_key(scratch, path)) && path.count;)
            path = mf_path_parent(path);
    return mf_map_get(&self->parents, mf_path_key(scratch, directory->path)) != NULL;
}

/* A directory that the output only implies is still there, but has nothing to its name. */
static mf_record bare_directory(planner *self, size_t staged, const mf_record *entry)
{
    const char *host = staged == nowhere ? NULL : self->main_files[staged];
    return (mf_record){.path = host ? mf_path_parse(&self->rehearsal.job, &mf_host_names, host)
                                    : entry->path,
                       .is_directory = true};
}

/* Reports an entry's changes, and says whether it would come back as it is with no sidecar. */
static bool assess(planner *self, mf_comparer *comparer, size_t index)
{
    const mf_record *entry = self->plan->entries.items[index];
    const size_t staged = self->places[index].main;
    const mf_record *fitted = staged == nowhere ? NULL : self->rehearsal.fitted[staged];
    if (!fitted) {
        const mf_record bare = bare_directory(self, staged, entry);
        if (staged == nowhere && !has_contents(self, entry))
            mf_add_change(comparer, MF_LOST, index, "kind",
                          mf_concat(self->job, comparer->format->title,
                                    " does not hold empty directories", ""));
        mf_compare(comparer, index, entry, &bare);
        return false;
    }
    mf_compare(comparer, index, entry, fitted);
    const bool was_unwrapped = self->job->options->unwrap && entry->layer && entry->layer->outer;
    return !was_unwrapped && mf_same_metadata(entry, fitted);
}

/* The rehearsal's memory is about to go, and most of its paths are ones that are kept anyway. */
static mf_path lasting_path(mf_job *job, mf_path path, const mf_record *staged)
{
    if (mf_same_path(path, staged->path))
        return staged->path;
    const char **parts = mf_alloc(job, path.count * sizeof *parts);
    for (size_t i = 0; parts && i < path.count; i++)
        parts[i] = mf_copy_string(job, path.parts[i]);
    return (mf_path){parts, parts ? path.count : 0};
}

static mf_tie tie_of(planner *self, size_t staged)
{
    mf_job *job = self->job;
    const mf_role role = self->stage.roles[staged];
    const mf_record *record = self->stage.records.items[staged];
    const mf_record bare =
        self->rehearsal.fitted[staged] ? (mf_record){0} : bare_directory(self, staged, record);
    const mf_record *fitted =
        self->rehearsal.fitted[staged] ? self->rehearsal.fitted[staged] : &bare;
    mf_tie tie = {role.entry, role.is_resource, lasting_path(job, fitted->path, record), NULL, NULL,
                  NULL};
    if (role.is_resource && self->main_files[staged]) {
        tie.file = mf_leaf_of(self->main_files[staged]);
    } else if (!role.is_resource && role.entry != MF_NO_ENTRY) {
        tie.seal = mf_seal(job, self->plan->entries.items[role.entry]);
        tie.holds = mf_holds(job, fitted);
    }
    return tie;
}

static mf_draft *add_sidecar(planner *self, const char *subject, size_t first, size_t count,
                             size_t tie_count, mf_tie **ties)
{
    mf_job *job = self->job;
    mf_plan *plan = self->plan;
    mf_draft *draft = mf_alloc(job, sizeof *draft);
    *ties = mf_alloc(job, tie_count * sizeof **ties + 1);
    const mf_file file = {.name = mf_concat(job, subject, MF_SIDECAR_SUFFIX, ""),
                          .content = mf_source_made_by(job, mf_sidecar_write, draft)};
    if (!draft || !*ties || !MF_PUSH(job, &plan->sidecars, file))
        return NULL;
    *draft = (mf_draft){.output = {plan->target.choice.format, plan->variant},
                        .source = plan->source,
                        .always_lists_containers = plan->always_lists_containers,
                        .entries = count ? plan->entries.items + first : NULL,
                        .first = first,
                        .count = count,
                        .ties = *ties,
                        .tie_count = tie_count};
    return draft;
}

static void add_container_sidecar(planner *self, bool is_needed)
{
    mf_plan *plan = self->plan;
    const size_t count = self->stage.records.count;
    is_needed |=
        plan->variant && mf_same(plan->variant, mf_hooks_of(plan->target.choice.format)->disguise);
    for (size_t i = 0; i < count; i++)
        is_needed |= self->stage.roles[i].entry != i;
    if (plan->sidecar == MF_SIDECAR_NEVER || (plan->sidecar == MF_SIDECAR_AUTO && !is_needed))
        return;
    mf_tie *ties = NULL;
    mf_draft *draft = add_sidecar(self, plan->target.name, 0, plan->entries.count, count, &ties);
    if (!draft)
        return;
    for (size_t i = 0; i < count; i++)
        ties[i] = tie_of(self, i);
    draft->changes = plan->changes.items;
    draft->change_count = plan->changes.count;
}

static void add_entry_sidecar(planner *self, size_t index, const mf_change *changes, size_t count)
{
    const whereabouts place = self->places[index];
    const bool is_split = place.resource != nowhere;
    mf_tie *ties = NULL;
    mf_draft *draft =
        add_sidecar(self, self->main_files[place.main], index, 1, 1U + is_split, &ties);
    if (!draft)
        return;
    ties[0] = tie_of(self, place.main);
    if (is_split)
        ties[1] = tie_of(self, place.resource);
    draft->changes = changes;
    draft->change_count = count;
    for (draft->source = draft->entries[0]->layer; draft->source && draft->source->outer;)
        draft->source = draft->source->outer;
}

/* A folder's own sidecar says what its files cannot: their order, and that they are wrappers. */
static void add_folder_sidecar(planner *self)
{
    mf_plan *plan = self->plan;
    mf_strings order = {0};
    bool is_needed = plan->target.choice.format->shape == MF_WRAPPER;
    for (size_t i = 0; i < plan->entries.count; i++) {
        const char *name = self->main_files[self->places[i].main];
        is_needed |= order.count && mf_compare_names(order.items[order.count - 1], name) > 0;
        MF_PUSH(self->job, &order, name);
    }
    mf_tie *none = NULL;
    if (is_needed && (plan->own_sidecar = add_sidecar(self, "", 0, 0, 0, &none)))
        plan->own_sidecar->order = order;
}

static void add_folder_sidecars(planner *self, const bool *comes_back)
{
    const mf_plan *plan = self->plan;
    const bool is_always =
        plan->sidecar == MF_SIDECAR_ALWAYS || plan->target.choice.format->flags & MF_NEUTRAL;
    size_t change = 0;
    for (size_t i = 0; i < plan->entries.count && !mf_stopped(self->job); i++) {
        const size_t first = change;
        while (change < plan->changes.count && plan->changes.items[change].entry == i)
            change++;
        if (is_always || !comes_back[i])
            add_entry_sidecar(self, i, first < change ? &plan->changes.items[first] : NULL,
                              change - first);
    }
    if (!plan->has_no_own_sidecar)
        add_folder_sidecar(self);
}

static void assess_all(planner *self)
{
    mf_plan *plan = self->plan;
    const mf_format *format = plan->target.choice.format;
    mf_comparer comparer = {.job = self->job,
                            .format = format,
                            .changes = &plan->changes,
                            .sidecar_is_part =
                                format->flags & MF_NEUTRAL && plan->sidecar != MF_SIDECAR_NEVER};
    bool *comes_back = mf_alloc(&self->rehearsal.job, plan->entries.count + 1);
    bool all_come_back = true;
    plan->main_files = mf_alloc(self->job, (plan->entries.count + 1) * sizeof *plan->main_files);
    for (size_t i = 0; plan->main_files && i < plan->entries.count; i++)
        plan->main_files[i] =
            plan->target.is_folder ? self->main_files[self->places[i].main] : plan->target.name;
    for (size_t i = 0; comes_back && i < plan->entries.count; i++) {
        comes_back[i] = assess(self, &comparer, i);
        all_come_back &= comes_back[i];
    }
    if (comes_back && !plan->target.is_folder)
        add_container_sidecar(self, !all_come_back);
    else if (comes_back && plan->sidecar != MF_SIDECAR_NEVER)
        add_folder_sidecars(self, comes_back);
    mf_job_report_stop(self->job, &self->rehearsal.job);
}

bool mf_make_plan(mf_job *job, mf_plan *plan)
{
    const mf_focus focus = job->focus;
    planner self = {.job = job, .plan = plan};
    plan->sidecars = (mf_files){0};
    plan->changes = (mf_changes){0};
    plan->bytes = 0;
    if (settle(&self) && index_stage(&self)) {
        mf_focus_on_target(job, &plan->target, mf_records_at(&self.stage.records, 0));
        plan->variant = job->focus.variant;
        assess_all(&self);
    }
    mf_rehearsal_end(&self.rehearsal);
    job->focus = focus;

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
