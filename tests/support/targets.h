/* The fuzz targets. libFuzzer drives them, and so do the tests, with seeded mutations. */
#ifndef TESTS_TARGETS_H
#define TESTS_TARGETS_H

#include "core/registry/format.h"

/* A target's name by index, and NULL after the last. */
const char *fuzz_target_name(size_t index);

/* Runs one input. Returns a promise that it showed to be broken, or NULL. */
const char *fuzz_one(const char *target, mf_bytes input, const char *scratch);

#endif
