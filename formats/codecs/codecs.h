/* The decoders that formats share. All stream, and all have the shape of mf_decode_fn. */
#ifndef MF_CODECS_H
#define MF_CODECS_H

#include "core/io/decoded.h"

/* Runs marked by $90, as in ARC, Squeeze and BinHex. */
const char *mf_decode_runs(const mf_decoding *decoding, mf_sink *out);

/* Squeeze from its node count on. */
const char *mf_decode_squeeze(const mf_decoding *decoding, mf_sink *out);

/* The LZW of Unix compress. The parameter is the widest code, or one of these, plus MF_THEN_RUNS.
 */
enum {
    MF_WIDTH_IN_FIRST_BYTE = 0x20,
    MF_WIDTH_IN_HEADER = 0x40, /* 1F 9D and a byte of flags */
    MF_THEN_RUNS = 0x80
};
const char *mf_decode_compress(const mf_decoding *decoding, mf_sink *out);

/* ShrinkIt's LZW. The parameter is 1 or 2. */
const char *mf_decode_shrinkit(const mf_decoding *decoding, mf_sink *out);

/* A Huffman tree and then its words, from the highest bit down: StuffIt's method 3. */
const char *mf_decode_huffman(const mf_decoding *decoding, mf_sink *out);

/* The LZHUF of DART: StuffIt's method 5, with zeros before the start. */
const char *mf_decode_lzhuf(const mf_decoding *decoding, mf_sink *out);

/* Raw deflate. */
const char *mf_decode_deflate(const mf_decoding *decoding, mf_sink *out);

#endif
