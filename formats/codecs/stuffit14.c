/* StuffIt's method 14, which installers use: blocks of matches, each with two codes of its own. */
#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"
#include "formats/codecs/stuffit.h"

enum {
    REACH = 256 * 1024,
    FIRST_MATCH = 256,
    LENGTHS = 52,
    SYMBOLS = FIRST_MATCH + LENGTHS,
    DISTANCES = 75,
    SHORTEST_MATCH = 4,
    SHORTEST_REPEAT = 3,
    DEEPEST_CODE = 4 /* a code's lengths may be in a code, whose lengths may be, and so on */
};

typedef struct word {
    uint16_t length, symbol;
} word;

/* The numbers from `base` that so many further bits choose among. */
typedef struct span {
    uint32_t base, width;
} span;

typedef struct decoder {
    mf_prefix_code items, distances;
    span length_spans[LENGTHS], distance_spans[DISTANCES];
} decoder;

static void swap(word *a, word *b)
{
    const word kept = *a;
    *a = *b;
    *b = kept;
}

/* Words of one length are given out in the order in which this very quicksort leaves them. */
static void sort_by_length(word *words, size_t count)
{
    if (count < 2)
        return;
    size_t high = count;
    for (size_t low = 0;; swap(&words[low], &words[high])) {
        do
            low++;
        while (low < count && words[low].length < words[0].length);
        do
            high--;
        while (high > 0 && words[high].length > words[0].length);
        if (low >= high)
            break;
    }
    swap(&words[0], &words[high]);
    sort_by_length(words, high);
    sort_by_length(words + high + 1, count - high - 1);
}

static bool make_code(mf_prefix_code *code, word *words, size_t count)
{
    sort_by_length(words, count);
    mf_prefix_begin(code);
    uint64_t next = 0;
    for (size_t i = 0; i < count; i++) {
        next <<= i ? words[i].length - words[i - 1].length : 0;
        if (words[i].length &&
            !mf_prefix_add(code, words[i].symbol, (uint32_t)next++, words[i].length))
            return false;
    }
    mf_prefix_finish(code, MF_LSB_FIRST);
    return true;
}

static uint32_t read_value(mf_bits *bits, const mf_prefix_code *code, uint32_t width)
{
    return code ? mf_lsb_symbol(bits, code) : mf_lsb(bits, width);
}

/* Until it is made, `code` serves for the code that its lengths are in. */
static bool read_code(mf_bits *bits, mf_prefix_code *code, size_t count, uint32_t depth)
{
    const bool has_unused = mf_lsb(bits, 1);
    const uint32_t width = 2 + mf_lsb(bits, 2);
    const uint32_t shortest = 1 + mf_lsb(bits, 3);
    const uint32_t repeat = (1U << width) - 1;
    const mf_prefix_code *values = mf_lsb(bits, 2) & 1 ? code : NULL;
    if (values && (depth == DEEPEST_CODE || !read_code(bits, code, repeat + 1, depth + 1)))
        return false;

    word words[SYMBOLS];
    for (uint16_t done = 0; done < count;) {
        const uint32_t value = read_value(bits, values, width);
        uint32_t length = has_unused && value == repeat - 1 ? 0 : value + shortest;
        size_t copies = 1;
        if (value == repeat) {
            length = done ? words[done - 1].length : UINT32_MAX;
            copies = SHORTEST_REPEAT + read_value(bits, values, width);
        }
        if (length > MF_LONGEST_WORD || copies > count - done)
            return false;
        for (; copies; copies--, done++)
            words[done] = (word){(uint16_t)length, done};
    }
    mf_bits_align(bits, MF_LSB_FIRST);
    return make_code(code, words, count);
}

/* After the first `plain`, every fourth span takes one more bit. */
static void lay_out_spans(span *spans, uint32_t count, uint32_t base, uint32_t plain)
{
    for (uint32_t i = 0; i < count; i++) {
        spans[i] = (span){base, i < plain ? 0 : (i - plain) / 4 + 1};
        base += 1U << spans[i].width;
    }
}

static const char *expand_block(decoder *self, mf_bits *bits, mf_history *history)
{
    mf_lsb(bits, 32); /* the packed size */
    uint32_t left = mf_lsb(bits, 32);
    if (!read_code(bits, &self->items, SYMBOLS, 0) ||
        !read_code(bits, &self->distances, DISTANCES, 0))
        return MF_BAD_CODES;
    while (left && mf_history_wants(history)) {
        const uint32_t symbol = mf_lsb_symbol(bits, &self->items);
        if (symbol == MF_NO_SYMBOL || mf_bits_overrun(bits))
            return MF_NO_SUCH_CODE;
        if (symbol < FIRST_MATCH) {
            mf_history_put(history, symbol);
            left--;
            continue;
        }
        const span lengths = self->length_spans[symbol - FIRST_MATCH];
        const uint32_t length = (uint32_t)mf_min(lengths.base + mf_lsb(bits, lengths.width), left);
        const uint32_t far = mf_lsb_symbol(bits, &self->distances);
        if (far == MF_NO_SYMBOL)
            return MF_NO_SUCH_CODE;
        const span distances = self->distance_spans[far];
        const uint32_t distance = distances.base + mf_lsb(bits, distances.width);
        if (distance > REACH || mf_bits_overrun(bits) ||
            !mf_history_copy(history, distance, length))
            return MF_TOO_FAR_BACK;
        left -= length;
    }
    mf_bits_align(bits, MF_LSB_FIRST);
    return NULL;
}

const char *mf_decode_stuffit14(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    decoder self;
    lay_out_spans(self.length_spans, LENGTHS, SHORTEST_MATCH, 8);
    lay_out_spans(self.distance_spans, DISTANCES, 1, 7);
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    mf_history history = mf_history_open_filled(decoding, out, REACH, 0);
    const char *fault = NULL;
    for (uint32_t blocks = mf_lsb(&bits, 16); blocks && !fault && mf_history_wants(&history);
         blocks--)
        fault = expand_block(&self, &bits, &history);
    mf_history_close(history);
    return mf_bits_overrun(&bits) ? MF_CUT_SHORT : fault;
}
