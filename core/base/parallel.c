#include "core/base/parallel.h"

#include <stdlib.h>

enum {
    MOST_THREADS = 256,
    LONGEST_RUN = 256,
    FEWEST_RUNS = 32,            /* for each thread, so that they finish together */
    STACK_SIZE = 2 * 1024 * 1024 /* copy buffers live on the stack, and some defaults are tiny */
};

/* A finished task that has something to say, or memory to hand over. */
typedef struct outcome {
    struct outcome *next;
    size_t index;
    mf_job job;
} outcome;

typedef struct team {
    const mf_job *parent;
    mf_task_fn *task;
    void *shared;
    size_t count;
    size_t run; /* tasks taken at a time: neighbours tend to share a folder, and so its lock */
    bool keeps_memory;
    atomic_size_t next;
    atomic_bool stopped;
} team;

typedef struct worker {
    team *team;
    pthread_t thread;
    mf_arena kept;
    outcome *outcomes;
    bool lacked_memory;
} worker;

static void keep_outcome(worker *self, size_t index, const mf_job *job)
{
    outcome *kept = mf_arena_alloc(&self->kept, sizeof *kept);
    if (!kept) {
        self->lacked_memory = true;
        return;
    }
    *kept = (outcome){self->outcomes, index, *job};
    self->outcomes = kept;
}

static void run_task(worker *self, size_t index)
{
    team *all = self->team;
    mf_job job;
    mf_job_branch(&job, all->parent);
    job.threads = all->count > 1 ? 1 : all->parent->threads;
    if (all->keeps_memory)
        job.arena = self->kept;

    all->task(&job, all->shared, index);

    if (mf_stopped(&job))
        atomic_store(&all->stopped, true);
    const bool has_news = job.notes.count || job.status != MF_OK;
    if (all->keeps_memory)
        self->kept = job.arena;
    else if (has_news)
        mf_arena_adopt(&self->kept, &job.arena);
    else
        mf_job_free(&job);
    if (has_news)
        keep_outcome(self, index, &job);
}

static void *work(void *argument)
{
    worker *self = argument;
    team *all = self->team;
    for (;;) {
        const size_t first = atomic_fetch_add(&all->next, all->run);
        for (size_t index = first; index < first + all->run; index++) {
            if (index >= all->count || atomic_load(&all->stopped))
                return NULL;
            run_task(self, index);
        }
    }
}

static int by_index(const void *a, const void *b)
{
    const size_t first = (*(const outcome *const *)a)->index;
    const size_t second = (*(const outcome *const *)b)->index;
    return (first > second) - (first < second);
}

static void collect(mf_job *job, worker *workers, size_t count)
{
    MF_LIST(const outcome *) outcomes = {0};
    for (size_t i = 0; i < count; i++) {
        for (const outcome *each = workers[i].outcomes; each; each = each->next)
            MF_PUSH(job, &outcomes, each);
        if (workers[i].lacked_memory)
            mf_fail_memory(job);
    }
    mf_sort(outcomes.items, outcomes.count, sizeof *outcomes.items, by_index);
    for (size_t i = 0; i < outcomes.count && job->status <= MF_DAMAGED; i++)
        mf_job_report(job, &outcomes.items[i]->job);
    for (size_t i = 0; i < count; i++) {
        if (workers[i].team->keeps_memory)
            mf_arena_adopt(&job->arena, &workers[i].kept);
        mf_arena_free(&workers[i].kept);
    }
}

bool mf_start_thread(pthread_t *thread, void *(*body)(void *), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    const bool started = pthread_attr_setstacksize(&attributes, STACK_SIZE) == 0 &&
                         pthread_create(thread, &attributes, body, argument) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

static void run(mf_job *job, team *all)
{
    if (all->count == 0 || mf_stopped(job))
        return;
    worker workers[MOST_THREADS];
    const size_t wanted = (size_t)mf_min(mf_min(job->threads, all->count), MOST_THREADS);
    all->run = (size_t)mf_min(1 + all->count / (wanted * FEWEST_RUNS + 1), LONGEST_RUN);

    /* A thread that cannot start only makes the work slower. */
    size_t count = 1;
    for (; count < wanted; count++) {
        workers[count] = (worker){.team = all};
        if (!mf_start_thread(&workers[count].thread, work, &workers[count]))
            break;
    }
    workers[0] = (worker){.team = all};
    work(&workers[0]);
    for (size_t i = 1; i < count; i++)
        pthread_join(workers[i].thread, NULL);
    collect(job, workers, count);
}

void mf_parallel(mf_job *job, size_t count, mf_task_fn *task, void *shared)
{
    run(job, &(team){.parent = job, .task = task, .shared = shared, .count = count});
}

void mf_parallel_keep(mf_job *job, size_t count, mf_task_fn *task, void *shared)
{
    run(job,
        &(team){
            .parent = job, .task = task, .shared = shared, .count = count, .keeps_memory = true});
}

static void end_meter(void *meter)
{
    pthread_mutex_destroy(&((mf_meter *)meter)->lock);
}

void mf_meter_start(mf_job *job, uint64_t files, uint64_t bytes)
{
    mf_meter *meter = job->options->on_progress ? mf_alloc(job, sizeof *meter) : NULL;
    if (!meter || pthread_mutex_init(&meter->lock, NULL) != 0 || !mf_defer(job, end_meter, meter))
        return;
    meter->progress = (mf_progress){.files_total = files, .bytes_total = bytes};
    job->meter = meter;
}

void mf_meter_advance(const mf_job *job, uint64_t files, uint64_t bytes)
{
    mf_meter *meter = job->meter;
    if (!meter)
        return;
    pthread_mutex_lock(&meter->lock);
    mf_progress *progress = &meter->progress;
    progress->files_done = mf_min(progress->files_done + files, progress->files_total);
    progress->bytes_done = mf_min(progress->bytes_done + bytes, progress->bytes_total);
    job->options->on_progress(job->options->progress_user, progress);
    pthread_mutex_unlock(&meter->lock);
}
