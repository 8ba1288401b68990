/* Digests of sources, and checksums taken on the way to a sink. */
#ifndef MF_DIGEST_H
#define MF_DIGEST_H

#include "core/io/source.h"

/* Reads the whole source unless its digest is known. False if it cannot be read whole. */
bool mf_source_digest(mf_job *job, mf_source *source);

/* The digest in lower-case hex, or NULL if it is not known. */
const char *mf_digest_text(const mf_source *source, char text[MF_SHA256_TEXT]);

/* The digests that other tools' manifests use. The library's own are all SHA-256. */
typedef enum mf_digest_kind {
    MF_SHA256,
    MF_MD5,
    MF_SHA1,
    MF_SHA224,
    MF_SHA384,
    MF_SHA512,
    MF_DIGEST_KIND_COUNT
} mf_digest_kind;

enum {
    MF_LARGEST_DIGEST = 64
};

const char *mf_digest_name(mf_digest_kind kind); /* such as "sha256" */
size_t mf_digest_size(mf_digest_kind kind);

/* False if the source cannot be read whole. */
bool mf_source_hash(mf_job *job, mf_source *source, mf_digest_kind kind,
                    uint8_t digest[MF_LARGEST_DIGEST]);

typedef uint32_t mf_checksum_fn(uint32_t sum, const uint8_t *bytes, size_t size);

/* Passes bytes on to `next`, if there is one, and keeps their checksum. */
typedef struct mf_summer {
    mf_sink sink;
    mf_sink *next;
    mf_checksum_fn *update;
    uint32_t sum;
} mf_summer;

mf_summer mf_summing(mf_job *job, mf_sink *next, mf_checksum_fn *update, uint32_t start);
uint32_t mf_source_checksum(mf_job *job, mf_source *source, mf_checksum_fn *update, uint32_t start);

/* The CRC-32 of ZIP. It starts from 0. */
uint32_t mf_crc32(uint32_t sum, const uint8_t *bytes, size_t size);

#endif
