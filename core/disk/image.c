#include "core/disk/image.h"

#include <inttypes.h>

#include "core/io/spool.h"

enum {
    KIBIBYTE = 1024
};

typedef struct mf_placed {
    uint64_t offset;
    mf_source *source;
} placed;

static void place(mf_image *image, uint64_t offset, mf_source *source)
{
    if (mf_source_size(source))
        MF_PUSH(image->job, &image->pieces, ((placed){offset, source}));
}

uint8_t *mf_image_bytes(mf_image *image, uint64_t offset, size_t size)
{
    uint8_t *bytes = mf_alloc(image->job, size);
    place(image, offset, mf_source_of_bytes(image->job, (mf_bytes){bytes, size}));
    return bytes;
}

void mf_image_put(mf_image *image, uint64_t offset, mf_source *source, uint64_t from, uint64_t size)
{
    if (!source || (from == 0 && size >= source->size)) {
        place(image, offset, source);
        return;
    }
    /* Each part of a stream would be decoded from the start. */
    if (source != image->stream) {
        image->stream = source;
        image->spooled = mf_source_spooled(image->job, source);
    }
    place(image, offset, mf_source_window(image->job, image->spooled, from, size));
}

static int by_offset(const void *a, const void *b)
{
    const uint64_t first = ((const placed *)a)->offset;
    const uint64_t second = ((const placed *)b)->offset;
    return (first > second) - (first < second);
}

/* The pieces in order. The zeros between them take no memory. */
typedef struct whole {
    mf_source source;
    const placed *pieces;
    size_t count;
} whole;

static uint64_t end_of(const placed *piece)
{
    return piece->offset + piece->source->size;
}

static size_t first_to_end_after(const whole *self, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = self->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (end_of(&self->pieces[middle]) <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void pour_whole(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const whole *self = (const whole *)source;
    const size_t errors = sink->job->errors;
    const uint64_t end = offset + size;
    for (size_t i = first_to_end_after(self, offset);
         offset < end && sink->job->errors == errors;) {
        const placed *next = i < self->count ? &self->pieces[i] : NULL;
        const bool is_gap = !next || offset < next->offset;
        const uint64_t part = mf_min(end, !next    ? end
                                          : is_gap ? next->offset
                                                   : end_of(next)) -
                              offset;
        if (is_gap)
            mf_sink_fill(sink, 0, part);
        else if (part == next->source->size)
            mf_sink_copy(sink, next->source);
        else
            mf_source_pour(next->source, offset - next->offset, part, sink);
        offset += part;
        i += !is_gap;
    }
}

mf_source *mf_image_close(mf_image *image)
{
    mf_job *job = image->job;
    const placed *pieces = image->pieces.items;
    const size_t count = image->pieces.count;
    mf_sort(image->pieces.items, count, sizeof(placed), by_offset);
    whole *self = mf_alloc(job, sizeof *self);
    if (self)
        *self = (whole){{.pour = pour_whole, .size = image->size}, pieces, count};
    for (size_t i = 0; self && i < count && !mf_stopped(job); i++) {
        const uint64_t next = i + 1 < count ? pieces[i + 1].offset : image->size;
        if (next < end_of(&pieces[i]))
            mf_fail(job, MF_CANNOT_HOLD, "two things would lie at offset %" PRIu64 " of the disk",
                    next);
        self->source.is_stream |= pieces[i].source->is_stream;
    }
    return mf_stopped(job) ? NULL : (mf_source *)self;
}

static const char *size_text(mf_job *job, uint64_t size)
{
    return mf_print(job, "%" PRIu64 "K", mf_round_up(size, KIBIBYTE) / KIBIBYTE);
}

static uint64_t smallest_that_holds(const mf_sizing *sizing, const mf_medium *medium)
{
    const uint64_t *size = sizing->usual;
    while (*size && (sizing->needs(sizing->subject, *size) > *size ||
                     (medium && !mf_medium_holds(medium, *size))))
        size++;
    return *size;
}

static const char *remedy(const mf_image *image, const mf_sizing *sizing)
{
    mf_job *job = image->job;
    const uint64_t on_this = smallest_that_holds(sizing, image->medium);
    const uint64_t on_any = smallest_that_holds(sizing, NULL);
    if (on_this)
        return mf_print(job, "--volume-size %s would hold them", size_text(job, on_this));
    if (on_any)
        return mf_print(job, "--volume-size %s would hold them, in another kind of image",
                        size_text(job, on_any));
    return mf_print(job, "no --volume-size holds them; pick some with --only, or use %s",
                    sizing->larger);
}

static uint64_t largest_on(const mf_medium *medium, const uint64_t *usual)
{
    uint64_t largest = *usual;
    for (; *usual; usual++)
        largest = mf_medium_holds(medium, *usual) ? *usual : largest;
    return largest;
}

uint64_t mf_image_choose_size(const mf_image *image, uint64_t wanted, const mf_sizing *sizing)
{
    mf_job *job = image->job;
    const char *title = job->call->format->title;
    uint64_t size = wanted ? wanted : smallest_that_holds(sizing, image->medium);
    size = size ? size : largest_on(image->medium, sizing->usual);
    const uint64_t needed = sizing->needs(sizing->subject, size);
    if (needed == UINT64_MAX || !mf_medium_holds(image->medium, size))
        mf_fail(job, MF_CANNOT_HOLD, "%s cannot have a size of %" PRIu64 " bytes; %s",
                needed == UINT64_MAX ? title : image->medium->title, size, remedy(image, sizing));
    else if (needed > size)
        mf_fail(job, MF_CANNOT_HOLD, "the entries need %s of %s, and the volume has %s; %s",
                size_text(job, needed), title, size_text(job, size), remedy(image, sizing));
    return mf_stopped(job) ? 0 : size;
}
