/* The built-in tables in the direction of writing, and the Spectrum's set. */
#include <criterion/criterion.h>

#include "core/registry/format.h"
#include "core/text/code_page.h"
#include "tests/support/fixture.h"

TestSuite(code_pages, .init = start_job, .fini = finish_job);

static void expect_written_as_read(const mf_code_page *page, mf_bytes code)
{
    const char *text = mf_decode(&job, page->name, code);
    const char *rest = text;
    const int32_t character = mf_next_character(&rest);
    uint8_t bytes[MF_LONGEST_CHARACTER];
    if (*rest || character == MF_REPLACEMENT)
        return;
    const size_t size = mf_encode_character(page->name, character, bytes);
    if (!mf_same(mf_decode(&job, page->name, (mf_bytes){bytes, size}), text))
        cr_expect_fail("%s: U+%04X", page->name, (unsigned)character);
}

Test(code_pages, each_character_is_written_as_a_code_that_reads_as_it)
{
    size_t count = 0;
    for (uint32_t script = 0; script < MF_PAGE_SIZE; script++) {
        const mf_code_page *page = mf_page_of_script(script);
        count += page != NULL;
        for (uint32_t lead = 1; page && lead <= UINT8_MAX; lead++) {
            expect_written_as_read(page, (mf_bytes){(uint8_t[]){(uint8_t)lead}, 1});
            for (uint32_t trail = 0x40 + lead % 7; page->rows && trail <= UINT8_MAX; trail += 7)
                expect_written_as_read(page,
                                       (mf_bytes){(uint8_t[]){(uint8_t)lead, (uint8_t)trail}, 2});
        }
    }
    cr_expect_eq(count, 20);
}

Test(code_pages, the_spectrum_spaces_keywords_as_its_rom_does)
{
    static const char *const cases[][2] = {{"\x7F"
                                            "1984 `5^",
                                            "©1984 £5↑"},
                                           {"\xAFX", "CODE X"},
                                           {"X\xAF", "XCODE"},
                                           {"A\xCC"
                                            "B",
                                            "A TO B"},
                                           {"A \xCC\xF7", "A TO RUN"},
                                           {"\xA5\xA7"
                                            "1\xC7"
                                            "2",
                                            "RNDPI1<=2"},
                                           {"\xC2\xD3"
                                            "4",
                                            "CHR$ OPEN #4"},
                                           {"\x81\x8F\x90\xA4\xFF", "▝█ⒶⓊ COPY"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_str_eq(mf_decode(&job, MF_SPECTRUM_SET, mf_bytes_of(cases[i][0])), cases[i][1]);
    cr_expect(mf_bytes_equal(mf_encode(&job, MF_SPECTRUM_SET, "©£↑█Ⓐé", SIZE_MAX, '_'),
                             mf_bytes_of("\x7F`^\x8F\x90_")));
}

Test(code_pages, utf16_beyond_the_first_plane)
{
    bool is_unicode = false;
    const mf_bytes text =
        mf_plain_text(&job, mf_bytes_of("\xFF\xFE\x3C\xD8\x4E\xDF\x3C\xD8"), &is_unicode);
    cr_expect(mf_bytes_equal(text, mf_bytes_of("🍎\uFFFD")));
}
