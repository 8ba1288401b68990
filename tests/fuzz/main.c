/* libFuzzer's way in. FUZZ_TARGET chooses the target; without it, the names are listed. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/targets.h"

static const char *target, *scratch;

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    (void)argc, (void)argv;
    target = getenv("FUZZ_TARGET");
    scratch = getenv("FUZZ_SCRATCH");
    if (target && scratch)
        return 0;
    for (size_t i = 0; fuzz_target_name(i); i++)
        puts(fuzz_target_name(i));
    exit(0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *fault = fuzz_one(target, (mf_bytes){data, size}, scratch);
    if (fault) {
        (void)fprintf(stderr, "broken: %s\n", fault);
        abort();
    }
    return 0;
}
