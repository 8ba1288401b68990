/* Byte strings, numbers of either byte order, and the cursor that all parsers read through. */
#ifndef MF_BYTES_H
#define MF_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define MF_COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef struct mf_bytes {
    const uint8_t *data; /* NULL means absent, which is not the same as empty */
    size_t size;
} mf_bytes;

static inline mf_bytes mf_bytes_of(const char *text)
{
    return (mf_bytes){(const uint8_t *)text, strlen(text)};
}

static inline bool mf_bytes_equal(mf_bytes a, mf_bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline bool mf_all_zero(const uint8_t *bytes, size_t size)
{
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static inline uint64_t mf_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t mf_round_up(uint64_t size, uint32_t unit)
{
    return (size + unit - 1) / unit * unit;
}

/* Numbers of one to four bytes at a place that is known to exist, such as in a whole header. */

static inline uint32_t mf_le(const uint8_t *at, size_t width)
{
    uint32_t value = 0;
    for (size_t i = 0; i < width; i++)
        value |= (uint32_t)at[i] << (8 * i);
    return value;
}

static inline uint32_t mf_be(const uint8_t *at, size_t width)
{
    uint32_t value = 0;
    for (size_t i = 0; i < width; i++)
        value = value << 8 | at[i];
    return value;
}

static inline void mf_put_le(uint8_t *at, size_t width, uint64_t value)
{
    for (size_t i = 0; i < width; i++)
        at[i] = (uint8_t)(value >> (8 * i));
}

static inline void mf_put_be(uint8_t *at, size_t width, uint64_t value)
{
    for (size_t i = 0; i < width; i++)
        at[width - 1 - i] = (uint8_t)(value >> (8 * i));
}

/* Reading past the end gives nothing and sets `overrun`, which sticks, so that a parser can read
 * a whole structure and check once. */
typedef struct mf_cursor {
    const uint8_t *at;
    size_t left;
    bool overrun;
} mf_cursor;

static inline mf_cursor mf_cursor_over(mf_bytes bytes)
{
    return (mf_cursor){bytes.data, bytes.size, false};
}

static inline mf_bytes mf_take(mf_cursor *cursor, size_t size)
{
    if (cursor->overrun || size > cursor->left || !cursor->at) {
        cursor->overrun = true;
        cursor->left = 0;
        return (mf_bytes){NULL, 0};
    }
    const mf_bytes taken = {cursor->at, size};
    cursor->at += size;
    cursor->left -= size;
    return taken;
}

/* Takes `size` bytes, or as many as are left. */
static inline mf_bytes mf_take_up_to(mf_cursor *cursor, size_t size)
{
    return mf_take(cursor, size < cursor->left ? size : cursor->left);
}

static inline uint32_t mf_take_le(mf_cursor *cursor, size_t width)
{
    const mf_bytes taken = mf_take(cursor, width);
    return mf_le(taken.data, taken.size);
}

static inline uint32_t mf_take_be(mf_cursor *cursor, size_t width)
{
    const mf_bytes taken = mf_take(cursor, width);
    return mf_be(taken.data, taken.size);
}

static inline uint64_t mf_take_le64(mf_cursor *cursor)
{
    const uint64_t low = mf_take_le(cursor, 4);
    return low | (uint64_t)mf_take_le(cursor, 4) << 32;
}

/* Takes the bytes before the next `end`, and steps over that too. */
static inline mf_bytes mf_take_until(mf_cursor *cursor, uint8_t end)
{
    const uint8_t *found = cursor->left ? memchr(cursor->at, end, cursor->left) : NULL;
    const mf_bytes taken = mf_take(cursor, found ? (size_t)(found - cursor->at) : SIZE_MAX);
    mf_take(cursor, 1);
    return taken;
}

/* Takes a line of text, and steps over the CR, LF or CR LF after it, if there is one. */
static inline mf_bytes mf_take_line(mf_cursor *cursor)
{
    size_t size = 0;
    while (size < cursor->left && cursor->at[size] != '\r' && cursor->at[size] != '\n')
        size++;
    const mf_bytes line = mf_take(cursor, size);
    const bool is_pair = cursor->left > 1 && cursor->at[0] == '\r' && cursor->at[1] == '\n';
    mf_take(cursor, is_pair ? 2 : cursor->left > 0);
    return line;
}

#endif
