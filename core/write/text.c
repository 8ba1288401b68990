#include "core/write/text.h"

#include "core/io/spool.h"
#include "core/io/stream.h"
#include "core/record/dos_type.h"
#include "core/translate/translate.h"

enum {
    CONTROL_Z = 0x1A,
    HIGH_BIT = 0x80,
    ORDER_MARK = 0xFEFF,
    PRODOS_CREATOR = MF_CODE('p', 'd', 'o', 's'),
    LARGEST_UTF16 = 16 * 1024 * 1024 /* it is decoded in memory */
};

/* How many bytes of each value a text has. */
typedef struct census {
    uint64_t of[UINT8_MAX + 1];
    uint64_t high, all;
} census;

typedef struct recipe {
    const char *line_end;
    uint8_t cleared, set; /* bits of each character that is read, and of each that is written */
} recipe;

static uint64_t size_without_fill(mf_job *job, mf_source *data)
{
    uint8_t block[1024];
    uint64_t size = data->size;
    for (size_t left = 0; size; size--) {
        if (left == 0) {
            left = (size_t)mf_min(size, sizeof block);
            if (!mf_source_read(job, data, size - left, block, left))
                break;
        }
        if (block[--left] != 0 && block[left] != CONTROL_Z)
            break;
    }
    return size;
}

/* UTF-16 means nothing without its mark, so it becomes UTF-8. NULL if that would lose anything, as
 * with other data that happens to start alike. */
static mf_source *from_utf16(mf_job *job, mf_source *data)
{
    if (data->size > LARGEST_UTF16 || data->size % 2)
        return NULL;
    bool is_unicode = false;
    const mf_bytes wide = mf_source_load(job, data, 0, data->size);
    const bool is_utf32 = wide.size >= 4 && mf_le(wide.data, 4) == ORDER_MARK;
    if (!wide.data || is_utf32)
        return NULL;
    const mf_bytes text = mf_plain_text(job, wide, &is_unicode);
    /* Every unit but the mark and the fill must have come through, and none as U+FFFD. */
    uint64_t units = 1;
    for (size_t i = 0; i < text.size; i++) {
        if (text.size - i >= 3 && memcmp(text.data + i, "\uFFFD", 3) == 0)
            return NULL;
        units += (uint64_t)((text.data[i] & 0xC0) != HIGH_BIT) + (text.data[i] >= 0xF0);
    }
    return 2 * units >= size_without_fill(job, data) ? mf_source_of_bytes(job, text) : NULL;
}

/* The text with no fill and no byte order mark, or NULL if it must be left alone. */
static mf_source *bare_text(mf_job *job, mf_source *data)
{
    static const uint8_t utf8_mark[] = {0xEF, 0xBB, 0xBF};
    uint8_t head[sizeof utf8_mark] = {0};
    if (!data)
        return NULL;
    mf_source_peek(job, data, 0, head, sizeof head);
    if (mf_be(head, 2) == ORDER_MARK || mf_le(head, 2) == ORDER_MARK)
        return bare_text(job, from_utf16(job, data));
    const uint64_t start = memcmp(head, utf8_mark, sizeof head) == 0 ? sizeof head : 0;
    return mf_source_window(job, data, start, size_without_fill(job, data) - start);
}

static void take_census(mf_job *job, mf_source *text, census *counts)
{
    mf_stream stream;
    *counts = (census){.all = text->size};
    mf_stream_open(&stream, job, text, 0);
    for (int32_t byte; (byte = mf_stream_byte(&stream)) != MF_STREAM_END;)
        counts->of[byte]++;
    for (size_t byte = HIGH_BIT; byte <= UINT8_MAX; byte++)
        counts->high += counts->of[byte];
}

static bool has_controls(const census *counts, int32_t high_bit)
{
    for (int32_t byte = 0; byte < ' '; byte++)
        if (counts->of[byte] + counts->of[byte | high_bit] && !mf_is_one_of(byte, "\t\n\f\r"))
            return true;
    return false;
}

static bool starts_as_utf8(mf_job *job, mf_source *text)
{
    uint8_t head[256];
    size_t size = mf_source_peek(job, text, 0, head, sizeof head);
    /* The last character may have been cut in two. */
    while (text->size > sizeof head && size && (head[--size] & 0xC0) == HIGH_BIT)
        continue;
    return size && mf_is_utf8((mf_bytes){head, size});
}

/* DOS 3.3 and Merlin set bit 7 of every character, though Merlin leaves some spaces plain. Any
 * other text with such bytes has accents or another script, so without a ProDOS type the proof must
 * be complete. */
