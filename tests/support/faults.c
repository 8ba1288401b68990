#include "tests/support/faults.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <sys/types.h>

/* The linker chooses these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static const int causes[FAULT_KINDS] = {
    [FAULT_ALLOCATE] = ENOMEM, [FAULT_OPEN] = EMFILE, [FAULT_STAT] = EIO,   [FAULT_READ] = EIO,
    [FAULT_WRITE] = ENOSPC,    [FAULT_CLOSE] = EIO,   [FAULT_RENAME] = EIO, [FAULT_SYNC] = EIO};

static fault_kind armed = FAULT_KINDS;
static size_t first_to_fail;
static bool is_lasting;
static atomic_size_t calls, failures;
static fault_watcher *watching;

void faults_arm(fault_kind kind, size_t nth, bool lasts)
{
    first_to_fail = nth;
    is_lasting = lasts;
    calls = failures = 0;
    armed = kind;
}

size_t faults_disarm(void)
{
    armed = FAULT_KINDS;
    return failures;
}

void faults_watch(fault_watcher *watcher)
{
    watching = watcher;
}

static bool fails(fault_kind kind, int file, const char *path)
{
    static _Thread_local bool is_in_watcher;
    if (is_in_watcher)
        return false;
    if (watching) {
        is_in_watcher = true;
        watching(kind, file, path);
        is_in_watcher = false;
    }
    if (kind != armed)
        return false;
    const size_t number = ++calls;
    if (number < first_to_fail || (number > first_to_fail && !is_lasting))
        return false;
    failures++;
    errno = causes[kind];
    return true;
}

#define WRAP(type, name, parameters, arguments, kind, file, path, failure)    \
    type __real_##name parameters;                                            \
    type __wrap_##name parameters;                                            \
    type __wrap_##name parameters                                             \
    {                                                                         \
        return fails(kind, file, path) ? (failure) : __real_##name arguments; \
    }

/* clang-format off */
WRAP(void *, malloc, (size_t size), (size), FAULT_ALLOCATE, -1, NULL, NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), FAULT_ALLOCATE, -1, NULL, NULL)
WRAP(void *, realloc, (void *old, size_t size), (old, size), FAULT_ALLOCATE, -1, NULL, NULL)

WRAP(DIR *, opendir, (const char *path), (path), FAULT_OPEN, -1, path, NULL)
WRAP(int, mkdir, (const char *path, mode_t mode), (path, mode), FAULT_OPEN, -1, path, -1)
WRAP(int, mkdirat, (int folder, const char *path, mode_t mode), (folder, path, mode),
     FAULT_OPEN, folder, path, -1)
WRAP(char *, mkdtemp, (char *path), (path), FAULT_OPEN, -1, path, NULL)
WRAP(int, mkstemp64, (char *path), (path), FAULT_OPEN, -1, path, -1)

WRAP(int, stat64, (const char *path, struct stat *status), (path, status),
     FAULT_STAT, -1, path, -1)
WRAP(int, lstat64, (const char *path, struct stat *status), (path, status),
     FAULT_STAT, -1, path, -1)
WRAP(int, fstat64, (int file, struct stat *status), (file, status), FAULT_STAT, file, NULL, -1)
WRAP(int, fstatat64, (int folder, const char *path, struct stat *status, int flags),
     (folder, path, status, flags), FAULT_STAT, folder, path, -1)

WRAP(ssize_t, read, (int file, void *bytes, size_t size), (file, bytes, size),
     FAULT_READ, file, NULL, -1)
WRAP(ssize_t, pread64, (int file, void *bytes, size_t size, off_t at), (file, bytes, size, at),
     FAULT_READ, file, NULL, -1)
WRAP(struct dirent *, readdir64, (DIR *folder), (folder), FAULT_READ, -1, NULL, NULL)

WRAP(ssize_t, write, (int file, const void *bytes, size_t size), (file, bytes, size),
     FAULT_WRITE, file, NULL, -1)
WRAP(ssize_t, pwrite64, (int file, const void *bytes, size_t size, off_t at),
     (file, bytes, size, at), FAULT_WRITE, file, NULL, -1)
WRAP(ssize_t, copy_file_range,
     (int from, off_t *from_at, int to, off_t *to_at, size_t size, unsigned flags),
     (from, from_at, to, to_at, size, flags), FAULT_WRITE, to, NULL, -1)

WRAP(int, renameat, (int from_folder, const char *from, int to_folder, const char *to),
     (from_folder, from, to_folder, to), FAULT_RENAME, to_folder, to, -1)
WRAP(int, renameat2,
     (int from_folder, const char *from, int to_folder, const char *to, unsigned flags),
     (from_folder, from, to_folder, to, flags), FAULT_RENAME, to_folder, to, -1)
WRAP(int, linkat, (int from_folder, const char *from, int to_folder, const char *to, int flags),
     (from_folder, from, to_folder, to, flags), FAULT_RENAME, to_folder, to, -1)

WRAP(int, fsync, (int file), (file), FAULT_SYNC, file, NULL, -1)
/* clang-format on */

int __real_open64(const char *path, int flags, ...);
int __real_openat64(int folder, const char *path, int flags, ...);
int __real_close(int file);

int __wrap_open64(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    const int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    return fails(FAULT_OPEN, -1, path) ? -1 : __real_open64(path, flags, mode);
}

int __wrap_openat64(int folder, const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    const int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    return fails(FAULT_OPEN, folder, path) ? -1 : __real_openat64(folder, path, flags, mode);
}

/* As on a real system, the descriptor is gone even when closing it fails. */
int __wrap_close(int file)
{
    const bool is_failing = fails(FAULT_CLOSE, file, NULL);
    const int outcome = __real_close(file);
    return is_failing ? -1 : outcome;
}

/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
