/* Deflate64: Deflate with twice the window, two more distances and a longer longest match. */
#include "formats/codecs/history.h"
#include "formats/codecs/pkzip.h"
#include "formats/codecs/prefix.h"

enum {
    REACH = 65536,
    END_OF_BLOCK = 256,
    FIRST_LENGTH = 257,
    LONG_LENGTH = 285,
    SYMBOLS = 288,
    DISTANCES = 32,
    SHORTEST = 3
};

enum block_kind {
    STORED,
    FIXED,
    DYNAMIC
};

typedef struct codes {
    mf_prefix_code symbols, distances;
} codes;

static bool make_codes(codes *block, const uint8_t *lengths, size_t symbols, size_t distances)
{
    return mf_prefix_from_lengths(&block->symbols, MF_LSB_FIRST, lengths, symbols) &&
           mf_prefix_from_lengths(&block->distances, MF_LSB_FIRST, lengths + symbols, distances);
}

static bool make_fixed_codes(codes *block)
{
    uint8_t lengths[SYMBOLS + DISTANCES];
    for (size_t i = 0; i < sizeof lengths; i++)
        lengths[i] = i < 144 ? 8 : i < END_OF_BLOCK ? 9 : i < 280 ? 7 : i < SYMBOLS ? 8 : 5;
    return make_codes(block, lengths, SYMBOLS, DISTANCES);
}

static bool read_codes(codes *block, mf_bits *bits)
{
    enum {
        REPEAT = 16,
        FEW_ZEROS,
        MANY_ZEROS
    };
    static const uint8_t order[] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                    11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[SYMBOLS + DISTANCES] = {0};
    const size_t symbols = FIRST_LENGTH + mf_lsb(bits, 5);
    const size_t count = symbols + 1 + mf_lsb(bits, 5);
    for (size_t i = 0, stated = 4 + mf_lsb(bits, 4); i < stated; i++)
        lengths[order[i]] = (uint8_t)mf_lsb(bits, 3);
    mf_prefix_code *meta = &block->symbols;
    if (!mf_prefix_from_lengths(meta, MF_LSB_FIRST, lengths, sizeof order))
        return false;
    for (size_t at = 0, copies = 0; at < count; at += copies) {
        const uint32_t symbol = mf_lsb_symbol(bits, meta);
        copies = symbol < REPEAT       ? 1
                 : symbol < MANY_ZEROS ? 3 + mf_lsb(bits, symbol == REPEAT ? 2 : 3)
                                       : 11 + mf_lsb(bits, 7);
        if (symbol == MF_NO_SYMBOL || copies > count - at || (symbol == REPEAT && at == 0))
            return false;
        const uint32_t length = symbol < REPEAT ? symbol : symbol == REPEAT ? lengths[at - 1] : 0;
        memset(lengths + at, (int)length, copies);
    }
    return make_codes(block, lengths, symbols, count - symbols);
}

/* Symbols come in groups of 2^group_bits, each of which has one extra bit more than the last. */
MF_HOT uint32_t value_of(mf_bits *bits, uint32_t symbol, uint32_t group_bits)
{
    const uint32_t group = 1U << group_bits;
    if (symbol < 2 * group)
        return symbol;
    const uint32_t extra = (symbol >> group_bits) - 1;
    return ((group + symbol % group) << extra) + mf_lsb(bits, extra);
}

MF_HOT const char *expand_items(mf_bits *bits, mf_history *history, const codes *block)
{
    while (mf_history_wants(history)) {
        mf_bits_fill(bits, MF_LSB_FIRST);
        const uint32_t symbol = mf_lsb_symbol(bits, &block->symbols);
        if (symbol > LONG_LENGTH || mf_bits_overrun(bits))
            return MF_NO_SUCH_CODE;
        if (symbol < END_OF_BLOCK) {
            mf_history_put(history, symbol);
            continue;
        }
        if (symbol == END_OF_BLOCK)
            break;
        const uint32_t length =
            symbol == LONG_LENGTH ? mf_lsb(bits, 16) : value_of(bits, symbol - FIRST_LENGTH, 2);
        const uint32_t place = mf_lsb_symbol(bits, &block->distances);
        if (place == MF_NO_SYMBOL)
            return MF_NO_SUCH_CODE;
        const uint32_t distance = value_of(bits, place, 1) + 1;
        if (mf_bits_overrun(bits) || !mf_history_copy(history, distance, length + SHORTEST))
            return MF_TOO_FAR_BACK;
    }
    return NULL;
}

MF_HOT const char *copy_stored(mf_bits *bits, mf_history *history)
{
    mf_bits_align(bits, MF_LSB_FIRST);
    const uint32_t size = mf_lsb(bits, 16);
    if ((size ^ mf_lsb(bits, 16)) != UINT16_MAX)
        return "a stored block's size is not valid";
    for (size_t i = 0; i < size; i++) {
        const uint32_t byte = mf_lsb(bits, 8);
        if (mf_bits_overrun(bits))
            return MF_CUT_SHORT;
        mf_history_put(history, byte);
    }
    return NULL;
}

const char *mf_decode_deflate64(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    codes block;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    mf_history history = mf_history_open(decoding, out, REACH);
    const char *fault = NULL;
    for (bool is_last = false; !is_last && !fault && mf_history_wants(&history);) {
        is_last = mf_lsb(&bits, 1);
        const uint32_t kind = mf_lsb(&bits, 2);
        if (kind == STORED) {
            fault = copy_stored(&bits, &history);
            continue;
        }
        mf_bits tables = bits;
        const bool has_codes = kind == FIXED ? make_fixed_codes(&block)
                                             : kind == DYNAMIC && read_codes(&block, &tables);
        bits = tables;
        fault = has_codes ? expand_items(&bits, &history, &block) : MF_BAD_CODES;
    }
    mf_history_close(history);
    return fault && mf_bits_overrun(&bits) ? MF_CUT_SHORT : fault;
}
