#include "formats/tar/pax.h"

#include <openssl/evp.h>

enum {
    LONGEST_KEY = 800 /* room for the longest name of an attribute, all in escapes */
};

mf_time mf_tar_time(uint64_t seconds, bool is_negative, uint32_t centiseconds)
{
    const uint64_t furthest = is_negative ? UINT64_C(62135596800) : UINT64_C(253402300799);
    if (seconds > furthest || (seconds == 0 && centiseconds == 0))
        return (mf_time){0};
    const int64_t ticks = (int64_t)seconds * MF_TICKS_PER_SECOND + centiseconds;
    return mf_time_at(is_negative ? -ticks : ticks, centiseconds ? MF_CENTISECOND : MF_SECOND,
                      true);
}

static bool parse_number(mf_bytes text, uint64_t *value)
{
    return text.size && mf_parse_decimal((const char *)text.data, text.size, value);
}

static bool parse_time(mf_bytes text, mf_time *time)
{
    mf_cursor in = mf_cursor_over(text);
    const bool is_negative = text.data[0] == '-';
    mf_take(&in, is_negative);
    const bool has_fraction = memchr(text.data, '.', text.size);
    uint64_t seconds = 0;
    if (!parse_number(has_fraction ? mf_take_until(&in, '.') : mf_take(&in, in.left), &seconds))
        return false;
    uint32_t centiseconds = 0;
    for (size_t i = 0; i < 2; i++) {
        const int32_t digit = in.left ? (int32_t)mf_take_le(&in, 1) : '0';
        if (!mf_is_digit(digit))
            return false;
        centiseconds = centiseconds * 10 + (uint32_t)(digit - '0');
    }
    *time = mf_tar_time(seconds, is_negative, centiseconds);
    return true;
}

/* Absent if it is not base 64. libarchive leaves the padding out. */
static mf_bytes from_base64(mf_job *job, mf_bytes text)
{
    while (text.size && text.data[text.size - 1] == '=')
        text.size--;
    const size_t padded = (size_t)mf_round_up(text.size, 4);
    uint8_t *digits = mf_alloc_raw(job, padded + 1);
    uint8_t *bytes = mf_alloc(job, padded + 1);
    if (!digits || !bytes)
        return (mf_bytes){0};
    memset(digits, 'A', padded);
    memcpy(digits, text.data, text.size);
    return EVP_DecodeBlock(bytes, digits, (int)padded) < 0 ? (mf_bytes){0}
                                                           : (mf_bytes){bytes, text.size * 3 / 4};
}

static const char *unescaped(mf_job *job, const char *text)
{
    mf_buffer name;
    mf_sink *out = mf_buffer_open(&name, job);
    while (*text) {
        uint32_t byte = 0;
        const bool is_escape = *text == '%' && text[1] && mf_parse_hex(text + 1, 2, &byte) && byte;
        mf_sink_byte(out, is_escape ? (uint8_t)byte : (uint8_t)*text);
        text += is_escape ? 3 : 1;
    }
    return mf_buffer_keep_text(&name);
}

static bool add_attribute(mf_job *job, mf_pax *pax, const char *escaped, mf_bytes value)
{
    const char *name = unescaped(job, escaped);
    /* libarchive writes each in both ways, one after the other. */
    if (value.data && !(pax->attributes && mf_same(pax->attributes->name, name)))
        mf_attribute_add(job, &pax->attributes, name, mf_source_of_bytes(job, value));
    return value.data != NULL;
}

static bool take_record(mf_job *job, mf_bytes name, mf_bytes value, mf_pax *pax)
{
    static const char encoded[] = "LIBARCHIVE.xattr.";
    static const char raw[] = "SCHILY.xattr.";
    static const char sparse[] = "GNU.sparse.";
    char key[LONGEST_KEY + 1] = {0};
    memcpy(key, name.data, (size_t)mf_min(name.size, LONGEST_KEY));
    if (mf_starts_with(key, encoded))
        return add_attribute(job, pax, key + strlen(encoded), from_base64(job, value));
    if (mf_starts_with(key, raw))
        return add_attribute(job, pax, key + strlen(raw),
                             mf_copy_bytes(job, value.data, value.size));
    if (value.size == 0)
        return true;
    if (mf_starts_with(key, sparse)) {
        pax->is_sparse = true;
        mf_sparse_take_record(job, &pax->map, key + strlen(sparse), value);
    }
    if (mf_same(key, "path"))
        pax->path = value;
    else if (mf_same(key, "GNU.sparse.name"))
        pax->sparse_path = value;
    else if (mf_same(key, "linkpath"))
        pax->link = value;
    else if (mf_same(key, "comment"))
        pax->comment = value;
    else if (mf_same(key, "size"))
        return pax->has_size = parse_number(value, &pax->size);
    else if (mf_same(key, "mtime"))
        return parse_time(value, &pax->modified);
    else if (mf_same(key, "LIBARCHIVE.creationtime"))
        return parse_time(value, &pax->created);
    return true;
}

/* A record is "LENGTH key=value" and a line feed, where the length counts all of it. */
bool mf_pax_read(mf_job *job, mf_bytes records, mf_pax *pax)
{
    bool is_sound = true;
    for (mf_cursor in = mf_cursor_over(records); in.left && *in.at;) {
        const mf_bytes digits = mf_take_until(&in, ' ');
        uint64_t length = 0;
        if (!parse_number(digits, &length) || length < digits.size + 2 || length > records.size)
            return false;
        mf_cursor record = mf_cursor_over(mf_take(&in, (size_t)length - digits.size - 2));
        const mf_bytes key = mf_take_until(&record, '=');
        if (mf_take_le(&in, 1) != '\n' || record.overrun)
            return false;
        is_sound &= take_record(job, key, mf_take(&record, record.left), pax);
    }
    return is_sound;
}
