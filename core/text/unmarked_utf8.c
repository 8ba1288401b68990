#include "core/text/unmarked_utf8.h"

#include "core/base/ascii.h"
#include "core/text/code_page.h"

enum {
    FIRST_LEAD_OF_TWO = 0xC2,
    FIRST_LEAD_OF_THREE = 0xE0,
    EN_DASH = 0xD0, /* in Mac OS Roman; then the other dash and the quotation marks */
    APOSTROPHE = 0xD5
};

/* The Roman bytes of "l’école" are UTF-8 too, for an Armenian letter among Latin ones. */
static bool is_roman_punctuation(mf_bytes name, size_t at)
{
    return name.data[at] >= EN_DASH && name.data[at] <= APOSTROPHE &&
           ((at > 0 && mf_is_letter(name.data[at - 1])) ||
            (at + 2 < name.size && mf_is_letter(name.data[at + 2])));
}

bool mf_is_unmarked_utf8(const char *charset, mf_bytes name)
{
    if (mf_is_ascii(name) || !mf_is_utf8(name))
        return false;
    /* In the other scripts, two letters or one double byte often make a valid pair by chance. */
    const bool pairs_count = mf_same(charset, MF_MAC_ROMAN) ||
                             mf_same(charset, mf_page_cyrillic.name) ||
                             mf_same(charset, mf_page_central_european.name);
    for (size_t at = 0; at < name.size; at++)
        if (name.data[at] >= FIRST_LEAD_OF_THREE ||
            (pairs_count && name.data[at] >= FIRST_LEAD_OF_TWO && !is_roman_punctuation(name, at)))
            return true;
    return false;
}
