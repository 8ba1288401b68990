/* BinHex 4.0: a header and both forks, each with a CRC, run-length coded and written as text. */
#include <inttypes.h>

#include "core/io/spool.h"
#include "core/record/layout.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/runs.h"
#include "formats/mac/binhex_text.h"
#include "formats/mac/finder.h"

enum {
    FINDER_PART = 10,                         /* type, creator and flags */
    AFTER_NAME = 1 + FINDER_PART + 4 + 4 + 2, /* a zero, those, two sizes and the CRC */
    LONGEST_BANNER = 80,
    USUAL_PREAMBLE = 4096,
    LONGEST_PREAMBLE = 1024 * 1024,
    ENOUGH_FOR_A_HEADER = 400 /* characters */
};

static const char blanks[] = " \t\r\n";

typedef struct header {
    mf_bytes name, finder;
    uint64_t sizes[MF_FORK_COUNT];
    size_t size;
    bool has_right_crc;
} header;

static bool parse_header(mf_bytes bytes, header *found)
{
    mf_cursor in = mf_cursor_over(bytes);
    found->name = mf_take(&in, mf_take_be(&in, 1));
    mf_take(&in, 1);
    found->finder = mf_take(&in, FINDER_PART);
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
        found->sizes[fork] = mf_take_be(&in, 4);
    const uint32_t crc = mf_take_be(&in, 2);
    found->size = 1 + found->name.size + AFTER_NAME;
    if (in.overrun || found->name.size < 1 || found->name.size > MF_LONGEST_MAC_NAME)
        return false;
    found->has_right_crc = crc == mf_crc16(0, bytes.data, found->size - 2);
    return true;
}

static bool starts_right_header(mf_job *job, mf_bytes text)
{
    mf_source source =
        mf_source_view((mf_bytes){text.data, (size_t)mf_min(text.size, ENOUGH_FOR_A_HEADER)});
    mf_buffer bytes;
    mf_runs runs = mf_unpacking_runs(mf_buffer_open(&bytes, job));
    mf_binhex_unarmour(&source, 0, MF_ANY_LINES, &runs.sink);
    header found;
    const bool is_right = parse_header(mf_buffer_bytes(&bytes), &found) && found.has_right_crc;
    mf_buffer_free(&bytes);
    return is_right;
}

static size_t before_any(mf_bytes text, size_t at, const char *set)
{
    while (at && mf_is_one_of(text.data[at - 1], set))
        at--;
    return at;
}

/* Where the banner that leads up to `at` starts; `at` itself if there is none. */
static size_t before_banner(mf_bytes text, size_t at)
{
    static const char opening[] = "(This file must be converted";
    const size_t end = before_any(text, at, blanks);
    if (end == 0 || text.data[end - 1] != ')')
        return at;
    for (size_t back = strlen(opening); back <= mf_min(end, LONGEST_BANNER); back++)
        if (memcmp(text.data + end - back, opening, strlen(opening)) == 0)
            return end - back;
    return at;
}

/* Banners vary, so what counts is a colon that starts a line and leads to a header with a right
 * CRC. Failing that, one after a banner is a damaged file. Gives the offset after it. */
static size_t find_start(mf_job *job, mf_bytes text, bool *is_sure)
{
    size_t after_banner = 0;
    for (size_t at = 0; at + 1 < text.size; at++) {
        const uint8_t *colon = memchr(text.data + at, ':', text.size - at - 1);
        if (!colon)
            break;
        at = (size_t)(colon - text.data);
        const size_t before = before_any(text, at, " \t");
        /* The first character holds the top of the name's length, which is under 64. */
        if ((before && !mf_is_one_of(text.data[before - 1], "\r\n)")) || colon[1] <= ' ' ||
            colon[1] > '2')
            continue;
        *is_sure = starts_right_header(job, (mf_bytes){colon + 1, text.size - at - 1});
        if (*is_sure)
            return at + 1;
        if (!after_banner && before_banner(text, at) < at)
            after_banner = at + 1;
    }
    return after_banner;
}

static size_t search(mf_job *job, mf_source *source, mf_bytes head, bool *is_sure)
{
    const size_t start = find_start(job, head, is_sure);
    if (*is_sure || !source || !head.data || source->size == head.size ||
        memchr(head.data, 0, head.size))
        return start;
    return find_start(job, mf_source_load(job, source, 0, mf_min(source->size, LONGEST_PREAMBLE)),
                      is_sure);
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    enum {
        TEXT_AT_LEAST = 32
    };
    bool is_sure = false;
    if (!memchr(sample->head, 0, (size_t)mf_min(sample->head_size, TEXT_AT_LEAST)) &&
        search(job, sample->source, (mf_bytes){sample->head, sample->head_size}, &is_sure))
        *verdict = (mf_verdict){.confidence = is_sure ? 75 : 60,
                                .basis = is_sure ? "the header's CRC" : "its banner",
                                .puid = "x-fmt/416"};
}

