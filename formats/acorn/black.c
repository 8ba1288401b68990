/* Andrew Black's archives: for each file its name, length and addresses as BBC BASIC values, and
 * its data. Version 2 adds attributes, and a header that an old reader takes for one last entry. */
#include <inttypes.h>

#include "formats/acorn/acorn.h"

enum {
    HEADER_SIZE = 17,
    LONGEST_HEAD = 2 + MF_BASIC_LONGEST_STRING + 4 * MF_BASIC_INTEGER_SIZE,
    LENGTH_MASK = 0xFFFFFF, /* the byte above says, unless it is zero, that this is no file */
    IGNORED = 0xFF,
    STRAY_BYTE = 0xFE /* what ARCER 1.8 copies from an empty file; no entry starts with it */
};

typedef struct entry {
    uint8_t room[MF_BASIC_LONGEST_STRING];
    mf_bytes name;
    uint32_t kind, size, load, exec, attributes;
    uint64_t at; /* of its data */
    bool has_stray_byte;
} entry;

static uint64_t end_of(const entry *self)
{
    return self->at + self->size + self->has_stray_byte;
}

static bool peek_entry(mf_job *job, mf_source *source, uint64_t at, bool has_attributes,
                       entry *found)
{
    uint8_t head[LONGEST_HEAD];
    const size_t size = mf_source_peek(job, source, at, head, sizeof head);
    mf_cursor in = mf_cursor_over((mf_bytes){head, size});
    found->name = mf_take_basic_string(&in, found->room);
    const uint32_t length = mf_take_basic_integer(&in);
    found->kind = length >> 24;
    found->size = length & LENGTH_MASK;
    found->load = mf_take_basic_integer(&in);
    found->exec = mf_take_basic_integer(&in);
    found->attributes = has_attributes ? mf_take_basic_integer(&in) : 0;
    found->at = at + size - in.left;
    found->has_stray_byte = !has_attributes && length == 0 && in.left && *in.at == STRAY_BYTE;
    return !in.overrun;
}

/* There is no magic number, and a BASIC data file can start in just the same way. */
static uint32_t confidence_in_chain(mf_job *job, const mf_sample *sample)
{
    entry next;
    uint64_t at = 0;
    size_t filled = 0;
    while (at < sample->size && peek_entry(job, sample->source, at, false, &next) &&
           (next.kind || mf_is_acorn_name(next.name))) {
        at = end_of(&next);
        filled += at > next.at && !next.kind;
    }
    const bool is_named = mf_is_named(job, sample);
    if (at == sample->size || (at < sample->size && sample->size % 128 == 0 &&
                               mf_is_transfer_fill(job, sample->source, at)))
        return filled || is_named ? 80 : 10;
    return filled >= 3 || (is_named && filled) ? 55 : 10;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_source head = mf_source_view((mf_bytes){sample->head, sample->head_size});
    entry first;
    if (sample->head_size == 0 || sample->head[0] != 0 || !peek_entry(job, &head, 0, false, &first))
        return;
    if (first.name.size == 0 && first.kind == IGNORED && !first.load && !first.exec)
        *verdict = (mf_verdict){.confidence = 95, .basis = "its header", .variant = "2"};
    else if (mf_is_acorn_name(first.name))
        *verdict =
            (mf_verdict){.confidence = sample->source ? confidence_in_chain(job, sample) : 10,
                         .basis = "a chain of entries",
                         .variant = "1"};
}

static bool has_attributes(const mf_job *job)
{
    return mf_same(job->call->layer->format.variant, "2");
}

static mf_record *read_file(mf_job *job, mf_source *source, const entry *found, mf_records *records)
{
    mf_record *record = mf_records_add(job, records, found->name.data, found->name.size);
    if (!record)
        return NULL;
    mf_set_acorn_addresses(job, record, found->load, found->exec);
    if (has_attributes(job)) {
        mf_acorn_set_attributes(job, record, found->attributes);
        mf_keep_word(job, record, "attributes", found->attributes,
                     mf_acorn_attributes(job, record));
    }
    if (found->has_stray_byte)
        mf_layout_put(job, record, "stray_byte", "", 0);
    mf_record_set_fork(job, record, MF_DATA, source, found->at, found->size);
    return record;
}

/* Returns where the entries end. Those that are no files are kept with the next that is. */
static uint64_t read_entries(mf_job *job, mf_source *source, uint64_t at, mf_records *records)
{
    mf_record *last = NULL;
    uint64_t skipped_from = at;
    entry next;
    while (at < source->size && peek_entry(job, source, at, has_attributes(job), &next) &&
           !mf_stopped(job)) {
        if (next.kind) {
            mf_source_has(job, source, next.at, next.size, "an entry that is no file");
        } else if ((last = read_file(job, source, &next, records)) != NULL) {
            if (skipped_from < at)
                mf_keep_range(job, last, "skipped", true, source, skipped_from, at - skipped_from);
            skipped_from = end_of(&next);
        }
        at = end_of(&next);
        mf_end_entry(job);
    }
    if (last && skipped_from < at && at <= source->size)
        mf_keep_range(job, last, "skipped_after", true, source, skipped_from, at - skipped_from);
    return at;
}

