#include "formats/codecs/compact_pro.h"

#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"

enum {
    ESCAPE = 0x81,
    RUN = 0x82,

    REACH = 8192,
    LITERALS = 256,
    LENGTHS = 64,
    DISTANCES = 128,
    LOW_DISTANCE_BITS = 6,
    LITERAL_COST = 2,
    MATCH_COST = 3
};

/* A sink that expands runs, and closes when the fork is full. */
typedef struct runs {
    mf_sink sink;
    mf_history history;
    uint64_t size;
    enum {
        PLAIN,
        AFTER_ESCAPE,
        AFTER_RUN
    } state;
    uint8_t last;
} runs;

static void add_plain(runs *self, const uint8_t *bytes, size_t size)
{
    if (size == 0)
        return;
    memcpy(mf_history_extend(&self->history, size), bytes, size);
    self->last = bytes[size - 1];
}

/* Returns how many of the bytes it has used. */
static size_t expand_some(runs *self, const uint8_t *bytes, size_t size)
{
    static const uint8_t marks[] = {ESCAPE, RUN};
    if (self->state == AFTER_RUN) {
        if (*bytes == 0)
            add_plain(self, marks, sizeof marks);
        else
            memset(mf_history_extend(&self->history, *bytes - 1U), self->last, *bytes - 1U);
        self->state = PLAIN;
        return 1;
    }
    if (self->state == AFTER_ESCAPE) {
        self->state = *bytes == RUN ? AFTER_RUN : PLAIN;
        add_plain(self, marks, self->state == PLAIN);
        return self->state == AFTER_RUN;
    }
    const uint8_t *escape = memchr(bytes, ESCAPE, size);
    const size_t count = escape ? (size_t)(escape - bytes) : size;
    /* A fork's last byte is plain, whatever follows it. */
    if (escape && mf_history_size(self->history) + count + 1 != self->size)
        self->state = AFTER_ESCAPE;
    add_plain(self, bytes, count + (escape && self->state == PLAIN));
    return count + (escape != NULL);
}

static bool expand_runs(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    runs *self = (runs *)sink;
    for (size_t at = 0; at < size && mf_history_wants(&self->history);)
        at += expand_some(self, bytes + at, (size_t)mf_min(size - at, MF_LONGEST_ITEM));
    return mf_history_wants(&self->history);
}

typedef struct codes {
    mf_prefix_code literal, length, distance;
} codes;

static bool read_code(mf_prefix_code *code, mf_bits *bits, size_t most)
{
    uint8_t lengths[LITERALS];
    const size_t count = 2 * (size_t)mf_msb(bits, 8);
    if (count > most)
        return false;
    for (size_t i = 0; i < count; i++)
        lengths[i] = (uint8_t)mf_msb(bits, 4);
    return mf_prefix_from_lengths(code, MF_MSB_FIRST, lengths, count);
}

MF_HOT const char *expand_items(mf_bits *bits, mf_history *history, const codes *block,
                                uint32_t most)
{
    for (uint32_t cost = 0; cost < most && mf_history_wants(history);) {
        mf_bits_fill(bits, MF_MSB_FIRST);
        if (mf_msb(bits, 1)) {
            const uint32_t byte = mf_msb_symbol(bits, &block->literal);
            if (byte == MF_NO_SYMBOL || mf_bits_overrun(bits))
                return MF_NO_SUCH_CODE;
            mf_history_put(history, byte);
            cost += LITERAL_COST;
            continue;
        }
        const uint32_t length = mf_msb_symbol(bits, &block->length);
        const uint32_t high = mf_msb_symbol(bits, &block->distance);
        const uint32_t distance = high << LOW_DISTANCE_BITS | mf_msb(bits, LOW_DISTANCE_BITS);
        if (length == MF_NO_SYMBOL || high == MF_NO_SYMBOL || mf_bits_overrun(bits))
            return MF_NO_SUCH_CODE;
        mf_history_copy(history, distance ? distance : REACH, length);
        cost += MATCH_COST;
    }
    return NULL;
}

/* Nothing states the size of this stage, so it runs until `out` closes or something goes wrong. */
static const char *expand_lzh(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    codes block;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    const mf_decoding endless = {.size = UINT64_MAX, .is_partial = decoding->is_partial};
    mf_history history = mf_history_open_filled(&endless, out, REACH, 0);
    const char *fault = NULL;
    while (!fault && mf_history_wants(&history)) {
        mf_bits tables = bits;
        const bool has_codes = read_code(&block.literal, &tables, LITERALS) &&
                               read_code(&block.length, &tables, LENGTHS) &&
                               read_code(&block.distance, &tables, DISTANCES);
        const uint64_t start = mf_bits_offset(&tables);
        bits = tables;
        fault =
            has_codes ? expand_items(&bits, &history, &block, decoding->parameter) : MF_BAD_CODES;
        if (fault && mf_bits_overrun(&bits))
            fault = MF_CUT_SHORT;
        /* The packer wrote 16-bit words, and one to spare. */
        mf_bits_align(&bits, MF_MSB_FIRST);
        mf_msb(&bits, (mf_bits_offset(&bits) - start) % 2 ? 24 : 16);
    }
    mf_history_close(history);
    return out->closed ? NULL : fault;
}

const char *mf_decode_compact_pro(const mf_decoding *decoding, mf_sink *out)
{
    static const mf_sink_type type = {.write = expand_runs};
    runs stage = {.sink = {.type = &type, .job = out->job},
                  .history = mf_history_open(decoding, out, 0),
                  .size = decoding->size};
    const char *fault = NULL;
    if (decoding->parameter)
        fault = expand_lzh(decoding, &stage.sink);
    else
        mf_source_pour(decoding->packed, 0, decoding->packed->size, &stage.sink);
    mf_history_close(stage.history);
    return fault;
}
