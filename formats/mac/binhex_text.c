#include "formats/mac/binhex_text.h"

#include <pthread.h>

#include "core/io/stream.h"

enum {
    LINE_LENGTH = 64,
    LONGEST_PIECE = 1024, /* longer lines are taken in pieces */
    BLOCK_SIZE = 8192,
    FULL_ENOUGH = LINE_LENGTH - 4,
    SHORTEST_HEADER = 30, /* in characters */

    /* Classes of character, above the 64 values. */
    SPACE = 0x40,
    LINE_END = 0x41,
    COLON = 0x42,
    STRANGER = 0x43,
    TEXT_END = 0x44
};

static const char alphabet[] = "!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr";

static uint8_t classes[256];
static pthread_once_t classes_once = PTHREAD_ONCE_INIT;

static void make_classes(void)
{
    memset(classes, STRANGER, sizeof classes);
    for (uint8_t value = 0; alphabet[value]; value++)
        classes[(uint8_t)alphabet[value]] = value;
    classes[' '] = classes['\t'] = SPACE;
    classes['\r'] = classes['\n'] = LINE_END;
    classes[':'] = COLON;
}

typedef struct decoder {
    mf_stream in;
    uint8_t values[BLOCK_SIZE + LONGEST_PIECE + 4];
    size_t count;
    mf_binhex_lines lines;
    size_t width; /* of the first line, with its colon */
    bool is_in_gap;
    bool has_words; /* the last line has a space between two digits */
} decoder;

/* Adds the values of the rest of a line, and returns the class of what ended it. */
static uint8_t take_line(decoder *self)
{
    mf_stream *in = &self->in;
    const size_t start = self->count;
    const size_t limit = start + LONGEST_PIECE;
    self->has_words = false;
    bool follows_space = false;
    while (self->count < limit) {
        if (!mf_stream_fill(in))
            return TEXT_END;
        const uint8_t *text = in->next;
        uint8_t *values = self->values + self->count;
        const size_t most = (size_t)mf_min((uint64_t)(in->end - text), limit - self->count);
        size_t taken = 0;
        for (; taken < most && classes[text[taken]] < SPACE; taken++)
            values[taken] = classes[text[taken]];
        self->has_words |= taken && follows_space;
        self->count += taken;
        in->next += taken;
        follows_space = taken < most && self->count > start;
        if (taken < most && classes[*in->next++] != SPACE)
            return classes[text[taken]];
    }
    return SPACE;
}

/* Passes on whole groups of four values; at the end, the odd ones too. */
static void pass_on(decoder *self, mf_sink *out, bool is_last)
{
    uint8_t bytes[sizeof self->values];
    const size_t groups = (self->count + (is_last ? 3 : 0)) / 4;
    memset(self->values + self->count, 0, 3);
    for (size_t i = 0; i < groups; i++) {
        const uint8_t *v = self->values + 4 * i;
        bytes[3 * i] = (uint8_t)(v[0] << 2 | v[1] >> 4);
        bytes[3 * i + 1] = (uint8_t)(v[1] << 4 | v[2] >> 2);
        bytes[3 * i + 2] = (uint8_t)(v[2] << 6 | v[3]);
    }
    mf_sink_write(out, bytes, is_last ? self->count * 3 / 4 : groups * 3);
    const size_t odd = is_last ? 0 : self->count % 4;
    memmove(self->values, self->values + self->count - odd, odd);
    self->count = odd;
}

static void finish_line_end(mf_stream *in)
{
    if (in->next[-1] == '\r' && mf_stream_fill(in) && *in->next == '\n')
        in->next++;
}

/* Returns how many characters it had that are not blank. */
static size_t skip_line(mf_stream *in)
{
    size_t count = 0;
    for (int32_t byte; (byte = mf_stream_byte(in)) != MF_STREAM_END && classes[byte] != LINE_END;)
        count += byte > ' ';
    return count;
}

static bool is_rule(const uint8_t *values, size_t size)
{
    enum {
        PERIOD = 2 /* as in -+-+- */
    };
    return size <= PERIOD || memcmp(values, values + PERIOD, size - PERIOD) == 0;
}

