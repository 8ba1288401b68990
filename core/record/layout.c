/* Padding, trailing bytes and odd headers. */
#include "core/record/layout.h"

#include <inttypes.h>

#include "core/base/ascii.h"
#include "core/text/charset.h"

enum {
    LARGEST_HEADER = 256,
    XMODEM_BLOCK = 1024,
    CONTROL_Z = 0x1A
};

static const char tail_key[] = "trailing";

void mf_keep_spelling(mf_job *job, mf_record *record, const char *key, mf_bytes found,
                      mf_bytes usual)
{
    if (!mf_bytes_equal(found, usual))
        mf_keep_guarded(job, record, key, found, usual);
}

mf_bytes mf_spelling(mf_job *job, const mf_record *record, const char *key, mf_bytes usual)
{
    const mf_bytes kept = mf_guarded(job, record, key, usual);
    return kept.data ? kept : usual;
}

void mf_respell(mf_job *job, const mf_record *record, const char *key, uint8_t *usual, size_t size)
{
    const mf_bytes kept = mf_guarded(job, record, key, (mf_bytes){usual, size});
    if (kept.data && kept.size == size)
        memcpy(usual, kept.data, size);
}

void mf_keep_word(mf_job *job, mf_record *record, const char *key, uint32_t found, uint32_t usual)
{
    uint8_t words[2][4];
    mf_put_be(words[0], 4, found);
    mf_put_be(words[1], 4, usual);
    mf_keep_spelling(job, record, key, (mf_bytes){words[0], 4}, (mf_bytes){words[1], 4});
}

uint32_t mf_kept_word(mf_job *job, const mf_record *record, const char *key, uint32_t usual)
{
    uint8_t word[4];
    mf_put_be(word, 4, usual);
    if (record)
        mf_respell(job, record, key, word, sizeof word);
    return mf_be(word, 4);
}

static const char *comment_of(const mf_record *record)
{
    const char *comment = mf_text(record, MF_COMMENT);
    return comment ? comment : "";
}

void mf_set_comment(mf_job *job, mf_record *record, const char *charset, mf_bytes bytes)
{
    mf_bytes trimmed = bytes;
    while (trimmed.size && trimmed.data[trimmed.size - 1] == 0)
        trimmed.size--;
    const char *text = mf_decode(job, charset, trimmed);
    mf_set_text(record, MF_COMMENT, text);
    if (!mf_reads_as_ascii(charset, trimmed) && mf_charset_is_foreign(charset))
        mf_mark_revised(record, MF_COMMENT);
    if (!mf_is_ascii(bytes) || !mf_bytes_equal(mf_bytes_of(text), bytes))
        mf_keep_guarded(job, record, "comment", bytes, mf_bytes_of(text));
}

mf_bytes mf_comment_bytes(mf_job *job, const mf_record *record, const char *charset, size_t most)
{
    const mf_bytes kept = mf_guarded(job, record, "comment", mf_bytes_of(comment_of(record)));
    return kept.data && kept.size <= most ? kept
                                          : mf_encode(job, charset, comment_of(record), most, '?');
}

void mf_keep_padding(mf_job *job, mf_record *record, const char *key, mf_source *source,
                     uint64_t offset, size_t size)
{
    uint8_t padding[LARGEST_HEADER];
    const size_t found =
        mf_source_peek(job, source, offset, padding, (size_t)mf_min(size, sizeof padding));
    if (found < size || !mf_all_zero(padding, found))
        mf_layout_put(job, record, key, padding, found);
}

void mf_write_padding(mf_sink *sink, const mf_record *record, const char *key, size_t size,
                      bool is_last)
{
    const mf_bytes kept = mf_detail_bytes(sink->job, record, key);
    if (kept.data && (kept.size == size || (kept.size < size && is_last)))
        mf_sink_bytes(sink, kept);
    else
        mf_sink_fill(sink, 0, size);
}

bool mf_is_transfer_fill(mf_job *job, mf_source *source, uint64_t offset)
{
    uint8_t tail[XMODEM_BLOCK];
    const size_t size = mf_source_peek(job, source, offset, tail, sizeof tail);
    for (size_t i = 0; i < size; i++)
        if (tail[i] != 0 && tail[i] != CONTROL_Z)
            return false;
    return offset + size == source->size;
}

