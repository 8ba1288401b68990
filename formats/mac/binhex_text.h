/* BinHex's outer coat: six bits to a character, between two colons, somewhere in a text. */
#ifndef MF_BINHEX_TEXT_H
#define MF_BINHEX_TEXT_H

#include "core/io/source.h"

/* Decodes from just after an opening colon. Gives the offset after the closing one, or 0 if the
 * text ends first. */
uint64_t mf_binhex_unarmour(mf_source *text, uint64_t offset, mf_sink *out);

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
