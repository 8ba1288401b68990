/* Making one name obey a set of rules. */
#include <inttypes.h>
#include <stdio.h>
#include <utf8proc.h>

#include "core/base/ascii.h"
#include "core/text/name.h"

enum {
    LONGEST_EXTENSION = 5, /* with its full stop */
    ROOMY = 15             /* in shorter names the start matters more than the extension */
};

typedef struct fitter {
    const mf_name_rules *rules;
    const char *charset;
    bool avoids_percent; /* BagIt validators disagree on how to spell it */
} fitter;

static bool is_control(int32_t c)
{
    return c < ' ' || c == 0x7F;
}

static bool is_unportable(int32_t c)
{
    const utf8proc_category_t category = utf8proc_category(c);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP || (c & 0xFFFE) == 0xFFFE;
}

static bool is_legal(const fitter *self, int32_t c)
{
    const mf_name_rules *rules = self->rules;
    uint8_t bytes[MF_LONGEST_CHARACTER];
    if (c == MF_HARD_SPACE && rules->flags & MF_NAMES_SOFT_SPACES)
        return false;
    if (c > 0x7F)
        return c != MF_NUL_SYMBOL && !(rules->flags & MF_NAMES_PORTABLE && is_unportable(c)) &&
               mf_encode_character(self->charset, c, bytes) > 0;
    if (is_control(c))
        return rules->flags & MF_NAMES_CONTROLS;
    if (c == '.' && rules->dot)
        return true;
    return c != rules->separator && c != rules->dot && !mf_is_one_of(c, rules->forbidden) &&
           !(c == '%' && (self->avoids_percent || rules->flags & MF_NAMES_ESCAPED));
}

static int32_t in_case(const fitter *self, int32_t c)
{
    return self->rules->flags & MF_NAMES_UPPER_CASE && mf_is_letter(c) ? c & ~0x20 : c;
}

static int32_t filler_for(const mf_name_rules *rules, int32_t c)
{
    if (rules->flags & MF_NAMES_PRIVATE && c < ' ')
        return MF_PRIVATE_CONTROLS + c;
    if (rules->flags & MF_NAMES_PRIVATE && mf_is_one_of(c, MF_PRIVATE_SIGNS))
        return MF_FIRST_PRIVATE_SIGN + (int32_t)strcspn(MF_PRIVATE_SIGNS, (char[]){(char)c, 0});
    return rules->filler;
}

/* An accented letter falls back on the plain one. */
static int32_t substitute(const fitter *self, int32_t c)
{
    for (const char *swap = self->rules->swaps; swap && *swap; swap += 2)
        if (swap[0] == c)
            return swap[1];
    int32_t plain[2] = {0};
    const utf8proc_option_t options = UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK;
    if (utf8proc_decompose_char(c, plain, MF_COUNT(plain), options, NULL) == 1 &&
        mf_is_printable(plain[0]) && is_legal(self, plain[0]))
        return in_case(self, plain[0]);
    return filler_for(self->rules, c);
}

size_t mf_name_size(const char *charset, const char *name)
{
    uint8_t bytes[MF_LONGEST_CHARACTER];
    size_t size = 0;
    while (*name)
        size += mf_encode_character(charset, mf_next_character(&name), bytes);
    return size;
}

/* Adds legal characters for text up to `end`, while they fit in `room` bytes. */
static void add_legal(const fitter *self, mf_sink *out, const char *text, const char *end,
                      size_t room)
{
    while (text < end) {
        const int32_t c = in_case(self, mf_next_character(&text));
        char piece[8] = {0};
        if (is_legal(self, c))
            utf8proc_encode_char(c, (uint8_t *)piece);
        else if (self->rules->flags & MF_NAMES_ESCAPED && c < 0x80 && !self->avoids_percent)
            (void)snprintf(piece, sizeof piece, c == '%' ? "%%%%" : "%%%02x", (uint8_t)c);
        else
            utf8proc_encode_char(substitute(self, c), (uint8_t *)piece);
        const size_t size = mf_name_size(self->charset, piece);
        if (size > room)
            return;
        room -= size;
        mf_sink_text(out, piece);
    }
}

