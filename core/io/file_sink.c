#include <errno.h>
#include <unistd.h>

#include "core/base/parallel.h"
#include "core/io/file.h"
#include "core/io/portable.h"

enum {
    AT_THE_END = -1
};

static bool write_fully(mf_file_sink *self, off_t offset, const uint8_t *bytes, size_t size)
{
    mf_job *job = self->sink.job;
    for (size_t done = 0; done < size;) {
        if (mf_stopped(job))
            return false;
        const ssize_t written = offset == AT_THE_END ? write(self->file, bytes + done, size - done)
                                                     : pwrite(self->file, bytes + done, size - done,
                                                              offset + (off_t)done);
        if (written < 0 && errno != EINTR)
            return mf_fail_errno(job, self->path, "write");
        done += written > 0 ? (size_t)written : 0;
    }
    mf_meter_advance(job, 0, size);
    return true;
}

bool mf_file_sink_flush(mf_file_sink *self)
{
    const size_t held = self->held;
    self->held = 0;
    if (!self->sink.closed && !write_fully(self, AT_THE_END, self->block, held))
        self->sink.closed = true;
    return !self->sink.closed;
}

static bool append(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    enum {
        WORTH_A_CALL = 4096
    };
    mf_file_sink *self = (mf_file_sink *)sink;
    if (size > sizeof self->block - self->held && !mf_file_sink_flush(self))
        return false;
    /* A file that arrives in one piece is written without a copy. */
    if (size > sizeof self->block || (sink->size == 0 && size >= WORTH_A_CALL))
        return write_fully(self, AT_THE_END, bytes, size);
    memcpy(self->block + self->held, bytes, size);
    self->held += size;
    return true;
}

static uint64_t take_file(mf_sink *sink, int file, uint64_t offset, uint64_t size)
{
    mf_file_sink *self = (mf_file_sink *)sink;
    const uint64_t copied =
        mf_file_sink_flush(self) ? mf_copy_range(file, offset, self->file, size) : 0;
    mf_meter_advance(sink->job, 0, copied);
    return copied;
}

static bool rewrite(mf_sink *sink, uint64_t offset, const uint8_t *bytes, size_t size)
{
    mf_file_sink *self = (mf_file_sink *)sink;
    const uint64_t flushed = sink->size - self->held;
    if (offset >= flushed) {
        memcpy(self->block + (offset - flushed), bytes, size);
        return true;
    }
    return (offset + size <= flushed || mf_file_sink_flush(self)) &&
           write_fully(self, (off_t)offset, bytes, size);
}

static mf_source *contents(mf_sink *sink)
{
    mf_file_sink *self = (mf_file_sink *)sink;
    if (!mf_file_sink_flush(self))
        return NULL;
    return mf_descriptor_source(sink->job, self->file, self->path, sink->size);
}

mf_sink *mf_file_sink_open(mf_file_sink *self, mf_job *job, int file, const char *path,
                           bool rewritable)
{
    static const mf_sink_type forward = {.write = append, .take_file = take_file};
    static const mf_sink_type anywhere = {
        .write = append, .take_file = take_file, .rewrite = rewrite, .contents = contents};
    self->sink = (mf_sink){.type = rewritable ? &anywhere : &forward, .job = job};
    self->file = file;
    self->path = path;
    self->held = 0;
    return &self->sink;
}
