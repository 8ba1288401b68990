/* What the tests of the public functions share. Each has a context, and a folder of its own in
 * which "samples" leads to the corpus. */
#ifndef TESTS_EMBEDDING_H
#define TESTS_EMBEDDING_H

#include "core/metaferry.h"

#define BY_HAND "samples/from-spec/"

extern mf_context *embedder;

void start_embedding(void);
void finish_embedding(void);

/* Has a result freed when the test ends. */
mf_result *held(mf_result *result);

/* The same, for one that must have worked. */
mf_result *sound(mf_result *result);

/* Writes to memory, and opens that with its sidecar. */
mf_result *there_and_back(const mf_result *entries, const char *name);

typedef struct received {
    size_t size;
    char bytes[1024 * 1024]; /* a NUL follows them */
} received;

/* An mf_write_fn that appends to a `received`. */
bool receive(void *user, const void *bytes, size_t size);

/* These three are valid until the next call. An absent value is "-". */
const char *field_of(const mf_record *entry, const char *field);
const char *fork_of(mf_result *result, size_t index, mf_fork fork);
const char *paths_of(const mf_result *result); /* each followed by a space */

/* Whether a note's message has these words. */
bool mentions(const mf_result *result, const char *words);

#endif
