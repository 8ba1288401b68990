#include "core/io/rope.h"

typedef struct joined {
    mf_source source;
    const mf_strand *strands;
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
        mf_source *strand = self->strands[i].source;
        const uint64_t skip = offset - self->strands[i].start;
        const uint64_t part = mf_min(size, strand->size - skip);
        if (part == strand->size)
            mf_sink_copy(sink, strand);
        else
            mf_source_pour(strand, skip, part, sink);
        offset += part;
        size -= part;
    }
}

static bool tie(mf_rope *self, uint64_t start, mf_source *source)
{
    return source && (source->size == 0 ||
                      MF_PUSH(self->sink.job, &self->strands, ((mf_strand){start, source})));
}

static bool tie_loose_bytes(mf_rope *self)
{
    const uint64_t start = self->sink.size - self->loose.sink.size;
    return self->loose.sink.size == 0 ||
           tie(self, start, mf_source_of_bytes(self->sink.job, mf_buffer_keep(&self->loose)));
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
    return tie_loose_bytes(self) && tie(self, sink->size, source);
}

mf_sink *mf_rope_open(mf_rope *rope, mf_job *job)
{
    static const mf_sink_type type = {.write = add_bytes, .hold = add_source};
    *rope = (mf_rope){.sink = {.type = &type, .job = job}};
    mf_buffer_open(&rope->loose, job);
    return &rope->sink;
}

mf_source *mf_rope_close(mf_rope *rope)
{
    mf_job *job = rope->sink.job;
    tie_loose_bytes(rope);
    mf_buffer_free(&rope->loose);
    joined *self = mf_alloc(job, sizeof *self);
    if (!self || job->status == MF_NO_MEMORY)
        return NULL;
    *self = (joined){
        {.pour = pour_joined, .size = rope->sink.size}, rope->strands.items, rope->strands.count};
    return &self->source;
}