/* Whether a line of nothing but digits, from `start` on, belongs to the file. */
static bool is_data(const decoder *self, size_t start, uint8_t ending)
{
    const uint8_t *values = self->values + start;
    const size_t size = self->count - start;
    if (self->lines == MF_ANY_LINES)
        return !self->is_in_gap || size >= FULL_ENOUGH;
    if (ending == COLON || !self->width)
        return !self->has_words;
    if (size == 0 || self->has_words)
        return false;
    const bool is_full = size == self->width || size + 1 == self->width;
    if (self->lines == MF_EVEN_LINES)
        return is_full && !is_rule(values, size);
    if (self->is_in_gap)
        return (is_full || size >= FULL_ENOUGH) && !is_rule(values, size);
    return size == 1 || values[0] != classes['-'] || !is_rule(values, size);
}

uint64_t mf_binhex_unarmour(mf_source *text, uint64_t offset, mf_binhex_lines lines, mf_sink *out)
{
    pthread_once(&classes_once, make_classes);
    decoder self;
    self.count = self.width = 0;
    self.lines = lines;
    self.is_in_gap = false;
    mf_stream_open(&self.in, out->job, text, offset);
    uint64_t end = 0;
    while (!end && !out->closed && mf_stream_fill(&self.in)) {
        const size_t start = self.count;
        const uint8_t ending = take_line(&self);
        const uint64_t stop = mf_stream_offset(&self.in);
        self.is_in_gap = ending == STRANGER || !is_data(&self, start, ending);
        if (ending == LINE_END) {
            finish_line_end(&self.in);
        } else if (ending == COLON && lines != MF_ANY_LINES) {
            /* A word after the colon makes it a mail header; a long one, the next file. */
            const size_t rest = skip_line(&self.in);
            if (self.count == start && rest >= SHORTEST_HEADER)
                break;
            self.is_in_gap |= rest > 0;
        } else if (self.is_in_gap) {
            skip_line(&self.in);
        }
        if (self.is_in_gap)
            self.count = start;
        else if (ending == COLON)
            end = stop;
        if (!self.width)
            self.width = self.count + 1;
        if (self.count >= BLOCK_SIZE)
            pass_on(&self, out, false);
    }
    pass_on(&self, out, true);
    return end;
}

static size_t put_character(mf_armourer *self, char character, char *text)
{
    size_t size = 0;
    if (self->column == LINE_LENGTH) {
        text[size++] = '\n';
        self->column = 0;
    }
    text[size++] = character;
    self->column++;
    return size;
}

static bool armour(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_armourer *self = (mf_armourer *)sink;
    char text[BLOCK_SIZE + 4];
    size_t held = 0;
    for (size_t i = 0; i < size; i++) {
        self->bits = self->bits << 8 | bytes[i];
        for (self->bit_count += 8; self->bit_count >= 6; self->bit_count -= 6)
            held += put_character(self, alphabet[self->bits >> (self->bit_count - 6) & 0x3F],
                                  text + held);
        if (held >= BLOCK_SIZE || i + 1 == size) {
            mf_sink_write(self->next, text, held);
            held = 0;
        }
    }
    return !self->next->closed;
}

mf_armourer mf_binhex_armour(mf_sink *next)
{
    static const mf_sink_type type = {.write = armour};
    mf_sink_text(next, "(This file must be converted with BinHex 4.0)\n:");
    return (mf_armourer){.sink = {.type = &type, .job = next->job}, .next = next, .column = 1};
}

void mf_binhex_finish(mf_armourer *armourer)
{
    char text[2];
    if (armourer->bit_count)
        mf_sink_write(armourer->next, text,
                      put_character(armourer,
                                    alphabet[armourer->bits << (6 - armourer->bit_count) & 0x3F],
                                    text));
    mf_sink_write(armourer->next, text, put_character(armourer, ':', text));
    mf_sink_byte(armourer->next, '\n');
}
