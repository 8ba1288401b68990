#include "core/io/joiner.h"

/* A source, or else bytes that reach to the start of the next piece. */
typedef struct piece {
    uint64_t start;
    mf_source *source;
    const uint8_t *bytes;
} piece;

typedef struct joined {
    mf_source source;
    const piece *pieces;
    size_t count;
} joined;

static size_t piece_at(const joined *self, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = self->count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (self->pieces[middle].start <= offset)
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
    for (size_t i = piece_at(self, offset); size && sink->job->errors == errors; i++) {
        const piece *next = &self->pieces[i];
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

static bool add_piece(mf_joiner *self, piece next)
{
    mf_sink_write(&self->pieces.sink, &next, sizeof next);
    return !self->pieces.sink.closed;
}

static bool add_loose_bytes(mf_joiner *self)
{
    const uint64_t start = self->sink.size - self->loose.sink.size;
    if (self->loose.sink.size == 0)
        return true;
    const uint8_t *bytes = mf_buffer_hand_over(&self->loose);
    return bytes && add_piece(self, (piece){start, NULL, bytes});
}

static bool add_bytes(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_sink *loose = &((mf_joiner *)sink)->loose.sink;
    mf_sink_write(loose, bytes, size);
    return !loose->closed;
}

static bool add_source(mf_sink *sink, mf_source *source)
{
    mf_joiner *self = (mf_joiner *)sink;
    return source->size == 0 ||
           (add_loose_bytes(self) && add_piece(self, (piece){sink->size, source, NULL}));
}

mf_sink *mf_joiner_open(mf_joiner *joiner, mf_job *job)
{
    static const mf_sink_type type = {.write = add_bytes, .hold = add_source};
    joiner->sink = (mf_sink){.type = &type, .job = job};
    mf_buffer_open(&joiner->loose, job);
    mf_buffer_open(&joiner->pieces, job);
    return &joiner->sink;
}

mf_source *mf_joiner_close(mf_joiner *joiner)
{
    mf_job *job = joiner->sink.job;
    add_loose_bytes(joiner);
    mf_buffer_free(&joiner->loose);
    const size_t count = (size_t)joiner->pieces.sink.size / sizeof(piece);
    const piece *pieces = mf_buffer_hand_over(&joiner->pieces);
    if (job->status == MF_NO_MEMORY)
        return NULL;
    if (count == 1)
        return pieces->source
                   ? pieces->source
                   : mf_source_of_bytes(job, (mf_bytes){pieces->bytes, (size_t)joiner->sink.size});
    joined *self = mf_alloc(job, sizeof *self);
    if (self)
        *self = (joined){{.pour = pour_joined, .size = joiner->sink.size}, pieces, count};
    return (mf_source *)self;
}
