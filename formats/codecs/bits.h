/* Reading a stream as bits: from the lowest of each byte up (lsb), or from the highest down (msb).
 * A reader keeps to one order. Past the end it gives zeros, so a decoder need not check each read.
 *
 * For speed, make the reader a local variable whose address goes only to inline functions: it then
 * stays in registers. Filling it once for each item spares the later reads a branch. */
#ifndef MF_BITS_H
#define MF_BITS_H

#include "core/io/stream.h"

#define MF_HOT static inline __attribute__((always_inline))

/* What decoders commonly find wrong. */
#define MF_CUT_SHORT "it is cut short"
#define MF_BAD_CODES "its code tables are not valid"
#define MF_NO_SUCH_CODE "it has a code that is not defined"
#define MF_TOO_FAR_BACK "it has a match that reaches too far back"

typedef enum mf_bit_order {
    MF_LSB_FIRST,
    MF_MSB_FIRST
} mf_bit_order;

enum {
    MF_FILLED_BITS = 56 /* at least so many are held after filling */
};

typedef struct mf_bits {
    mf_stream *stream;
    const uint8_t *next, *end;
    uint64_t held;  /* the next bit is at the bottom for lsb, at the top for msb */
    uint32_t count; /* of bits held */
    uint32_t zeros; /* the last so many were made up past the end */
} mf_bits;

/* The stream is not to be used until mf_bits_close. */
static inline mf_bits mf_bits_open(mf_stream *stream)
{
    return (mf_bits){.stream = stream, .next = stream->next, .end = stream->end};
}

/* Leaves the stream at the first byte of which no bit was taken. Only needed to go on with it. */
void mf_bits_close(mf_bits bits);

/* Whether more bits were taken than there are. */
MF_HOT bool mf_bits_overrun(const mf_bits *bits)
{
    return bits->count < bits->zeros;
}

/* How many bytes of the stream's source have had bits taken. */
static inline uint64_t mf_bits_offset(const mf_bits *bits)
{
    const uint32_t unused = mf_bits_overrun(bits) ? 0 : (bits->count - bits->zeros) / 8;
    return bits->stream->fetched - (uint64_t)(bits->end - bits->next) - unused;
}

mf_bits mf_bits_filled_slowly(mf_bits bits, mf_bit_order order);

MF_HOT void mf_bits_fill(mf_bits *bits, mf_bit_order order)
{
    if (__builtin_expect(bits->end - bits->next < 8, false)) {
        *bits = mf_bits_filled_slowly(*bits, order);
        return;
    }
    /* Part of a byte comes in early, and again with the rest of it, which does no harm. */
    uint64_t word = 0;
    memcpy(&word, bits->next, sizeof word);
    if ((order == MF_MSB_FIRST) != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        word = __builtin_bswap64(word);
    bits->held |= order == MF_MSB_FIRST ? word >> bits->count : word << bits->count;
    bits->next += (63 - bits->count) / 8;
    bits->count |= MF_FILLED_BITS;
}

/* A width is from 0 to 32. */
MF_HOT uint32_t mf_bits_peek(mf_bits *bits, mf_bit_order order, uint32_t width)
{
    if (bits->count < width)
        mf_bits_fill(bits, order);
    return (uint32_t)(order == MF_MSB_FIRST ? bits->held >> 1 >> (63 - width)
                                            : bits->held & ((UINT64_C(1) << width) - 1));
}

/* No more than were peeked at. */
MF_HOT void mf_bits_drop(mf_bits *bits, mf_bit_order order, uint32_t width)
{
    bits->held = order == MF_MSB_FIRST ? bits->held << width : bits->held >> width;
    bits->count -= width;
}

MF_HOT uint32_t mf_bits_take(mf_bits *bits, mf_bit_order order, uint32_t width)
{
    const uint32_t value = mf_bits_peek(bits, order, width);
    mf_bits_drop(bits, order, width);
    return value;
}

/* Drops the rest of a byte that has been begun. */
MF_HOT void mf_bits_align(mf_bits *bits, mf_bit_order order)
{
    mf_bits_drop(bits, order, bits->count % 8);
}

MF_HOT uint32_t mf_lsb(mf_bits *bits, uint32_t width)
{
    return mf_bits_take(bits, MF_LSB_FIRST, width);
}

MF_HOT uint32_t mf_msb(mf_bits *bits, uint32_t width)
{
    return mf_bits_take(bits, MF_MSB_FIRST, width);
}

#endif
