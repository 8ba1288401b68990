/* The EVP interface costs a provider look-up and allocations for each digest, which is most of
 * the time on small files. The direct one does the same work without them. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include "core/io/digest.h"

#include <libdeflate.h>
#include <openssl/sha.h>

#include "core/base/ascii.h"

typedef struct hasher {
    mf_sink sink;
    mf_sink *next;
    SHA256_CTX state;
} hasher;

static bool hash_and_pass(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    hasher *self = (hasher *)sink;
    SHA256_Update(&self->state, bytes, size);
    mf_sink_write(self->next, bytes, size);
    return !self->next->closed;
}

static void copy_with_digest(mf_sink *sink, mf_source *source)
{
    static const mf_sink_type type = {.write = hash_and_pass};
    hasher tee = {.sink = {.type = &type, .job = sink->job}, .next = sink};
    const size_t errors = sink->job->errors;
    SHA256_Init(&tee.state);
    mf_source_pour(source, 0, source->size, &tee.sink);
    SHA256_Final(source->sha256, &tee.state);
    source->has_digest = !tee.sink.closed && sink->job->errors == errors;
}

void mf_sink_copy(mf_sink *sink, mf_source *source)
{
    if (!source || sink->closed)
        return;
    if (sink->type->hold) {
        sink->closed = !sink->type->hold(sink, source);
        sink->size += source->size;
        return;
    }
    const size_t errors = sink->job->errors;
    if (source->wants_digest && !source->has_digest)
        copy_with_digest(sink, source);
    else
        mf_source_pour(source, 0, source->size, sink);
    if (sink->job->errors != errors)
        source->is_broken = true;
}

bool mf_source_digest(mf_job *job, mf_source *source)
{
    if (source && !source->has_digest && !source->is_broken) {
        mf_sink nowhere = mf_null_sink(job);
        source->wants_digest = true;
        mf_sink_copy(&nowhere, source);
    }
    return source && source->has_digest;
}

const char *mf_digest_text(const mf_source *source, char text[MF_SHA256_TEXT])
{
    if (!source || !source->has_digest)
        return NULL;
    mf_hex(text, source->sha256, MF_SHA256_SIZE, false);
    return text;
}

static bool sum_and_pass(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_summer *self = (mf_summer *)sink;
    self->sum = self->update(self->sum, bytes, size);
    if (self->next)
        mf_sink_write(self->next, bytes, size);
    return !self->next || !self->next->closed;
}

mf_summer mf_summing(mf_job *job, mf_sink *next, mf_checksum_fn *update, uint32_t start)
{
    static const mf_sink_type type = {.write = sum_and_pass};
    return (mf_summer){{.type = &type, .job = job}, next, update, start};
}

uint32_t mf_source_checksum(mf_job *job, mf_source *source, mf_checksum_fn *update, uint32_t start)
{
    /* Any damage is for whoever copies the source to report, and only once. */
    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_summer summer = mf_summing(&quiet, NULL, update, start);
    mf_source_pour(source, 0, mf_source_size(source), &summer.sink);
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return summer.sum;
}

uint32_t mf_crc32(uint32_t sum, const uint8_t *bytes, size_t size)
{
    return size ? libdeflate_crc32(sum, bytes, size) : sum;
}
