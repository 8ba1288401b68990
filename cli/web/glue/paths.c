/* The C library's calls on paths and folders, passed to the host. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/web/glue/host.h"

int fstatat(int folder, const char *path, struct stat *status, int flags)
{
    host_status found;
    if (checked(host_status_of(folder, path, !(flags & AT_SYMLINK_NOFOLLOW), &found)) < 0)
        return -1;
    *status = (struct stat){.st_dev = (dev_t)(found.device ^ found.device >> 32),
                            .st_ino = found.inode,
                            .st_size = found.size,
                            .st_mode = (mode_t)found.mode,
                            .st_nlink = (nlink_t)found.links,
                            .st_mtim = {found.modified_s, (long)found.modified_ns},
                            .st_ctim = {found.changed_s, (long)found.changed_ns}};
    return 0;
}

int stat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, path, status, 0);
}

int lstat(const char *path, struct stat *status)
{
    return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

int fstat(int file, struct stat *status)
{
    return fstatat(file, "", status, 0);
}

int access(const char *path, int mode)
{
    return checked(host_access(path, mode));
}

char *realpath(const char *path, char *whole)
{
    char own[PATH_MAX];
    if (checked(host_real_path(path, whole ? whole : own, PATH_MAX)) < 0)
        return NULL;
    return whole ? whole : strdup(own);
}

int mkdirat(int folder, const char *path, mode_t mode)
{
    return checked(host_make_folder(folder, path, mode));
}

int mkdir(const char *path, mode_t mode)
{
    return mkdirat(AT_FDCWD, path, mode);
}

int unlinkat(int folder, const char *path, int flags)
{
    return checked(host_remove(folder, path, flags & AT_REMOVEDIR));
}

int unlink(const char *path)
{
    return unlinkat(AT_FDCWD, path, 0);
}

int rmdir(const char *path)
{
    return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

int renameat(int from_folder, const char *from, int to_folder, const char *to)
{
    return checked(host_rename(from_folder, from, to_folder, to));
}

int rename(const char *from, const char *to)
{
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    return checked(flags ? -EINVAL : host_link(from_folder, from, to_folder, to));
}

static char *with_random_ending(char *pattern)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    for (char *at = strchr(pattern, '\0') - strlen("XXXXXX"); *at; at++)
        *at = letters[host_random() % (sizeof letters - 1)];
    return pattern;
}

char *mkdtemp(char *pattern)
{
    while (mkdir(with_random_ending(pattern), S_IRWXU) != 0)
        if (errno != EEXIST)
            return NULL;
    return pattern;
}

int mkstemp(char *pattern)
{
    int file = -1;
    do
        file = open(with_random_ending(pattern), O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
    while (file < 0 && errno == EEXIST);
    return file;
}

struct __dirstream {
    int folder;
    struct dirent entry;
    char overflow[3 * NAME_MAX]; /* macOS and Windows count a name in characters, not bytes */
};

DIR *fdopendir(int folder)
{
    DIR *listing = calloc(1, sizeof *listing);
    if (listing)
        listing->folder = folder;
    return listing;
}

DIR *opendir(const char *path)
{
    const int folder = open(path, O_RDONLY | O_DIRECTORY);
    DIR *listing = folder >= 0 ? fdopendir(folder) : NULL;
    if (folder >= 0 && !listing)
        host_close(folder);
    return listing;
}

struct dirent *readdir(DIR *listing)
{
    const size_t room = sizeof listing->entry.d_name + sizeof listing->overflow;
    const int length = checked(host_next_name(listing->folder, listing->entry.d_name, room));
    return length > 0 ? &listing->entry : NULL;
}

int dirfd(DIR *listing)
{
    return listing->folder;
}

int closedir(DIR *listing)
{
    const int folder = listing->folder;
    free(listing);
    return close(folder);
}
