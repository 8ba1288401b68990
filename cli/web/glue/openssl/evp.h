/* The part of libcrypto's header that metaferry uses; see ../digests.c. */
#ifndef WEB_OPENSSL_EVP_H
#define WEB_OPENSSL_EVP_H

#include <stddef.h>

typedef struct EVP_MD {
    const char *name;
    int size;
} EVP_MD;

typedef struct EVP_MD_CTX EVP_MD_CTX;

const EVP_MD *EVP_md5(void);
const EVP_MD *EVP_sha1(void);
const EVP_MD *EVP_sha224(void);
const EVP_MD *EVP_sha256(void);
const EVP_MD *EVP_sha384(void);
const EVP_MD *EVP_sha512(void);
int EVP_MD_size(const EVP_MD *method);

EVP_MD_CTX *EVP_MD_CTX_new(void);
void EVP_MD_CTX_free(EVP_MD_CTX *state);
int EVP_DigestInit_ex(EVP_MD_CTX *state, const EVP_MD *method, void *engine);
int EVP_DigestUpdate(EVP_MD_CTX *state, const void *bytes, size_t size);
int EVP_DigestFinal_ex(EVP_MD_CTX *state, unsigned char *digest, unsigned *size);

int EVP_DecodeBlock(unsigned char *bytes, const unsigned char *digits, int count);

#endif
