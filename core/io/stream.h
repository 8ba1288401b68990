/* Reading a source from start to end, a byte or a block at a time. */
#ifndef MF_STREAM_H
#define MF_STREAM_H

#include "core/io/source.h"

enum {
    MF_STREAM_END = -1
};

typedef struct mf_stream {
    mf_job *job;
    mf_source *source;
    uint64_t fetched; /* the offset of `end` in the source */
    const uint8_t *next, *end;
    uint8_t block[32 * 1024];
} mf_stream;

void mf_stream_open(mf_stream *stream, mf_job *job, mf_source *source, uint64_t offset);

/* Makes sure that `next` has at least one byte behind it. False at the end. */
bool mf_stream_fill(mf_stream *stream);

/* The next byte, or MF_STREAM_END. */
static inline int32_t mf_stream_byte(mf_stream *stream)
{
    return stream->next < stream->end || mf_stream_fill(stream) ? *stream->next++ : MF_STREAM_END;
}

/* False if the source ends first. */
bool mf_stream_read(mf_stream *stream, uint8_t *bytes, size_t size);

static inline uint64_t mf_stream_offset(const mf_stream *stream)
{
    return stream->fetched - (uint64_t)(stream->end - stream->next);
}

#endif
