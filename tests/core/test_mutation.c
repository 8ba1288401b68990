/* The fuzz targets without a fuzzer: on what it once found, and on seeded changes to the corpus. */
#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/law.h"
#include "tests/support/targets.h"

enum {
    LARGEST = 16384,
    ROUNDS = 6
};

static char scratch[] = "/tmp/metaferry-mutation-XXXXXX";

static void make_scratch(void)
{
    cr_assert_not_null(mkdtemp(scratch));
}

static void remove_scratch(void)
{
    rmdir(scratch);
}

TestSuite(mutation, .init = make_scratch, .fini = remove_scratch);

static size_t load(const char *path, uint8_t bytes[LARGEST])
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s", path);
    const size_t size = fread(bytes, 1, LARGEST, file);
    (void)fclose(file);
    return size;
}

/* From a block of exactly the input's size, so that the sanitiser sees any read past its end. */
static void try_input(const char *target, const uint8_t *bytes, size_t size, const char *path)
{
    uint8_t *exact = malloc(size ? size : 1);
    memcpy(exact, bytes, size);
    const char *fault = fuzz_one(target, (mf_bytes){exact, size}, scratch);
    free(exact);
    if (fault)
        cr_expect_fail("%s, from %s: %s", target, path, fault);
}

Test(mutation, past_findings_stay_fixed)
{
    glob_t found;
    cr_assert_eq(glob("tests/fuzz/findings/*", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        static uint8_t bytes[LARGEST];
        const size_t size = load(found.gl_pathv[i], bytes);
        const char *target = NULL;
        for (size_t t = 0; (target = fuzz_target_name(t)) != NULL; t++)
            try_input(target, bytes, size, found.gl_pathv[i]);
    }
    globfree(&found);
}

static size_t mutate(dice *from, uint8_t *bytes, size_t size)
{
    static const uint8_t edges[] = {0x00, 0x01, 0x7F, 0x80, 0xFF};
    for (uint32_t changes = 1 + roll(from, 4); changes && size; changes--) {
        /* Headers come first, and are where parsers make their decisions. */
        const size_t at = roll(from, (uint32_t)(roll(from, 2) ? mf_min(size, 160) : size));
        bytes[at] = roll(from, 2) ? edges[roll(from, sizeof edges)] : (uint8_t)roll(from, 256);
    }
    return roll(from, 8) ? size : roll(from, (uint32_t)size + 1);
}

Test(mutation, changed_samples_break_no_target)
{
    glob_t found;
    cr_assert_eq(glob("corpus/samples/*/*", GLOB_MARK, NULL, &found), 0);
    glob("corpus/samples/*/*/*", GLOB_MARK | GLOB_APPEND, NULL, &found);
    dice from = {.seed = 1};
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *target = NULL;
        for (size_t t = 0; !mf_ends_with(found.gl_pathv[i], "/") && (target = fuzz_target_name(t));
             t++)
            for (size_t round = 0; round < ROUNDS; round++) {
                static uint8_t bytes[LARGEST];
                const size_t size = mutate(&from, bytes, load(found.gl_pathv[i], bytes));
                try_input(target, bytes, size, found.gl_pathv[i]);
            }
    }
    globfree(&found);
}
