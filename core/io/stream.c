#include "core/io/stream.h"

void mf_stream_open(mf_stream *stream, mf_job *job, mf_source *source, uint64_t offset)
{
    stream->job = job;
    stream->source = source;
    stream->fetched = mf_min(offset, mf_source_size(source));
    stream->next = stream->end = stream->block;
}

bool mf_stream_fill(mf_stream *stream)
{
    if (stream->next < stream->end)
        return true;
    uint64_t size = mf_source_size(stream->source) - stream->fetched;
    if (size == 0)
        return false;
    if (stream->source->bytes) {
        stream->next = stream->source->bytes + stream->fetched;
    } else {
        size = mf_min(size, sizeof stream->block);
        if (mf_stopped(stream->job) || !mf_source_read(stream->job, stream->source, stream->fetched,
                                                       stream->block, (size_t)size))
            return false;
        stream->next = stream->block;
    }
    stream->end = stream->next + size;
    stream->fetched += size;
    return true;
}

bool mf_stream_read(mf_stream *stream, uint8_t *bytes, size_t size)
{
    while (size && mf_stream_fill(stream)) {
        const size_t part = (size_t)mf_min(size, (uint64_t)(stream->end - stream->next));
        memcpy(bytes, stream->next, part);
        stream->next += part;
        bytes += part;
        size -= part;
    }
    return size == 0;
}
