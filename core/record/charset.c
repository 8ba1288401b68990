#include "core/record/charset.h"

#include <iconv.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "core/base/ascii.h"
#include "core/text/spectrum_set.h"

enum {
    REPLACEMENT = 0xFFFD,
    HIGH_BIT = 0x80,
    CONTROL_Z = 0x1A
};

/* glibc's MACINTOSH differs from Apple's table at $C6 and $F0, and has no RISC OS set at all. */
static const uint16_t mac_roman[128] = {
    0x00C4, 0x00C5, 0x00C7, 0x00C9, 0x00D1, 0x00D6, 0x00DC, 0x00E1, 0x00E0, 0x00E2, 0x00E4, 0x00E3,
    0x00E5, 0x00E7, 0x00E9, 0x00E8, 0x00EA, 0x00EB, 0x00ED, 0x00EC, 0x00EE, 0x00EF, 0x00F1, 0x00F3,
    0x00F2, 0x00F4, 0x00F6, 0x00F5, 0x00FA, 0x00F9, 0x00FB, 0x00FC, 0x2020, 0x00B0, 0x00A2, 0x00A3,
    0x00A7, 0x2022, 0x00B6, 0x00DF, 0x00AE, 0x00A9, 0x2122, 0x00B4, 0x00A8, 0x2260, 0x00C6, 0x00D8,
    0x221E, 0x00B1, 0x2264, 0x2265, 0x00A5, 0x00B5, 0x2202, 0x2211, 0x220F, 0x03C0, 0x222B, 0x00AA,
    0x00BA, 0x03A9, 0x00E6, 0x00F8, 0x00BF, 0x00A1, 0x00AC, 0x221A, 0x0192, 0x2248, 0x2206, 0x00AB,
    0x00BB, 0x2026, 0x00A0, 0x00C0, 0x00C3, 0x00D5, 0x0152, 0x0153, 0x2013, 0x2014, 0x201C, 0x201D,
    0x2018, 0x2019, 0x00F7, 0x25CA, 0x00FF, 0x0178, 0x2044, 0x20AC, 0x2039, 0x203A, 0xFB01, 0xFB02,
    0x2021, 0x00B7, 0x201A, 0x201E, 0x2030, 0x00C2, 0x00CA, 0x00C1, 0x00CB, 0x00C8, 0x00CD, 0x00CE,
    0x00CF, 0x00CC, 0x00D3, 0x00D4, 0xF8FF, 0x00D2, 0x00DA, 0x00DB, 0x00D9, 0x0131, 0x02C6, 0x02DC,
    0x00AF, 0x02D8, 0x02D9, 0x02DA, 0x00B8, 0x02DD, 0x02DB, 0x02C7};

/* Unassigned bytes keep their own numbers, so that they survive. */
static const uint16_t risc_os[32] = {
    0x20AC, 0x0174, 0x0175, 0x0083, 0x0084, 0x0176, 0x0177, 0x0087, 0x0088, 0x0089, 0x008A,
    0x008B, 0x2026, 0x2122, 0x2030, 0x2022, 0x2018, 0x2019, 0x2039, 0x203A, 0x201C, 0x201D,
    0x201E, 0x2013, 0x2014, 0x2212, 0x0152, 0x0153, 0x2020, 0x2021, 0xFB01, 0xFB02};

/* A set of single bytes: ASCII, then the table, then Latin-1. */
typedef struct byte_set {
    const char *name;
    uint8_t mask;
    const uint16_t *table;
    size_t table_size;
} byte_set;

static const byte_set byte_sets[] = {
    {MF_ASCII, 0x7F, NULL, 0},
    {MF_MAC_ROMAN, 0xFF, mac_roman, MF_COUNT(mac_roman)},
    {MF_RISC_OS, 0xFF, risc_os, MF_COUNT(risc_os)},
    {MF_LATIN_1, 0xFF, NULL, 0},
};

static const byte_set *find_byte_set(const char *charset)
{
    for (size_t i = 0; i < MF_COUNT(byte_sets); i++)
        if (mf_same_letters(charset, byte_sets[i].name))
            return &byte_sets[i];
    return NULL;
}

static int32_t character_of(const byte_set *set, uint8_t byte)
{
    const size_t code = byte & set->mask;
    return code >= HIGH_BIT && code - HIGH_BIT < set->table_size ? set->table[code - HIGH_BIT]
                                                                 : (int32_t)code;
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

bool mf_charset_is_foreign(const char *charset)
{
    return !find_byte_set(charset) && !is_utf8_name(charset) && !is_spectrum_name(charset) &&
           !mf_same_letters(charset, MF_CP437);
}

bool mf_charset_exists(const char *charset)
{
    iconv_t converter = NULL;
    if (!mf_charset_is_foreign(charset))
        return true;
    return *charset && !strchr(charset, '/') && open_iconv("UTF-8", charset, &converter) &&
           iconv_close(converter) == 0;
}

static const struct script {
    uint8_t code;
    const char *name, *charset;
} scripts[] = {{1, "japanese", "SHIFT_JIS"},
               {2, "traditional-chinese", "BIG5"},
               {3, "korean", "EUC-KR"},
               {7, "cyrillic", "MAC-CYRILLIC"},
               {25, "simplified-chinese", "GB2312"},
               {29, "central-european", "MAC-CENTRALEUROPE"}};

const char *mf_charset_named(const char *name)
{
    const byte_set *set = find_byte_set(name);
    if (set || is_utf8_name(name))
        return set ? set->name : MF_UTF8;
    for (size_t i = 0; i < MF_COUNT(scripts); i++)
        if (mf_same_letters(name, scripts[i].name))
            name = scripts[i].charset;
    return mf_charset_exists(name) ? name : NULL;
}

const char *mf_charset_of_script(uint32_t script)
{
    for (size_t i = 0; i < MF_COUNT(scripts); i++)
        if (script == (uint32_t)(HIGH_BIT | scripts[i].code) &&
            mf_charset_exists(scripts[i].charset))
            return scripts[i].charset;
    return NULL;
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
    return size < 0 ? REPLACEMENT : character;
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
        mf_sink_character(out, size < 0 ? REPLACEMENT : character);
        at += size < 0 ? 1 : (size_t)size;
    }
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
        char block[256];
        char *end = block;
        size_t room = sizeof block;
        const size_t before = left;
        (void)iconv(converter, &next, &left, &end, &room);
        decode_utf8(out, (mf_bytes){(const uint8_t *)block, sizeof block - room});
        if (left == before) {
            mf_sink_character(out, REPLACEMENT);
            next++;
            left--;
        }
    }
    iconv_close(converter);
}

