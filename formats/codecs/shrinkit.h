/* ShrinkIt's LZW/1 and LZW/2: chunks of 4 KiB, each run-length coded and then LZW coded. */
#ifndef MF_SHRINKIT_H
#define MF_SHRINKIT_H

#include "core/io/source.h"

enum {
    MF_CHUNK_SIZE = 4096,
    MF_CHUNK_CODES = 4096,
    MF_CHUNK_HAS_LZW = 0x8000 /* in LZW/2's first word */
};

/* The width of a code, when `next` is the one to be defined. */
static inline uint32_t mf_shrinkit_width(uint32_t next)
{
    return 9U + (next >= 0x1FF) + (next >= 0x3FF) + (next >= 0x7FF);
}

/* Packs a source as LZW/2. Returns the CRC-16 of the unpacked bytes, from $FFFF. */
uint32_t mf_encode_shrinkit(mf_source *source, mf_sink *out);

#endif
