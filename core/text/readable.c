#include "core/text/readable.h"

#include "core/base/ascii.h"
#include "core/text/charset.h"

enum {
    HIGH_BIT = 0x80,
    DELETE = 0x7F,
    DELETE_SYMBOL = 0x2421,
    LAST_CONTROL = 0x9F
};

/* Apple II programs set bit 7 of nearly every character, or else mean Mac OS Roman by it. */
static bool is_mostly_high(mf_bytes text)
{
    size_t high = 0;
    size_t low = 0;
    for (size_t i = 0; i < text.size; i++) {
        high += text.data[i] >= HIGH_BIT;
        low += text.data[i] < HIGH_BIT && text.data[i] > ' ';
    }
    return high > low;
}

/* Without the character that a cut has left unfinished. */
static mf_bytes whole_characters(mf_bytes text)
{
    while (text.size && (text.data[text.size - 1] & 0xC0) == HIGH_BIT)
        text.size--;
    text.size -= text.size && text.data[text.size - 1] >= HIGH_BIT;
    return text;
}

/* NULL if the entry does not say what machine it is from. */
static const char *own_charset(const mf_record *entry, mf_bytes text)
{
    const char *of_script = mf_charset_of_script(mf_number(entry, MF_MAC_SCRIPT));
    if (mf_has_group(entry, MF_PRODOS) && is_mostly_high(text))
        return MF_ASCII;
    if (mf_has_group(entry, MF_MAC) || mf_has_group(entry, MF_PRODOS)) {
        const mf_stored_name *name = entry->stored_name;
        if (name && mf_charset_is_foreign(name->charset))
            return name->charset;
        return of_script ? of_script : MF_MAC_ROMAN;
    }
    if (mf_has_group(entry, MF_ACORN))
        return MF_RISC_OS;
    return mf_has_group(entry, MF_SPECTRUM) ? MF_SPECTRUM_SET : NULL;
}

static const char *decoded(mf_job *job, const mf_record *entry, mf_bytes text, bool is_cut)
{
    const char *charset = job->options->charset ? job->options->charset : own_charset(entry, text);
    if (charset)
        return mf_decode(job, charset, text);
    bool is_marked = false;
    const mf_bytes plain = mf_plain_text(job, text, &is_marked);
    const mf_bytes whole = is_marked ? plain : is_cut ? whole_characters(text) : text;
    return is_marked || (whole.size && mf_is_utf8(whole)) ? mf_decode(job, MF_UTF8, whole)
                                                          : mf_decode(job, MF_LATIN_1, text);
}

static int32_t visible(int32_t character)
{
    if (character == '\t')
        return character;
    if (character < ' ')
        return MF_NUL_SYMBOL + character;
    if (character == DELETE)
        return DELETE_SYMBOL;
    return character > DELETE && character <= LAST_CONTROL ? MF_REPLACEMENT : character;
}

void mf_sink_readable(mf_sink *sink, const mf_record *entry, size_t size)
{
    mf_job *job = sink->job;
    mf_source *data = entry->forks[MF_DATA];
    mf_buffer buffer;
    mf_source_pour(data, 0, size, mf_buffer_open(&buffer, job));
    const char *text = decoded(job, entry, mf_buffer_keep(&buffer), size < mf_source_size(data));

    /* A BBC Micro spools LF before CR. */
    for (int32_t character; (character = mf_next_character(&text)) != 0;) {
        const bool ends_line = character == '\r' || character == '\n';
        text += ends_line && *text == (character == '\r' ? '\n' : '\r');
        mf_sink_character(&buffer.sink, ends_line ? '\n' : visible(character));
    }
    if (!mf_stopped(job))
        mf_sink_bytes(sink, mf_buffer_bytes(&buffer));
    mf_buffer_free(&buffer);
}
