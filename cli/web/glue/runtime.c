/* What emscripten's C library expects of emscripten's script, which is not used. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/web/glue/host.h"

#ifdef __wasm__
#include <emscripten/heap.h>
#include <wasi/api.h>

size_t emscripten_get_heap_size(void)
{
    return __builtin_wasm_memory_size(0) * WASM_PAGE_SIZE;
}

/* Growing is slow, so it takes an eighth more than is asked for if it can. */
int emscripten_resize_heap(size_t size)
{
    const size_t pages = (size - emscripten_get_heap_size()) / WASM_PAGE_SIZE + 1;
    return __builtin_wasm_memory_grow(0, pages + size / 8 / WASM_PAGE_SIZE) != SIZE_MAX ||
           __builtin_wasm_memory_grow(0, pages) != SIZE_MAX;
}

/* Each of these compiles to one instruction. */
void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    return __builtin_memcpy(to, from, size);
}

void *memmove(void *to, const void *from, size_t size)
{
    return __builtin_memmove(to, from, size);
}

void *memset(void *to, int byte, size_t size)
{
    return __builtin_memset(to, byte, size);
}

void abort(void)
{
    __builtin_trap();
}

void bz_internal_error(int code);
void bz_internal_error(int code)
{
    (void)code;
    abort();
}

/* Standard output and standard error end here. */
__wasi_errno_t __wasi_fd_write(__wasi_fd_t file, const __wasi_ciovec_t *parts, size_t count,
                               __wasi_size_t *written)
{
    while (count > 1 && parts->buf_len == 0)
        parts++, count--;
    const ssize_t size = write((int)file, parts->buf, parts->buf_len);
    *written = size > 0 ? (__wasi_size_t)size : 0;
    return size < 0 ? (__wasi_errno_t)errno : 0;
}

__wasi_errno_t __wasi_fd_close(__wasi_fd_t file)
{
    return (__wasi_errno_t)-host_close((int)file);
}

__wasi_errno_t __wasi_fd_seek(__wasi_fd_t file, __wasi_filedelta_t offset, __wasi_whence_t whence,
                              __wasi_filesize_t *position)
{
    (void)file, (void)offset, (void)whence, (void)position;
    return ESPIPE;
}
#endif
