#include "formats/acorn/inf_words.h"

static bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

/* Quotes count at the start of a word, or of a key's value. */
static bool split(mf_job *job, mf_bytes text, mf_inf_words *words)
{
    for (size_t at = 0; at < text.size; at++) {
        const size_t start = at;
        for (bool is_quoted = false; at < text.size && (is_quoted || !is_blank(text.data[at]));
             at++) {
            if (text.data[at] < ' ' && text.data[at] != '\t')
                return false;
            if (is_quoted && text.data[at] == '\\' && at + 2 < text.size &&
                text.data[at + 1] == '"' && !is_blank(text.data[at + 2]))
                at++;
            else if (text.data[at] == '"')
                is_quoted = !is_quoted && (at == start || text.data[at - 1] == '=');
        }
        if (at > start && words->count == MF_INF_MOST_WORDS)
            return false;
        if (at > start)
            words->items[words->count++] = mf_copy_text(job, text.data + start, at - start);
    }
    return true;
}

/* B-Em writes escapes as C does, and others as URLs do. */
static size_t take_escape(const char *text, uint8_t *byte)
{
    static const char letters[] = "abtnvfr";
    const size_t digits = *text == '\\' ? strspn(text + 1, "01234567") : 0;
    if (*text == '%' && mf_unhex(byte, text + 1, 1))
        return 3;
    if (digits >= 3) {
        *byte = (uint8_t)((text[1] - '0') << 6 | (text[2] - '0') << 3 | (text[3] - '0'));
        return 4;
    }
    if (*text == '\\' && (mf_is_one_of(text[1], "\\\"") || mf_is_one_of(text[1], letters))) {
        *byte = (uint8_t)(mf_is_letter(text[1]) ? '\a' + (strchr(letters, text[1]) - letters)
                                                : text[1]);
        return 2;
    }
    *byte = (uint8_t)*text;
    return 1;
}

mf_bytes mf_inf_unquote(mf_job *job, const char *word)
{
    if (*word != '"')
        return mf_bytes_of(word);
    mf_buffer name;
    mf_sink *out = mf_buffer_open(&name, job);
    for (word++; *word && *word != '"';) {
        uint8_t byte = 0;
        word += take_escape(word, &byte);
        mf_sink_byte(out, byte);
    }
    return mf_buffer_keep(&name);
}

static bool is_space(uint8_t byte)
{
    return is_blank(byte) || byte == '\r' || byte == '\n';
}

/* The first line that is not blank, in the Acorn's own character set. */
static mf_bytes first_line(mf_job *job, mf_bytes file, bool *has_more)
{
    bool is_unicode = false;
    mf_bytes text = mf_plain_text(job, file, &is_unicode);
    while (text.size && is_space(text.data[text.size - 1]))
        text.size--;
    while (text.size && is_space(*text.data))
        text = (mf_bytes){text.data + 1, text.size - 1};
    mf_cursor lines = mf_cursor_over(text);
    text = mf_take_line(&lines);
    *has_more = lines.left > 0;
    if (mf_is_ascii(text) || !mf_is_utf8(text))
        return text;
    return mf_encode(job, mf_reading_charset(job, &mf_acorn_long_names),
                     mf_decode(job, MF_UTF8, text), SIZE_MAX, '_');
}

bool mf_inf_split(mf_job *job, mf_bytes file, mf_inf_words *words)
{
    words->count = 0;
    return split(job, first_line(job, file, &words->has_more_lines), words);
}
