/* Some DOS archivers put backslashes between folders, but byte 5C is also the second half of many
 * characters in Shift JIS, Big5 and GBK. */
#include "formats/zip/zip.h"

enum {
    FIRST_LEAD = 0x81,
    FIRST_TRAIL = 0x40,
    NO_CHARACTER = 0xFFFD
};

static bool is_one_character(mf_job *job, const char *charset, mf_bytes bytes)
{
    const char *text = mf_decode(job, charset, bytes);
    return mf_next_character(&text) != NO_CHARACTER && !*text;
}

/* With no set named, a high byte that follows a letter is taken for an accented one. */
static bool starts_pair(mf_job *job, const char *charset, const uint8_t *at, bool follows_letter)
{
    if (at[0] < FIRST_LEAD || at[1] < FIRST_TRAIL || mf_same(charset, MF_UTF8))
        return false;
    return job->options->charset ? is_one_character(job, charset, (mf_bytes){at, 2})
                                 : !follows_letter;
}

mf_bytes mf_zip_with_slashes(mf_job *job, const char *charset, mf_bytes name)
{
    if (!name.size || memchr(name.data, '/', name.size) || !memchr(name.data, '\\', name.size))
        return name;
    mf_buffer spelt;
    mf_sink *out = mf_buffer_open(&spelt, job);
    bool follows_letter = false;
    for (mf_cursor in = mf_cursor_over(name); in.left;) {
        if (in.left >= 2 && starts_pair(job, charset, in.at, follows_letter)) {
            mf_sink_bytes(out, mf_take(&in, 2));
            follows_letter = false;
            continue;
        }
        const uint8_t byte = (uint8_t)mf_take_le(&in, 1);
        mf_sink_byte(out, byte == '\\' ? '/' : byte);
        follows_letter = mf_is_letter(byte) || (follows_letter && byte >= FIRST_LEAD - 1);
    }
    return mf_buffer_keep(&spelt);
}
