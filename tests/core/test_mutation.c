/* The fuzz targets without a fuzzer: on what it once found, and on seeded changes to the corpus. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/io/digest.h"
#include "tests/support/corpus.h"
#include "tests/support/law.h"
#include "tests/support/targets.h"

enum {
    ROUNDS = 40,
    HEADER = 160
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

ParameterizedTestParameters(mutation, past_findings_stay_fixed)
{
    return samples_matching("tests/fuzz/findings/*");
}

ParameterizedTest(sample_path *path, mutation, past_findings_stay_fixed)
{
    const sample_file finding = load_sample(path->text);
    const char *target = NULL;
    for (size_t t = 0; (target = fuzz_target_name(t)) != NULL; t++)
        try_input(target, finding.bytes, finding.size, path->text);
    free(finding.bytes);
}

/* Headers come first, and are where parsers make their decisions. Most of a disk is blank, so a
 * place there moves on to just after the next byte that is not. */
static size_t some_place(dice *from, const uint8_t *bytes, size_t size)
{
    size_t at = roll(from, (uint32_t)(roll(from, 2) ? mf_min(size, HEADER) : size));
    if (bytes[at])
        return at;
    while (at < size && !bytes[at])
        at++;
    return (at + roll(from, 64)) % size;
}

static dice dice_for(const sample_path *path)
{
    return (dice){.seed = mf_crc32(0, (const uint8_t *)path->text, strlen(path->text))};
}

static void try_mutations(const char *target, const char *path, dice *from, size_t rounds)
{
    static const uint8_t edges[] = {0x00, 0x01, 0x7F, 0x80, 0xFF};
    while (rounds--) {
        const sample_file file = load_sample(path);
        for (uint32_t changes = 1 + roll(from, 4); changes && file.size; changes--) {
            const size_t at = some_place(from, file.bytes, file.size);
            file.bytes[at] =
                roll(from, 2) ? edges[roll(from, sizeof edges)] : (uint8_t)roll(from, 256);
        }
        try_input(target, file.bytes,
                  roll(from, 8) ? file.size : roll(from, (uint32_t)file.size + 1), path);
        free(file.bytes);
    }
}

ParameterizedTestParameters(mutation, changed_samples_break_no_target)
{
    return samples_matching("corpus/samples/*/*");
}

/* Every target has a turn. The sample's own format has many, and so has detection. */
ParameterizedTest(sample_path *path, mutation, changed_samples_break_no_target)
{
    mf_context *context = mf_context_new();
    mf_result *whole = mf_open(context, path->text);
    const char *format = mf_result_fact(whole, "source.format");
    cr_assert_not_null(format, "%s", path->text);
    dice from = dice_for(path);
    const char *target = NULL;
    for (size_t t = 0; (target = fuzz_target_name(t)) != NULL; t++)
        try_mutations(target, path->text, &from,
                      mf_same(target, format) || mf_same(target, "detect") ? ROUNDS : 1);
    mf_result_free(whole);
    mf_context_free(context);
}

ParameterizedTestParameters(mutation, changed_companions_break_no_target)
{
    return samples_matching("corpus/samples/*/*/*");
}

ParameterizedTest(sample_path *path, mutation, changed_companions_break_no_target)
{
    dice from = dice_for(path);
    const char *target = NULL;
    for (size_t t = 0; (target = fuzz_target_name(t)) != NULL; t++)
        try_mutations(target, path->text, &from, 6);
}

ParameterizedTestParameters(mutation, changed_streams_break_no_decoder)
{
    return samples_matching("corpus/seeds/*");
}

/* A seed has the name of its target. */
ParameterizedTest(sample_path *path, mutation, changed_streams_break_no_decoder)
{
    const char *name = strrchr(path->text, '/') + 1;
    size_t index = 0;
    while (fuzz_target_name(index) && !mf_same(fuzz_target_name(index), name))
        index++;
    cr_assert_not_null(fuzz_target_name(index), "there is no target %s", name);
    dice from = dice_for(path);
    try_mutations(name, path->text, &from, 4 * ROUNDS);
}
