#include "core/io/spool.h"

static const char temporary_name[] = "a temporary file";

/* All of a job's spools share one file, so that they cannot run out of descriptors. */
struct mf_overflow {
    int file;
    uint64_t size;
};

static bool overflow(mf_spool *self)
{
    mf_job *job = self->sink.job;
    if (!job->overflow) {
        const int file = mf_temporary_file(job);
        job->overflow = file >= 0 ? mf_alloc(job, sizeof *job->overflow) : NULL;
        if (!job->overflow)
            return false;
        job->overflow->file = file;
    }
    mf_file_sink_open(&self->disk, job, job->overflow->file, temporary_name, false);
    mf_sink_bytes(&self->disk.sink, mf_buffer_bytes(&self->memory));
    job->bytes_held -= (size_t)self->memory.sink.size;
    mf_buffer_free(&self->memory);
    self->has_overflowed = true;
    return true;
}

static bool keep(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_spool *self = (mf_spool *)sink;
    if (self->is_counted && !mf_charge(sink->job, size))
        return false;
    if (!self->has_overflowed && !sink->job->options->memory_only &&
        !mf_may_hold(sink->job, size) && !overflow(self))
        return false;
    mf_sink *store = self->has_overflowed ? &self->disk.sink : &self->memory.sink;
    mf_sink_write(store, bytes, size);
    return !store->closed;
}

mf_sink *mf_spool_open(mf_spool *spool, mf_job *job)
{
    static const mf_sink_type type = {.write = keep};
    spool->sink = (mf_sink){.type = &type, .job = job};
    spool->has_overflowed = spool->is_counted = false;
    mf_buffer_open(&spool->memory, job);
    return &spool->sink;
}

mf_source *mf_spool_close(mf_spool *spool)
{
    mf_job *job = spool->sink.job;
    if (!spool->has_overflowed) {
        const mf_bytes kept = mf_buffer_keep(&spool->memory);
        return mf_stopped(job) ? NULL : mf_source_of_bytes(job, kept);
    }
    if (!mf_file_sink_flush(&spool->disk) || mf_stopped(job))
        return NULL;
    struct mf_overflow *shared = job->overflow;
    const uint64_t start = shared->size;
    shared->size += spool->sink.size;
    mf_source *whole = mf_descriptor_source(job, shared->file, temporary_name, shared->size);
    return mf_source_window(job, whole, start, spool->sink.size);
}

mf_source *mf_source_spooled(mf_job *job, mf_source *source)
{
    if (!source || !source->is_stream)
        return source;
    mf_spool spool;
    mf_sink_copy(mf_spool_open(&spool, job), source);
    return mf_spool_close(&spool);
}
