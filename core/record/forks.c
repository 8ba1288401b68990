#include "core/record/forks.h"

#include "core/base/ascii.h"
#include "core/base/map.h"
#include "core/base/parallel.h"
#include "core/io/digest.h"
#include "core/io/spool.h"

static void digest_record(mf_job *job, void *shared, size_t index)
{
    const mf_record *record = ((mf_record **)shared)[index];
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
        mf_source_digest(job, record->forks[fork]);
}

static bool lacks_digest(const mf_source *source)
{
    return source && !source->has_digest && !source->is_broken;
}

void mf_digest_forks(mf_job *job, const mf_records *records)
{
    for (size_t i = 0; i < records->count; i++) {
        mf_source *const *forks = records->items[i]->forks;
        if (lacks_digest(forks[MF_DATA]) || lacks_digest(forks[MF_RESOURCE])) {
            mf_parallel(job, records->count - i, digest_record, records->items + i);
            return;
        }
    }
}

void mf_digest_layers(mf_job *job, const mf_records *records)
{
    const mf_layer *last = NULL;
    for (size_t i = 0; i < records->count; last = records->items[i++]->layer)
        for (const mf_layer *layer = records->items[i]->layer; layer && layer != last;
             layer = layer->outer) {
            mf_source_digest(job, layer->bytes);
            if (layer->entry)
                mf_source_digest(job, layer->entry->forks[MF_RESOURCE]);
        }
}

/* Damage to a wrapper is damage to its one entry, which may have had no name at the time. */
static bool is_wrapped_alone(const mf_records *records)
{
    const mf_layer *layer = records->count == 1 ? records->items[0]->layer : NULL;
    return layer && layer->format.format && layer->format.format->shape == MF_WRAPPER;
}

void mf_mark_damaged(mf_job *job, size_t first_note, const mf_records *records)
{
    const bool is_alone = is_wrapped_alone(records);
    mf_map by_entry = {0};
    for (size_t i = job->notes.count; i-- > first_note;) {
        mf_note *note = &job->notes.items[i];
        /* A container within this one has marked its own entries. */
        if (mf_same(note->code, "damaged") && mf_same(note->file, job->topic.file) &&
            (note->entry || is_alone))
            mf_map_put(job, &by_entry, is_alone ? "" : note->entry, note);
    }
    /* Entries may share a name, and a reader that has marked one knows which it meant. */
    for (size_t i = 0; by_entry.count && i < records->count; i++)
        if (mf_has(records->items[i], MF_DAMAGE))
            mf_map_put(job, &by_entry, mf_path_text(job, records->items[i]->path), NULL);
    for (size_t i = 0; by_entry.count && i < records->count; i++) {
        mf_record *record = records->items[i];
        const mf_note *note =
            mf_map_get(&by_entry, is_alone ? "" : mf_path_text(job, record->path));
        if (!note && record->host)
            note = mf_map_get(&by_entry, record->host);
        if (note && !mf_has(record, MF_DAMAGE))
            mf_set_text(record, MF_DAMAGE, note->message);
    }
}

static void salvage_fork(mf_job *job, mf_record *record, mf_source **fork)
{
    /* The damage has been reported already; this reading is for its bytes and its words. */
    const size_t notes = job->notes.count;
    mf_spool spool;
    mf_sink_copy(mf_spool_open(&spool, job), *fork);
    *fork = mf_spool_close(&spool);
    if (mf_stopped(job))
        return;
    if (!mf_has(record, MF_DAMAGE))
        mf_set_text(record, MF_DAMAGE,
                    job->notes.count > notes ? job->notes.items[notes].message : "damaged");
    job->notes.count = notes;
}

void mf_salvage_forks(mf_job *job, const mf_records *records)
{
    mf_digest_forks(job, records);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        mf_record *record = records->items[i];
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
            if (record->forks[fork] && record->forks[fork]->is_broken)
                salvage_fork(job, record, &record->forks[fork]);
        if (mf_has(record, MF_DAMAGE))
            MF_ABOUT_ENTRY (job, record)
                mf_warn(job, "salvaged", "what could be read is saved, and marked as damaged");
    }
}
