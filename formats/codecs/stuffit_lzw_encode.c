#include <stdlib.h>

#include "formats/codecs/checksum.h"
#include "formats/codecs/lzw.h"
#include "formats/codecs/stuffit.h"

enum {
    NARROWEST = 9,
    CODES = 1 << MF_STUFFIT_LZW_WIDTH,
    SLOT_BITS = MF_STUFFIT_LZW_WIDTH + 2,
    GROUP = 8
};

typedef struct encoder {
    mf_sink sink;
    mf_sink *out;
    uint32_t matched; /* the code of the bytes not yet written, or MF_LZW_NOTHING */
    uint32_t next, width, written;
    uint32_t bits, bit_count;
    size_t held;
    uint8_t block[16 * 1024];
    uint32_t keys[CODES];           /* each code's prefix, above its last byte */
    uint16_t slots[1 << SLOT_BITS]; /* codes by the hash of their key, or 0 */
} encoder;

static void reset(encoder *self)
{
    memset(self->slots, 0, sizeof self->slots);
    self->next = MF_LZW_FIRST_FREE;
    self->width = NARROWEST;
}

static void put_bits(encoder *self, uint32_t value, uint32_t width)
{
    self->bits |= value << self->bit_count;
    for (self->bit_count += width; self->bit_count >= 8; self->bit_count -= 8) {
        self->block[self->held++] = (uint8_t)self->bits;
        self->bits >>= 8;
        if (self->held == sizeof self->block) {
            mf_sink_write(self->out, self->block, self->held);
            self->held = 0;
        }
    }
}

static void put_code(encoder *self, uint32_t code)
{
    put_bits(self, code, self->width);
    self->written++;
}

static uint16_t *slot_for(encoder *self, uint32_t key)
{
    uint32_t at = key * 0x9E3779B1U >> (32 - SLOT_BITS);
    while (self->slots[at] && self->keys[self->slots[at]] != key)
        at = (at + 1) % MF_COUNT(self->slots);
    return &self->slots[at];
}

/* A full table is cleared, and that wastes the rest of a group of codes. */
static void define(encoder *self, uint16_t *slot, uint32_t key)
{
    if (self->next < CODES) {
        self->width += self->next >> self->width;
        self->keys[self->next] = key;
        *slot = (uint16_t)self->next++;
        return;
    }
    put_code(self, MF_LZW_CLEAR);
    while (self->written % GROUP)
        put_code(self, 0);
    reset(self);
}

static bool take(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    encoder *self = (encoder *)sink;
    const uint8_t *end = bytes + size;
    uint32_t matched = self->matched == MF_LZW_NOTHING ? *bytes++ : self->matched;
    for (; bytes < end; bytes++) {
        const uint32_t key = matched << 8 | *bytes;
        uint16_t *slot = slot_for(self, key);
        if (*slot) {
            matched = *slot;
        } else {
            put_code(self, matched);
            define(self, slot, key);
            matched = *bytes;
        }
    }
    self->matched = matched;
    return !self->out->closed;
}

uint32_t mf_encode_stuffit_lzw(mf_source *source, mf_sink *out)
{
    static const mf_sink_type type = {.write = take};
    encoder *self = calloc(1, sizeof *self);
    if (!self)
        return mf_fail_memory(out->job);
    self->sink = (mf_sink){.type = &type, .job = out->job};
    self->out = out;
    self->matched = MF_LZW_NOTHING;
    reset(self);

    mf_summer summer = mf_summing(out->job, &self->sink, mf_crc16_arc, 0);
    mf_sink_copy(&summer.sink, source);
    if (self->matched != MF_LZW_NOTHING)
        put_code(self, self->matched);
    put_bits(self, 0, 7);
    mf_sink_write(out, self->block, self->held);
    free(self);
    return summer.sum;
}