void mf_keep_tail(mf_job *job, mf_record *last, mf_source *source, uint64_t offset)
{
    if (offset >= source->size || !last)
        return;
    const uint64_t size = source->size - offset;
    const bool is_fill = mf_is_transfer_fill(job, source, offset);
    mf_end_entry(job);
    mf_warn(job, "trailing-bytes", "%" PRIu64 " byte%s the last entry%s", size,
            size == 1 ? " follows" : "s follow",
            is_fill ? " (XMODEM fill, by the look of it)" : "");
    mf_keep_range(job, last, tail_key, !is_fill, source, offset, size);
}

void mf_keep_prefix(mf_job *job, const mf_records *records, mf_source *source, uint64_t size)
{
    if (size == 0 || records->count == 0)
        return;
    mf_end_entry(job);
    mf_inform(job, "prefix",
              "the archive starts after %" PRIu64 " other bytes, such as a self-extractor", size);
    mf_keep_range(job, records->items[0], "prefix", true, source, 0, size);
}

void mf_write_tail(mf_sink *sink, const mf_record *last)
{
    mf_sink_bytes(sink, mf_detail_bytes(sink->job, last, tail_key));
}

/* Oddities such as a wrong block count are only worth keeping for the content they came with. */
static void spell_sizes(mf_sink *out, const mf_record *record)
{
    mf_sink_print(out, "%" PRIu64 "+%" PRIu64 ";", mf_source_size(record->forks[MF_DATA]),
                  mf_source_size(record->forks[MF_RESOURCE]));
}

/* "data size+resource size; offset:usual>found ..." */
void mf_keep_oddities(mf_job *job, mf_record *record, const char *key, const uint8_t *found,
                      const uint8_t *usual, size_t size)
{
    if (memcmp(found, usual, size) == 0)
        return;
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    spell_sizes(out, record);
    for (size_t at = 0; at < size; at++) {
        size_t run = 0;
        while (at + run < size && found[at + run] != usual[at + run])
            run++;
        if (run == 0)
            continue;
        char was[2 * LARGEST_HEADER + 1];
        char is[2 * LARGEST_HEADER + 1];
        mf_hex(was, usual + at, run, true);
        mf_hex(is, found + at, run, true);
        mf_sink_print(out, " %zu:%s>%s", at, was, is);
        at += run;
    }
    mf_detail_set(job, record,
                  (mf_detail){job->call->format->id, key, mf_buffer_keep_text(&text), false});
}

/* Applies one difference if the header still has the usual bytes there. */
static void patch(uint8_t *header, size_t size, mf_bytes word)
{
    mf_cursor text = mf_cursor_over(word);
    const mf_bytes offset = mf_take_until(&text, ':');
    const mf_bytes usual = mf_take_until(&text, '>');
    const size_t run = usual.size / 2;
    uint64_t at = 0;
    uint8_t was[LARGEST_HEADER];
    uint8_t is[LARGEST_HEADER];
    if (!text.overrun && text.left == usual.size &&
        mf_parse_decimal((const char *)offset.data, offset.size, &at) && at + run <= size &&
        mf_unhex(was, (const char *)usual.data, run) && mf_unhex(is, (const char *)text.at, run) &&
        memcmp(header + at, was, run) == 0)
        memcpy(header + at, is, run);
}

static bool mean_the_same(mf_job *job, const uint8_t *a, const uint8_t *b, mf_header_fn *decode,
                          const char *variant)
{
    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_record records[2] = {0};
    uint64_t sizes[2][4] = {0};
    decode(&quiet, variant, a, &records[0], sizes[0]);
    decode(&quiet, variant, b, &records[1], sizes[1]);
    const bool same = mf_same_fields(&records[0], &records[1]) &&
                      mf_same_path(records[0].path, records[1].path) &&
                      memcmp(sizes[0], sizes[1], sizeof sizes[0]) == 0;
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return same;
}

void mf_restore_oddities(mf_job *job, const mf_record *record, const char *key, uint8_t *header,
                         size_t size, mf_header_fn *decode, const char *variant)
{
    const mf_detail *detail = mf_own_detail(job, record, key);
    if (!detail)
        return;
    mf_buffer sizes;
    spell_sizes(mf_buffer_open(&sizes, job), record);
    const char *words = detail->value;
    if (!mf_starts_with(words, mf_buffer_text(&sizes)))
        return;

    uint8_t patched[LARGEST_HEADER];
    memcpy(patched, header, size);
    for (mf_bytes word; mf_next_word(&words, &word);)
        patch(patched, size, word);
    if (mean_the_same(job, header, patched, decode, variant))
        memcpy(header, patched, size);
}
