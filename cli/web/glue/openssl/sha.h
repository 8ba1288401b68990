/* The part of libcrypto's header that metaferry uses; see ../digests.c. */
#ifndef WEB_OPENSSL_SHA_H
#define WEB_OPENSSL_SHA_H

#include <sha2.h>
#include <stddef.h>

typedef struct SHA256_CTX {
    int hash; /* the host's, or 0 */
    size_t waiting;
    unsigned char bytes[2048];
    SHA2_CTX own;
} SHA256_CTX;

int SHA256_Init(SHA256_CTX *state);
int SHA256_Update(SHA256_CTX *state, const void *bytes, size_t size);
int SHA256_Final(unsigned char *digest, SHA256_CTX *state);

#endif
