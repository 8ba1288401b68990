/* The EVP interface costs a provider look-up and allocations for each digest, which is most of
 * the time on small files. For SHA-256, the direct one does the same work without them. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include "core/io/digest.h"

#include <libdeflate.h>
#include <openssl/evp.h>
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

static const struct {
    const char *name;
    const EVP_MD *(*method)(void);
} kinds[MF_DIGEST_KIND_COUNT] = {
    [MF_SHA256] = {"sha256", EVP_sha256}, [MF_MD5] = {"md5", EVP_md5},
    [MF_SHA1] = {"sha1", EVP_sha1},       [MF_SHA224] = {"sha224", EVP_sha224},
    [MF_SHA384] = {"sha384", EVP_sha384}, [MF_SHA512] = {"sha512", EVP_sha512}};

const char *mf_digest_name(mf_digest_kind kind)
{
    return kinds[kind].name;
}

size_t mf_digest_size(mf_digest_kind kind)
{
    return (size_t)EVP_MD_size(kinds[kind].method());
}

typedef struct any_hasher {
    mf_sink sink;
    EVP_MD_CTX *state;
} any_hasher;

static bool hash_only(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    return EVP_DigestUpdate(((any_hasher *)sink)->state, bytes, size) == 1;
}

bool mf_source_hash(mf_job *job, mf_source *source, mf_digest_kind kind,
                    uint8_t digest[MF_LARGEST_DIGEST])
{
    static const mf_sink_type type = {.write = hash_only};
    if (!source || kind == MF_SHA256)
        return mf_source_digest(job, source) && memcpy(digest, source->sha256, MF_SHA256_SIZE);
    const size_t errors = job->errors;
    any_hasher self = {{.type = &type, .job = job}, EVP_MD_CTX_new()};
    if (!self.state)
        return mf_fail_memory(job);
    if (EVP_DigestInit_ex(self.state, kinds[kind].method(), NULL) == 1)
        mf_sink_copy(&self.sink, source);
    else
        mf_fail(job, MF_IO_ERROR, "this system's libcrypto refuses %s", kinds[kind].name);
    const bool is_whole = job->errors == errors && !self.sink.closed &&
                          EVP_DigestFinal_ex(self.state, digest, NULL) == 1;
    EVP_MD_CTX_free(self.state);
    return is_whole;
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
