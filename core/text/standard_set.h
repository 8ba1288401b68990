/* The six sets that version 1.0 took from glibc's iconv for Macintosh scripts. Its sidecars name
 * them, and a stored name is used only if it decodes as it did then, so they are built in too. */
#ifndef MF_STANDARD_SET_H
#define MF_STANDARD_SET_H

#include "core/text/code_page.h"

typedef struct mf_standard_set mf_standard_set;

const mf_standard_set *mf_standard_named(const char *charset); /* or NULL */

void mf_standard_decode(const mf_standard_set *set, mf_sink *out, mf_bytes bytes);

/* As mf_page_code. */
uint32_t mf_standard_code(const mf_standard_set *set, int32_t character);

#endif
