/* The string table that the LZW decoders share. */
#ifndef MF_LZW_H
#define MF_LZW_H

#include "formats/codecs/bits.h"

enum {
    MF_LZW_CLEAR = 0x100,
    MF_LZW_FIRST_FREE = 0x101,
    MF_LZW_NOTHING = 0x10000,
    MF_LZW_STEP = 8 /* strings are spelt so many bytes at a time, and may overshoot by less */
};

/* A string is one whose length is a whole number of steps, and then up to one step more. */
typedef struct mf_lzw_string {
    uint8_t tail[MF_LZW_STEP];
    uint16_t head, length;
    uint32_t first;
} mf_lzw_string;

typedef struct mf_lzw {
    mf_lzw_string *strings;
    uint32_t capacity;
    uint32_t next;     /* the code to be defined */
    uint32_t previous; /* the last code read, or MF_LZW_NOTHING */
} mf_lzw;

static inline void mf_lzw_reset(mf_lzw *lzw)
{
    lzw->next = MF_LZW_FIRST_FREE;
    lzw->previous = MF_LZW_NOTHING;
}

static inline mf_lzw mf_lzw_start(mf_lzw_string *strings, uint32_t capacity)
{
    for (uint32_t byte = 0; byte < 256; byte++)
        strings[byte] = (mf_lzw_string){.tail = {(uint8_t)byte}, .length = 1, .first = byte};
    return (mf_lzw){strings, capacity, MF_LZW_FIRST_FREE, MF_LZW_NOTHING};
}

/* Extends the table as a code requires, and gives its string's length: 0 if it has none. */
MF_HOT size_t mf_lzw_accept(mf_lzw *lzw, uint32_t code)
{
    if (lzw->previous != MF_LZW_NOTHING && lzw->next < lzw->capacity && code <= lzw->next) {
        const mf_lzw_string *before = &lzw->strings[lzw->previous];
        const uint32_t place = before->length % MF_LZW_STEP;
        mf_lzw_string *added = &lzw->strings[lzw->next++];
        *added = *before;
        added->head = place ? before->head : (uint16_t)lzw->previous;
        added->length = (uint16_t)(before->length + 1);
        added->tail[place] = (uint8_t)lzw->strings[code].first;
    }
    lzw->previous = code;
    return code < lzw->next ? lzw->strings[code].length : 0;
}

/* The length is the one that mf_lzw_accept gave, and not 0. */
MF_HOT void mf_lzw_spell(const mf_lzw *lzw, uint32_t code, uint8_t *out, size_t length)
{
    const mf_lzw_string *string = &lzw->strings[code];
    for (size_t step = (length - 1) / MF_LZW_STEP; step; step--) {
        memcpy(out + step * MF_LZW_STEP, string->tail, MF_LZW_STEP);
        string = &lzw->strings[string->head];
    }
    memcpy(out, string->tail, MF_LZW_STEP);
}

#endif
