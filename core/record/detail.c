/* The details of a record, and the text that stands for their bytes. */
#include <inttypes.h>

#include "core/base/ascii.h"
#include "core/io/digest.h"
#include "core/record/layout.h"

enum {
    SHORTEST_RUN = 8,
    GUARD_TEXT = 10,
    LARGEST_DETAIL = 32 * 1024 * 1024
};

static const char text_marker[] = "text:";

const mf_detail *mf_detail_find(const mf_record *record, const char *format, const char *key)
{
    for (size_t i = 0; i < record->detail_count; i++)
        if (mf_same(record->details[i].key, key) && mf_same(record->details[i].format, format))
            return &record->details[i];
    return NULL;
}

const mf_detail *mf_own_detail(const mf_job *job, const mf_record *record, const char *key)
{
    return mf_detail_find(record, job->call->format->id, key);
}

static int compare(const mf_detail *a, const mf_detail *b)
{
    const int by_format = strcmp(a->format, b->format);
    return by_format ? by_format : strcmp(a->key, b->key);
}

void mf_detail_set(mf_job *job, mf_record *record, mf_detail detail)
{
    const size_t before = record->detail_count;
    if (before == UINT8_MAX) {
        mf_fail(job, MF_DAMAGED, "has more than %d layout keys", UINT8_MAX);
        return;
    }
    mf_detail *details = mf_alloc_raw(job, (before + 1) * sizeof *details);
    if (!details)
        return;
    size_t count = 0;
    size_t i = 0;
    while (i < before && compare(&record->details[i], &detail) < 0)
        details[count++] = record->details[i++];
    details[count++] = detail;
    for (; i < before; i++)
        if (compare(&record->details[i], &detail) > 0)
            details[count++] = record->details[i];
    record->details = details;
    record->detail_count = (uint8_t)count;
}

void mf_layout_drop(mf_job *job, mf_record *record, const char *format, const char *key)
{
    const mf_record old = *record;
    record->detail_count = 0;
    for (size_t i = 0; i < old.detail_count; i++)
        if (old.details[i].is_extra || !mf_same(old.details[i].format, format) ||
            (key && !mf_same(old.details[i].key, key)))
            mf_detail_set(job, record, old.details[i]);
}

static bool is_readable(mf_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        if (!mf_is_printable(bytes.data[i]) && !mf_is_one_of(bytes.data[i], "\t\r\n"))
            return false;
    return bytes.size > 0;
}

/* "text:" and the text; or hex, in which "1A*896 " is a run of one byte. */
static const char *spell(mf_job *job, const char *prefix, mf_bytes bytes)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    mf_sink_text(out, prefix);
    if (is_readable(bytes)) {
        mf_sink_text(out, text_marker);
        mf_sink_bytes(out, bytes);
        return mf_buffer_keep_text(&text);
    }
    for (size_t i = 0; i < bytes.size;) {
        size_t run = 1;
        while (i + run < bytes.size && bytes.data[i + run] == bytes.data[i])
            run++;
        char digits[3];
        mf_hex(digits, bytes.data + i, 1, true);
        mf_sink_text(out, digits);
        if (run >= SHORTEST_RUN)
            mf_sink_print(out, "*%zu%s", run, i + run < bytes.size ? " " : "");
        i += run >= SHORTEST_RUN ? run : 1;
    }
    return mf_buffer_keep_text(&text);
}

static bool unspell(const char *text, mf_sink *out)
{
    while (*text) {
        uint8_t byte = 0;
        uint64_t run = 1;
        if (!mf_unhex(&byte, text, 1))
            return false;
        text += 2;
        if (*text == '*') {
            const size_t digits = strcspn(++text, " ");
            if (!mf_parse_decimal(text, digits, &run) || out->size + run > LARGEST_DETAIL)
                return false;
            text += digits;
        }
        mf_sink_fill(out, byte, run);
        text += *text == ' ';
    }
    return true;
}

