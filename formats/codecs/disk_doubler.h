/* The methods of DiskDoubler. */
#ifndef MF_DISK_DOUBLER_CODEC_H
#define MF_DISK_DOUBLER_CODEC_H

#include "core/io/decoded.h"

/* Method 1: Unix compress. Its header and its output are masked with the parameter. */
enum {
    MF_DD_LZW_HEADER_SIZE = 3,
    MF_DD_LZW_MASK = 0x5A
};
const char *mf_decode_dd_lzw(const mf_decoding *decoding, mf_sink *out);

/* Method 8: Compact Pro's. */
const char *mf_decode_dd_compact(const mf_decoding *decoding, mf_sink *out);

/* Methods 6 and 9, which AutoDoubler uses; and method 10. Their blocks have checks of their own. */
const char *mf_decode_dd_auto(const mf_decoding *decoding, mf_sink *out);
const char *mf_decode_dd_pro(const mf_decoding *decoding, mf_sink *out);

#endif