bool mf_reads_as_ascii(const char *charset, mf_bytes bytes)
{
    const char *others = is_spectrum_name(charset) ? "^`\x7F" : "";
    for (size_t i = 0; i < bytes.size; i++)
        if (bytes.data[i] >= HIGH_BIT || bytes.data[i] == 0 ||
            (*others && strchr(others, bytes.data[i])))
            return false;
    return true;
}

const char *mf_decode(mf_job *job, const char *charset, mf_bytes bytes)
{
    if (mf_reads_as_ascii(charset, bytes))
        return mf_copy_text(job, bytes.data, bytes.size);
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    const byte_set *set = find_byte_set(charset);
    if (set)
        for (size_t i = 0; i < bytes.size; i++)
            mf_sink_character(out, character_of(set, bytes.data[i]));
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
    const bool is_exact = iconv(converter, &next, &left, &end, &room) == 0;
    iconv_close(converter);
    return is_exact ? MF_LONGEST_CHARACTER - room : 0;
}

size_t mf_encode_character(const char *charset, int32_t character,
                           uint8_t bytes[MF_LONGEST_CHARACTER])
{
    if (character < HIGH_BIT || character == MF_NUL_SYMBOL) {
        bytes[0] = character == MF_NUL_SYMBOL ? 0 : (uint8_t)character;
        return 1;
    }
    if (is_utf8_name(charset))
        return (size_t)utf8proc_encode_char(character, bytes);
    if (is_spectrum_name(charset))
        return (bytes[0] = mf_spectrum_byte(character)) != 0;
    const byte_set *set = find_byte_set(charset);
    if (!set)
        return encode_by_iconv(charset, character, bytes);
    for (uint32_t byte = HIGH_BIT; byte <= set->mask; byte++) {
        bytes[0] = (uint8_t)byte;
        if (character_of(set, bytes[0]) == character)
            return 1;
    }
    return 0;
}

mf_bytes mf_encode(mf_job *job, const char *charset, const char *text, size_t most, char filler)
{
    if (mf_is_ascii(mf_bytes_of(text)))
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

/* Without a mark, UTF-16 shows in the zero halves of its first two ASCII characters. */
static const char *utf16_kind(mf_bytes head)
{
    const uint8_t *b = head.data;
    const uint32_t mark = head.size >= 2 ? mf_be(b, 2) : 0;
    if (mark == 0xFFFE || (head.size >= 4 && b[0] && !b[1] && b[2] && !b[3]))
        return "UTF-16LE";
    if (mark == 0xFEFF || (head.size >= 4 && !b[0] && b[1] && !b[2] && b[3]))
        return "UTF-16BE";
    return NULL;
}

bool mf_is_utf16(mf_bytes head)
{
    return utf16_kind(head) != NULL;
}

mf_bytes mf_plain_text(mf_job *job, mf_bytes file, bool *is_unicode)
{
    static const uint8_t mark[] = {0xEF, 0xBB, 0xBF};
    const char *wide = utf16_kind(file);
    if (wide) {
        mf_buffer text;
        decode_by_iconv(mf_buffer_open(&text, job), wide, (mf_bytes){file.data, file.size / 2 * 2});
        file = mf_buffer_keep(&text);
    }
    const bool is_marked = file.size >= sizeof mark && memcmp(file.data, mark, sizeof mark) == 0;
    if (is_marked)
        file = (mf_bytes){file.data + sizeof mark, file.size - sizeof mark};
    const uint8_t *end = file.size ? memchr(file.data, CONTROL_Z, file.size) : NULL;
    if (end)
        file.size = (size_t)(end - file.data);
    while (file.size && file.data[file.size - 1] == 0)
        file.size--;
    *is_unicode = wide || is_marked;
    return file;
}

const char *mf_legible(mf_job *job, const char *text)
{
    if (mf_is_utf8(mf_bytes_of(text)))
        return text;
    mf_buffer legible;
    mf_sink *out = mf_buffer_open(&legible, job);
    while (*text) {
        const char *start = text;
        if (mf_next_character(&text) == REPLACEMENT && text == start + 1)
            mf_sink_print(out, "\\x%02X", (uint8_t)*start);
        else
            mf_sink_write(out, start, (size_t)(text - start));
    }
    return mf_buffer_keep_text(&legible);
}
