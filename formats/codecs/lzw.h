/* The string table that the LZW decoders share. */
#ifndef MF_LZW_H
#define MF_LZW_H

#include "core/io/stream.h"

enum {
    MF_LZW_CLEAR = 0x100,
    MF_LZW_FIRST_FREE = 0x101,
    MF_LZW_NOTHING = 0x10000
};

typedef struct mf_lzw_string {
    uint16_t prefix, length;
    uint8_t first, last;
} mf_lzw_string;

typedef struct mf_lzw {
    mf_lzw_string *strings;
    uint32_t capacity;
    uint32_t next;     /* the code to be defined */
    uint32_t previous; /* the last code read, or MF_LZW_NOTHING */
    uint32_t bits, bit_count;
} mf_lzw;

static inline void mf_lzw_reset(mf_lzw *lzw)
{
    lzw->next = MF_LZW_FIRST_FREE;
    lzw->previous = MF_LZW_NOTHING;
}

static inline mf_lzw mf_lzw_start(mf_lzw_string *strings, uint32_t capacity)
{
    for (uint32_t byte = 0; byte < 256; byte++)
        strings[byte] = (mf_lzw_string){0, 1, (uint8_t)byte, (uint8_t)byte};
    return (mf_lzw){strings, capacity, MF_LZW_FIRST_FREE, MF_LZW_NOTHING, 0, 0};
}

/* Codes are packed from the lowest bit up. MF_LZW_NOTHING at the end of the input. */
static inline uint32_t mf_lzw_read(mf_lzw *lzw, mf_stream *in, uint32_t width)
{
    for (; lzw->bit_count < width; lzw->bit_count += 8) {
        const int32_t byte = mf_stream_byte(in);
        if (byte == MF_STREAM_END)
            return MF_LZW_NOTHING;
        lzw->bits |= (uint32_t)byte << lzw->bit_count;
    }
    const uint32_t code = lzw->bits & ((1U << width) - 1);
    lzw->bits >>= width;
    lzw->bit_count -= width;
    return code;
}

/* Extends the table as a code requires, and gives its string's length: 0 if it has none. */
static inline size_t mf_lzw_accept(mf_lzw *lzw, uint32_t code)
{
    if (lzw->previous != MF_LZW_NOTHING && lzw->next < lzw->capacity && code <= lzw->next) {
        const mf_lzw_string before = lzw->strings[lzw->previous];
        const uint8_t added = code == lzw->next ? before.first : lzw->strings[code].first;
        lzw->strings[lzw->next++] = (mf_lzw_string){
            (uint16_t)lzw->previous, (uint16_t)(before.length + 1), before.first, added};
    }
    lzw->previous = code;
    return code < lzw->next ? lzw->strings[code].length : 0;
}

static inline void mf_lzw_spell(const mf_lzw *lzw, uint32_t code, uint8_t *restrict out,
                                size_t length)
{
    for (const mf_lzw_string *strings = lzw->strings; length; code = strings[code].prefix)
        out[--length] = strings[code].last;
}

#endif
