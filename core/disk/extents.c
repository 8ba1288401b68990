#include "core/disk/extents.h"

void mf_extents_add(mf_job *job, mf_extents *extents, uint64_t offset, uint64_t size)
{
    mf_extent *last = extents->count ? &extents->items[extents->count - 1] : NULL;
    if (last && offset == (last->offset == MF_HOLE ? MF_HOLE : last->offset + last->size))
        last->size += size;
    else if (size)
        MF_PUSH(job, extents, ((mf_extent){offset, size}));
}

/* It reaches to the start of the next. */
typedef struct piece {
    uint64_t start; /* in the content */
    uint64_t offset;
} piece;

typedef struct scattered {
    mf_source source;
    mf_source *parent;
    mf_topic topic;
    size_t count;
    piece pieces[];
} scattered;

static size_t piece_at(const scattered *self, uint64_t offset)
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

static void pour_pieces(const scattered *self, uint64_t offset, uint64_t size, mf_sink *sink)
{
    for (size_t i = piece_at(self, offset); size && !sink->closed; i++) {
        const piece *next = &self->pieces[i];
        const uint64_t end = i + 1 < self->count ? next[1].start : self->source.size;
        const uint64_t part = mf_min(size, end - offset);
        if (next->offset == MF_HOLE)
            mf_sink_fill(sink, 0, part);
        else
            mf_source_pour(self->parent, next->offset + (offset - next->start), part, sink);
        offset += part;
        size -= part;
    }
}

static void pour_scattered(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const scattered *self = (const scattered *)source;
    const mf_topic topic = self->topic.entry ? self->topic : sink->job->topic;
    MF_ABOUT (sink->job, topic)
        pour_pieces(self, offset, size, sink);
}

static uint64_t size_within(const mf_source *parent, mf_extent extent)
{
    const uint64_t end = mf_source_size(parent);
    return extent.offset == MF_HOLE ? extent.size
                                    : mf_min(extent.size, end - mf_min(extent.offset, end));
}

mf_source *mf_source_of_extents(mf_job *job, mf_source *parent, const mf_extents *extents,
                                uint64_t size)
{
    if (parent && parent->bytes && extents->count == 1 && extents->items[0].offset != MF_HOLE)
        return mf_source_window(job, parent, extents->items[0].offset,
                                mf_min(size, extents->items[0].size));
    scattered *self = mf_alloc(job, sizeof *self + extents->count * sizeof(piece));
    if (!self)
        return NULL;
    self->source.pour = pour_scattered;
    self->parent = parent;
    self->topic = job->topic;
    for (size_t i = 0; i < extents->count && self->source.size < size; i++) {
        const mf_extent extent = extents->items[i];
        const uint64_t present = size_within(parent, extent);
        self->pieces[self->count++] = (piece){self->source.size, extent.offset};
        self->source.size += mf_min(present, size - self->source.size);
        if (present < extent.size)
            break;
    }
    return &self->source;
}

mf_source *mf_source_of_zeros(mf_job *job, uint64_t size)
{
    const mf_extents hole = {&(mf_extent){MF_HOLE, size}, 1, 1};
    return mf_source_of_extents(job, NULL, &hole, size);
}
