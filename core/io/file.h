/* Host files as sources and sinks. */
#ifndef MF_FILE_H
#define MF_FILE_H

#include <sys/stat.h>

#include "core/io/source.h"

/* Opens a file and keeps it open, or holds all of it if it is small. A pipe is read to its end.
 * "-" is standard input. */
mf_source *mf_file_open(mf_job *job, const char *path);

/* The same for a regular file that was found by looking in a folder: a link is not followed. */
mf_source *mf_file_open_found(mf_job *job, const char *path, const struct stat *status);

/* A descriptor, or -1 on failure, which is reported. */
int mf_open_for_reading(mf_job *job, const char *path, int flags);

/* Makes a source of an open regular file, and takes over the descriptor. */
mf_source *mf_file_adopt(mf_job *job, const char *path, int file, const struct stat *status);

/* A regular file that is opened only while it is read, so that there can be any number of them.
 * Reading fails if it is no longer as `status` describes it. */
mf_source *mf_file_source(mf_job *job, const char *path, const struct stat *status);

/* Which host file a source reads, if it is one from mf_file_source. */
bool mf_file_identity(const mf_source *source, dev_t *device, ino_t *inode);

/* The first `size` bytes of an open file, which stays the caller's. */
mf_source *mf_descriptor_source(mf_job *job, int file, const char *path, uint64_t size);

/* Sends a range of an open file. */
void mf_descriptor_pour(int file, const char *path, uint64_t offset, uint64_t size, mf_sink *sink);

/* A file with no name in TMPDIR, closed with the job. -1 on failure. */
int mf_temporary_file(mf_job *job);

/* Closes a descriptor along with the job. */
bool mf_close_later(mf_job *job, int file);

typedef struct mf_file_sink {
    mf_sink sink;
    int file;
    const char *path; /* for messages */
    size_t held;
    uint8_t block[32 * 1024];
} mf_file_sink;

/* Only a regular file that is empty and open for reading too is `rewritable`. */
mf_sink *mf_file_sink_open(mf_file_sink *self, mf_job *job, int file, const char *path,
                           bool rewritable);
bool mf_file_sink_flush(mf_file_sink *self);

#endif
