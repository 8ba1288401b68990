/* Random records through every variant of every writable format; see law.h. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/law.h"

enum {
#ifdef __SANITIZE_ADDRESS__
    SEEDS = 60, /* each takes three times as long */
#else
    SEEDS = 150,
#endif
    SHARES = 4
};

static void check_share(size_t share)
{
    char scratch[] = "/tmp/metaferry-law-XXXXXX";
    cr_assert_not_null(mkdtemp(scratch));
    mf_context *context = mf_context_new();
    size_t index = share;
    for (mf_choice target; (target = nth_target(context, index)).format; index += SHARES)
        for (uint64_t seed = 1; seed <= SEEDS; seed++) {
            const char *fault = check_law(context, target, &(dice){.seed = seed}, scratch);
            if (fault)
                cr_expect_fail("%s:%s, seed %d: %s", target.format->id,
                               target.variant ? target.variant : "", (int)seed, fault);
        }
    cr_assert_gt(index, share, "no format was tried");
    mf_context_free(context);
    cr_assert_eq(rmdir(scratch), 0);
}

/* In shares, so that they run side by side. */
Test(law, first_share)
{
    check_share(0);
}

Test(law, second_share)
{
    check_share(1);
}

Test(law, third_share)
{
    check_share(2);
}

Test(law, fourth_share)
{
    check_share(3);
}
