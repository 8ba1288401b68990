#include "formats/codecs/disk_doubler.h"

#include <stdlib.h>

#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/compact_pro.h"
#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"

static const char bad_header[] = "the check of a block's header is wrong";
static const char bad_block[] = "the check of a block is wrong";

/* Has another decoder go on from `offset`. */
static const char *decode_rest(mf_decode_fn *decode, uint32_t parameter, mf_decoding decoding,
                               uint64_t offset, mf_sink *out)
{
    mf_window rest = mf_window_on(decoding.packed, offset, decoding.packed->size);
    decoding.packed = &rest.source;
    decoding.parameter = parameter;
    return decode(&decoding, out);
}

/* ---- Methods 1 and 8 ---- */

typedef struct unmasker {
    mf_sink sink;
    mf_sink *next;
    uint8_t mask;
} unmasker;

static bool unmask(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    const unmasker *self = (unmasker *)sink;
    uint8_t block[16 * 1024];
    for (size_t at = 0; at < size; at += sizeof block) {
        const size_t count = (size_t)mf_min(size - at, sizeof block);
        for (size_t i = 0; i < count; i++)
            block[i] = bytes[at + i] ^ self->mask;
        mf_sink_write(self->next, block, count);
    }
    return !self->next->closed;
}

const char *mf_decode_dd_lzw(const mf_decoding *decoding, mf_sink *out)
{
    enum {
        WIDTH_AT = 2,
        WIDTH_BITS = 0x1F
    };
    static const mf_sink_type type = {.write = unmask};
    unmasker plain = {{.type = &type, .job = out->job}, out, (uint8_t)decoding->parameter};
    uint8_t header[MF_DD_LZW_HEADER_SIZE];
    if (mf_source_peek(out->job, decoding->packed, 0, header, sizeof header) < sizeof header)
        return MF_CUT_SHORT;
    return decode_rest(mf_decode_compress, (header[WIDTH_AT] ^ plain.mask) & WIDTH_BITS, *decoding,
                       sizeof header, &plain.sink);
}

const char *mf_decode_dd_compact(const mf_decoding *decoding, mf_sink *out)
{
    enum {
        HEADER_SIZE = 16,
        BLOCK_COST = 0xFFF0
    };
    uint8_t header[HEADER_SIZE];
    if (mf_source_peek(out->job, decoding->packed, 0, header, sizeof header) < sizeof header)
        return MF_CUT_SHORT;
    return decode_rest(mf_decode_compact_pro, mf_all_zero(header, sizeof header) ? BLOCK_COST : 0,
                       *decoding, sizeof header, out);
}

/* ---- What the methods with blocks share ---- */

/* A stretch of a block, with the code that it starts with, if it has one. */
typedef struct part {
    mf_window window;
    mf_stream stream;
    mf_bits bits;
    mf_prefix_code code;
} part;

typedef struct blocks {
    mf_job *job;
    mf_source *packed;
    uint64_t at;
    mf_history history;
    part distances, literals, commands;
} blocks;

static const char *take_header(blocks *self, uint8_t *header, size_t size)
{
    if (mf_source_peek(self->job, self->packed, self->at, header, size) < size)
        return MF_CUT_SHORT;
    self->at += size;
    return mf_xor8(0, header, size) ? bad_header : NULL;
}

static void take_part(blocks *self, part *next, uint32_t size)
{
    next->window = mf_window_on(self->packed, self->at, size);
    mf_stream_open(&next->stream, self->job, &next->window.source, 0);
    next->bits = mf_bits_open(&next->stream);
    self->at += size;
}

static const char *expand_blocks(const mf_decoding *decoding, mf_sink *out, size_t reach,
                                 const char *(*expand_block)(blocks *self))
{
    blocks *self = malloc(sizeof *self);
    if (!self) {
        mf_fail_memory(out->job);
        return NULL;
    }
    self->job = out->job;
    self->packed = decoding->packed;
    self->at = 0;
    self->history = mf_history_open(decoding, out, reach);
    const char *fault = NULL;
    while (!fault && mf_history_wants(&self->history))
        fault = expand_block(self);
    mf_history_close(self->history);
    free(self);
    return fault;
}