static bool decode_header(mf_job *job, mf_bytes bytes, mf_records *records, header *found)
{
    mf_record *record = parse_header(bytes, found)
                            ? mf_records_add(job, records, found->name.data, found->name.size)
                            : NULL;
    if (record)
        mf_finder_read_required(record, found->finder);
    return record != NULL;
}

/* What one way of telling the data from the text gives. */
typedef struct attempt {
    uint8_t head[1 + MF_LONGEST_MAC_NAME + AFTER_NAME];
    size_t head_size;
    mf_source *forks[MF_FORK_COUNT];
    const char *fault; /* of the first fork that has one */
    uint64_t end;      /* the offset after the closing colon, or 0 */
} attempt;

static void find_forks(mf_job *job, mf_source *decoded, const header *found, attempt *result)
{
    uint64_t at = found->size;
    for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE; fork++) {
        const uint64_t size = found->sizes[fork];
        uint8_t crc[2];
        if (size || fork == MF_DATA)
            result->forks[fork] = mf_source_window(job, decoded, at, size);
        const char *fault =
            mf_source_peek(job, decoded, at + size, crc, sizeof crc) < sizeof crc ? "is cut short"
            : mf_be(crc, 2) != mf_source_checksum(job, result->forks[fork], mf_crc16, 0)
                ? "has a wrong CRC"
                : NULL;
        if (fault && !result->fault)
            result->fault =
                mf_print(job, "the %s fork %s", fork == MF_DATA ? "data" : "resource", fault);
        at += size + sizeof crc;
    }
}

/* False if there is no header. */
static bool decode(mf_job *job, mf_source *source, uint64_t start, mf_binhex_lines lines,
                   attempt *result)
{
    mf_spool spool;
    mf_runs runs = mf_unpacking_runs(mf_spool_open(&spool, job));
    spool.is_counted = true;
    *result = (attempt){.end = mf_binhex_unarmour(source, start, lines, &runs.sink)};
    mf_source *decoded = mf_spool_close(&spool);
    result->head_size = mf_source_peek(job, decoded, 0, result->head, sizeof result->head);
    header found;
    if (!parse_header((mf_bytes){result->head, result->head_size}, &found))
        return false;
    find_forks(job, decoded, &found, result);
    return true;
}

/* Gives the first attempt, unless it has a fault and a later one has none. */
static attempt best_attempt(mf_job *job, mf_source *source, uint64_t start)
{
    attempt first;
    if (!decode(job, source, start, MF_ANY_LINES, &first) || (!first.fault && first.end))
        return first;
    for (mf_binhex_lines lines = MF_PARAGRAPHS; lines < MF_LINES_COUNT && !mf_stopped(job);
         lines++) {
        attempt other;
        if (decode(job, source, start, lines, &other) && !other.fault && other.end)
            return other;
    }
    return first;
}

/* Returns the offset after its closing colon, or 0 if nothing can follow. */
static uint64_t read_file(mf_job *job, mf_source *source, uint64_t start, mf_records *records)
{
    mf_end_entry(job);
    const attempt best = best_attempt(job, source, start);
    header found;
    const size_t errors = job->errors;
    if (!decode_header(job, (mf_bytes){best.head, best.head_size}, records, &found)) {
        mf_fail(job, MF_DAMAGED, "the header at offset %" PRIu64 " is cut short or not valid",
                start);
        return 0;
    }
    mf_record *record = records->items[records->count - 1];
    memcpy(record->forks, best.forks, sizeof best.forks);
    if (!found.has_right_crc)
        mf_fail(job, MF_DAMAGED, "the CRC of the header at offset %" PRIu64 " is wrong", start);
    if (best.fault) {
        mf_set_text(record, MF_DAMAGE, best.fault);
        mf_fail(job, MF_DAMAGED, "%s, in the text from offset %" PRIu64, best.fault, start);
    }
    if (!best.end && job->errors == errors)
        mf_fail(job, MF_DAMAGED,
                "cut short: the text ends at offset %" PRIu64 " with no closing colon",
                source->size);
    return best.end;
}

