/* The C library's calls on open files, passed to the host. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/web/glue/host.h"

int checked(int result)
{
    if (result >= 0)
        return result;
    errno = -result;
    return -1;
}

static int open_with(int folder, const char *path, int flags, va_list rest)
{
    return checked(host_open(folder, path, flags, flags & O_CREAT ? va_arg(rest, unsigned) : 0));
}

int openat(int folder, const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    const int file = open_with(folder, path, flags, rest);
    va_end(rest);
    return file;
}

int open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    const int file = open_with(AT_FDCWD, path, flags, rest);
    va_end(rest);
    return file;
}

int close(int file)
{
    return checked(host_close(file));
}

int dup(int file)
{
    return checked(host_duplicate(file));
}

ssize_t read(int file, void *bytes, size_t size)
{
    return checked(host_read(file, bytes, size, AT_POSITION));
}

ssize_t write(int file, const void *bytes, size_t size)
{
    return checked(host_write(file, bytes, size, AT_POSITION));
}

ssize_t pread(int file, void *bytes, size_t size, off_t offset)
{
    return checked(host_read(file, bytes, size, (double)offset));
}

ssize_t pwrite(int file, const void *bytes, size_t size, off_t offset)
{
    return checked(host_write(file, bytes, size, (double)offset));
}

int fsync(int file)
{
    return checked(host_sync(file));
}

int isatty(int file)
{
    return host_is_terminal(file) > 0;
}

int futimens(int file, const struct timespec times[2])
{
    return checked(host_set_time(file, (double)times[1].tv_sec + (double)times[1].tv_nsec / 1e9));
}

int fcntl(int file, int command, ...)
{
    if (command == F_DUPFD || command == F_DUPFD_CLOEXEC)
        return dup(file);
    if (command != F_SETLK)
        return checked(-EINVAL);
    va_list rest;
    va_start(rest, command);
    const struct flock *lock = va_arg(rest, const struct flock *);
    va_end(rest);
    return checked(host_lock(file, lock->l_type == F_WRLCK));
}
