#include "core/operations/outflow.h"

#include "core/text/readable.h"

mf_sink *mf_outflow_open(mf_outflow *flow, mf_result *result, mf_write_fn *write, void *user)
{
    flow->result = result;
    mf_job_branch(&flow->job, &result->job);
    flow->out = mf_sink_to_callback(&flow->job, write, user);
    return &flow->out.sink;
}

mf_status mf_outflow_close(mf_outflow *flow)
{
    const mf_status status = flow->job.status;
    mf_job_report(&flow->result->job, &flow->job);
    mf_job_free(&flow->job);
    return status == MF_OK && flow->out.sink.closed ? MF_CANCELLED : status;
}

mf_status mf_result_read(mf_result *result, mf_source *fork, mf_write_fn *write, void *user)
{
    if (!result)
        return MF_NO_MEMORY;
    mf_outflow flow;
    mf_sink_copy(mf_outflow_open(&flow, result, write, user), fork);
    return mf_outflow_close(&flow);
}

static bool copy_to(void *user, const void *bytes, size_t size)
{
    uint8_t **end = user;
    memcpy(*end, bytes, size);
    *end += size;
    return true;
}

mf_status mf_result_read_at(mf_result *result, mf_source *fork, uint64_t offset, void *bytes,
                            size_t size, size_t *count)
{
    if (count)
        *count = 0;
    if (!result || (size && !bytes))
        return result ? MF_USAGE : MF_NO_MEMORY;
    uint8_t *end = bytes;
    mf_outflow flow;
    mf_sink *out = mf_outflow_open(&flow, result, copy_to, (void *)&end);
    if (size && offset < mf_source_size(fork))
        mf_source_pour(fork, offset, size, out);
    if (count)
        *count = (size_t)out->size;
    return mf_outflow_close(&flow);
}

mf_status mf_result_text(mf_result *result, const mf_record *entry, size_t size, mf_write_fn *write,
                         void *user)
{
    if (!result || !entry)
        return result ? MF_USAGE : MF_NO_MEMORY;
    mf_outflow flow;
    mf_sink_readable(mf_outflow_open(&flow, result, write, user), entry, size);
    return mf_outflow_close(&flow);
}
