/* What probes look at. */
#ifndef MF_SAMPLE_H
#define MF_SAMPLE_H

#include "core/io/source.h"

enum {
    MF_LIKELY = 50, /* the least confidence that counts */
    MF_SHORT_HEAD = 128,
    MF_LARGEST_HEAD = 16 * 1024
};

/* Its head is at most `size` bytes, in `room` unless the source is in memory. */
static inline mf_sample mf_sample_of(mf_job *job, mf_source *source, const char *name,
                                     uint8_t *room, size_t size)
{
    mf_sample sample = {
        .name = name, .size = source->size, .head = source->bytes, .source = source};
    sample.head_size = (size_t)mf_min(size, source->size);
    if (!sample.head) {
        sample.head = room;
        sample.head_size = mf_source_peek(job, source, 0, room, sample.head_size);
    }
    return sample;
}

#endif
