/* Character sets. The expected values come from Python's codecs and the RISC OS code chart. */
#include <criterion/criterion.h>

#include "core/registry/format.h"
#include "core/text/charset.h"
#include "tests/support/fixture.h"

#define BYTES(text)                               \
    {                                             \
        (const uint8_t *)(text), sizeof(text) - 1 \
    }

TestSuite(charset, .init = start_job, .fini = finish_job);

static mf_bytes encoded(const char *charset, const char *text, size_t most)
{
    return mf_encode(&job, charset, text, most, '_');
}

Test(charset, all_of_mac_os_roman)
{
    static const char text[] = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü"
                               "†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªº\u03A9æø"
                               "¿¡¬√ƒ≈\u2206«»…\u00A0ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€‹›ﬁﬂ"
                               "‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\uF8FFÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ";
    uint8_t high[128];
    for (size_t i = 0; i < sizeof high; i++)
        high[i] = (uint8_t)(0x80 + i);
    cr_expect_str_eq(mf_decode(&job, MF_MAC_ROMAN, (mf_bytes){high, sizeof high}), text);
    cr_expect(mf_bytes_equal(encoded(MF_MAC_ROMAN, text, SIZE_MAX), (mf_bytes){high, sizeof high}));
}

Test(charset, both_directions)
{
    static const struct {
        const char *name;
        mf_bytes bytes;
        const char *text;
    } cases[] = {{"riscos", BYTES("\x80\x81\x86\x8C\x8D\x99\x9A\x9F\xA3\xFF"), "€Ŵŷ…™−Œﬂ£ÿ"},
                 {"latin1", BYTES("\xA3\xE9"), "£é"},
                 {"cp437", BYTES("\x80\xAB\xB0"), "Ç½░"},
                 {"UTF-8", BYTES("\xE2\x9C\x93"), "✓"},
                 {"japanese", BYTES("\x93\xFA\x96\x7B\x8C\xEA"), "日本語"},
                 {"traditional-chinese", BYTES("\xA4\xA4\xA4\xE5"), "中文"},
                 {"simplified-chinese", BYTES("\xD6\xD0\xCE\xC4"), "中文"},
                 {"korean", BYTES("\xC7\xD1\xB1\xDB"), "한글"},
                 {"cyrillic", BYTES("\x8C\xE8\xF0"), "Мир"},
                 {"central-european", BYTES("\xFC\x97\x64\x90"), "Łódź"},
                 {"macroman", BYTES("A\0B"), "A\u2400B"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const char *charset = mf_charset_named(cases[i].name);
        cr_assert_not_null(charset, "%s", cases[i].name);
        cr_expect_str_eq(mf_decode(&job, charset, cases[i].bytes), cases[i].text);
        cr_expect(mf_bytes_equal(encoded(charset, cases[i].text, SIZE_MAX), cases[i].bytes), "%s",
                  cases[i].name);
    }
}

Test(charset, every_risc_os_byte_survives)
{
    uint8_t all[256];
    for (size_t i = 0; i < sizeof all; i++)
        all[i] = (uint8_t)i;
    const mf_bytes bytes = {all, sizeof all};
    cr_expect(
        mf_bytes_equal(encoded(MF_RISC_OS, mf_decode(&job, MF_RISC_OS, bytes), SIZE_MAX), bytes));
}

Test(charset, bytes_that_do_not_come_back)
{
    cr_expect_str_eq(mf_decode(&job, MF_ASCII, mf_bytes_of("\xC8\xC9")), "HI");
    cr_expect_str_eq(mf_decode(&job, MF_UTF8, mf_bytes_of("x\xFFy")), "x\uFFFDy");
    cr_expect_str_eq(mf_decode(&job, "SHIFT_JIS", mf_bytes_of("\x93\xFA\x96")), "日\uFFFD");
    cr_expect_str_eq(mf_legible(&job, "é\xE9"), "é\\xE9");
}

Test(charset, encoding_composes_fills_and_cuts_between_characters)
{
    static const struct {
        const char *charset, *text;
        size_t most;
        const char *bytes;
    } cases[] = {{MF_MAC_ROMAN, "e\u0301", 9, "\x8E"},
                 {MF_UTF8, "e\u0301", 9, "e\u0301"},
                 {MF_MAC_ROMAN, "x✓y", 9, "x_y"},
                 {MF_ASCII, "é", 9, "_"},
                 {MF_UTF8, "ééé", 5, "éé"},
                 {"SHIFT_JIS", "日本", 3, "\x93\xFA"},
                 {MF_ASCII, "ABCD", 3, "ABC"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect(mf_bytes_equal(encoded(cases[i].charset, cases[i].text, cases[i].most),
                                 mf_bytes_of(cases[i].bytes)),
                  "case %zu", i);
}

Test(charset, what_is_not_utf8)
{
    /* A stray tail, cut short, too long a form, a surrogate, and beyond U+10FFFF. */
    static const char *const cases[] = {"\x80", "\xE2\x9C", "\xC0\xAF", "\xED\xA0\x80",
                                        "\xF4\x90\x80\x80"};
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_not(mf_is_utf8(mf_bytes_of(cases[i])), "case %zu", i);
    cr_expect(mf_is_utf8(mf_bytes_of("\xF0\x9F\x8D\x8E")));
}

Test(charset, names_and_script_codes)
{
    cr_expect_null(mf_charset_named("no-such-set"));
    cr_expect_null(mf_charset_named("ASCII//TRANSLIT"));
    cr_expect_str_eq(mf_charset_of_script(0x81), "x-mac-japanese");
    cr_expect_null(mf_charset_of_script(0x01), "without its top bit the byte is no script code");
    cr_expect_null(mf_charset_of_script(0x80));
}

Test(charset, text_as_people_save_it)
{
    static const struct {
        mf_bytes file;
        bool is_unicode;
    } cases[] = {{BYTES("Hi"), false},
                 {BYTES("Hi\x1Ajunk"), false},
                 {BYTES("Hi\0\0"), false},
                 {BYTES("\xEF\xBB\xBFHi"), true},
                 {BYTES("\xFF\xFEH\0i\0"), true},
                 {BYTES("\xFE\xFF\0H\0i"), true},
                 {BYTES("H\0i\0"), true}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        bool is_unicode = !cases[i].is_unicode;
        const mf_bytes text = mf_plain_text(&job, cases[i].file, &is_unicode);
        cr_expect(mf_bytes_equal(text, mf_bytes_of("Hi")), "case %zu", i);
        cr_expect_eq(is_unicode, cases[i].is_unicode, "case %zu", i);
    }
}
