#include "core/text/spectrum_set.h"

#include "core/base/ascii.h"
#include "core/text/charset.h"

enum {
    FIRST_BLOCK = 0x80,
    FIRST_USER_GRAPHIC = 0x90, /* these look like A to U until a program redraws them */
    FIRST_KEYWORD = 0xA5,
    FIRST_WITH_OPERAND = 0xA8, /* FN; from here a word has a space after it */
    FIRST_SET_APART = 0xC5,    /* OR; from here it has one before it too */
    CIRCLED_A = 0x24B6
};

static const uint16_t blocks[FIRST_USER_GRAPHIC - FIRST_BLOCK] = {
    0x00A0, 0x259D, 0x2598, 0x2580, 0x2597, 0x2590, 0x259A, 0x259C,
    0x2596, 0x259E, 0x258C, 0x259B, 0x2584, 0x259F, 0x2599, 0x2588};

static const char *const keywords[] = {
    "RND",     "INKEY$", "PI",     "FN",       "POINT",     "SCREEN$", "ATTR",   "AT",
    "TAB",     "VAL$",   "CODE",   "VAL",      "LEN",       "SIN",     "COS",    "TAN",
    "ASN",     "ACS",    "ATN",    "LN",       "EXP",       "INT",     "SQR",    "SGN",
    "ABS",     "PEEK",   "IN",     "USR",      "STR$",      "CHR$",    "NOT",    "BIN",
    "OR",      "AND",    "<=",     ">=",       "<>",        "LINE",    "THEN",   "TO",
    "STEP",    "DEF FN", "CAT",    "FORMAT",   "MOVE",      "ERASE",   "OPEN #", "CLOSE #",
    "MERGE",   "VERIFY", "BEEP",   "CIRCLE",   "INK",       "PAPER",   "FLASH",  "BRIGHT",
    "INVERSE", "OVER",   "OUT",    "LPRINT",   "LLIST",     "STOP",    "READ",   "DATA",
    "RESTORE", "NEW",    "BORDER", "CONTINUE", "DIM",       "REM",     "FOR",    "GO TO",
    "GO SUB",  "INPUT",  "LOAD",   "LIST",     "LET",       "PAUSE",   "NEXT",   "POKE",
    "PRINT",   "PLOT",   "RUN",    "SAVE",     "RANDOMIZE", "IF",      "CLS",    "DRAW",
    "CLEAR",   "RETURN", "COPY"};

_Static_assert(FIRST_KEYWORD + MF_COUNT(keywords) == UINT8_MAX + 1, "keywords fill the set");

static int32_t character_of(uint8_t byte)
{
    switch (byte) {
    case '^':
        return 0x2191; /* an arrow */
    case '`':
        return 0x00A3; /* the pound */
    case 0x7F:
        return 0x00A9; /* copyright */
    default:
        return byte < FIRST_BLOCK          ? byte
               : byte < FIRST_USER_GRAPHIC ? blocks[byte - FIRST_BLOCK]
                                           : CIRCLED_A + (byte - FIRST_USER_GRAPHIC);
    }
}

void mf_spectrum_decode(mf_sink *out, mf_bytes bytes)
{
    bool is_after_space = true;
    for (size_t i = 0; i < bytes.size; i++) {
        const uint8_t byte = bytes.data[i];
        if (byte < FIRST_KEYWORD) {
            mf_sink_character(out, character_of(byte));
            is_after_space = byte == ' ';
            continue;
        }
        const char *word = keywords[byte - FIRST_KEYWORD];
        const char last = word[strlen(word) - 1];
        if (byte >= FIRST_SET_APART && mf_is_letter(*word) && !is_after_space)
            mf_sink_byte(out, ' ');
        mf_sink_text(out, word);
        is_after_space = byte >= FIRST_WITH_OPERAND && (mf_is_letter(last) || last == '$');
        if (is_after_space && i + 1 < bytes.size)
            mf_sink_byte(out, ' ');
    }
}

uint8_t mf_spectrum_byte(int32_t character)
{
    for (uint32_t byte = ' '; byte < FIRST_KEYWORD; byte++)
        if (character_of((uint8_t)byte) == character)
            return (uint8_t)byte;
    return 0;
}
