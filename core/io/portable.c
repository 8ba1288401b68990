/* The one file that asks for more than POSIX. */
#undef _POSIX_C_SOURCE
#undef _XOPEN_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include "core/io/portable.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#if defined(__linux__) && !defined(MF_PLAIN_POSIX)
#define HAS_LINUX_CALLS
#include <sched.h>
#endif
#if defined(HAS_LINUX_CALLS) || defined(__APPLE__)
#include <sys/xattr.h>
#endif

uint32_t mf_core_count(void)
{
#ifdef HAS_LINUX_CALLS
    /* A scheduler may have granted fewer cores than the machine has. */
    cpu_set_t granted;
    if (sched_getaffinity(0, sizeof granted, &granted) == 0)
        return (uint32_t)CPU_COUNT(&granted);
#endif
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (uint32_t)count : 1;
}

#ifdef __APPLE__
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

struct timespec mf_stat_modified(const struct stat *status)
{
    return status->st_mtim;
}

struct timespec mf_stat_changed(const struct stat *status)
{
    return status->st_ctim;
}

mode_t mf_entry_type(const struct dirent *entry)
{
#if defined(DTTOIF) && !defined(MF_PLAIN_POSIX)
    return (mode_t)DTTOIF(entry->d_type);
#else
    (void)entry;
    return 0;
#endif
}

uint64_t mf_copy_range(int from, uint64_t offset, int to, uint64_t size)
{
#ifdef HAS_LINUX_CALLS
    off_t position = (off_t)offset;
    const ssize_t copied = copy_file_range(from, &position, to, NULL,
                                           (size_t)(size < SSIZE_MAX ? size : SSIZE_MAX), 0);
    return copied > 0 ? (uint64_t)copied : 0;
#else
    (void)from, (void)offset, (void)to, (void)size;
    return 0;
#endif
}

bool mf_rename_new(int from_folder, const char *from, int to_folder, const char *to)
{
#if defined(HAS_LINUX_CALLS) && defined(RENAME_NOREPLACE)
    if (renameat2(from_folder, from, to_folder, to, RENAME_NOREPLACE) == 0)
        return true;
    if (errno != EINVAL && errno != ENOSYS)
        return false;
#endif
    struct stat status;
    if (fstatat(to_folder, to, &status, AT_SYMLINK_NOFOLLOW) == 0) {
        errno = EEXIST;
        return false;
    }
    return renameat(from_folder, from, to_folder, to) == 0;
}

#if defined(HAS_LINUX_CALLS)

ssize_t mf_get_attribute_names(const char *path, char *names, size_t size)
{
    return listxattr(path, names, size);
}

ssize_t mf_get_attribute(const char *path, const char *name, void *value, size_t size)
{
    return getxattr(path, name, value, size);
}

bool mf_set_attribute(int file, const char *name, const void *value, size_t size)
{
    return fsetxattr(file, name, value, size, 0) == 0;
}

#elif defined(__APPLE__)

/* With the name com.apple.ResourceFork, these calls reach the real fork from its start. */

ssize_t mf_get_attribute_names(const char *path, char *names, size_t size)
{
    return listxattr(path, names, size, 0);
}

ssize_t mf_get_attribute(const char *path, const char *name, void *value, size_t size)
{
    return getxattr(path, name, value, size, 0, 0);
}

bool mf_set_attribute(int file, const char *name, const void *value, size_t size)
{
    return fsetxattr(file, name, value, size, 0, 0) == 0;
}

#else

ssize_t mf_get_attribute_names(const char *path, char *names, size_t size)
{
    (void)path;
    if (size)
        *names = '\0';
    return 0;
}

ssize_t mf_get_attribute(const char *path, const char *name, void *value, size_t size)
{
    (void)path, (void)name, (void)value, (void)size;
    errno = ENOTSUP;
    return -1;
}

bool mf_set_attribute(int file, const char *name, const void *value, size_t size)
{
    (void)file, (void)name, (void)value, (void)size;
    errno = ENOTSUP;
    return false;
}

#endif
