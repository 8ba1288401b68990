/* The bit readers, prefix codes, history and block sorting that the codecs share. */
#include <criterion/criterion.h>

#include "formats/codecs/burrows_wheeler.h"
#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"
#include "tests/support/fixture.h"

TestSuite(bits, .init = start_job, .fini = finish_job);

static mf_stream stream;

static mf_bits bits_over(const void *bytes, size_t size)
{
    mf_stream_open(&stream, &job, mf_source_of_bytes(&job, (mf_bytes){bytes, size}), 0);
    return mf_bits_open(&stream);
}

Test(bits, both_orders_and_zeros_past_the_end)
{
    mf_bits low = bits_over("\xA5\x0F", 2);
    cr_expect_eq(mf_lsb(&low, 3), 5);
    cr_expect_eq(mf_lsb(&low, 0), 0);
    cr_expect_eq(mf_lsb(&low, 13), 0x1F4);
    cr_expect_not(mf_bits_overrun(&low));

    mf_bits high = bits_over("\xA5\x0F", 2);
    cr_expect_eq(mf_msb(&high, 4), 0xA);
    cr_expect_eq(mf_msb(&high, 13), 0x50F << 1);
    for (size_t i = 0; i < 20; i++) {
        cr_expect(mf_bits_overrun(&high));
        cr_expect_eq(mf_msb(&high, 32), 0);
    }
}

static void pour_counting(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    (void)source;
    for (uint64_t at = offset; at < offset + size; at++)
        mf_sink_byte(sink, (uint8_t)at);
}

Test(bits, a_stream_goes_on_where_the_bits_left_off_even_across_its_blocks)
{
    mf_source counting = {.pour = pour_counting, .size = sizeof stream.block + 20};
    for (size_t stop = sizeof stream.block - 10; stop < counting.size; stop++) {
        mf_stream_open(&stream, &job, &counting, 0);
        mf_bits bits = mf_bits_open(&stream);
        for (size_t at = 0; at + 1 < stop; at++)
            mf_msb(&bits, 8);
        cr_expect_eq(mf_msb(&bits, 5), (uint8_t)(stop - 1) >> 3);
        mf_bits_fill(&bits, MF_MSB_FIRST);
        cr_expect_eq(mf_bits_offset(&bits), stop);
        mf_bits_close(bits);
        cr_expect_eq(mf_stream_byte(&stream), (uint8_t)stop);
    }
}

Test(bits, canonical_words_of_any_length)
{
    static const uint8_t lengths[] = {32, 2, 0, 1}; /* 11000..., 10, none and 0 */
    static const char *const streams[] = {
        [MF_LSB_FIRST] = "\x1A\0\0\0\xF8", [MF_MSB_FIRST] = "\x58\0\0\0\x1F"};
    static const uint32_t symbols[] = {3, 1, 0, MF_NO_SYMBOL};
    for (mf_bit_order order = MF_LSB_FIRST; order <= MF_MSB_FIRST; order++) {
        mf_prefix_code code;
        mf_bits bits = bits_over(streams[order], 5);
        cr_assert(mf_prefix_from_lengths(&code, order, lengths, sizeof lengths));
        for (size_t i = 0; i < MF_COUNT(symbols); i++)
            cr_expect_eq(mf_prefix_read(&bits, order, &code), symbols[i]);
    }
}

Test(bits, impossible_lengths_are_refused)
{
    static const uint8_t cases[][3] = {{1, 1, 1}, {2, 1, 1}, {1, 1, 32}, {1, 33, 0}};
    mf_prefix_code code;
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_not(mf_prefix_from_lengths(&code, MF_LSB_FIRST, cases[i], 3), "case %zu", i);
}

Test(bits, matches_overlap_outlast_blocks_and_stop_at_the_stated_size)
{
    enum {
        SIZE = 400001
    };
    for (uint32_t distance = 1; distance <= MF_COPY_STEP + 1; distance++) {
        mf_buffer out;
        mf_history history =
            mf_history_open(&(mf_decoding){.size = SIZE}, mf_buffer_open(&out, &job), distance);
        for (uint32_t i = 0; i < distance; i++)
            mf_history_put(&history, i + 1);
        cr_expect_not(mf_history_copy(&history, 0, 1));
        cr_expect_not(mf_history_copy(&history, distance + 1, 1));
        while (mf_history_wants(&history))
            cr_assert(mf_history_copy(&history, distance, MF_LONGEST_ITEM));
        mf_history_close(history);
        const mf_bytes got = mf_buffer_bytes(&out);
        cr_assert_eq(got.size, SIZE);
        cr_expect_eq(got.data[distance - 1], distance);
        cr_expect_arr_eq(got.data, got.data + distance, SIZE - distance);
        mf_buffer_free(&out);
    }
}

/* Blocks that are no transform have chains that close early, and must come out the same too. */
Test(bits, block_sorting_is_undone_as_by_one_walk)
{
    enum {
        LARGEST = 40000
    };
    static uint8_t block[LARGEST];
    static uint8_t wanted[LARGEST];
    static uint32_t sorted[LARGEST];
    for (uint32_t size = 1, seed = 1; size <= LARGEST; size += size / 4 + 1) {
        uint32_t uses[256] = {0};
        for (uint32_t i = 0; i < size; i++, seed = seed * 1103515245 + 12345)
            uses[block[i] = (uint8_t)(size % 3 ? seed >> 28 : 2 - 3 * i / size)]++;
        for (uint32_t byte = 0, count = 0; byte < 16; byte++)
            for (uint32_t i = 0; i < size; i++)
                if (block[i] == byte)
                    sorted[count++] = i;
        const uint32_t start = seed % size;
        for (uint32_t i = 0, at = start; i < size; i++)
            wanted[i] = block[at = sorted[at]];
        cr_assert(mf_undo_burrows_wheeler(block, size, start, uses));
        cr_expect_arr_eq(block, wanted, size, "size %u", size);
    }
}