/* A mailbox may hold many files. The pieces overlap, so that each header is seen whole. */
static uint64_t find_next(mf_job *job, mf_source *source, uint64_t at)
{
    uint8_t text[USUAL_PREAMBLE];
    const size_t step = sizeof text - ENOUGH_FOR_A_HEADER - (size_t)2 * LONGEST_BANNER;
    for (; at < source->size && !mf_stopped(job); at += step) {
        const size_t size = mf_source_peek(job, source, at, text, sizeof text);
        bool is_sure = false;
        const size_t start = find_start(job, (mf_bytes){text, size}, &is_sure);
        if (start && (is_sure || start + ENOUGH_FOR_A_HEADER <= sizeof text))
            return at + start;
    }
    return 0;
}

/* The message around a file may be all that describes it. A banner or fill is no message. */
static void keep_message(mf_job *job, mf_record *record, const char *key, mf_source *source,
                         uint64_t from, uint64_t to)
{
    uint8_t head[USUAL_PREAMBLE];
    const mf_bytes text = {
        head, mf_source_peek(job, source, from, head, (size_t)mf_min(to - from, sizeof head))};
    size_t size = before_banner(text, text.size);
    while (size && head[size - 1] <= ' ')
        size--;
    if (size || text.size < to - from)
        mf_keep_range(job, record, key, true, source, from, to - from);
}

static void read_binhex(mf_job *job, mf_source *source, mf_records *records)
{
    bool is_sure = false;
    uint64_t start =
        search(job, source, mf_source_load(job, source, 0, mf_min(source->size, USUAL_PREAMBLE)),
               &is_sure);
    if (!start)
        mf_fail(job, MF_DAMAGED, "there is no BinHex data up to offset %" PRIu64, source->size);
    for (uint64_t from = 0; start;) {
        const uint64_t end = read_file(job, source, start, records);
        if (!end)
            return;
        mf_record *record = records->items[records->count - 1];
        keep_message(job, record, "text_before", source, from, start - 1);
        from = end;
        start = find_next(job, source, end);
        if (!start)
            keep_message(job, record, "text_after", source, end, source->size);
    }
}

static mf_bytes encode_header(mf_job *job, const mf_record *record)
{
    const mf_bytes name = mf_name_bytes(job, &mf_mac_names, record, MF_LONGEST_MAC_NAME);
    mf_buffer bytes;
    mf_sink *out = mf_buffer_open(&bytes, job);
    mf_sink_byte(out, (uint8_t)name.size);
    mf_sink_bytes(out, name);
    mf_sink_byte(out, 0);
    mf_sink_be(out, 4, mf_number_or(record, MF_MAC_TYPE, MF_UNKNOWN_CODE));
    mf_sink_be(out, 4, mf_number_or(record, MF_MAC_CREATOR, MF_UNKNOWN_CODE));
    mf_sink_be(out, 2, mf_number(record, MF_MAC_FLAGS));
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++) {
        if (mf_source_size(record->forks[fork]) > INT32_MAX)
            mf_fail(job, MF_CANNOT_HOLD, "BinHex holds forks of under 2 GiB; use zip");
        mf_sink_be(out, 4, mf_source_size(record->forks[fork]));
    }
    mf_sink_be(out, 2, mf_crc16(0, bytes.data, (size_t)out->size));
    return mf_buffer_keep(&bytes);
}

static void write_binhex(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = records->items[0];
    mf_armourer text = mf_binhex_armour(sink);
    mf_runs runs = mf_packing_runs(&text.sink);
    mf_sink_bytes(&runs.sink, encode_header(job, record));
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++) {
        mf_summer summer = mf_summing(job, &runs.sink, mf_crc16, 0);
        mf_sink_copy(&summer.sink, record->forks[fork]);
        mf_sink_be(&runs.sink, 2, summer.sum);
    }
    mf_finish_packing(&runs);
    mf_binhex_finish(&text);
}

/* Only the header has anything to lose, so the forks need not be encoded to find out. */
static void fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    const mf_record *record = records->items[0];
    header found;
    if (!decode_header(job, encode_header(job, record), fitted, &found))
        return;
    mf_source **forks = fitted->items[0]->forks;
    forks[MF_DATA] = record->forks[MF_DATA] ? record->forks[MF_DATA] : mf_source_empty(job);
    forks[MF_RESOURCE] = found.sizes[MF_RESOURCE] ? record->forks[MF_RESOURCE] : NULL;
}

const mf_format mf_format_binhex = {
    .size = sizeof(mf_format),
    .id = "binhex",
    .title = "BinHex",
    .extensions = "hqx",
    .shape = MF_WRAPPER,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE,
    .names = &mf_mac_names,
    .probe = probe,
    .read = read_binhex,
    .write = write_binhex,
    .fit = fit,
};
