#include "core/io/sink.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/io/source.h"

void mf_sink_write(mf_sink *sink, const void *bytes, size_t size)
{
    if (sink->closed || size == 0)
        return;
    if (sink->type->write(sink, bytes, size))
        sink->size += size;
    else
        sink->closed = true;
}

void mf_sink_bytes(mf_sink *sink, mf_bytes bytes)
{
    mf_sink_write(sink, bytes.data, bytes.size);
}

void mf_sink_print(mf_sink *sink, const char *format, ...)
{
    char brief[256];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(brief, sizeof brief, format, arguments);
    va_end(arguments);
    const size_t size = length > 0 ? (size_t)length : 0;
    if (size < sizeof brief) {
        mf_sink_write(sink, brief, size);
        return;
    }
    char *text = mf_alloc_raw(sink->job, size + 1);
    if (!text)
        return;
    va_start(arguments, format);
    (void)vsnprintf(text, size + 1, format, arguments);
    va_end(arguments);
    mf_sink_write(sink, text, size);
}

void mf_sink_byte(mf_sink *sink, uint8_t byte)
{
    mf_sink_write(sink, &byte, 1);
}

void mf_sink_le(mf_sink *sink, size_t width, uint64_t value)
{
    uint8_t bytes[sizeof value];
    mf_put_le(bytes, width, value);
    mf_sink_write(sink, bytes, width);
}

void mf_sink_be(mf_sink *sink, size_t width, uint64_t value)
{
    uint8_t bytes[sizeof value];
    mf_put_be(bytes, width, value);
    mf_sink_write(sink, bytes, width);
}

void mf_sink_fill(mf_sink *sink, uint8_t byte, uint64_t count)
{
    uint8_t block[256];
    memset(block, byte, sizeof block);
    while (count && !sink->closed) {
        const size_t size = (size_t)mf_min(count, sizeof block);
        mf_sink_write(sink, block, size);
        count -= size;
    }
}

void mf_sink_rewrite(mf_sink *sink, uint64_t offset, const void *bytes, size_t size)
{
    if (!sink->closed && !sink->type->rewrite(sink, offset, bytes, size))
        sink->closed = true;
}

static bool discard(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    (void)sink, (void)bytes, (void)size;
    return true;
}

mf_sink mf_null_sink(mf_job *job)
{
    static const mf_sink_type type = {.write = discard};
    return (mf_sink){.type = &type, .job = job};
}

static bool call_back(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    const mf_callback_sink *self = (const mf_callback_sink *)sink;
    return !self->write || self->write(self->user, bytes, size);
}

mf_callback_sink mf_sink_to_callback(mf_job *job, mf_write_fn *write, void *user)
{
    static const mf_sink_type type = {.write = call_back};
    return (mf_callback_sink){{.type = &type, .job = job}, write, user};
}

/* One byte is always spare, for mf_buffer_text's NUL. */
static bool append(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_buffer *self = (mf_buffer *)sink;
    const size_t used = (size_t)sink->size;
    if (size >= self->capacity - used) {
        const size_t capacity = used + size + self->capacity;
        const bool was_local = self->data == self->local;
        uint8_t *larger = realloc(was_local ? NULL : self->data, capacity);
        if (!larger)
            return mf_fail_memory(sink->job);
        if (was_local)
            memcpy(larger, self->local, used);
        self->data = larger;
        self->capacity = capacity;
    }
    memcpy(self->data + used, bytes, size);
    return true;
}

mf_sink *mf_buffer_open(mf_buffer *buffer, mf_job *job)
{
    static const mf_sink_type type = {.write = append};
    buffer->sink = (mf_sink){.type = &type, .job = job};
    buffer->data = buffer->local;
    buffer->capacity = sizeof buffer->local;
    return &buffer->sink;
}

static bool overwrite(mf_sink *sink, uint64_t offset, const uint8_t *bytes, size_t size)
{
    memcpy(((mf_buffer *)sink)->data + offset, bytes, size);
    return true;
}

static mf_source *view_of(mf_sink *sink)
{
    return sink->closed ? NULL : mf_source_of_bytes(sink->job, mf_buffer_bytes((mf_buffer *)sink));
}

mf_sink *mf_buffer_open_rewritable(mf_buffer *buffer, mf_job *job)
{
    static const mf_sink_type type = {.write = append, .rewrite = overwrite, .contents = view_of};
    mf_buffer_open(buffer, job)->type = &type;
    return &buffer->sink;
}

mf_bytes mf_buffer_bytes(const mf_buffer *buffer)
{
    return (mf_bytes){buffer->data, (size_t)buffer->sink.size};
}

const char *mf_buffer_text(mf_buffer *buffer)
{
    buffer->data[buffer->sink.size] = 0;
    return (const char *)buffer->data;
}

void mf_buffer_free(mf_buffer *buffer)
{
    if (buffer->data != buffer->local)
        free(buffer->data);
    mf_buffer_open(buffer, buffer->sink.job);
}

void *mf_buffer_hand_over(mf_buffer *buffer)
{
    mf_job *job = buffer->sink.job;
    const size_t size = (size_t)buffer->sink.size + 1;
    mf_buffer_text(buffer);
    void *kept = buffer->data;
    if (buffer->data != buffer->local)
        kept = mf_defer(job, free, kept) ? kept : NULL;
    else if ((kept = mf_alloc_raw(job, size)) != NULL)
        memcpy(kept, buffer->local, size);
    mf_buffer_open(buffer, job);
    return kept;
}

mf_bytes mf_buffer_keep(mf_buffer *buffer)
{
    const size_t size = (size_t)buffer->sink.size;
    const uint8_t *kept = mf_buffer_hand_over(buffer);
    return kept ? (mf_bytes){kept, size} : mf_bytes_of("");
}

const char *mf_buffer_keep_text(mf_buffer *buffer)
{
    return (const char *)mf_buffer_keep(buffer).data;
}