/* ---- Methods 6 and 9 ---- */

enum {
    AUTO_SIZE_AT = 2,
    AUTO_CHECK_AT = 8,
    AUTO_FLAGS_AT = 9,
    AUTO_HEADER_SIZE = 12,
    AUTO_STORED = 0x01,
    AUTO_LARGEST = 8192
};

MF_HOT uint32_t auto_length(mf_bits *bits)
{
    if (!mf_msb(bits, 1))
        return 2;
    return mf_msb(bits, 1) ? 5 + mf_msb(bits, 4) : 3 + mf_msb(bits, 1);
}

static const char *expand_auto_block(blocks *self)
{
    uint8_t header[AUTO_HEADER_SIZE];
    const char *fault = take_header(self, header, sizeof header);
    if (fault)
        return fault;
    take_part(self, &self->commands, mf_be(header, 2));
    if (self->at > self->packed->size)
        return MF_CUT_SHORT;
    const uint32_t size = mf_be(header + AUTO_SIZE_AT, 2);
    if (size > AUTO_LARGEST ||
        header[AUTO_CHECK_AT] !=
            mf_source_checksum(self->job, &self->commands.window.source, mf_xor8, 0))
        return bad_block;

    mf_bits bits = self->commands.bits;
    for (uint32_t done = 0, length = 0; done < size; done += length) {
        if (header[AUTO_FLAGS_AT] & AUTO_STORED || !mf_msb(&bits, 1)) {
            mf_history_put(&self->history, mf_msb(&bits, 8));
            length = 1;
            continue;
        }
        const uint32_t distance = mf_msb(&bits, mf_msb(&bits, 1) ? 12 : 8);
        length = (uint32_t)mf_min(auto_length(&bits), size - done);
        if (distance > done || !mf_history_copy(&self->history, distance, length))
            return MF_TOO_FAR_BACK;
    }
    return mf_bits_overrun(&bits) ? MF_CUT_SHORT : NULL;
}

const char *mf_decode_dd_auto(const mf_decoding *decoding, mf_sink *out)
{
    return expand_blocks(decoding, out, 0, expand_auto_block);
}

/* ---- Method 10 ---- */

enum {
    PRO_COMMANDS_SIZE_AT = 8,
    PRO_LITERALS_SIZE_AT = 10,
    PRO_DISTANCES_SIZE_AT = 12,
    PRO_FLAGS_AT = 14,
    PRO_CHECK_AT = 19,
    PRO_HEADER_SIZE = 22,
    PRO_STORED = 0x40,
    PRO_CODED_LITERALS = 0x80,
    PRO_REACH = 65536,
    PRO_FIRST_RUN = 128, /* the commands from here on are for powers of two of literals */
    PRO_DISTANCE_SYMBOLS = 32
};

static bool read_pro_code(part *coded)
{
    mf_bits *bits = &coded->bits;
    const uint32_t count = mf_msb(bits, 8) + 1;
    const uint32_t size = mf_msb(bits, 11);
    mf_msb(bits, 5);
    const uint32_t width = mf_msb(bits, 5);
    const bool marks_used = mf_msb(bits, 3) >> 2;
    const uint64_t end = mf_bits_offset(bits) + size;
    uint8_t lengths[UINT8_MAX + 1];
    for (size_t i = 0; i < count; i++)
        lengths[i] =
            (uint8_t)(marks_used && !mf_msb(bits, 1) ? 0 : mf_min(mf_msb(bits, width), UINT8_MAX));
    mf_stream_open(&coded->stream, coded->stream.job, &coded->window.source,
                   mf_min(end, coded->window.source.size));
    *bits = mf_bits_open(&coded->stream);
    return mf_prefix_from_lengths(&coded->code, MF_MSB_FIRST, lengths, count);
}

