#include "core/io/digest_ahead.h"

#include "core/base/parallel.h"

enum {
    WORTH_A_THREAD = 1024 * 1024
};

static bool is_still_wanted(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    (void)bytes, (void)size;
    return !atomic_load(&((mf_digest_ahead *)sink)->is_abandoned);
}

static void *take_digest(void *argument)
{
    mf_digest_ahead *self = argument;
    self->whole.source.wants_digest = true;
    mf_sink_copy(&self->sink, &self->whole.source);
    return NULL;
}

void mf_digest_ahead_start(mf_digest_ahead *self, const mf_job *job, mf_source *source)
{
    static const mf_sink_type type = {.write = is_still_wanted};
    *self = (mf_digest_ahead){.sink = {.type = &type, .job = &self->job}};
    if (job->threads < 2 || mf_source_size(source) < WORTH_A_THREAD || source->is_stream ||
        source->has_digest)
        return;
    mf_job_branch(&self->job, job);
    self->whole = mf_window_on(source, 0, source->size);
    if (mf_start_thread(&self->thread, take_digest, self))
        self->source = source;
}

void mf_digest_ahead_finish(mf_digest_ahead *self)
{
    if (!self || !self->source)
        return;
    pthread_join(self->thread, NULL);
    if (self->whole.source.has_digest) {
        memcpy(self->source->sha256, self->whole.source.sha256, MF_SHA256_SIZE);
        self->source->has_digest = true;
    }
    self->source = NULL;
    mf_job_free(&self->job);
}

void mf_digest_ahead_abandon(mf_digest_ahead *self)
{
    atomic_store(&self->is_abandoned, true);
    mf_digest_ahead_finish(self);
}