static bool is_device(const char *name)
{
    static const char *const devices[] = {"con",    "prn",     "aux", "nul",
                                          "conin$", "conout$", "com", "lpt"};
    size_t length = strcspn(name, ".");
    while (length && name[length - 1] == ' ')
        length--;
    for (size_t i = 0; i < MF_COUNT(devices); i++) {
        if (!mf_starts_with_letters(name, devices[i]))
            continue;
        const bool is_numbered = i >= MF_COUNT(devices) - 2;
        const char *rest = name + strlen(devices[i]);
        const int32_t digit = is_numbered ? mf_next_character(&rest) : '0';
        if (rest == name + length &&
            (mf_is_digit(digit) || digit == 0xB9 || digit == 0xB2 || digit == 0xB3))
            return true;
    }
    return false;
}

static bool needs_prefix(const mf_name_rules *rules, const char *name)
{
    return !*name || (rules->flags & MF_NAMES_LETTER_FIRST && !mf_is_letter(*name)) ||
           (rules->flags & MF_NAMES_PORTABLE && is_device(name));
}

/* Replaces a last character that some system would drop or misread. */
static void mend_ending(const mf_name_rules *rules, mf_buffer *name)
{
    const char *text = mf_buffer_text(name);
    const char *last = text + name->sink.size;
    while (last > text && (*--last & 0xC0) == 0x80)
        continue;
    const size_t kept = (size_t)(last - text);
    const int32_t c = mf_next_character(&last);
    const bool is_portable = rules->flags & MF_NAMES_PORTABLE;
    if ((c == ' ' && rules->flags & MF_NAMES_TRIMMED) ||
        (is_portable && (c == '.' || utf8proc_category(c) == UTF8PROC_CATEGORY_ZS)) ||
        (rules->flags & MF_NAMES_RELATIVE && (mf_same(text, ".") || mf_same(text, "..")))) {
        name->sink.size = kept;
        mf_sink_character(&name->sink, filler_for(rules, c));
    }
}

static bool is_plainly_legal(const fitter *self, const char *name, size_t most)
{
    size_t size = 0;
    for (; name[size]; size++)
        if (!mf_is_printable(name[size]) || !is_legal(self, name[size]) ||
            in_case(self, name[size]) != name[size])
            return false;
    return size <= most && !needs_prefix(self->rules, name) && !mf_is_one_of(name[size - 1], ". ");
}

const char *mf_fit_name(mf_job *job, const mf_name_rules *rules, const char *charset,
                        const char *name, size_t most, uint32_t number)
{
    const fitter self = {rules, charset, rules->flags & MF_NAMES_PORTABLE && job->options->bag};
    if (!number && is_plainly_legal(&self, name, most))
        return name;
    name = mf_same(charset, MF_UTF8) ? name : mf_composed(job, name);

    mf_buffer ending;
    mf_buffer_open(&ending, job);
    if (number)
        mf_sink_print(&ending.sink, "%c%" PRIu32, rules->filler, number);
    const char *end = name + strlen(name);
    const char *dot = strrchr(name, '.');
    const bool keeps_extension =
        dot && dot > name && end - dot <= LONGEST_EXTENSION && most >= ROOMY + ending.sink.size / 2;
    if (keeps_extension)
        add_legal(&self, &ending.sink, dot, end, most);

    mf_buffer fitted;
    mf_sink *out = mf_buffer_open(&fitted, job);
    for (bool has_prefix = false;; has_prefix = true) {
        const size_t taken = mf_name_size(charset, mf_buffer_text(&ending)) + has_prefix;
        out->size = 0;
        if (has_prefix)
            mf_sink_byte(out, rules->flags & MF_NAMES_LETTER_FIRST ? 'X' : (uint8_t)rules->filler);
        add_legal(&self, out, name, keeps_extension ? dot : end, most > taken ? most - taken : 0);
        mf_sink_bytes(out, mf_buffer_bytes(&ending));
        if (has_prefix || !needs_prefix(rules, mf_buffer_text(&fitted)))
            break;
    }
    mend_ending(rules, &fitted);
    mf_buffer_free(&ending);
    return mf_buffer_keep_text(&fitted);
}
