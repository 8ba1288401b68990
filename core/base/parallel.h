/* Running work on several threads, and reporting its progress. */
#ifndef MF_PARALLEL_H
#define MF_PARALLEL_H

#include <pthread.h>

#include "core/base/job.h"

typedef void mf_task_fn(mf_job *job, void *shared, size_t index);

/* Runs `task` for each index below `count`, each with a job of its own. Their notes reach `job`
 * in the order of the indexes, and none starts after one has stopped. What a task allocates is
 * freed when it returns. */
void mf_parallel(mf_job *job, size_t count, mf_task_fn *task, void *shared);

/* The same, but what the tasks allocate passes to `job`. */
void mf_parallel_keep(mf_job *job, size_t count, mf_task_fn *task, void *shared);

/* With a stack that is large enough for any task. */
bool mf_start_thread(pthread_t *thread, void *(*body)(void *), void *argument);

typedef struct mf_meter {
    pthread_mutex_t lock;
    mf_progress progress;
} mf_meter;

/* Gives the job and its later branches a meter, if anyone is watching. */
void mf_meter_start(mf_job *job, uint64_t files, uint64_t bytes);
void mf_meter_advance(const mf_job *job, uint64_t files, uint64_t bytes);

#endif
