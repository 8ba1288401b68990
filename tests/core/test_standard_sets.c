/* The built-in sets that sidecars of version 1.0 name, against the iconv that it used. */
#include <criterion/criterion.h>
#include <iconv.h>

#include "core/text/charset.h"
#include "tests/support/fixture.h"

TestSuite(standard_sets, .init = start_job, .fini = finish_job);

static const char *const names[] = {"SHIFT_JIS", "BIG5",         "EUC-KR",
                                    "GB2312",    "MAC-CYRILLIC", "MAC-CENTRALEUROPE"};

static iconv_t open_glibc(const char *to, const char *from)
{
#ifndef __GLIBC__
    cr_skip_test("needs glibc's iconv");
#endif
    iconv_t converter = iconv_open(to, from);
    cr_assert((intptr_t)converter != -1);
    return converter;
}

static void decode_as_then(iconv_t converter, char *bytes, size_t left, char *text, size_t room)
{
    while (iconv(converter, &bytes, &left, &text, &room) == (size_t)-1) {
        text = stpcpy(text, "\uFFFD");
        bytes++;
        left--;
    }
    *text = '\0';
}

Test(standard_sets, every_pair_of_bytes_decodes_as_it_did_and_its_text_comes_back)
{
    for (size_t i = 0; i < MF_COUNT(names); i++) {
        iconv_t converter = open_glibc("UTF-8", names[i]);
        for (uint32_t code = 0x8001; code <= UINT16_MAX; code += (code & 0xFF) == 0xFF ? 2 : 1) {
            uint8_t bytes[2];
            char then[16];
            mf_put_be(bytes, 2, code);
            decode_as_then(converter, (char *)bytes, 2, then, sizeof then);
            const char *now = mf_decode(&job, names[i], (mf_bytes){bytes, 2});
            if (!mf_same(now, then))
                cr_assert_fail("%s %X is %s, not %s", names[i], code, now, then);

            const int32_t character = mf_next_character(&now);
            uint8_t again[MF_LONGEST_CHARACTER];
            if (*now || character == MF_REPLACEMENT)
                continue;
            const mf_bytes back = {again, mf_encode_character(names[i], character, again)};
            if (!mf_same(mf_decode(&job, names[i], back), then))
                cr_expect_fail("%s %X cannot be written", names[i], code);
        }
        iconv_close(converter);
    }
}
