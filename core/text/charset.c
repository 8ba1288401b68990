#include "core/text/charset.h"

#include <iconv.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "core/base/ascii.h"
#include "core/text/code_page.h"
#include "core/text/spectrum_set.h"
#include "core/text/standard_set.h"

enum {
    HIGH_BIT = 0x80
};

static bool is_ascii_name(const char *charset)
{
    return mf_same_letters(charset, MF_ASCII);
}

static bool is_utf8_name(const char *charset)
{
    return mf_same_letters(charset, MF_UTF8);
}

static bool is_spectrum_name(const char *charset)
{
    return mf_same_letters(charset, MF_SPECTRUM_SET);
}

static bool open_iconv(const char *to, const char *from, iconv_t *converter)
{
    *converter = iconv_open(to, from);
    return (intptr_t)*converter != -1;
}

/* iconv does not write to its input, but is declared as if it might. */
static char *unconst(const void *bytes)
{
    return (union {
               const void *in;
               char *out;
           }){bytes}
        .out;
}

static bool iconv_knows(const char *charset)
{
    iconv_t converter = NULL;
    return *charset && !strchr(charset, '/') && open_iconv("UTF-8", charset, &converter) &&
           iconv_close(converter) == 0;
}

static bool is_tableless(const char *charset)
{
    return is_utf8_name(charset) || is_ascii_name(charset) || is_spectrum_name(charset);
}

bool mf_charset_is_foreign(const char *charset)
{
    return !is_tableless(charset) &&
           (mf_starts_with_letters(charset, MF_MAC_PREFIX) || !mf_page_named(charset));
}

bool mf_charset_exists(const char *charset)
{
    return is_tableless(charset) || mf_page_named(charset) || mf_standard_named(charset) ||
           iconv_knows(charset);
}

const char *mf_charset_named(const char *name)
{
    if (is_utf8_name(name) || is_ascii_name(name))
        return is_utf8_name(name) ? MF_UTF8 : MF_ASCII;
    const mf_code_page *page = mf_page_named(name);
    /* Alone, these are iconv's names for parts of ISO 8859. */
    if (!page && !mf_lists_word("greek hebrew arabic", name))
        page = mf_page_of_script_named(name);
    if (!page && mf_charset_exists(name))
        return name;
    /* "MacGreek" and "mac-greek" are what other programs call them. */
    if (!page && mf_starts_with_letters(name, "mac"))
        page = mf_page_of_script_named(name + 3 + mf_is_one_of(name[3], "-_"));
    return page ? page->name : NULL;
}

const char *mf_charset_of_script(uint32_t script)
{
    const mf_code_page *page = script & HIGH_BIT ? mf_page_of_script(script ^ HIGH_BIT) : NULL;
    return page ? page->name : NULL;
}

void mf_sink_character(mf_sink *sink, int32_t character)
{
    uint8_t bytes[4];
    const utf8proc_ssize_t size =
        utf8proc_encode_char(character ? character : MF_NUL_SYMBOL, bytes);
    mf_sink_write(sink, bytes, (size_t)size);
}

int32_t mf_next_character(const char **text)
{
    int32_t character = (uint8_t) * *text;
    utf8proc_ssize_t size = character ? 1 : 0;
    if (character >= HIGH_BIT)
        size = utf8proc_iterate((const uint8_t *)*text, (utf8proc_ssize_t)strnlen(*text, 4),
                                &character);
    *text += size < 0 ? 1 : size;
    return size < 0 ? MF_REPLACEMENT : character;
}

bool mf_is_utf8(mf_bytes bytes)
{
    int32_t character = 0;
    for (size_t at = mf_is_ascii(bytes) ? bytes.size : 0; at < bytes.size;) {
        const utf8proc_ssize_t size =
            utf8proc_iterate(bytes.data + at, (utf8proc_ssize_t)(bytes.size - at), &character);
        if (size < 0)
            return false;
        at += (size_t)size;
    }
    return true;
}

static void decode_utf8(mf_sink *out, mf_bytes bytes)
{
    for (size_t at = 0; at < bytes.size;) {
        int32_t character = 0;
        const utf8proc_ssize_t size =
            utf8proc_iterate(bytes.data + at, (utf8proc_ssize_t)(bytes.size - at), &character);
        mf_sink_character(out, size < 0 ? MF_REPLACEMENT : character);
        at += size < 0 ? 1 : (size_t)size;
    }
}

/* With no input, it gives up a letter that it has held back in case an accent follows. */
static void convert_some(mf_sink *out, iconv_t converter, char **next, size_t *left)
{
    char block[256];
    char *end = block;
    size_t room = sizeof block;
    (void)iconv(converter, next, left, &end, &room);
    decode_utf8(out, (mf_bytes){(const uint8_t *)block, sizeof block - room});
}

static void decode_by_iconv(mf_sink *out, const char *charset, mf_bytes bytes)
{
    iconv_t converter = NULL;
    if (!open_iconv("UTF-8", charset, &converter)) {
        mf_fail_errno(out->job, NULL, mf_print(out->job, "use the character set %s", charset));
        return;
    }
    char *next = unconst(bytes.data);
    for (size_t left = bytes.size; left;) {
        const size_t before = left;
        convert_some(out, converter, &next, &left);
        if (left == before || left == 0)
            convert_some(out, converter, NULL, NULL);
        if (left == before) {
            mf_sink_character(out, MF_REPLACEMENT);
            next++;
            left--;
        }
    }
    iconv_close(converter);
}

static bool has_yen(const char *charset)
{
    return mf_same_letters(charset, mf_page_japanese.name);
}

