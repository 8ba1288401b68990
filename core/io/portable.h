/* The system calls that differ between systems. Those that fail set errno. */
#ifndef MF_PORTABLE_H
#define MF_PORTABLE_H

#include <dirent.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/types.h>

uint32_t mf_core_count(void);

struct timespec mf_stat_modified(const struct stat *status);
struct timespec mf_stat_changed(const struct stat *status);

/* The S_IFMT bits of a directory entry, or 0 if only a stat can tell. */
mode_t mf_entry_type(const struct dirent *entry);

/* Copies within the kernel. Returns the bytes copied, which are 0 where that is not possible. */
uint64_t mf_copy_range(int from, uint64_t offset, int to, uint64_t size);

/* Renames unless the new name exists. */
bool mf_rename_new(int from_folder, const char *from, int to_folder, const char *to);

/* Extended attributes: what starts the names that programs may use, and the longest resource fork
 * to write as one. On macOS that attribute is the file's real fork. Elsewhere the length is what
 * ext4 has room for beside a few short values, so that output is alike on every file system. */
#ifdef __APPLE__
#define MF_USER_ATTRIBUTE ""
#define MF_LONGEST_FORK_ATTRIBUTE INT32_MAX
#else
#define MF_USER_ATTRIBUTE "user."
#define MF_LONGEST_FORK_ATTRIBUTE 3584
#endif

/* These two give the size that is needed if `size` is 0. Each name ends with a NUL. */
ssize_t mf_get_attribute_names(const char *path, char *names, size_t size);
ssize_t mf_get_attribute(const char *path, const char *name, void *value, size_t size);
bool mf_set_attribute(int file, const char *name, const void *value, size_t size);

#endif
