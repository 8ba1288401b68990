#include "formats/codecs/checksum.h"
#include "formats/codecs/lzw.h"
#include "formats/codecs/shrinkit.h"

enum {
    VOLUME = 0xFE,
    ESCAPE = 0xDB,
    LONGEST_RUN = 256,
    SLOT_BITS = 13,
    LAST_USED_CODE = 0xFFD, /* the table is cleared just short of full */
    CODE_BITS = 12
};

typedef struct encoder {
    mf_sink sink;
    mf_sink *out;
    uint8_t chunk[MF_CHUNK_SIZE];
    size_t held;

    /* These two follow the decoder's. */
    uint32_t next;
    bool has_previous;
    uint32_t slots[1 << SLOT_BITS]; /* a prefix and a byte, above the code for both; or 0 */

    uint8_t packed[2 * MF_CHUNK_SIZE];
    size_t packed_size;
    uint32_t bits, bit_count;
} encoder;

static void reset(encoder *self)
{
    memset(self->slots, 0, sizeof self->slots);
    self->next = MF_LZW_FIRST_FREE;
    self->has_previous = false;
}

static void put_code(encoder *self, uint32_t code)
{
    self->bits |= code << self->bit_count;
    for (self->bit_count += mf_shrinkit_width(self->next); self->bit_count >= 8;
         self->bit_count -= 8) {
        self->packed[self->packed_size++] = (uint8_t)self->bits;
        self->bits >>= 8;
    }
    self->next += self->has_previous;
    self->has_previous = true;
}

static uint32_t *slot_for(encoder *self, uint32_t key)
{
    uint32_t at = key * 0x9E3779B1U >> (32 - SLOT_BITS);
    while (self->slots[at] && self->slots[at] >> CODE_BITS != key)
        at = (at + 1) % MF_COUNT(self->slots);
    return &self->slots[at];
}

static void pack_codes(encoder *self, const uint8_t *bytes, size_t size)
{
    self->packed_size = self->bits = self->bit_count = 0;
    for (size_t at = 0; at < size;) {
        if (self->next >= LAST_USED_CODE) {
            put_code(self, MF_LZW_CLEAR);
            reset(self);
        }
        uint32_t code = bytes[at++];
        uint32_t *slot = NULL;
        while (at < size && *(slot = slot_for(self, code << 8 | bytes[at]))) {
            code = *slot % MF_CHUNK_CODES;
            at++;
        }
        put_code(self, code);
        if (at < size)
            *slot = (code << 8 | bytes[at]) << CODE_BITS | self->next;
    }
    if (self->bit_count)
        self->packed[self->packed_size++] = (uint8_t)self->bits;
}

/* Gives up, with MF_CHUNK_SIZE, as soon as there is nothing to gain. */
static size_t pack_runs(const uint8_t *chunk, uint8_t *out)
{
    size_t size = 0;
    for (size_t at = 0; at < MF_CHUNK_SIZE;) {
        size_t run = 1;
        while (run < LONGEST_RUN && at + run < MF_CHUNK_SIZE && chunk[at + run] == chunk[at])
            run++;
        if (size + 3 >= MF_CHUNK_SIZE)
            return MF_CHUNK_SIZE;
        if (run > 3 || chunk[at] == ESCAPE) {
            out[size++] = ESCAPE;
            out[size++] = chunk[at];
            out[size++] = (uint8_t)(run - 1);
            at += run;
        } else {
            out[size++] = chunk[at++];
        }
    }
    return size;
}

static void pack_chunk(encoder *self)
{
    enum {
        LZW_HEADER = 4
    };
    uint8_t runs[MF_CHUNK_SIZE];
    memset(self->chunk + self->held, 0, MF_CHUNK_SIZE - self->held);
    self->held = 0;
    const size_t size = pack_runs(self->chunk, runs);
    const uint8_t *bytes = size < MF_CHUNK_SIZE ? runs : self->chunk;
    pack_codes(self, bytes, size);
    if (self->packed_size + 2 < size) {
        mf_sink_le(self->out, 2, size | MF_CHUNK_HAS_LZW);
        mf_sink_le(self->out, 2, self->packed_size + LZW_HEADER);
        mf_sink_write(self->out, self->packed, self->packed_size);
    } else {
        mf_sink_le(self->out, 2, size);
        mf_sink_write(self->out, bytes, size);
        reset(self);
    }
}

static bool take(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    encoder *self = (encoder *)sink;
    while (size && !self->out->closed) {
        const size_t part = (size_t)mf_min(size, MF_CHUNK_SIZE - self->held);
        memcpy(self->chunk + self->held, bytes, part);
        self->held += part;
        bytes += part;
        size -= part;
        if (self->held == MF_CHUNK_SIZE)
            pack_chunk(self);
    }
    return !self->out->closed;
}

uint32_t mf_encode_shrinkit(mf_source *source, mf_sink *out)
{
    static const mf_sink_type type = {.write = take};
    encoder self = {
        .sink = {.type = &type, .job = out->job}, .out = out, .next = MF_LZW_FIRST_FREE};
    mf_summer summer = mf_summing(out->job, &self.sink, mf_crc16, 0xFFFF);
    mf_sink_byte(out, VOLUME);
    mf_sink_byte(out, ESCAPE);
    mf_sink_copy(&summer.sink, source);
    if (self.held)
        pack_chunk(&self);
    return summer.sum;
}
