#include "formats/apple2/binscii_text.h"

#include "formats/codecs/checksum.h"

enum {
    GROUP = 4, /* characters */
    GROUP_BYTES = 3,
    LINE_BYTES = MF_BINSCII_LINE / GROUP * GROUP_BYTES,
    FIELD_CHARACTERS = MF_BINSCII_HEADER_SIZE / GROUP_BYTES * GROUP,
    NO_NAME = '@' /* stands for a length of 0 */
};

static const char signature[] = "FiLeStArTfIlEsTaRt";

bool mf_binscii_is_in(mf_bytes text)
{
    const size_t size = strlen(signature);
    const uint8_t *nul = text.size ? memchr(text.data, 0, text.size) : NULL;
    const size_t end = nul ? (size_t)(nul - text.data) : text.size;
    for (size_t at = 0; at + size <= end; at++) {
        const uint8_t *found = memchr(text.data + at, signature[0], end - size + 1 - at);
        if (!found || memcmp(found, signature, size) == 0)
            return found != NULL;
        at = (size_t)(found - text.data);
    }
    return false;
}

void mf_binscii_open(mf_binscii_text *text, mf_job *job, mf_source *source)
{
    mf_stream_open(&text->stream, job, source, 0);
    text->is_unread = false;
}

uint64_t mf_binscii_offset(const mf_binscii_text *text)
{
    return text->is_unread ? text->line_start : mf_stream_offset(&text->stream);
}

/* Takes the next line that is not blank, trimmed. False at the end. */
static bool next_line(mf_binscii_text *text)
{
    if (text->is_unread) {
        text->is_unread = false;
        return true;
    }
    int32_t byte = 0;
    while (byte <= ' ' && byte != MF_STREAM_END)
        byte = mf_stream_byte(&text->stream);
    text->line_start = mf_stream_offset(&text->stream) - 1;
    text->length = 0;
    for (size_t at = 0; byte != MF_STREAM_END && byte != '\r' && byte != '\n'; at++) {
        if (at < sizeof text->line)
            text->line[at] = (uint8_t)byte;
        if (byte > ' ')
            text->length = at + 1;
        byte = mf_stream_byte(&text->stream);
    }
    return text->length > 0;
}

static bool is_signature(const mf_binscii_text *text)
{
    return mf_bytes_equal((mf_bytes){text->line, text->length}, mf_bytes_of(signature));
}

/* False, with the line left unread, unless it is a segment's and has this length. */
static bool next_line_of(mf_binscii_text *text, size_t shortest, size_t longest)
{
    if (!next_line(text))
        return false;
    text->is_unread = text->length < shortest || text->length > longest;
    return !text->is_unread;
}

/* False if a character is not in the alphabet. */
static bool decode_groups(const mf_binscii_text *text, const uint8_t *from, uint8_t *to,
                          size_t size)
{
    bool is_valid = true;
    for (size_t at = 0; at < size; at += GROUP_BYTES, from += GROUP) {
        uint32_t number = 0;
        for (size_t i = GROUP; i--;) {
            is_valid &= text->values[from[i]] != 0;
            number = number << 6 | (text->values[from[i]] - 1U) % MF_BINSCII_LINE;
        }
        mf_put_be(to + at, GROUP_BYTES, number);
    }
    return is_valid;
}

static bool read_alphabet(mf_binscii_text *text)
{
    if (!next_line_of(text, MF_BINSCII_LINE, MF_BINSCII_LINE))
        return false;
    memset(text->values, 0, sizeof text->values);
    for (size_t i = 0; i < MF_BINSCII_LINE; i++) {
        if (text->values[text->line[i]])
            return false;
        text->values[text->line[i]] = (uint8_t)(i + 1);
    }
    return true;
}

/* Mail may have changed the spaces after the name, so the fields are found from the line's end. */
static bool read_fields(mf_binscii_text *text, mf_binscii_header *header)
{
    if (!next_line_of(text, 1 + FIELD_CHARACTERS, MF_BINSCII_LINE))
        return false;
    const size_t fields_at = text->length - FIELD_CHARACTERS;
    const size_t name_size = (uint8_t)(text->line[0] - NO_NAME);
    if (name_size > MF_BINSCII_LONGEST_NAME || name_size >= fields_at)
        return false;
    memcpy(header->name, text->line + 1, name_size);
    const uint8_t *fields = header->fields;
    return decode_groups(text, text->line + fields_at, header->fields, sizeof header->fields) &&
           mf_le(fields + MF_BINSCII_CRC_AT, 2) == mf_crc16(0, fields, MF_BINSCII_CRC_AT);
}

bool mf_binscii_next(mf_binscii_text *text, mf_binscii_header *header)
{
    for (text->has_prose = false; next_line(text); text->has_prose = true) {
        if (!is_signature(text))
            continue;
        *header = (mf_binscii_header){.start = text->line_start};
        header->has_alphabet = read_alphabet(text);
        header->is_sound = header->has_alphabet && read_fields(text, header);
        return true;
    }
    return false;
}

const char *mf_binscii_decode(mf_binscii_text *text, const mf_binscii_header *header, mf_sink *out)
{
    uint8_t bytes[LINE_BYTES];
    uint32_t crc = 0;
    bool is_valid = true;
    for (size_t left = mf_le(header->fields + MF_BINSCII_SIZE_AT, 3); left;) {
        if (!next_line_of(text, MF_BINSCII_LINE, MF_BINSCII_LINE))
            return "is cut short";
        is_valid &= decode_groups(text, text->line, bytes, sizeof bytes);
        crc = mf_crc16(crc, bytes, sizeof bytes);
        const size_t used = (size_t)mf_min(left, sizeof bytes);
        mf_sink_write(out, bytes, used);
        left -= used;
    }
    if (!next_line_of(text, GROUP, GROUP))
        return "is cut short before its CRC";
    is_valid &= decode_groups(text, text->line, bytes, GROUP_BYTES);
    return !is_valid                ? "has a character that is not in its alphabet"
           : mf_le(bytes, 2) != crc ? "has a wrong CRC"
                                    : NULL;
}
