#include "core/record/forks.h"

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
        job->focus.entry = &record->path;
        if (mf_has(record, MF_DAMAGE))
            mf_warn(job, "salvaged", "what could be read is saved, and marked as damaged");
        job->focus.entry = NULL;
    }
}
