#include "core/text/code_page.h"

#include "core/base/ascii.h"

enum {
    YEN = 0xA5,
    NO_SCRIPT = -1
};

/* The usual ones come first. Numbers from 35 are the Text Encoding Converter's, for the variants
 * of Roman. */
static const struct {
    const mf_code_page *page;
    int32_t script;
} pages[] = {
    {&mf_page_roman, NO_SCRIPT},   {&mf_page_risc_os, NO_SCRIPT},
    {&mf_page_latin_1, NO_SCRIPT}, {&mf_page_cp437, NO_SCRIPT},
    {&mf_page_japanese, 1},        {&mf_page_traditional_chinese, 2},
    {&mf_page_korean, 3},          {&mf_page_arabic, 4},
    {&mf_page_hebrew, 5},          {&mf_page_greek, 6},
    {&mf_page_cyrillic, 7},        {&mf_page_devanagari, 9},
    {&mf_page_gurmukhi, 10},       {&mf_page_gujarati, 11},
    {&mf_page_thai, 21},           {&mf_page_simplified_chinese, 25},
    {&mf_page_inuit, 28},          {&mf_page_central_european, 29},
    {&mf_page_turkish, 35},        {&mf_page_croatian, 36},
    {&mf_page_icelandic, 37},      {&mf_page_romanian, 38},
    {&mf_page_celtic, 39},         {&mf_page_gaelic, 40},
    {&mf_page_farsi, NO_SCRIPT},
};

const mf_code_page *mf_page_named(const char *charset)
{
    for (size_t i = 0; i < MF_COUNT(pages); i++)
        if (mf_same_letters(charset, pages[i].page->name))
            return pages[i].page;
    return NULL;
}

const mf_code_page *mf_page_of_script(uint32_t script)
{
    for (size_t i = 0; i < MF_COUNT(pages); i++)
        if (pages[i].script == (int64_t)script)
            return pages[i].page;
    return NULL;
}

const mf_code_page *mf_page_of_script_named(const char *name)
{
    for (size_t i = 0; i < MF_COUNT(pages); i++)
        if (mf_starts_with(pages[i].page->name, MF_MAC_PREFIX) &&
            mf_same_letters(name, pages[i].page->name + strlen(MF_MAC_PREFIX)))
            return pages[i].page;
    return mf_same_letters(name, "roman") ? &mf_page_roman : NULL;
}

static int32_t single_character(const mf_code_page *page, uint8_t byte)
{
    if (byte < MF_PAGE_SIZE)
        return page->has_yen && byte == '\\' ? YEN : byte;
    const mf_glyph glyph = page->upper[byte - MF_PAGE_SIZE];
    return glyph == MF_UNASSIGNED ? MF_REPLACEMENT : glyph ? glyph : byte;
}

static size_t first_range_size(const mf_code_page *page)
{
    return (size_t)(page->trails[0].last - page->trails[0].first) + 1;
}

/* 0 if the second byte cannot be one. */
static int32_t double_character(const mf_code_page *page, uint8_t lead, uint8_t trail)
{
    const size_t range = trail < page->trails[0].first || trail > page->trails[0].last;
    if (!trail || trail < page->trails[range].first || trail > page->trails[range].last)
        return 0;
    const mf_glyph *glyph = page->rows[lead - MF_PAGE_SIZE];
    size_t column = range * first_range_size(page) + trail - page->trails[range].first;
    for (; glyph && *glyph && column; column--)
        glyph++;
    return glyph && *glyph && *glyph != MF_UNASSIGNED ? *glyph : MF_REPLACEMENT;
}

/* Decodes one code, and returns its size. */
static size_t decode_next(const mf_code_page *page, mf_sink *out, uint8_t byte, uint8_t next)
{
    for (const mf_spelt_code *each = page->spelt_codes; byte && each && each->code; each++)
        if (each->code == byte || each->code == (byte << 8 | next)) {
            mf_sink_text(out, each->text);
            return each->code == byte ? 1 : 2;
        }
    const int32_t single = single_character(page, byte);
    const int32_t pair =
        single == MF_REPLACEMENT && page->rows ? double_character(page, byte, next) : 0;
    mf_sink_character(out, pair ? pair : single);
    return pair ? 2 : 1;
}

void mf_page_decode(const mf_code_page *page, mf_sink *out, mf_bytes bytes)
{
    for (size_t at = 0; at < bytes.size;)
        at += decode_next(page, out, bytes.data[at], at + 1 < bytes.size ? bytes.data[at + 1] : 0);
}

int32_t mf_page_character(const mf_code_page *page, uint32_t code)
{
    for (const mf_spelt_code *each = page->spelt_codes; each && each->code; each++)
        if (each->code == code) {
            const char *text = each->text;
            return mf_next_character(&text);
        }
    if (code <= UINT8_MAX)
        return single_character(page, (uint8_t)code);
    const int32_t pair =
        page->rows ? double_character(page, (uint8_t)(code >> 8), (uint8_t)code) : 0;
    return pair ? pair : MF_REPLACEMENT;
}

static uint32_t double_code(const mf_code_page *page, int32_t character)
{
    const size_t split = first_range_size(page);
    for (size_t row = 0; page->rows && row < MF_PAGE_SIZE; row++)
        for (size_t i = 0; page->rows[row] && page->rows[row][i]; i++)
            if (page->rows[row][i] == character)
                return (uint32_t)((MF_PAGE_SIZE + row) << 8 |
                                  (i < split ? page->trails[0].first + i
                                             : page->trails[1].first + i - split));
    return 0;
}

static uint32_t spelt_code(const mf_code_page *page, int32_t character)
{
    for (const mf_spelt_code *each = page->spelt_codes; each && each->code; each++) {
        const char *text = each->text;
        if (mf_next_character(&text) == character && !*text)
            return each->code;
    }
    return 0;
}

uint32_t mf_page_code(const mf_code_page *page, int32_t character)
{
    if (character == MF_REPLACEMENT)
        return 0;
    const uint8_t low = (uint8_t)(character == YEN ? '\\' : character % MF_PAGE_SIZE);
    if (single_character(page, low) == character)
        return low;
    for (uint32_t byte = MF_PAGE_SIZE; byte <= UINT8_MAX; byte++)
        if (single_character(page, (uint8_t)byte) == character)
            return byte;
    const uint32_t code = double_code(page, character);
    return code ? code : spelt_code(page, character);
}
