#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/ascii.h"
#include "core/io/file.h"
#include "core/io/portable.h"

enum {
    BLOCK_SIZE = 64 * 1024,
    SMALL_READ = 512,
    READ_AHEAD = 4096,
    KERNEL_COPY_SIZE = 16 * 1024 * 1024 /* a cancellation is seen between such steps */
};

/* Saves system calls where a reader goes from one small header or member to the next. */
typedef struct read_ahead {
    atomic_bool is_busy; /* a thread that finds it so does without */
    uint64_t start, end;
    uint8_t bytes[READ_AHEAD];
} read_ahead;

typedef struct host_file {
    mf_source source;
    const char *path;
    read_ahead *ahead; /* or NULL */
    int file;          /* -1 if it is opened for each read */
    bool may_change;   /* someone else's file */
    struct timespec modified;
    dev_t device;
    ino_t inode;
} host_file;

static bool fail_changed(mf_job *job, const char *path)
{
    MF_ABOUT_FILE (job, path)
        mf_fail(job, MF_IO_ERROR, "the file changed while it was being read");
    return false;
}

static bool is_unchanged(mf_job *job, const host_file *self, int file)
{
    struct stat status;
    if (!self->may_change)
        return true;
    if (fstat(file, &status) != 0)
        return mf_fail_errno(job, self->path, "read");
    const struct timespec modified = mf_stat_modified(&status);
    return ((uint64_t)status.st_size == self->source.size &&
            modified.tv_sec == self->modified.tv_sec &&
            modified.tv_nsec == self->modified.tv_nsec) ||
           fail_changed(job, self->path);
}

static bool read_fully(mf_job *job, const host_file *self, int file, uint64_t offset,
                       uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t got = pread(file, bytes + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return fail_changed(job, self->path);
        if (got < 0 && errno != EINTR)
            return mf_fail_errno(job, self->path, "read");
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static void pour_open_file(const host_file *self, int file, uint64_t offset, uint64_t size,
                           mf_sink *sink)
{
    mf_job *job = sink->job;
    uint8_t block[BLOCK_SIZE];
    bool kernel_may_copy = sink->type->take_file && size > BLOCK_SIZE;
    while (size && !sink->closed && !mf_stopped(job)) {
        uint64_t part = 0;
        if (kernel_may_copy) {
            part = sink->type->take_file(sink, file, offset, mf_min(size, KERNEL_COPY_SIZE));
            sink->size += part;
            kernel_may_copy = part > 0;
        } else {
            part = mf_min(size, sizeof block);
            if (!read_fully(job, self, file, offset, block, (size_t)part))
                return;
            mf_sink_write(sink, block, (size_t)part);
        }
        offset += part;
        size -= part;
    }
    is_unchanged(job, self, file);
}

static bool pour_small(const host_file *self, uint64_t offset, size_t size, mf_sink *sink)
{
    read_ahead *ahead = self->ahead;
    if (!ahead || atomic_exchange(&ahead->is_busy, true))
        return false;
    if (offset < ahead->start || offset + size > ahead->end) {
        const size_t wanted = (size_t)mf_min(READ_AHEAD, self->source.size - offset);
        const bool is_read =
            read_fully(sink->job, self, self->file, offset, ahead->bytes, wanted) &&
            is_unchanged(sink->job, self, self->file);
        ahead->start = offset;
        ahead->end = is_read ? offset + wanted : offset;
    }
    if (ahead->end > offset)
        mf_sink_write(sink, ahead->bytes + (offset - ahead->start), size);
    atomic_store(&ahead->is_busy, false);
    return true;
}

int mf_open_for_reading(mf_job *job, const char *path, int flags)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC | flags);
    if (file < 0)
        mf_fail_errno(job, path, "open");
    return file;
}

static void pour_file(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const host_file *self = (const host_file *)source;
    if (size == 0 || (size <= SMALL_READ && pour_small(self, offset, (size_t)size, sink)))
        return;
    /* Without O_NONBLOCK, a file that was swapped for a pipe would hang the open. */
    const int file =
        self->file >= 0 ? self->file : mf_open_for_reading(sink->job, self->path, O_NONBLOCK);
    if (file < 0)
        return;
    pour_open_file(self, file, offset, size, sink);
    if (self->file < 0)
        close(file);
}

static host_file *new_host_file(mf_job *job, const char *path, int file, uint64_t size)
{
    host_file *self = mf_alloc(job, sizeof *self);
    if (self)
        *self =
            (host_file){.source = {.pour = pour_file, .size = size}, .path = path, .file = file};
    return self;
}

mf_source *mf_file_source(mf_job *job, const char *path, const struct stat *status)
{
    host_file *self = new_host_file(job, path, -1, (uint64_t)status->st_size);
    if (!self)
        return NULL;
    self->may_change = true;
    self->modified = mf_stat_modified(status);
    self->device = status->st_dev;
    self->inode = status->st_ino;
    return &self->source;
}

bool mf_file_identity(const mf_source *source, dev_t *device, ino_t *inode)
{
    const host_file *self = (const host_file *)source;
    if (!source || source->pour != pour_file || !self->may_change)
        return false;
    *device = self->device;
    *inode = self->inode;
    return true;
}

mf_source *mf_descriptor_source(mf_job *job, int file, const char *path, uint64_t size)
{
    return (mf_source *)new_host_file(job, path, file, size);
}

void mf_descriptor_pour(int file, const char *path, uint64_t offset, uint64_t size, mf_sink *sink)
{
    pour_open_file(&(host_file){.path = path, .file = file}, file, offset, size, sink);
}

static void close_descriptor(void *file)
{
    close(*(const int *)file);
}

bool mf_close_later(mf_job *job, int file)
{
    int *kept = mf_alloc(job, sizeof *kept);
    if (!kept) {
        close(file);
        return false;
    }
    *kept = file;
    return mf_defer(job, close_descriptor, kept);
}

mf_source *mf_file_adopt(mf_job *job, const char *path, int file, const struct stat *status)
{
    enum {
        SMALL_FILE = 256 * 1024
    };
    host_file *self = (host_file *)mf_file_source(job, path, status);
    if (self && (self->source.size > SMALL_FILE || !mf_may_hold(job, self->source.size))) {
        self->file = file;
        self->ahead = mf_alloc(job, sizeof *self->ahead);
        return mf_close_later(job, file) ? &self->source : NULL;
    }
    const size_t size = (size_t)status->st_size;
    uint8_t *bytes = self ? mf_alloc_raw(job, size) : NULL;
    const bool is_read =
        bytes && read_fully(job, self, file, 0, bytes, size) && is_unchanged(job, self, file);
    close(file);
    return is_read ? mf_source_of_bytes(job, (mf_bytes){bytes, size}) : NULL;
}

int mf_temporary_file(mf_job *job)
{
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder ? folder : "/tmp";
    mf_buffer name;
    mf_sink_print(mf_buffer_open(&name, job), "%s/metaferry-XXXXXX", folder);
    mf_buffer_text(&name);
    const int file = mkstemp((char *)name.data);
    if (file < 0)
        mf_fail_errno(job, folder, "make a temporary file");
    else
        unlink((const char *)name.data);
    mf_buffer_free(&name);
    return file >= 0 && mf_close_later(job, file) ? file : -1;
}
