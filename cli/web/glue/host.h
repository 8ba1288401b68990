/* What the WebAssembly module asks of the script that runs it; host/calls.js is the other side.
 * A negative result is an errno. Offsets are doubles, which JavaScript holds without conversion. */
#ifndef WEB_HOST_H
#define WEB_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __wasm__
#define HOST(name) __attribute__((import_module("host"), import_name(#name))) host_##name
#else
#define HOST(name) host_##name /* for the linters */
#endif

#define AT_POSITION (-1.0) /* an offset that means the file's own position */

typedef struct host_status {
    uint64_t device, inode;
    int64_t size, mode, links;
    int64_t modified_ns, modified_s, changed_ns, changed_s;
} host_status;

int HOST(open)(int folder, const char *path, int flags, unsigned mode);
int HOST(close)(int file);
int HOST(duplicate)(int file);
int HOST(read)(int file, void *bytes, size_t size, double offset);
int HOST(write)(int file, const void *bytes, size_t size, double offset);
int HOST(sync)(int file);
int HOST(lock)(int file, bool is_exclusive);
int HOST(set_time)(int file, double seconds);
int HOST(is_terminal)(int file);

/* If `folder` is open and the path is empty, the status of `folder`, which may be any file. */
int HOST(status_of)(int folder, const char *path, bool follows_links, host_status *status);
int HOST(access)(const char *path, int mode);
int HOST(real_path)(const char *path, char *whole, size_t size);
int HOST(make_folder)(int folder, const char *path, unsigned mode);
int HOST(remove)(int folder, const char *path, bool is_folder);
int HOST(rename)(int from_folder, const char *from, int to_folder, const char *to);
int HOST(link)(int from_folder, const char *from, int to_folder, const char *to);

/* Gives the name's length, which is 0 after the last. */
int HOST(next_name)(int folder, char *name, size_t size);

/* Gives memory from malloc, or NULL. */
char *HOST(variable)(const char *name);
double HOST(now)(void);
uint32_t HOST(random)(void);

/* Gives a handle, or 0 if the host has no such digest. */
int HOST(hash_start)(const char *name);
void HOST(hash_add)(int hash, const void *bytes, size_t size);
void HOST(hash_finish)(int hash, void *digest);

/* False if the host has no faster CRC-32 than the module's own. */
bool HOST(crc32)(uint32_t *sum, const void *bytes, size_t size);

void HOST(attributes_wanted)(const char *path);
void HOST(result_freed)(bool is_of_container);
void HOST(progress)(double done, double total);

/* Turns a result into C's way of reporting it. */
int checked(int result);

#endif
