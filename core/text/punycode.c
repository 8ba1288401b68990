#include "core/text/punycode.h"

#include <utf8proc.h>

#include "core/base/ascii.h"
#include "core/text/name.h"

#define PREFIX "xn--"
#define ESCAPED_ASCII "/\":*|\\?%<>"

enum {
    /* The parameters of RFC 3492. */
    BASE = 36,
    LEAST_THRESHOLD = 1,
    MOST_THRESHOLD = 26,
    SKEW = 38,
    DAMP = 700,
    FIRST_BIAS = 72,
    FIRST_CHARACTER = 0x80,

    LONGEST_NAME = 255,
    LAST_CHARACTER = 0x10FFFF,
    ESCAPE = 0x81, /* before a character that has had ESCAPE_SHIFT added */
    ESCAPE_SHIFT = 0x80,
    ESCAPE_ITSELF = 'y'
};

typedef struct characters {
    int32_t items[LONGEST_NAME];
    size_t count;
} characters;

static uint64_t next_bias(uint64_t delta, size_t count, bool is_first)
{
    uint64_t bias = 0;
    delta /= is_first ? DAMP : 2;
    for (delta += delta / count; delta > (BASE - LEAST_THRESHOLD) * MOST_THRESHOLD / 2;
         bias += BASE)
        delta /= BASE - LEAST_THRESHOLD;
    return bias + (BASE - LEAST_THRESHOLD + 1) * delta / (delta + SKEW);
}

static bool take_number(const char **text, uint64_t bias, uint64_t *number)
{
    *number = 0;
    for (uint64_t weight = 1, step = BASE; weight <= UINT32_MAX; step += BASE) {
        const char c = mf_lower(**text);
        if (!mf_is_letter(c) && !mf_is_digit(c))
            return false;
        ++*text;
        const uint64_t digit = (uint64_t)(mf_is_digit(c) ? c - '0' + 26 : c - 'a');
        const uint64_t threshold =
            step <= bias ? LEAST_THRESHOLD : mf_min(step - bias, MOST_THRESHOLD);
        *number += digit * weight;
        if (digit < threshold)
            return true;
        weight *= BASE - threshold;
    }
    return false;
}

/* Before the last hyphen is the ASCII. Each number after it inserts one other character. */
static bool decode(const char *text, characters *name)
{
    const char *hyphen = strrchr(text, '-');
    for (; hyphen && text <= hyphen; text++)
        if (text < hyphen)
            name->items[name->count++] = (uint8_t)*text;

    uint64_t character = FIRST_CHARACTER;
    for (uint64_t bias = FIRST_BIAS, at = 0, delta = 0; *text; at++) {
        if (!take_number(&text, bias, &delta))
            return false;
        bias = next_bias(delta, ++name->count, at == 0);
        character += (at + delta) / name->count;
        at = (at + delta) % name->count;
        if (character > LAST_CHARACTER || !utf8proc_codepoint_valid((int32_t)character))
            return false;
        memmove(name->items + at + 1, name->items + at,
                (name->count - 1 - (size_t)at) * sizeof *name->items);
        name->items[at] = (int32_t)character;
    }
    return true;
}

/* Most words decode to something, but seldom to what the dumper could have escaped. */
static bool unescape(const characters *name, mf_sink *out)
{
    for (size_t i = 0; i < name->count; i++) {
        int32_t c = name->items[i];
        if (c == ESCAPE && ++i < name->count) {
            c = name->items[i] == ESCAPE_ITSELF ? ESCAPE : name->items[i] - ESCAPE_SHIFT;
            if (c < 0 || (c >= ' ' && c != ESCAPE && c != 0x7F && !mf_is_one_of(c, ESCAPED_ASCII)))
                return false;
        } else if (c >= FIRST_CHARACTER && utf8proc_category(c) == UTF8PROC_CATEGORY_CC) {
            return false;
        }
        mf_sink_character(out, c);
    }
    return name->count > 0;
}

const char *mf_unpunycode(mf_job *job, const char *name)
{
    if (!mf_starts_with(name, PREFIX) || strlen(name) > LONGEST_NAME ||
        !mf_is_ascii(mf_bytes_of(name)))
        return name;
    characters decoded = {0};
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    if (decode(name + strlen(PREFIX), &decoded) && unescape(&decoded, out))
        return mf_buffer_keep_text(&text);
    mf_buffer_free(&text);
    return name;
}

void mf_unpunycode_path(mf_job *job, mf_record *record)
{
    const mf_path host = record->path;
    const char **parts = NULL;
    for (size_t i = 0; i < host.count; i++) {
        const char *meant = mf_unpunycode(job, host.parts[i]);
        if (meant == host.parts[i])
            continue;
        if (!parts && !(parts = mf_path_parts_copy(job, host)))
            return;
        parts[i] = meant;
    }
    if (!parts)
        return;
    record->path.parts = parts;
    record->stored_name = NULL;
    mf_mark_path_revised(record);
}
