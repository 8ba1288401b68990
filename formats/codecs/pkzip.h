/* The methods of PKZIP that zlib lacks. */
#ifndef MF_PKZIP_H
#define MF_PKZIP_H

#include "core/io/decoded.h"

const char *mf_decode_shrink(const mf_decoding *decoding, mf_sink *out);

/* The parameter is the factor, from 1 to 4. */
const char *mf_decode_reduce(const mf_decoding *decoding, mf_sink *out);

/* The parameter is the member's flags. */
enum {
    MF_IMPLODE_WIDE = 1 << 1,
    MF_IMPLODE_CODES_LITERALS = 1 << 2
};
const char *mf_decode_implode(const mf_decoding *decoding, mf_sink *out);

const char *mf_decode_deflate64(const mf_decoding *decoding, mf_sink *out);

#endif