static mf_bytes bytes_of_value(mf_job *job, const char *value)
{
    if (strncmp(value, text_marker, strlen(text_marker)) == 0)
        return mf_bytes_of(value + strlen(text_marker));
    mf_buffer bytes;
    const bool is_valid = unspell(value, mf_buffer_open(&bytes, job));
    if (is_valid && mf_charge(job, bytes.sink.size))
        return mf_buffer_keep(&bytes);
    mf_buffer_free(&bytes);
    return (mf_bytes){0};
}

mf_bytes mf_detail_bytes(mf_job *job, const mf_record *record, const char *key)
{
    const mf_detail *detail = mf_own_detail(job, record, key);
    return detail ? bytes_of_value(job, detail->value) : (mf_bytes){0};
}

/* A guarded value starts with the guard's CRC-32 and a question mark. */
static void spell_guard(mf_bytes guard, char text[GUARD_TEXT])
{
    uint8_t sum[4];
    mf_put_be(sum, sizeof sum, mf_crc32(0, guard.data, guard.size));
    mf_hex(text, sum, sizeof sum, false);
    memcpy(text + 2 * sizeof sum, "?", 2);
}

void mf_keep_guarded(mf_job *job, mf_record *record, const char *key, mf_bytes found,
                     mf_bytes guard)
{
    char prefix[GUARD_TEXT];
    spell_guard(guard, prefix);
    mf_detail_set(job, record,
                  (mf_detail){job->call->format->id, key, spell(job, prefix, found), false});
}

mf_bytes mf_guarded(mf_job *job, const mf_record *record, const char *key, mf_bytes guard)
{
    const mf_detail *detail = mf_own_detail(job, record, key);
    char prefix[GUARD_TEXT];
    if (!detail)
        return (mf_bytes){0};
    spell_guard(guard, prefix);
    return mf_starts_with(detail->value, prefix)
               ? bytes_of_value(job, detail->value + strlen(prefix))
               : (mf_bytes){0};
}

const uint8_t *mf_layout_get(mf_job *job, const mf_record *record, const char *key, size_t *size)
{
    const mf_bytes bytes = mf_detail_bytes(job, record, key);
    *size = bytes.size;
    return bytes.data;
}

void mf_layout_put(mf_job *job, mf_record *record, const char *key, const void *bytes, size_t size)
{
    mf_detail_set(job, record,
                  (mf_detail){job->call->format->id, mf_copy_string(job, key),
                              spell(job, "", (mf_bytes){bytes, size}), false});
}

void mf_extra_put(mf_job *job, mf_record *record, const char *key, mf_bytes bytes)
{
    mf_detail_set(job, record,
                  (mf_detail){job->call->format->id, key, spell(job, "", bytes), true});
}

bool mf_detail_number(const mf_job *job, const mf_record *record, const char *key, uint32_t *value)
{
    const mf_detail *detail = mf_own_detail(job, record, key);
    return detail && mf_parse_hex(detail->value, strlen(detail->value), value);
}

void mf_layout_put_number(mf_job *job, mf_record *record, const char *key, uint32_t value)
{
    mf_detail_set(job, record,
                  (mf_detail){job->call->format->id, key, mf_print(job, "%" PRIX32, value), false});
}

void mf_keep_range(mf_job *job, mf_record *record, const char *key, bool is_extra,
                   mf_source *source, uint64_t offset, uint64_t size)
{
    if (size > LARGEST_DETAIL) {
        mf_warn(job, "not-kept",
                "%" PRIu64 " bytes at offset %" PRIu64 " belong to no file and are too many for "
                "a sidecar; keep the original",
                size, offset);
        return;
    }
    const mf_bytes bytes =
        mf_charge(job, size) ? mf_source_load(job, source, offset, size) : (mf_bytes){0};
    if (bytes.data)
        mf_detail_set(job, record,
                      (mf_detail){job->call->format->id, key, spell(job, "", bytes), is_extra});
}
