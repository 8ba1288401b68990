/* StuffIt's method 5, which is LHarc's -lh1-: matches in a window, in an adaptive Huffman code. */
#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"
#include "formats/codecs/stuffit.h"

enum {
    REACH = 4096,
    FIRST_MATCH = 256,
    SHORTEST_MATCH = 3,
    SYMBOLS = 314,
    SLOTS = 2 * SYMBOLS - 1,
    ROOT = SLOTS - 1,
    HEAVIEST = 0x8000,
    LOW_DISTANCE_BITS = 6
};

/* What the window starts with. */
typedef enum filling {
    ZEROS,
    SPACES,
    PATTERN
} filling;

typedef struct slot {
    uint16_t weight;
    uint16_t content; /* the slot of the first of two children, or SLOTS plus a symbol */
} slot;

/* The slots are in order of weight. */
typedef struct tree {
    slot slots[SLOTS];
    uint16_t holder[SLOTS + SYMBOLS]; /* the slot that has each child or symbol */
} tree;

static void place(tree *self, size_t at, slot contents)
{
    self->slots[at] = contents;
    self->holder[contents.content] = (uint16_t)at;
    if (contents.content < SLOTS)
        self->holder[contents.content + 1] = (uint16_t)at;
}

/* The leaves are in the first slots. */
static void join_leaves(tree *self)
{
    slot *slots = self->slots;
    for (size_t count = SYMBOLS, child = 0; count < SLOTS; count++, child += 2) {
        const slot node = {(uint16_t)(slots[child].weight + slots[child + 1].weight),
                           (uint16_t)child};
        size_t at = count;
        for (; slots[at - 1].weight > node.weight; at--)
            slots[at] = slots[at - 1];
        slots[at] = node;
    }
    for (size_t at = 0; at < SLOTS; at++)
        place(self, at, slots[at]);
}

static void halve_weights(tree *self)
{
    size_t count = 0;
    for (size_t at = 0; at < SLOTS; at++) {
        const slot leaf = self->slots[at];
        if (leaf.content >= SLOTS)
            self->slots[count++] = (slot){(uint16_t)((leaf.weight + 1) / 2), leaf.content};
    }
    join_leaves(self);
}

static uint32_t read_symbol(tree *self, mf_bits *bits)
{
    uint32_t leaf = self->slots[ROOT].content;
    while (leaf < SLOTS)
        leaf = self->slots[leaf + mf_msb(bits, 1)].content;

    if (self->slots[ROOT].weight == HEAVIEST)
        halve_weights(self);
    for (size_t at = self->holder[leaf]; at != ROOT; at = self->holder[at]) {
        const slot heavier = {(uint16_t)(self->slots[at].weight + 1), self->slots[at].content};
        const size_t from = at;
        while (at + 1 < ROOT && self->slots[at + 1].weight < heavier.weight)
            at++;
        place(self, from, self->slots[at]);
        place(self, at, heavier);
    }
    self->slots[ROOT].weight++;
    return leaf - SLOTS;
}

static void make_distance_code(mf_prefix_code *code)
{
    static const uint8_t words_of_length[] = {0, 0, 0, 1, 3, 8, 12, 24, 16};
    uint8_t lengths[REACH >> LOW_DISTANCE_BITS];
    size_t count = 0;
    for (size_t length = 0; length < sizeof words_of_length; count += words_of_length[length++])
        memset(lengths + count, (int)length, words_of_length[length]);
    mf_prefix_from_lengths(code, MF_MSB_FIRST, lengths, count);
}

/* Over spaces: 18 zeros, 13 of each byte, the bytes rising, the bytes falling, and 128 zeros. */
static void draw_pattern(uint8_t *window)
{
    enum {
        LEADING = 18,
        COPIES = 13,
        TURN = LEADING + 256 * COPIES + 256
    };
    memset(window, 0, TURN + 256 + 128);
    for (size_t byte = 0; byte < 256; byte++) {
        memset(window + LEADING + byte * COPIES, (int)byte, COPIES);
        window[TURN - 256 + byte] = window[TURN + 255 - byte] = (uint8_t)byte;
    }
}

static const char *expand(const mf_decoding *decoding, filling before, mf_sink *out)
{
    tree self;
    for (size_t symbol = 0; symbol < SYMBOLS; symbol++)
        self.slots[symbol] = (slot){1, (uint16_t)(SLOTS + symbol)};
    join_leaves(&self);
    mf_prefix_code distances;
    make_distance_code(&distances);

    mf_stream in;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    mf_history history = mf_history_open_filled(decoding, out, REACH, before == ZEROS ? 0 : ' ');
    if (before == PATTERN && mf_history_wants(&history))
        draw_pattern(history.oldest);
    while (mf_history_wants(&history)) {
        const uint32_t symbol = read_symbol(&self, &bits);
        const uint32_t high = symbol < FIRST_MATCH ? 0 : mf_msb_symbol(&bits, &distances);
        const uint32_t low = symbol < FIRST_MATCH ? 0 : mf_msb(&bits, LOW_DISTANCE_BITS);
        if (mf_bits_overrun(&bits))
            break;
        if (symbol < FIRST_MATCH)
            mf_history_put(&history, symbol);
        else
            mf_history_copy(&history, (high << LOW_DISTANCE_BITS) + low + 1,
                            symbol - FIRST_MATCH + SHORTEST_MATCH);
    }
    mf_history_close(history);
    return mf_bits_overrun(&bits) ? MF_CUT_SHORT : NULL;
}

static uint32_t crc_of_trial(mf_job *job, mf_source *packed, uint64_t size, filling before)
{
    mf_summer summer = mf_summing(job, NULL, mf_crc16_arc, 0);
    expand(&(mf_decoding){.packed = packed, .size = size}, before, &summer.sink);
    return summer.sum;
}

/* Accounts differ on what the window starts with. Where that matters, the CRC settles it. */
const char *mf_decode_lzah(const mf_decoding *decoding, mf_sink *out)
{
    mf_source *packed = decoding->packed;
    const uint64_t start = mf_min(decoding->size, REACH);
    const bool has_pattern =
        crc_of_trial(out->job, packed, start, PATTERN) !=
            crc_of_trial(out->job, packed, start, SPACES) &&
        crc_of_trial(out->job, packed, decoding->size, PATTERN) == decoding->parameter;
    return expand(decoding, has_pattern ? PATTERN : SPACES, out);
}

const char *mf_decode_lzhuf(const mf_decoding *decoding, mf_sink *out)
{
    return expand(decoding, ZEROS, out);
}
