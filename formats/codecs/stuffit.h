/* The compression methods that only StuffIt has. Each decoder has the shape of mf_decode_fn. */
#ifndef MF_STUFFIT_CODECS_H
#define MF_STUFFIT_CODECS_H

#include "core/io/decoded.h"

enum {
    MF_ARSENIC_USUAL_BLOCK = 512 * 1024,
    MF_STUFFIT_LZW_WIDTH = 14 /* method 2 is Unix compress with codes of up to so many bits */
};

/* Packs a source by method 2. Returns the CRC-16/ARC of the unpacked bytes. */
uint32_t mf_encode_stuffit_lzw(mf_source *source, mf_sink *out);

/* Method 5. The parameter is the CRC-16/ARC that the result should have. */
const char *mf_decode_lzah(const mf_decoding *decoding, mf_sink *out);

/* Method 8. */
const char *mf_decode_miller_wegman(const mf_decoding *decoding, mf_sink *out);

const char *mf_decode_stuffit13(const mf_decoding *decoding, mf_sink *out);
const char *mf_decode_stuffit14(const mf_decoding *decoding, mf_sink *out);

/* Method 15, which tests a CRC-32 of its own. */
const char *mf_decode_arsenic(const mf_decoding *decoding, mf_sink *out);

#endif
