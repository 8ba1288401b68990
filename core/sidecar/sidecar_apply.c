#include "core/base/map.h"
#include "core/io/digest.h"
#include "core/record/forks.h"
#include "core/sidecar/sidecar.h"

static bool has_changed(mf_job *job, const mf_source *stated, mf_source *found)
{
    if (mf_source_size(stated) != mf_source_size(found))
        return true;
    return stated && found && stated->has_digest && mf_source_digest(job, found) &&
           memcmp(stated->sha256, found->sha256, MF_SHA256_SIZE) != 0;
}

static mf_source *real_fork(mf_job *job, const mf_source *stated, mf_source *found,
                            const char *what)
{
    if (!found && mf_source_size(stated)) {
        mf_warn(job, "content-missing", "its %s, which the sidecar describes, is not there", what);
        return NULL;
    }
    if (has_changed(job, stated, found)) {
        mf_warn(job, "content-changed",
                "its %s has changed since the sidecar was written; the metadata still applies",
                what);
        return found;
    }
    return !stated ? NULL : found ? found : mf_source_empty(job);
}

void mf_sidecar_restore(mf_job *job, const mf_record *stated, const mf_tie *tie, mf_record *entry,
                        const mf_record *resource)
{
    const mf_record found = *entry;
    *entry = mf_record_keep(job, stated, &found);
    entry->is_directory = found.is_directory;
    entry->host = found.host;
    entry->layer = found.layer;
    entry->serial = found.serial;
    if (mf_has(&found, MF_DAMAGE))
        mf_copy_field(entry, &found, MF_DAMAGE);
    MF_ABOUT_ENTRY (job, entry) {
        entry->forks[MF_DATA] =
            real_fork(job, stated->forks[MF_DATA], found.forks[MF_DATA], "data");
        entry->forks[MF_RESOURCE] = real_fork(
            job, stated->forks[MF_RESOURCE],
            resource ? resource->forks[MF_DATA] : found.forks[MF_RESOURCE], "resource fork");
        mf_follow_edits(job, entry, tie, &found);
    }
}

/* The records of one path that no tie has taken yet. */
typedef struct candidate {
    mf_record *record;
    struct candidate *next;
    bool is_taken;
} candidate;

typedef struct match {
    const mf_tie *tie;
    mf_record *found;
    const mf_record *resource;
} match;

static candidate *index_by_path(mf_job *job, const mf_records *records, mf_map *by_path)
{
    candidate *all = mf_alloc(job, (records->count + 1) * sizeof *all);
    for (size_t i = records->count; all && i-- > 0;) {
        const char *key = mf_path_key(job, records->items[i]->path);
        all[i] = (candidate){records->items[i], mf_map_get(by_path, key), false};
        mf_map_put(job, by_path, key, &all[i]);
    }
    return all;
}

static mf_record *take(mf_job *job, mf_map *by_path, mf_path path)
{
    const char *key = path.count ? mf_path_key(job, path) : NULL;
    candidate *first = key ? mf_map_get(by_path, key) : NULL;
    while (first && first->is_taken)
        first = first->next;
    if (!first)
        return NULL;
    mf_map_put(job, by_path, key, first->next);
    first->is_taken = true;
    return first->record;
}

/* The next record whose path is no longer read as a tie of the first reading gives it. */
static mf_record *take_revised(candidate **next, bool is_directory)
{
    while ((*next)->record && ((*next)->is_taken || !mf_is_path_revised((*next)->record)))
        ++*next;
    /* A directory may no longer be listed at all. */
    if (!(*next)->record || (*next)->record->is_directory != is_directory)
        return NULL;
    (*next)->is_taken = true;
    return (*next)->record;
}

static void match_ties(mf_job *job, const mf_sidecar *sidecar, candidate *all, mf_map *by_path,
                       match *matches)
{
    for (size_t i = 0; i < sidecar->ties.count; i++) {
        const mf_tie *tie = &sidecar->ties.items[i];
        mf_record *found = take(job, by_path, tie->path);
        const bool is_directory =
            tie->entry == MF_NO_ENTRY ||
            (!tie->is_resource && sidecar->entries.items[tie->entry]->is_directory);
        if (!found && tie->path.count && tie->is_of_first_reading)
            found = take_revised(&all, is_directory);
        if (tie->entry != MF_NO_ENTRY && tie->is_resource)
            matches[tie->entry].resource = found;
        else if (tie->entry != MF_NO_ENTRY)
            matches[tie->entry] = (match){tie, found, matches[tie->entry].resource};
    }
}

