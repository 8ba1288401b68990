/* The bounds-checked cursor, and numbers of either byte order. */
#include <criterion/criterion.h>

#include "core/base/bytes.h"

static const uint8_t eight[] = {0x81, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0xF8};

static mf_cursor first(size_t size)
{
    return mf_cursor_over((mf_bytes){eight, size});
}

Test(cursor, numbers_of_each_width)
{
    static const uint32_t little[] = {0x81, 0x0281, 0x030281, 0x04030281};
    static const uint32_t big[] = {0x81, 0x8102, 0x810203, 0x81020304};
    for (size_t width = 1; width <= 4; width++) {
        mf_cursor one = first(width);
        mf_cursor other = first(width);
        cr_expect_eq(mf_take_le(&one, width), little[width - 1]);
        cr_expect_eq(mf_take_be(&other, width), big[width - 1]);
        cr_expect(!one.overrun && !other.overrun && !one.left && !other.left);

        uint8_t written[2][5] = {{0}};
        mf_put_le(written[0], width, little[width - 1]);
        mf_put_be(written[1], width, big[width - 1]);
        for (size_t i = 0; i < 2; i++)
            cr_expect(memcmp(written[i], eight, width) == 0 && written[i][width] == 0);
    }
    mf_cursor in = first(8);
    cr_expect_eq(mf_take_le64(&in), UINT64_C(0xF807060504030281));
}

Test(cursor, an_overrun_gives_nothing_and_sticks)
{
    static const size_t too_many[] = {4, 1000, SIZE_MAX};
    for (size_t i = 0; i < MF_COUNT(too_many); i++) {
        mf_cursor in = first(4);
        mf_take(&in, 1);
        const mf_bytes taken = mf_take(&in, too_many[i]);
        cr_expect(in.overrun && !in.left && !taken.data && !taken.size);
        cr_expect_eq(mf_take_be(&in, 1), 0);
        cr_expect_null(mf_take(&in, 0).data);
    }
}

Test(cursor, a_number_that_is_cut_short_is_zero)
{
    mf_cursor in = first(3);
    cr_expect_eq(mf_take_le(&in, 4), 0);
    cr_expect(in.overrun);
}

Test(cursor, empty_is_not_absent)
{
    mf_cursor empty = first(0);
    mf_cursor absent = mf_cursor_over((mf_bytes){0});
    cr_expect(mf_take(&empty, 0).data && !empty.overrun);
    cr_expect(!mf_take(&absent, 0).data && absent.overrun);
}

Test(cursor, taking_what_is_left)
{
    mf_cursor in = first(5);
    cr_expect(mf_bytes_equal(mf_take_up_to(&in, 3), (mf_bytes){eight, 3}));
    cr_expect(mf_bytes_equal(mf_take_up_to(&in, 3), (mf_bytes){eight + 3, 2}));
    cr_expect_not(in.overrun);
}

Test(cursor, taking_up_to_a_terminator)
{
    mf_cursor in = mf_cursor_over(mf_bytes_of("one\r\rrest"));
    cr_expect(mf_bytes_equal(mf_take_until(&in, '\r'), mf_bytes_of("one")));
    cr_expect(mf_take_until(&in, '\r').size == 0 && in.left == 4 && !in.overrun);
    /* The NUL after the text is beyond the cursor's end. */
    cr_expect(!mf_take_until(&in, 0).data && in.overrun);
}
