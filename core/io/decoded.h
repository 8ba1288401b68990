/* Sources that expand packed bytes as they are read, and hold them to a size and a checksum. */
#ifndef MF_DECODED_H
#define MF_DECODED_H

#include "core/io/digest.h"

/* What a decoder is asked to do. */
typedef struct mf_decoding {
    mf_source *packed;
    uint64_t size;      /* of the result, as the container states it */
    uint32_t parameter; /* the decoder's own */
    bool is_partial;    /* only the start is wanted */
} mf_decoding;

/* Writes until the data or the sink ends. Returns what is wrong with the data, or NULL. */
typedef const char *mf_decode_fn(const mf_decoding *decoding, mf_sink *out);

typedef struct mf_coding {
    mf_decode_fn *decode;     /* NULL for stored bytes */
    mf_checksum_fn *checksum; /* or NULL */
    const char *other_cause;  /* what else a failure may mean, or NULL */
    uint32_t parameter;
    uint32_t checksum_start, checksum_stated;
    bool is_padded; /* junk may follow the packed bytes, so only the size says where they end */
} mf_coding;

/* The packed bytes are a range of the container, cut to what exists. */
mf_source *mf_source_decoded(mf_job *job, mf_source *container, uint64_t offset,
                             uint64_t packed_size, uint64_t size, const mf_coding *coding);

#endif