bool mf_reads_as_ascii(const char *charset, mf_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        const uint8_t byte = bytes.data[i];
        if (byte >= HIGH_BIT || byte == 0 || (byte == '\\' && has_yen(charset)) ||
            ((byte == '^' || byte == '`' || byte == 0x7F) && is_spectrum_name(charset)))
            return false;
    }
    return true;
}

const char *mf_decode(mf_job *job, const char *charset, mf_bytes bytes)
{
    if (mf_reads_as_ascii(charset, bytes))
        return mf_copy_text(job, bytes.data, bytes.size);
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    const mf_code_page *page = mf_page_named(charset);
    const mf_standard_set *standard = page ? NULL : mf_standard_named(charset);
    if (page)
        mf_page_decode(page, out, bytes);
    else if (standard)
        mf_standard_decode(standard, out, bytes);
    else if (is_ascii_name(charset))
        for (size_t i = 0; i < bytes.size; i++)
            mf_sink_character(out, bytes.data[i] & ~HIGH_BIT);
    else if (is_utf8_name(charset))
        decode_utf8(out, bytes);
    else if (is_spectrum_name(charset))
        mf_spectrum_decode(out, bytes);
    else
        decode_by_iconv(out, charset, bytes);
    return mf_buffer_keep_text(&text);
}

static size_t encode_by_iconv(const char *charset, int32_t character, uint8_t *bytes)
{
    iconv_t converter = NULL;
    if (!open_iconv(charset, "UTF-8", &converter))
        return 0;
    char utf8[4];
    char *next = utf8;
    char *end = (char *)bytes;
    size_t left = (size_t)utf8proc_encode_char(character, (uint8_t *)utf8);
    size_t room = MF_LONGEST_CHARACTER;
    const bool is_exact = iconv(converter, &next, &left, &end, &room) == 0 &&
                          iconv(converter, NULL, NULL, &end, &room) == 0;
    iconv_close(converter);
    return is_exact ? MF_LONGEST_CHARACTER - room : 0;
}

size_t mf_encode_character(const char *charset, int32_t character,
                           uint8_t bytes[MF_LONGEST_CHARACTER])
{
    if ((character < HIGH_BIT && !(character == '\\' && has_yen(charset))) ||
        character == MF_NUL_SYMBOL) {
        bytes[0] = character == MF_NUL_SYMBOL ? 0 : (uint8_t)character;
        return 1;
    }
    if (is_utf8_name(charset))
        return (size_t)utf8proc_encode_char(character, bytes);
    if (is_spectrum_name(charset))
        return (bytes[0] = mf_spectrum_byte(character)) != 0;
    const mf_code_page *page = mf_page_named(charset);
    const mf_standard_set *standard = page ? NULL : mf_standard_named(charset);
    if (!page && !standard)
        return is_ascii_name(charset) ? 0 : encode_by_iconv(charset, character, bytes);
    const uint32_t code =
        page ? mf_page_code(page, character) : mf_standard_code(standard, character);
    const size_t size = code > UINT8_MAX ? 2 : code != 0;
    mf_put_be(bytes, size, code);
    return size;
}

mf_bytes mf_encode(mf_job *job, const char *charset, const char *text, size_t most, char filler)
{
    if (mf_reads_as_ascii(charset, mf_bytes_of(text)))
        return mf_copy_bytes(job, text, strnlen(text, most));
    text = is_utf8_name(charset) ? text : mf_composed(job, text);
    mf_buffer encoded;
    mf_sink *out = mf_buffer_open(&encoded, job);
    while (*text) {
        uint8_t bytes[MF_LONGEST_CHARACTER];
        size_t size = mf_encode_character(charset, mf_next_character(&text), bytes);
        if (size == 0)
            bytes[size++] = (uint8_t)filler;
        if (out->size + size > most)
            break;
        mf_sink_write(out, bytes, size);
    }
    return mf_buffer_keep(&encoded);
}

static void sink_mapped(mf_sink *sink, const char *text, utf8proc_option_t options)
{
    uint8_t *mapped = NULL;
    const utf8proc_ssize_t size =
        utf8proc_map((const uint8_t *)text, 0, &mapped, options | UTF8PROC_NULLTERM);
    if (size == UTF8PROC_ERROR_NOMEM)
        mf_fail_memory(sink->job);
    mf_sink_text(sink, size < 0 ? text : (const char *)mapped);
    free(mapped);
}

const char *mf_composed(mf_job *job, const char *text)
{
    if (mf_is_ascii(mf_bytes_of(text)))
        return text;
    mf_buffer composed;
    sink_mapped(mf_buffer_open(&composed, job), text, UTF8PROC_COMPOSE);
    return mf_buffer_keep_text(&composed);
}

void mf_sink_folded(mf_sink *sink, const char *text)
{
    if (!mf_is_ascii(mf_bytes_of(text))) {
        sink_mapped(sink, text, UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
        return;
    }
    while (*text) {
        char block[64];
        size_t size = 0;
        while (*text && size < sizeof block)
            block[size++] = mf_lower(*text++);
        mf_sink_write(sink, block, size);
    }
}

const char *mf_legible(mf_job *job, const char *text)
{
    if (mf_is_utf8(mf_bytes_of(text)))
        return text;
    mf_buffer legible;
    mf_sink *out = mf_buffer_open(&legible, job);
    while (*text) {
        const char *start = text;
        if (mf_next_character(&text) == MF_REPLACEMENT && text == start + 1)
            mf_sink_print(out, "\\x%02X", (uint8_t)*start);
        else
            mf_sink_write(out, start, (size_t)(text - start));
    }
    return mf_buffer_keep_text(&legible);
}
