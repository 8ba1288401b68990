/* The character sets that are built in as tables, so that none depends on the C library's iconv. */
#ifndef MF_CODE_PAGE_H
#define MF_CODE_PAGE_H

#include "core/text/charset.h"

#define MF_MAC_PREFIX "x-mac-" /* and the script's name */

enum {
    MF_PAGE_SIZE = 0x80, /* bytes below this are ASCII */
    MF_UNASSIGNED = '~'
};

/* One character of a u"" string. */
typedef uint_least16_t mf_glyph;

#define MF_ROW(lead) [(lead)-MF_PAGE_SIZE] =

/* A code of one or two bytes that is several characters, or a variant form of one. Apple's private
 * characters that mark such codes are left out, since no other system shows them. */
typedef struct mf_spelt_code {
    uint16_t code;
    const char *text;
} mf_spelt_code;

typedef struct mf_code_page {
    const char *name;
    const mf_spelt_code *spelt_codes; /* ending in code 0; or NULL */

    /* For double bytes: a row for each first byte, which has a character for each second byte of
     * the ranges in `trails`, up to the last that is assigned. */
    const mf_glyph *const *rows;
    struct {
        uint8_t first, last;
    } trails[2];

    bool has_yen;                     /* where ASCII has the backslash */
    mf_glyph upper[MF_PAGE_SIZE + 1]; /* where this stops short, Latin-1 goes on */
} mf_code_page;

extern const mf_code_page mf_page_latin_1, mf_page_risc_os, mf_page_cp437, mf_page_roman,
    mf_page_central_european, mf_page_croatian, mf_page_icelandic, mf_page_romanian,
    mf_page_turkish, mf_page_celtic, mf_page_gaelic, mf_page_greek, mf_page_cyrillic,
    mf_page_arabic, mf_page_farsi, mf_page_hebrew, mf_page_thai, mf_page_devanagari,
    mf_page_gujarati, mf_page_gurmukhi, mf_page_inuit, mf_page_japanese, mf_page_korean,
    mf_page_simplified_chinese, mf_page_traditional_chinese;

/* Each of these gives NULL if there is no such page. */
const mf_code_page *mf_page_named(const char *charset);
const mf_code_page *mf_page_of_script(uint32_t script);
const mf_code_page *mf_page_of_script_named(const char *name); /* "greek" */

void mf_page_decode(const mf_code_page *page, mf_sink *out, mf_bytes bytes);

/* The first character of a code, or MF_REPLACEMENT. A code of two bytes has its top bit set. */
int32_t mf_page_character(const mf_code_page *page, uint32_t code);

/* The code for a character, or 0 if the page lacks it. One above 255 is two bytes. */
uint32_t mf_page_code(const mf_code_page *page, int32_t character);

#endif
