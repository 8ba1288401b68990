/* A context and a job, for tests of the core's parts. Each test runs in a process of its own. */
#ifndef TESTS_FIXTURE_H
#define TESTS_FIXTURE_H

#include "core/registry/format.h"

static mf_context *context;
static mf_job job;

static inline void start_job(void)
{
    context = mf_context_new();
    mf_job_init(&job, mf_context_options(context));
}

static inline void finish_job(void)
{
    mf_job_free(&job);
    mf_context_free(context);
}

#endif