static bool is_high_bit_text(mf_job *job, const mf_record *entry, mf_source *text,
                             const census *counts)
{
    const uint64_t low = counts->all - counts->high - counts->of[' '] - counts->of[0];
    const uint64_t low_ends = counts->of['\r'] + counts->of['\n'];
    const uint64_t high_ends = counts->of[HIGH_BIT | '\r'];
    if (!counts->high || (low == low_ends && starts_as_utf8(job, text)))
        return false;
    if (mf_has(entry, MF_PRODOS_TYPE))
        return low == low_ends || (high_ends > low_ends && counts->high > low);
    const bool is_a_macs_own =
        mf_has(entry, MF_MAC_TYPE) && mf_number(entry, MF_MAC_CREATOR) != PRODOS_CREATOR;
    return !low && high_ends && !is_a_macs_own && !mf_has_group(entry, MF_ACORN) &&
           !has_controls(counts, HIGH_BIT);
}

static mf_source *rewritten(mf_job *job, mf_source *text, recipe how)
{
    mf_spool spool;
    mf_stream stream;
    uint8_t block[4096];
    size_t size = 0;
    mf_sink *out = mf_spool_open(&spool, job);
    mf_stream_open(&stream, job, text, 0);
    for (int32_t byte, last = 0; !out->closed && (byte = mf_stream_byte(&stream)) != MF_STREAM_END;
         last = byte) {
        byte &= ~how.cleared;
        /* A NUL is no character. */
        if (byte != '\r' && byte != '\n')
            block[size++] = (uint8_t)(byte ? byte | how.set : 0);
        else if (byte == '\r' || last != '\r')
            for (const char *end = how.line_end; *end; end++)
                block[size++] = (uint8_t)(*end | how.set);
        if (size + 2 > sizeof block) {
            mf_sink_write(out, block, size);
            size = 0;
        }
    }
    mf_sink_write(out, block, size);
    return mf_spool_close(&spool);
}

static const char *line_end_for(mf_text_mode mode, mf_platform platform)
{
    if (mode == MF_TEXT_AUTO)
        return platform == MF_PRODOS || platform == MF_MAC || platform == MF_SPECTRUM ? "\r" : "\n";
    return mode == MF_TEXT_CR ? "\r" : mode == MF_TEXT_LF ? "\n" : "\r\n";
}

static bool has_type(const mf_record *record)
{
    return mf_has(record, MF_PRODOS_TYPE) || mf_has(record, MF_MAC_TYPE) ||
           mf_has(record, MF_ACORN_LOAD) || mf_has(record, MF_ACORN_FILETYPE) ||
           mf_has_group(record, MF_SPECTRUM);
}

/* The records of an Apple II random-access file are filled up with NULs, and must not move. */
static bool has_records(const mf_record *entry, const census *counts, bool is_high)
{
    return counts->of[0] && (is_high || mf_has(entry, MF_PRODOS_TYPE) ||
                             mf_number(entry, MF_MAC_CREATOR) == PRODOS_CREATOR);
}

/* False if the entry is no text, or is left alone. */
static bool convert_entry(mf_job *job, mf_record *entry, const mf_format *target)
{
    if (entry->is_resident || !entry->forks[MF_DATA] || (has_type(entry) && !mf_is_text(entry)))
        return false;
    mf_source *text = bare_text(job, mf_source_spooled(job, entry->forks[MF_DATA]));
    if (!text)
        return false;
    census counts;
    take_census(job, text, &counts);
    const bool was_high = is_high_bit_text(job, entry, text, &counts);
    if (!has_type(entry) && has_controls(&counts, 0))
        return false;
    if (has_records(entry, &counts, was_high)) {
        MF_ABOUT_ENTRY (job, entry)
            mf_inform(job, "random-access", "it is random-access text, which --text leaves alone");
        return false;
    }
    if (!has_type(entry))
        mf_mark_as_text(entry, target->platform);

    const char *line_end = line_end_for(job->options->text, target->platform);
    const bool stays_dos =
        target->platform == MF_PRODOS && mf_is_dos_file(entry) && mf_same(line_end, "\r");
    const bool will_be_high = target->flags & MF_HIGH_BIT_TEXT || stays_dos;
    if (will_be_high && !was_high && counts.high)
        mf_warn(job, "not-ascii",
                "%s has characters beyond ASCII, which DOS 3.3 will show as others",
                mf_path_text(job, entry->path));
    entry->forks[MF_DATA] = rewritten(
        job, text, (recipe){line_end, was_high ? HIGH_BIT : 0, will_be_high ? HIGH_BIT : 0});
    return true;
}

void mf_convert_text(mf_job *job, const mf_records *entries, const mf_format *target)
{
    size_t count = 0;
    for (size_t i = 0; i < entries->count && !mf_stopped(job); i++)
        count += convert_entry(job, entries->items[i], target);
    mf_inform(job, "text-converted", "the line ends of %zu text file%s were converted", count,
              mf_plural(count));
}