static void read_black(mf_job *job, mf_source *source, mf_records *records)
{
    entry header;
    if (!peek_entry(job, source, 0, false, &header)) {
        mf_fail(job, MF_DAMAGED, "there is no whole entry at offset 0");
        return;
    }
    const bool has_header = header.name.size == 0;
    const size_t errors = job->errors;
    mf_found_variant(job, has_header ? "2" : "1");
    const uint64_t end = read_entries(job, source, has_header ? HEADER_SIZE : 0, records);
    const uint64_t stated_end = has_header ? (uint64_t)HEADER_SIZE + header.size : 0;
    if (job->errors != errors)
        return;
    if (end < stated_end)
        mf_fail(job, MF_DAMAGED,
                "cut short: the entries end at offset %" PRIu64 ", but its header says %" PRIu64,
                end, stated_end);
    else if (end < source->size && end != stated_end &&
             (source->size % 128 || !mf_is_transfer_fill(job, source, end)))
        mf_fail(job, MF_DAMAGED, "there is no whole entry at offset %" PRIu64, end);
    else if (records->count)
        mf_keep_tail(job, records->items[records->count - 1], source, end);
    if (!has_header || records->count == 0)
        return;
    mf_keep_word(job, records->items[0], "count", header.kind << 24 | header.size,
                 (uint32_t)IGNORED << 24 | (uint32_t)((end - HEADER_SIZE) & LENGTH_MASK));
    mf_keep_word(job, records->items[0], "header_load", header.load, 0);
    mf_keep_word(job, records->items[0], "header_exec", header.exec, 0);
}

/* Skipped entries have the shape of their own version. */
static void write_skipped(mf_sink *sink, const mf_record *record, const char *key)
{
    const bool was_first = mf_own_detail(sink->job, record->original, MF_VARIANT_KEY) != NULL;
    if (was_first == mf_is_variant(sink->job, "1"))
        mf_sink_bytes(sink, mf_detail_bytes(sink->job, record, key));
}

/* No bytes suit every reader: ARCER 1.8 needs its stray byte, and the others stop at it. */
static void end_empty_file(mf_sink *sink, const mf_record *record)
{
    if (mf_detail_bytes(sink->job, record, "stray_byte").data)
        mf_sink_byte(sink, STRAY_BYTE);
    else
        mf_warn(sink->job, "original-reader",
                "ARCER 1.8 stops at an empty file; use 1.8c or Archive 2.25, or leave it out");
}

static void write_entry(mf_job *job, const mf_record *record, mf_sink *sink, bool with_data)
{
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    if (size > LENGTH_MASK)
        MF_ABOUT_ENTRY (job, record)
            mf_fail(job, MF_CANNOT_HOLD,
                    "a Black archive holds files of under 16 MiB, not %" PRIu64
                    " bytes; use getback or zip",
                    size);
    write_skipped(sink, record, "skipped");
    mf_sink_basic_string(sink,
                         mf_name_bytes(job, &mf_acorn_names, record, MF_BASIC_LONGEST_STRING));
    mf_sink_basic_integer(sink, (uint32_t)size);
    mf_sink_basic_integer(sink, mf_acorn_load(record));
    mf_sink_basic_integer(sink, mf_acorn_exec(record));
    if (mf_is_variant(job, "2"))
        mf_sink_basic_integer(
            sink, mf_kept_word(job, record, "attributes", mf_acorn_attributes(job, record)));
    if (with_data)
        mf_sink_copy(sink, record->forks[MF_DATA]);
    else
        sink->size += size;
    if (size == 0 && mf_is_variant(job, "1"))
        end_empty_file(sink, record);
    write_skipped(sink, record, "skipped_after");
}

static void write_black(mf_job *job, const mf_records *records, mf_sink *sink)
{
    if (mf_is_variant(job, "2")) {
        mf_sink measure = mf_null_sink(job);
        for (size_t i = 0; i < records->count; i++)
            write_entry(job, records->items[i], &measure, false);
        mf_sink_basic_string(sink, (mf_bytes){0});
        mf_sink_basic_integer(
            sink, mf_kept_word(job, mf_records_at(records, 0), "count",
                               (uint32_t)IGNORED << 24 | (uint32_t)(measure.size & LENGTH_MASK)));
        mf_sink_basic_integer(sink, mf_kept_word(job, mf_records_at(records, 0), "header_load", 0));
        mf_sink_basic_integer(sink, mf_kept_word(job, mf_records_at(records, 0), "header_exec", 0));
    } else if (records->count == 0) {
        mf_fail(job, MF_CANNOT_HOLD,
                "a version 1 Black archive needs at least one file; use black:2");
    }
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        write_entry(job, records->items[i], sink, true);
    if (records->count)
        mf_write_tail(sink, records->items[records->count - 1]);
}

const mf_format mf_format_black = {
    .size = sizeof(mf_format),
    .id = "black",
    .title = "Black",
    .extensions = "black arc",
    .variants = "2 1",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .flags = MF_EXACT | MF_SEPARABLE,
    .names = &mf_acorn_names,
    .probe = probe,
    .read = read_black,
    .write = write_black,
};
