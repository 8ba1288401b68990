/* ZIP's shrink: an LZW that frees the leaves of its table, and uses their codes again. A code may
 * be the prefix of another while it is free, so strings are spelt afresh from their pairs. */
#include "formats/codecs/history.h"
#include "formats/codecs/pkzip.h"

enum {
    NARROWEST = 9,
    WIDEST = 13,
    CODES = 1 << WIDEST,
    CONTROL = 256,
    WIDEN = 1,
    FREE_LEAVES = 2
};

typedef struct table {
    uint16_t prefix[CODES];
    uint8_t last[CODES];
    bool is_used[CODES];
    uint32_t lowest_free, end; /* no code from `end` on is used */
    uint32_t previous;         /* the last code, or CONTROL at the start */
    uint8_t first;             /* of its string */
} table;

static void free_leaves(table *self)
{
    bool is_prefix[CODES] = {0};
    for (size_t code = CONTROL + 1; code < self->end; code++)
        is_prefix[self->prefix[code]] |= self->is_used[code];
    for (size_t code = CONTROL + 1; code < self->end; code++)
        self->is_used[code] &= is_prefix[code];
    while (self->end > CONTROL + 1 && !self->is_used[self->end - 1])
        self->end--;
    self->lowest_free = CONTROL + 1;
}

/* Defines a code before the next string is known, since that may use it. CONTROL if none is free.
 */
static uint32_t define(table *self)
{
    while (self->lowest_free < CODES && self->is_used[self->lowest_free])
        self->lowest_free++;
    const uint32_t code = self->lowest_free;
    if (code == CODES || self->previous == CONTROL)
        return CONTROL;
    self->prefix[code] = (uint16_t)self->previous;
    self->last[code] = self->first;
    self->is_used[code] = true;
    self->end += code == self->end;
    return code;
}

static bool add_string(table *self, uint32_t code, mf_history *history)
{
    const uint32_t defined = define(self);
    if (code > CONTROL && !self->is_used[code])
        return false;
    self->previous = code;
    uint8_t string[CODES];
    size_t start = sizeof string;
    for (; code > CONTROL && start > 1; code = self->prefix[code])
        string[--start] = self->last[code];
    if (code > CONTROL)
        return false;
    self->last[defined] = self->first = string[--start] = (uint8_t)code;
    memcpy(mf_history_extend(history, sizeof string - start), string + start,
           sizeof string - start);
    return true;
}

const char *mf_decode_shrink(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    table strings = {.lowest_free = CONTROL + 1, .end = CONTROL + 1, .previous = CONTROL};
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    mf_history history = mf_history_open(decoding, out, 0);
    const char *fault = NULL;
    for (uint32_t width = NARROWEST; !fault && mf_history_wants(&history);) {
        const uint32_t code = mf_lsb(&bits, width);
        const uint32_t request = code == CONTROL ? mf_lsb(&bits, width) : 0;
        if (mf_bits_overrun(&bits))
            fault = MF_CUT_SHORT;
        else if (request == WIDEN && width < WIDEST)
            width++;
        else if (request == FREE_LEAVES)
            free_leaves(&strings);
        else if (code == CONTROL || !add_string(&strings, code, &history))
            fault = MF_NO_SUCH_CODE;
    }
    mf_history_close(history);
    return fault;
}