/* A sound entry can look damaged in another format, as a loader's own parity does in TAP. */
static bool only_looks_damaged(mf_job *job, const mf_record *stated, const match *its)
{
    return its->tie && its->found && mf_tie_foresees_damage(its->tie, its->found) &&
           !mf_has(stated, MF_DAMAGE) &&
           !has_changed(job, stated->forks[MF_DATA], its->found->forks[MF_DATA]);
}

/* Makes warnings of the errors about the entries in `sound`. */
static void pardon_errors(mf_job *job, const mf_map *sound)
{
    for (mf_note *note = job->notes.items; note < job->notes.items + job->notes.count; note++) {
        const mf_record *entry = note->entry ? mf_map_get(sound, note->entry) : NULL;
        if (!entry || !mf_same(note->code, "damaged") ||
            !mf_same(note->file, entry->layer ? entry->layer->name : job->topic.file))
            continue;
        note->level = MF_WARNING;
        note->code = "as-written";
        note->message = mf_concat(job, note->message, ", as it was in the source", "");
        if (--job->errors == 0 && job->status == MF_DAMAGED)
            job->status = MF_OK;
    }
}

static void pardon_seeming_damage(mf_job *job, const mf_sidecar *sidecar, const match *matches,
                                  const mf_records *records)
{
    mf_map sound = {0};
    for (size_t i = 0; i < sidecar->entries.count; i++)
        if (only_looks_damaged(job, sidecar->entries.items[i], &matches[i])) {
            mf_clear(matches[i].found, MF_DAMAGE);
            mf_map_put(job, &sound, mf_path_text(job, matches[i].found->path), matches[i].found);
        }
    if (sound.count == 0)
        return;
    /* Notes go by name, which an entry that is damaged may share. */
    for (size_t i = 0; i < records->count; i++)
        if (mf_has(records->items[i], MF_DAMAGE))
            mf_map_put(job, &sound, mf_path_text(job, records->items[i]->path), NULL);
    pardon_errors(job, &sound);
}

static void restore_entries(mf_job *job, const mf_sidecar *sidecar, const match *matches,
                            mf_records *restored)
{
    static const mf_tie untied = {0};
    for (size_t i = 0; i < sidecar->entries.count; i++) {
        const mf_record *stated = sidecar->entries.items[i];
        const match *its = &matches[i];
        mf_record *entry = its->found;
        if (!entry && (its->resource || stated->is_directory))
            entry = mf_record_copy(job, &(mf_record){.is_directory = stated->is_directory});
        if (entry) {
            mf_sidecar_restore(job, stated, its->tie ? its->tie : &untied, entry, its->resource);
            MF_PUSH(job, restored, entry);
        } else {
            MF_ABOUT_ENTRY (job, stated)
                mf_warn(job, "content-missing", "the sidecar describes it, but it is not there");
        }
    }
}

void mf_sidecar_apply(mf_job *job, const mf_sidecar *sidecar, mf_records *records)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_map by_path = {0};
    candidate *all = index_by_path(&scratch, records, &by_path);
    match *matches = mf_alloc(&scratch, (sidecar->entries.count + 1) * sizeof *matches);
    if (all && matches) {
        mf_digest_forks(job, records);
        match_ties(&scratch, sidecar, all, &by_path, matches);

        /* A lone entry needs no name to be found, and formats that store none take the file's. */
        if (records->count == 1 && sidecar->entries.count == 1 && !all[0].is_taken) {
            matches[0].found = all[0].record;
            all[0].is_taken = true;
        }
        pardon_seeming_damage(job, sidecar, matches, records);
        mf_records restored = {0};
        MF_RESERVE(job, &restored, sidecar->entries.count);
        restore_entries(job, sidecar, matches, &restored);
        for (size_t i = 0; i < records->count; i++)
            if (!all[i].is_taken)
                MF_PUSH(job, &restored, records->items[i]);
        *records = restored;
    }
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
}

void mf_sidecar_restore_volume(mf_job *job, const mf_sidecar *sidecar, mf_layer *layer)
{
    const mf_volume *actual = layer->actual_volume;
    mf_volume *stated = mf_volume_keep(job, sidecar->volume);
    if (!stated)
        return;
    /* A disk holds all of its own kind of volume, but its medium may lack a place for something. */
    if (actual && mf_same(actual->format, stated->format) && !actual->next == !stated->next) {
        const mf_record facts = stated->facts;
        *stated = *actual;
        mf_add_missing_facts(job, &stated->facts, &facts);
    }
    layer->volume = stated;
}
