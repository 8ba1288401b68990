/* Comparing each entry with its prediction, on all threads. */
#include "core/base/parallel.h"
#include "core/write/planner.h"

enum {
    RUN_LENGTH = 256
};

static bool has_contents(mf_planner *self, const mf_record *directory)
{
    mf_job *scratch = &self->scratch;
    const mf_records *entries = &self->plan->entries;
    pthread_mutex_lock(&self->lock);
    for (size_t i = self->parents.count ? entries->count : 0; i < entries->count; i++)
        for (mf_path path = mf_path_parent(entries->items[i]->path);
             mf_map_add(scratch, &self->parents, mf_path_key(scratch, path)) && path.count;)
            path = mf_path_parent(path);
    const bool is_parent = mf_map_get(&self->parents, mf_path_key(scratch, directory->path));
    pthread_mutex_unlock(&self->lock);
    return is_parent;
}

/* A directory that the output only implies is still there, but has nothing to its name. */
static mf_record bare_directory(mf_path path)
{
    return (mf_record){.path = path, .is_directory = true, .is_implied = true};
}

/* Reports an entry's changes. */
static void assess(mf_planner *self, mf_comparer *comparer, size_t index, const mf_record *fitted)
{
    mf_job *job = comparer->job;
    const mf_record *entry = self->plan->entries.items[index];
    mf_account *its = &self->accounts[index];
    const bool was_unwrapped = job->options->unwrap && entry->layer && entry->layer->outer;
    its->first_change = mf_change_count(comparer);
    if (its->main == MF_NOWHERE && !has_contents(self, entry))
        mf_add_change(
            comparer, MF_LOST, index, "kind",
            mf_concat(job, comparer->format->title, " does not hold empty directories", ""));
    if (entry->layer && mf_opens_inner_volume(entry, entry->layer) && !comparer->sidecar_is_part)
        mf_add_change(comparer, MF_LOST, index, "volume",
                      "the disk that it is from is not kept as one");
    mf_compare(comparer, index, entry, fitted);
    its->comes_back = !fitted->is_implied && !was_unwrapped && mf_same_metadata(entry, fitted);
    its->change_count = (uint32_t)(mf_change_count(comparer) - its->first_change);
}

void mf_assess_unstaged(mf_planner *self, size_t index)
{
    const mf_record bare = bare_directory(self->plan->entries.items[index]->path);
    assess(self, &self->comparer, index, &bare);
}

static mf_tie tie_of(mf_job *job, const mf_planner *self, size_t staged, const mf_record *fitted)
{
    const mf_role role = self->stage.roles[staged];
    const mf_record *record = self->stage.records.items[staged];
    mf_tie tie = {.entry = role.entry,
                  .is_resource = role.is_resource,
                  .path = mf_path_keep(job, fitted->path, record->path)};
    if (role.is_resource && self->main_files[staged]) {
        tie.file = mf_leaf_of(self->main_files[staged]);
    } else if (!role.is_resource && role.entry != MF_NO_ENTRY) {
        tie.seal = mf_seal(job, self->plan->entries.items[role.entry]);
        tie.holds = mf_holds(job, fitted, tie.seal);
    }
    return tie;
}

static mf_path unlisted_path(mf_job *job, const mf_planner *self, size_t staged)
{
    const char *host = self->main_files[staged];
    return host ? mf_path_parse(job, &mf_host_names, host)
                : self->stage.records.items[staged]->path;
}

static void take_fit(mf_planner *self, mf_comparer *comparer, mf_fit fit)
{
    const mf_plan *plan = self->plan;
    const mf_role role = self->stage.roles[fit.staged];
    const mf_record *entry = mf_records_at(&plan->entries, role.entry);
    const mf_record *fitted = fit.record;
    const mf_record bare =
        bare_directory(fitted ? fitted->path : unlisted_path(comparer->job, self, fit.staged));
    /* The part that was predicted may have had none of the contents that imply a folder. */
    if (!fitted || fitted->is_implied ||
        (entry && plan->target.is_folder && fitted->is_directory && !fitted->present &&
         has_contents(self, entry)))
        fitted = &bare;
    if (entry && !role.is_resource)
        assess(self, comparer, role.entry, fitted);
    if (plan->sidecar != MF_SIDECAR_NEVER &&
        (!plan->target.is_folder || !entry || mf_gets_own_sidecar(self, role.entry) ||
         role.is_resource))
        self->ties[fit.staged] = tie_of(comparer->job, self, fit.staged, fitted);
}

/* Runs add their changes in any order. The accounts say where each entry's are. */
static void hand_in(mf_planner *self, const mf_comparer *own, const mf_fit *fits, size_t count)
{
    pthread_mutex_lock(&self->lock);
    const size_t first = mf_change_count(&self->comparer);
    mf_sink_bytes(&self->comparer.changes.sink, mf_buffer_bytes(&own->changes));
    pthread_mutex_unlock(&self->lock);
    for (size_t i = 0; i < count; i++) {
        const mf_role role = self->stage.roles[fits[i].staged];
        if (role.entry != MF_NO_ENTRY && !role.is_resource)
            self->accounts[role.entry].first_change += first;
    }
}

typedef struct assessment {
    mf_planner *planner;
    const mf_fit *fits;
    size_t count;
} assessment;

/* No two runs have an account or a tie in common. */
static void take_run(mf_job *job, void *shared, size_t index)
{
    const assessment *all = shared;
    mf_planner *self = all->planner;
    const mf_fit *fits = all->fits + index * RUN_LENGTH;
    const size_t count = (size_t)mf_min(RUN_LENGTH, all->count - index * RUN_LENGTH);
    mf_comparer own = {.job = job,
                       .format = self->comparer.format,
                       .volume = self->comparer.volume,
                       .sidecar_is_part = self->comparer.sidecar_is_part};
    mf_buffer_open(&own.changes, job);
    for (size_t i = 0; i < count; i++)
        take_fit(self, &own, fits[i]);
    hand_in(self, &own, fits, count);
    mf_buffer_free(&own.changes);
}

void mf_assess_fits(void *planner, const mf_fit *fits, size_t count)
{
    mf_planner *self = planner;
    for (size_t i = 0; i < count; i++) {
        const mf_role role = self->stage.roles[fits[i].staged];
        self->changes_order |= fits[i].is_moved;
        if (mf_is_misread(self->stage.records.items[fits[i].staged], fits[i].record)) {
            self->misread[MF_FORK_COUNT * role.entry + role.is_resource]++;
            self->lost = mf_records_at(&self->plan->entries, role.entry);
        }
    }
    if (self->lost)
        return;
    assessment all = {self, fits, count};
    if (count > RUN_LENGTH)
        mf_parallel_keep(self->job, (count - 1) / RUN_LENGTH + 1, take_run, &all);
    else
        take_run(self->job, &all, 0);
}
