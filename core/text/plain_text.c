/* Text files as people save them. */
#include <utf8proc.h>

#include "core/text/charset.h"

enum {
    CONTROL_Z = 0x1A
};

typedef enum byte_order {
    NOT_UTF16,
    LOW_FIRST,
    HIGH_FIRST
} byte_order;

/* Without a mark, UTF-16 shows in the zero halves of its first two ASCII characters. */
static byte_order utf16_order(mf_bytes head)
{
    const uint8_t *b = head.data;
    const uint32_t mark = head.size >= 2 ? mf_be(b, 2) : 0;
    if (mark == 0xFFFE || (head.size >= 4 && b[0] && !b[1] && b[2] && !b[3]))
        return LOW_FIRST;
    if (mark == 0xFEFF || (head.size >= 4 && !b[0] && b[1] && !b[2] && b[3]))
        return HIGH_FIRST;
    return NOT_UTF16;
}

bool mf_is_utf16(mf_bytes head)
{
    return utf16_order(head) != NOT_UTF16;
}

static int32_t utf16_unit(mf_bytes text, size_t at, byte_order order)
{
    return at + 2 > text.size ? 0
                              : (int32_t)(order == LOW_FIRST ? mf_le : mf_be)(text.data + at, 2);
}

static void decode_utf16(mf_sink *out, mf_bytes text, byte_order order)
{
    enum {
        HIGH_SURROGATE = 0xD800,
        LOW_SURROGATE = 0xDC00,
        PAYLOAD = 0x3FF
    };
    for (size_t at = 0; at + 2 <= text.size; at += 2) {
        int32_t character = utf16_unit(text, at, order);
        const int32_t next = utf16_unit(text, at + 2, order);
        if ((character & ~PAYLOAD) == HIGH_SURROGATE && (next & ~PAYLOAD) == LOW_SURROGATE) {
            character = 0x10000 + ((character & PAYLOAD) << 10 | (next & PAYLOAD));
            at += 2;
        }
        mf_sink_character(out, utf8proc_codepoint_valid(character) ? character : MF_REPLACEMENT);
    }
}

mf_bytes mf_plain_text(mf_job *job, mf_bytes file, bool *is_unicode)
{
    static const uint8_t mark[] = {0xEF, 0xBB, 0xBF};
    const byte_order wide = utf16_order(file);
    if (wide) {
        mf_buffer text;
        decode_utf16(mf_buffer_open(&text, job), file, wide);
        file = mf_buffer_keep(&text);
    }
    const bool is_marked = file.size >= sizeof mark && memcmp(file.data, mark, sizeof mark) == 0;
    if (is_marked)
        file = (mf_bytes){file.data + sizeof mark, file.size - sizeof mark};
    const uint8_t *end = file.size ? memchr(file.data, CONTROL_Z, file.size) : NULL;
    if (end)
        file.size = (size_t)(end - file.data);
    while (file.size && file.data[file.size - 1] == 0)
        file.size--;
    *is_unicode = wide || is_marked;
    return file;
}
