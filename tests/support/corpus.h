/* The samples of corpus/, as the parameters of tests, and what the tests of damage share. */
#ifndef TESTS_CORPUS_H
#define TESTS_CORPUS_H

#include <criterion/parameterized.h>
#include <stddef.h>
#include <stdint.h>

#include "core/metaferry.h"

typedef struct sample_path {
    char text[96];
} sample_path;

typedef struct sample_file {
    char name[sizeof(sample_path)];
    uint8_t *bytes; /* the caller frees them */
    size_t size;
} sample_file;

/* The files, but not the folders, that match a pattern. */
struct criterion_test_params samples_matching(const char *pattern);

/* An image that is stored as NAME.gz comes back as NAME. */
sample_file load_sample(const char *path);

/* For mf_result_read: adds the bytes to a CRC-32, which is an unsigned long. */
bool add_to_sum(void *sum, const void *bytes, size_t size);

bool says(const mf_result *result, mf_level level, const char *words);

#endif
