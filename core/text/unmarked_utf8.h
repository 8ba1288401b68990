/* Telling the UTF-8 that modern tools put in a Macintosh name field from the Macintosh's own sets.
 */
#ifndef MF_UNMARKED_UTF8_H
#define MF_UNMARKED_UTF8_H

#include "core/text/charset.h"

/* `charset` is the set that the name would otherwise be read in. */
bool mf_is_unmarked_utf8(const char *charset, mf_bytes name);

#endif
