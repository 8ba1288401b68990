/* Raw deflate: whole buffers through libdeflate, which is faster, and streams through zlib. */
#ifndef MF_DEFLATE_H
#define MF_DEFLATE_H

#include "core/io/source.h"

enum {
    MF_LARGEST_WHOLE = 1024 * 1024
};

typedef struct libdeflate_compressor mf_deflater;

/* One is costly to make, and serves for many sources. It is freed with the job. */
mf_deflater *mf_deflater_new(mf_job *job);

/* Packs a source, and returns the CRC-32 of its bytes. */
uint32_t mf_encode_deflate(mf_deflater *deflater, mf_source *source, mf_sink *out);

#endif
