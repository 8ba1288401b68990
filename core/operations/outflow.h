/* Bytes on their way from a result to the caller. */
#ifndef MF_OUTFLOW_H
#define MF_OUTFLOW_H

#include "core/operations/result.h"

/* It must not be moved. */
typedef struct mf_outflow {
    mf_result *result;
    mf_job job;
    mf_callback_sink out;
} mf_outflow;

mf_sink *mf_outflow_open(mf_outflow *flow, mf_result *result, mf_write_fn *write, void *user);

/* The outcome of this one stream, whatever the result's own status was before. */
mf_status mf_outflow_close(mf_outflow *flow);

#endif
