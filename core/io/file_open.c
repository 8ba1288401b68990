/* Opening a host file by its path, whatever kind of file it turns out to be. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "core/base/ascii.h"
#include "core/io/spool.h"

static mf_source *read_pipe(mf_job *job, int file, const char *path)
{
    uint8_t block[64 * 1024];
    mf_spool spool;
    mf_sink *sink = mf_spool_open(&spool, job);
    while (!sink->closed && !mf_stopped(job)) {
        const ssize_t got = read(file, block, sizeof block);
        if (got == 0)
            break;
        if (got > 0)
            mf_sink_write(sink, block, (size_t)got);
        else if (errno != EINTR)
            mf_fail_errno(job, path, "read");
    }
    return mf_spool_close(&spool);
}

mf_source *mf_file_open_found(mf_job *job, const char *path, const struct stat *status)
{
    const int file = mf_open_for_reading(job, path, O_NOFOLLOW | O_NONBLOCK);
    return file < 0 ? NULL : mf_file_adopt(job, path, file, status);
}

mf_source *mf_file_open(mf_job *job, const char *path)
{
    if (mf_same(path, "-"))
        return read_pipe(job, STDIN_FILENO, "standard input");
    const int file = mf_open_for_reading(job, path, 0);
    if (file < 0)
        return NULL;
    struct stat status;
    mf_source *source = NULL;
    if (fstat(file, &status) != 0)
        mf_fail_errno(job, path, "read");
    else if (S_ISREG(status.st_mode))
        return mf_file_adopt(job, path, file, &status);
    else
        source = read_pipe(job, file, path);
    close(file);
    return source;
}
