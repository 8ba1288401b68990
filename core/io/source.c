#include "core/io/source.h"

#include <inttypes.h>

uint64_t mf_source_size(const mf_source *source)
{
    return source ? source->size : 0;
}

void mf_source_pour(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    if (source && offset <= source->size && !sink->closed)
        source->pour(source, offset, mf_min(size, source->size - offset), sink);
}

static void pour_bytes(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    mf_sink_write(sink, source->bytes + offset, (size_t)size);
}

mf_source mf_source_view(mf_bytes bytes)
{
    return (mf_source){.pour = pour_bytes, .size = bytes.size, .bytes = bytes.data};
}

mf_source *mf_source_of_bytes(mf_job *job, mf_bytes bytes)
{
    mf_source *source = bytes.data ? mf_alloc(job, sizeof *source) : NULL;
    if (source)
        *source = mf_source_view(bytes);
    return source;
}

mf_source *mf_source_empty(mf_job *job)
{
    return mf_source_of_bytes(job, mf_bytes_of(""));
}

static void pour_window(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const mf_window *self = (const mf_window *)source;
    if (size)
        mf_source_pour(self->parent, self->start + offset, size, sink);
}

mf_window mf_window_on(mf_source *parent, uint64_t offset, uint64_t size)
{
    offset = mf_min(offset, parent->size);
    size = mf_min(size, parent->size - offset);
    if (parent->bytes)
        return (mf_window){.source =
                               mf_source_view((mf_bytes){parent->bytes + offset, (size_t)size})};
    return (mf_window){
        {.pour = pour_window, .size = size, .is_stream = parent->is_stream}, parent, offset};
}

mf_source *mf_source_window(mf_job *job, mf_source *parent, uint64_t offset, uint64_t size)
{
    mf_window *self = parent ? mf_alloc_raw(job, sizeof *self) : NULL;
    if (self)
        *self = mf_window_on(parent, offset, size);
    return (mf_source *)self;
}

typedef struct made {
    mf_source source;
    mf_make_fn *make;
    const void *subject;
} made;

static void pour_made(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const made *self = (const made *)source;
    const uint64_t start = sink->size;
    (void)offset, (void)size;
    self->make(self->subject, sink);
    source->size = sink->size - start;
}

mf_source *mf_source_made_by(mf_job *job, mf_make_fn *make, const void *subject)
{
    made *self = subject ? mf_alloc(job, sizeof *self) : NULL;
    if (!self)
        return NULL;
    *self = (made){{.pour = pour_made, .is_stream = true}, make, subject};
    return &self->source;
}

typedef struct filler {
    mf_sink sink;
    uint8_t *bytes;
} filler;

static bool fill(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    memcpy(((filler *)sink)->bytes + sink->size, bytes, size);
    return true;
}

static size_t read_some(mf_job *job, mf_source *source, uint64_t offset, void *bytes, size_t size)
{
    static const mf_sink_type type = {.write = fill};
    filler into = {{.type = &type, .job = job}, bytes};
    if (size)
        mf_source_pour(source, offset, size, &into.sink);
    return (size_t)into.sink.size;
}

size_t mf_source_peek(mf_job *job, mf_source *source, uint64_t offset, void *bytes, size_t size)
{
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const size_t got = read_some(&quiet, source, offset, bytes, size);
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return got;
}

bool mf_source_has(mf_job *job, const mf_source *source, uint64_t offset, uint64_t size,
                   const char *what)
{
    const uint64_t end = mf_source_size(source);
    if (offset <= end && size <= end - offset)
        return true;
    return mf_fail(job, MF_DAMAGED,
                   "cut short: the file ends at offset %" PRIu64 ", but %s needs %" PRIu64
                   " bytes from offset %" PRIu64,
                   end, what, size, offset);
}

bool mf_source_read(mf_job *job, mf_source *source, uint64_t offset, void *bytes, size_t size)
{
    return mf_source_has(job, source, offset, size, "a header") &&
           read_some(job, source, offset, bytes, size) == size;
}

mf_bytes mf_source_load(mf_job *job, mf_source *source, uint64_t offset, uint64_t size)
{
    if (!source || !mf_source_has(job, source, offset, size, "a header"))
        return (mf_bytes){0};
    if (source->bytes)
        return (mf_bytes){source->bytes + offset, (size_t)size};
    uint8_t *bytes = mf_alloc_raw(job, (size_t)mf_min(size, SIZE_MAX));
    if (!bytes || read_some(job, source, offset, bytes, (size_t)size) != size)
        return (mf_bytes){0};
    return (mf_bytes){bytes, (size_t)size};
}
