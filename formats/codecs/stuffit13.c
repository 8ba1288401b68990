/* StuffIt's method 13: matches in a window, with one code after a literal and another after a
 * match. */
#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"
#include "formats/codecs/stuffit.h"
#include "formats/codecs/stuffit_tables.h"

enum {
    REACH = 64 * 1024,

    /* The first byte has the number of a preset in its high half, or else these. */
    SHARES_CODE = 0x08,
    DISTANCES_MASK = 0x07,
    FEWEST_DISTANCES = 10,

    /* The symbols that give lengths. Those below these are one less than a length. */
    META_UNUSED = 31,
    META_LONGER,
    META_SHORTER,
    META_FEW,
    META_SEVERAL,
    META_MANY,

    FIRST_MATCH = 256,
    SHORTEST_MATCH = 3,
    LONG_MATCH = 318,
    LONGER_MATCH,
    END_SYMBOL,
    SHORTEST_LONG_MATCH = 65
};

typedef struct codes {
    mf_prefix_code after_literal, after_match, distance;
} codes;

static bool read_lengths(mf_bits *bits, const mf_prefix_code *meta, uint8_t *lengths, size_t count)
{
    int32_t length = 0;
    for (size_t done = 0; done < count;) {
        const uint32_t symbol = mf_lsb_symbol(bits, meta);
        const size_t copies = symbol == META_FEW       ? 1 + mf_lsb(bits, 1)
                              : symbol == META_SEVERAL ? 3 + mf_lsb(bits, 3)
                              : symbol == META_MANY    ? 11 + mf_lsb(bits, 6)
                                                       : 1;
        if (symbol <= META_UNUSED)
            length = symbol == META_UNUSED ? -1 : (int32_t)symbol + 1;
        length += (symbol == META_LONGER) - (symbol == META_SHORTER);
        if (symbol == MF_NO_SYMBOL || copies > count - done || length > MF_LONGEST_WORD)
            return false;
        memset(lengths + done, length > 0 ? length : 0, copies);
        done += copies;
    }
    return true;
}

static bool read_all_lengths(mf_bits *bits, uint32_t header, mf_sit13_lengths *lengths)
{
    mf_prefix_code meta;
    mf_prefix_begin(&meta);
    for (uint32_t symbol = 0; symbol < MF_SIT13_META_SYMBOLS; symbol++)
        mf_prefix_add(&meta, symbol, mf_sit13_meta_words[symbol], mf_sit13_meta_lengths[symbol]);
    mf_prefix_finish(&meta, MF_LSB_FIRST);

    if (!read_lengths(bits, &meta, lengths->after_literal, MF_SIT13_SYMBOLS))
        return false;
    if (header & SHARES_CODE)
        memcpy(lengths->after_match, lengths->after_literal, MF_SIT13_SYMBOLS);
    else if (!read_lengths(bits, &meta, lengths->after_match, MF_SIT13_SYMBOLS))
        return false;
    return read_lengths(bits, &meta, lengths->distance,
                        FEWEST_DISTANCES + (header & DISTANCES_MASK));
}

static bool read_codes(mf_bits *bits, codes *self)
{
    const uint32_t header = mf_lsb(bits, 8);
    const uint32_t preset = header >> 4;
    mf_sit13_lengths stated = {0};
    if (preset ? preset > MF_SIT13_PRESETS : !read_all_lengths(bits, header, &stated))
        return false;
    const mf_sit13_lengths *lengths = preset ? &mf_sit13_presets[preset - 1] : &stated;
    return mf_prefix_from_lengths(&self->after_literal, MF_LSB_FIRST, lengths->after_literal,
                                  MF_SIT13_SYMBOLS) &&
           mf_prefix_from_lengths(&self->after_match, MF_LSB_FIRST, lengths->after_match,
                                  MF_SIT13_SYMBOLS) &&
           mf_prefix_from_lengths(&self->distance, MF_LSB_FIRST, lengths->distance,
                                  MF_SIT13_MOST_DISTANCES);
}

static const char *expand(mf_bits bits, const codes *self, mf_history history)
{
    const mf_prefix_code *code = &self->after_literal;
    uint32_t symbol = 0;
    while (mf_history_wants(&history)) {
        mf_bits_fill(&bits, MF_LSB_FIRST);
        symbol = mf_lsb_symbol(&bits, code);
        if (symbol < FIRST_MATCH && !mf_bits_overrun(&bits)) {
            mf_history_put(&history, symbol);
            code = &self->after_literal;
            continue;
        }
        uint32_t length = symbol - FIRST_MATCH + SHORTEST_MATCH;
        if (symbol >= END_SYMBOL)
            break;
        if (symbol >= LONG_MATCH)
            length = SHORTEST_LONG_MATCH + mf_lsb(&bits, symbol == LONG_MATCH ? 10 : 15);

        /* This is how many bits there are in one less than the distance. The highest is a 1. */
        symbol = mf_lsb_symbol(&bits, &self->distance);
        if (symbol == MF_NO_SYMBOL)
            break;
        const uint32_t distance = (1U << symbol >> 1) + mf_lsb(&bits, symbol - (symbol > 0)) + 1;
        if (mf_bits_overrun(&bits))
            break;
        mf_history_copy(&history, distance, length);
        code = &self->after_match;
    }
    mf_history_close(history);
    return mf_bits_overrun(&bits) ? MF_CUT_SHORT : symbol == MF_NO_SYMBOL ? MF_NO_SUCH_CODE : NULL;
}

const char *mf_decode_stuffit13(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    codes self;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    if (!read_codes(&bits, &self))
        return mf_bits_overrun(&bits) ? MF_CUT_SHORT : MF_BAD_CODES;
    return expand(bits, &self, mf_history_open_filled(decoding, out, REACH, 0));
}
