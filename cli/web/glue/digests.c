/* Stands in for libcrypto. Node's own digests use the processor's instructions, so they take all
 * but short inputs; a page has none that it could wait for, and uses libmd's SHA-256. */
#include <stdlib.h>
#include <string.h>

#include "cli/web/glue/host.h"
#include "cli/web/glue/openssl/evp.h"
#include "cli/web/glue/openssl/sha.h"

int SHA256_Init(SHA256_CTX *state)
{
    state->hash = 0;
    state->waiting = 0;
    SHA256Init(&state->own);
    return 1;
}

static void pass_on(SHA256_CTX *state, const void *bytes, size_t size)
{
    if (state->hash)
        host_hash_add(state->hash, bytes, size);
    else
        SHA256Update(&state->own, bytes, size);
}

int SHA256_Update(SHA256_CTX *state, const void *bytes, size_t size)
{
    if (size <= sizeof state->bytes - state->waiting) {
        memcpy(state->bytes + state->waiting, bytes, size);
        state->waiting += size;
        return 1;
    }
    if (!state->hash)
        state->hash = host_hash_start("sha256");
    if (state->waiting)
        pass_on(state, state->bytes, state->waiting);
    state->waiting = 0;
    pass_on(state, bytes, size);
    return 1;
}

int SHA256_Final(unsigned char *digest, SHA256_CTX *state)
{
    if (state->waiting)
        pass_on(state, state->bytes, state->waiting);
    if (state->hash)
        host_hash_finish(state->hash, digest);
    else
        SHA256Final(digest, &state->own);
    return 1;
}

#define METHOD(name, size)                          \
    const EVP_MD *EVP_##name(void)                  \
    {                                               \
        static const EVP_MD method = {#name, size}; \
        return &method;                             \
    }
METHOD(md5, 16)
METHOD(sha1, 20)
METHOD(sha224, 28)
METHOD(sha256, 32)
METHOD(sha384, 48)
METHOD(sha512, 64)

int EVP_MD_size(const EVP_MD *method)
{
    return method->size;
}

struct EVP_MD_CTX {
    int hash;
};

EVP_MD_CTX *EVP_MD_CTX_new(void)
{
    return calloc(1, sizeof(EVP_MD_CTX));
}

void EVP_MD_CTX_free(EVP_MD_CTX *state)
{
    if (state && state->hash)
        host_hash_finish(state->hash, NULL);
    free(state);
}

int EVP_DigestInit_ex(EVP_MD_CTX *state, const EVP_MD *method, void *engine)
{
    (void)engine;
    state->hash = host_hash_start(method->name);
    return state->hash != 0;
}

int EVP_DigestUpdate(EVP_MD_CTX *state, const void *bytes, size_t size)
{
    host_hash_add(state->hash, bytes, size);
    return 1;
}

int EVP_DigestFinal_ex(EVP_MD_CTX *state, unsigned char *digest, unsigned *size)
{
    if (size)
        return 0;
    host_hash_finish(state->hash, digest);
    state->hash = 0;
    return 1;
}

int EVP_DecodeBlock(unsigned char *bytes, const unsigned char *digits, int count)
{
    static const char alphabet[64] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    int size = 0;
    uint32_t group = 0;
    for (int i = 0; i < count; i++) {
        const char *found = memchr(alphabet, digits[i] == '=' ? 'A' : digits[i], sizeof alphabet);
        if (!found)
            return -1;
        group = group << 6 | (uint32_t)(found - alphabet);
        for (int shift = 16; i % 4 == 3 && shift >= 0; shift -= 8)
            bytes[size++] = (unsigned char)(group >> shift);
    }
    return count % 4 ? -1 : size;
}
