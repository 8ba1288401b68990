#include "core/io/rope.h"

/* A source, or else bytes that reach to the start of the next strand. */
typedef struct strand {
    uint64_t start;
    mf_source *source;
    const uint8_t *bytes;
} strand;

typedef struct joined {
    mf_source source;
    const strand *strands;
    size_t count;
} joined;

static size_t strand_at(const joined *self, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = self->count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (self->strands[middle].start <= offset)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void pour_joined(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const joined *self = (const joined *)source;
    const size_t errors = sink->job->errors;
    for (size_t i = strand_at(self, offset); size && sink->job->errors == errors; i++) {
        const strand *next = &self->strands[i];
        const uint64_t end = i + 1 < self->count ? next[1].start : source->size;
        const uint64_t part = mf_min(size, end - offset);
        if (!next->source)
            mf_sink_write(sink, next->bytes + (offset - next->start), (size_t)part);
        else if (part == next->source->size)
            mf_sink_copy(sink, next->source);
        else
            mf_source_pour(next->source, offset - next->start, part, sink);
        offset += part;
        size -= part;
    }
}

static bool tie(mf_rope *self, strand next)
{
    mf_sink_write(&self->strands.sink, &next, sizeof next);
    return !self->strands.sink.closed;
}

static bool tie_loose_bytes(mf_rope *self)
{
    const uint64_t start = self->sink.size - self->loose.sink.size;
    if (self->loose.sink.size == 0)
        return true;
    const uint8_t *bytes = mf_buffer_hand_over(&self->loose);
    return bytes && tie(self, (strand){start, NULL, bytes});
}

static bool add_bytes(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_sink *loose = &((mf_rope *)sink)->loose.sink;
    mf_sink_write(loose, bytes, size);
    return !loose->closed;
}

static bool add_source(mf_sink *sink, mf_source *source)
{
    mf_rope *self = (mf_rope *)sink;
    return source->size == 0 ||
           (tie_loose_bytes(self) && tie(self, (strand){sink->size, source, NULL}));
}

mf_sink *mf_rope_open(mf_rope *rope, mf_job *job)
{
    static const mf_sink_type type = {.write = add_bytes, .hold = add_source};
    rope->sink = (mf_sink){.type = &type, .job = job};
    mf_buffer_open(&rope->loose, job);
    mf_buffer_open(&rope->strands, job);
    return &rope->sink;
}

mf_source *mf_rope_close(mf_rope *rope)
{
    mf_job *job = rope->sink.job;
    tie_loose_bytes(rope);
    mf_buffer_free(&rope->loose);
    const size_t count = (size_t)rope->strands.sink.size / sizeof(strand);
    const strand *strands = mf_buffer_hand_over(&rope->strands);
    if (job->status == MF_NO_MEMORY)
        return NULL;
    if (count == 1)
        return strands->source
                   ? strands->source
                   : mf_source_of_bytes(job, (mf_bytes){strands->bytes, (size_t)rope->sink.size});
    joined *self = mf_alloc(job, sizeof *self);
    if (self)
        *self = (joined){{.pour = pour_joined, .size = rope->sink.size}, strands, count};
    return (mf_source *)self;
}
