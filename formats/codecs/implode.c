/* ZIP's implode: matches and literals in prefix codes that hold for the whole member. */
#include "formats/codecs/history.h"
#include "formats/codecs/pkzip.h"
#include "formats/codecs/prefix.h"

enum {
    LITERALS = 256,
    SYMBOLS = 64, /* of lengths, and of distances */
    REACH = 8192
};

static bool read_code(mf_prefix_code *code, mf_bits *bits, size_t count)
{
    uint8_t lengths[LITERALS];
    size_t filled = 0;
    for (uint32_t groups = mf_lsb(bits, 8) + 1; groups; groups--) {
        const uint32_t length = mf_lsb(bits, 4) + 1;
        const size_t copies = mf_lsb(bits, 4) + 1;
        if (copies > count - filled)
            return false;
        memset(lengths + filled, (int)length, copies);
        filled += copies;
    }
    if (filled < count || !mf_prefix_from_lengths(code, MF_LSB_FIRST, lengths, count))
        return false;
    /* Every bit of a word is inverted. */
    for (size_t i = 0; i < code->node_count; i++) {
        const uint16_t zero = code->nodes[i][0];
        code->nodes[i][0] = code->nodes[i][1];
        code->nodes[i][1] = zero;
    }
    mf_prefix_finish(code, MF_LSB_FIRST);
    return true;
}

const char *mf_decode_implode(const mf_decoding *decoding, mf_sink *out)
{
    const bool codes_literals = decoding->parameter & MF_IMPLODE_CODES_LITERALS;
    const uint32_t low_bits = decoding->parameter & MF_IMPLODE_WIDE ? 7 : 6;
    const uint32_t shortest = codes_literals ? 3 : 2;
    mf_stream in;
    mf_prefix_code literals;
    mf_prefix_code lengths;
    mf_prefix_code distances;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits start = mf_bits_open(&in);
    if ((codes_literals && !read_code(&literals, &start, LITERALS)) ||
        !read_code(&lengths, &start, SYMBOLS) || !read_code(&distances, &start, SYMBOLS))
        return MF_BAD_CODES;

    mf_bits bits = start;
    mf_history history = mf_history_open_filled(decoding, out, REACH, 0);
    bool is_sound = true;
    while (is_sound && mf_history_wants(&history)) {
        mf_bits_fill(&bits, MF_LSB_FIRST);
        if (mf_lsb(&bits, 1)) {
            const uint32_t byte =
                codes_literals ? mf_lsb_symbol(&bits, &literals) : mf_lsb(&bits, 8);
            is_sound = byte != MF_NO_SYMBOL && !mf_bits_overrun(&bits);
            if (is_sound)
                mf_history_put(&history, byte);
            continue;
        }
        const uint32_t low = mf_lsb(&bits, low_bits);
        const uint32_t high = mf_lsb_symbol(&bits, &distances);
        const uint32_t length = mf_lsb_symbol(&bits, &lengths);
        const uint32_t more = length == SYMBOLS - 1 ? mf_lsb(&bits, 8) : 0;
        is_sound =
            high != MF_NO_SYMBOL && length != MF_NO_SYMBOL && !mf_bits_overrun(&bits) &&
            mf_history_copy(&history, (high << low_bits) + low + 1, length + more + shortest);
    }
    mf_history_close(history);
    return is_sound ? NULL : mf_bits_overrun(&bits) ? MF_CUT_SHORT : MF_NO_SUCH_CODE;
}
