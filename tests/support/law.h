/* The law and the promise that every writable format is held to, on records drawn at random. */
#ifndef TESTS_LAW_H
#define TESTS_LAW_H

#include "core/registry/format.h"

/* Choices come from the bytes first, as a fuzzer gives them, and from the seed after that. */
typedef struct dice {
    mf_bytes bytes;
    uint64_t seed;
} dice;

uint32_t roll(dice *from, uint32_t sides);

/* Writes random records into the empty folder `scratch`, and checks that read(write(r)) == fit(r),
 * and that with its sidecar the output lists as r. Returns what went wrong, or NULL. */
const char *check_law(mf_context *context, mf_choice target, dice *from, const char *scratch);

/* Each variant of each writable format, by index; the format is NULL after the last. */
mf_choice nth_target(const mf_context *context, size_t index);
size_t count_targets(const mf_context *context);

#endif
