#include "core/base/pipeline.h"

enum {
    MOST_SLOTS = 32
};

typedef struct slot {
    mf_job job;
    bool is_done;
} slot;

struct mf_pipeline {
    mf_job *job;
    mf_job model; /* for tasks to branch from, since the caller goes on using its own job */
    mf_task_fn *task;
    void *shared;
    pthread_t threads[MOST_SLOTS];
    size_t thread_count, slot_count;

    pthread_mutex_t lock; /* for all that follows */
    pthread_cond_t changed;
    size_t count, started, taken, freed;
    slot slots[];
};

/* Runs a task if one has a slot to run in, and otherwise waits for a change. */
static void work_or_wait(mf_pipeline *self)
{
    if (self->started >= self->count || self->started == self->freed + self->slot_count) {
        pthread_cond_wait(&self->changed, &self->lock);
        return;
    }
    const size_t index = self->started++;
    slot *its = &self->slots[index % self->slot_count];
    pthread_mutex_unlock(&self->lock);
    mf_job_branch(&its->job, &self->model);
    self->task(&its->job, self->shared, index);
    pthread_mutex_lock(&self->lock);
    its->is_done = true;
    pthread_cond_broadcast(&self->changed);
}

static void *work(void *argument)
{
    mf_pipeline *self = argument;
    pthread_mutex_lock(&self->lock);
    while (self->started < self->count)
        work_or_wait(self);
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

mf_pipeline *mf_pipeline_start(mf_job *job, size_t count, mf_task_fn *task, void *shared)
{
    const size_t wanted = (size_t)mf_min(mf_min(job->threads, count), MOST_SLOTS / 2);
    const size_t slot_count = wanted > 1 ? (size_t)mf_min(4 * wanted, MOST_SLOTS) : 1;
    mf_pipeline *self = mf_alloc(job, sizeof *self + slot_count * sizeof *self->slots);
    if (!self)
        return NULL;
    *self = (mf_pipeline){.job = job,
                          .task = task,
                          .shared = shared,
                          .slot_count = slot_count,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER,
                          .count = count};
    mf_job_branch(&self->model, job);
    self->model.threads = 1;
    /* The caller works too, while it waits. */
    while (self->thread_count + 1 < wanted &&
           mf_start_thread(&self->threads[self->thread_count], work, self))
        self->thread_count++;
    return self;
}

static void free_up_to(mf_pipeline *self, size_t end)
{
    for (; self->freed < end; self->freed++) {
        slot *its = &self->slots[self->freed % self->slot_count];
        mf_job_free(&its->job);
        its->is_done = false;
    }
}

bool mf_pipeline_next(mf_pipeline *self)
{
    if (self->taken == self->count)
        return false;
    pthread_mutex_lock(&self->lock);
    free_up_to(self, self->taken);
    pthread_cond_broadcast(&self->changed);
    const slot *next = &self->slots[self->taken++ % self->slot_count];
    while (!next->is_done)
        work_or_wait(self);
    pthread_mutex_unlock(&self->lock);
    mf_job_report(self->job, &next->job);
    return next->job.errors == 0 && !mf_stopped(self->job);
}

void mf_pipeline_end(mf_pipeline *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->lock);
    self->count = self->started;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    for (size_t i = 0; i < self->thread_count; i++)
        pthread_join(self->threads[i], NULL);
    free_up_to(self, self->started);
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
}
