/* BinHex's outer coat: six bits to a character, between two colons, somewhere in a text. */
#ifndef MF_BINHEX_TEXT_H
#define MF_BINHEX_TEXT_H

#include "core/io/source.h"

/* A posting in several parts has headers and signatures between them, and a line such as "--" is
 * all BinHex digits. These are ways to tell the data, to be tried until the CRCs are right. */
typedef enum mf_binhex_lines {
    MF_ANY_LINES,  /* a gap starts at a line with some other character, and ends at a full one */
    MF_PARAGRAPHS, /* it also starts at a blank line, a line of words or a rule of dashes */
    MF_EVEN_LINES, /* it also starts at any line that is not as long as the first */
    MF_LINES_COUNT
} mf_binhex_lines;

/* Decodes from just after an opening colon. Gives the offset after the closing one, or 0 if the
 * text ends first. */
uint64_t mf_binhex_unarmour(mf_source *text, uint64_t offset, mf_binhex_lines lines, mf_sink *out);

typedef struct mf_armourer {
    mf_sink sink;
    mf_sink *next;
    uint32_t bits, bit_count;
    size_t column;
} mf_armourer;

/* Writes the banner and the opening colon. */
mf_armourer mf_binhex_armour(mf_sink *next);
void mf_binhex_finish(mf_armourer *armourer);

#endif