static uint32_t next_symbol(part *coded)
{
    const uint32_t symbol = mf_msb_symbol(&coded->bits, &coded->code);
    return mf_bits_overrun(&coded->bits) ? MF_NO_SYMBOL : symbol;
}

static const char *add_literals(blocks *self, uint32_t count, bool are_coded, uint32_t *sum)
{
    part *from = &self->literals;
    for (; count && mf_history_wants(&self->history); count--) {
        const uint32_t byte = are_coded ? next_symbol(from) : mf_msb(&from->bits, 8);
        if (byte == MF_NO_SYMBOL || mf_bits_overrun(&from->bits))
            return mf_bits_overrun(&from->bits) ? MF_CUT_SHORT : MF_NO_SUCH_CODE;
        mf_history_put(&self->history, byte);
        *sum ^= byte;
    }
    return NULL;
}

static const char *add_match(blocks *self, uint32_t length, uint32_t *sum)
{
    const uint32_t symbol = next_symbol(&self->distances);
    if (symbol >= PRO_DISTANCE_SYMBOLS)
        return MF_NO_SUCH_CODE;
    const uint32_t extra = symbol < 4 ? 0 : symbol / 2 - 1;
    const uint32_t base = symbol < 4 ? symbol : (2 + symbol % 2) << extra;
    if (!mf_history_copy(&self->history, base + 1 + mf_msb(&self->distances.bits, extra), length))
        return MF_TOO_FAR_BACK;
    *sum = mf_xor8(*sum, self->history.at - length, length);
    return NULL;
}

static const char *run_commands(blocks *self, const uint8_t *header, uint32_t left, uint32_t *sum)
{
    const bool are_coded = header[PRO_FLAGS_AT] & PRO_CODED_LITERALS;
    take_part(self, &self->distances, mf_be(header + PRO_DISTANCES_SIZE_AT, 2));
    take_part(self, &self->literals, mf_be(header + PRO_LITERALS_SIZE_AT, 2));
    take_part(self, &self->commands, mf_be(header + PRO_COMMANDS_SIZE_AT, 2));
    if (self->at > self->packed->size)
        return MF_CUT_SHORT;
    if (!read_pro_code(&self->distances) || !read_pro_code(&self->commands) ||
        (are_coded && !read_pro_code(&self->literals)))
        return MF_BAD_CODES;
    const char *fault = NULL;
    while (left && !fault && mf_history_wants(&self->history)) {
        const uint32_t command = next_symbol(&self->commands);
        if (command == MF_NO_SYMBOL)
            return MF_NO_SUCH_CODE;
        const bool is_match = command && command < PRO_FIRST_RUN;
        const uint64_t stated =
            is_match ? command + 2 : UINT64_C(1) << mf_min(command % PRO_FIRST_RUN, 32);
        const uint32_t length = (uint32_t)mf_min(stated, left);
        fault =
            is_match ? add_match(self, length, sum) : add_literals(self, length, are_coded, sum);
        left -= length;
    }
    return fault;
}

static const char *expand_pro_block(blocks *self)
{
    uint8_t header[PRO_HEADER_SIZE];
    const char *fault = take_header(self, header, sizeof header);
    if (fault)
        return fault;
    const uint32_t size = mf_be(header, 4);
    uint32_t sum = 0;
    if (header[PRO_FLAGS_AT] & PRO_STORED) {
        take_part(self, &self->literals, size);
        fault = add_literals(self, size, false, &sum);
    } else {
        fault = run_commands(self, header, size, &sum);
    }
    return fault || sum == header[PRO_CHECK_AT] ? fault : bad_block;
}

const char *mf_decode_dd_pro(const mf_decoding *decoding, mf_sink *out)
{
    return expand_blocks(decoding, out, PRO_REACH, expand_pro_block);
}
