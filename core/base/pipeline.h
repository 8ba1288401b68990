/* Tasks that run on other threads, a little ahead of a caller who takes their results in order. */
#ifndef MF_PIPELINE_H
#define MF_PIPELINE_H

#include "core/base/parallel.h"

typedef struct mf_pipeline mf_pipeline;

/* Each task has a job of its own. NULL on failure. */
mf_pipeline *mf_pipeline_start(mf_job *job, size_t count, mf_task_fn *task, void *shared);

/* Waits for the next task, and gives its notes to the job. What it allocated lasts until the next
 * call. False if it failed, or there is none. */
bool mf_pipeline_next(mf_pipeline *self);

/* Tasks that have not started never do. */
void mf_pipeline_end(mf_pipeline *self);

#endif
