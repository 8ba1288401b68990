#include "core/record/record.h"

#include <inttypes.h>

#include "core/base/ascii.h"
#include "core/record/field.h"

bool mf_allows_entries(mf_job *job, uint64_t count)
{
    const uint64_t limit = job->options->limits.entries;
    return count <= limit ||
           mf_fail(job, MF_OVER_LIMIT,
                   "has more than the limit of %" PRIu64 " entries; --max-entries raises it",
                   limit);
}

mf_record *mf_record_new(mf_job *job)
{
    mf_end_entry(job);
    mf_allows_entries(job, ++job->entries_read);
    mf_record *record = mf_stopped(job) ? NULL : mf_alloc(job, sizeof *record);
    if (record)
        job->topic.entry = &record->path;
    return record;
}

void mf_end_entry(mf_job *job)
{
    job->topic.entry = NULL;
}

bool mf_refuse(mf_job *job, const mf_record *record, const char *reason)
{
    MF_ABOUT_ENTRY (job, record)
        mf_fail(job, MF_CANNOT_HOLD, "%s", reason);
    return false;
}

mf_record *mf_record_copy(mf_job *job, const mf_record *record)
{
    mf_record *copy = mf_alloc_raw(job, sizeof *copy);
    if (copy)
        *copy = *record;
    return copy;
}

static const char *keep_text(mf_job *job, const char *text, const char *like)
{
    return mf_same(text, like) ? like : mf_copy_string(job, text);
}

mf_record mf_record_keep(mf_job *job, const mf_record *record, const mf_record *like)
{
    mf_record kept = *record;
    kept.path = mf_path_keep(job, record->path, like->path);
    for (mf_field field = (mf_field)MF_FIRST_TEXT; (int)field < MF_FIRST_NUMBER; field++)
        mf_set_text(&kept, field, keep_text(job, mf_text(record, field), mf_text(like, field)));

    const mf_stored_name *stored = record->stored_name;
    mf_stored_name *name = stored ? mf_alloc(job, sizeof *name) : NULL;
    if (name)
        *name = (mf_stored_name){mf_copy_string(job, stored->charset),
                                 mf_copy_bytes(job, stored->bytes.data, stored->bytes.size)};
    kept.stored_name = name;

    mf_detail *details = mf_alloc(job, record->detail_count * sizeof *details);
    kept.details = details;
    kept.detail_count = details ? record->detail_count : 0;
    for (size_t i = 0; i < kept.detail_count; i++) {
        const mf_detail *each = &record->details[i];
        details[i] = (mf_detail){keep_text(job, each->format, i ? details[i - 1].format : NULL),
                                 mf_copy_string(job, each->key), mf_copy_string(job, each->value),
                                 each->is_extra};
    }
    return kept;
}

const mf_record *mf_records_at(const mf_records *records, size_t index)
{
    return index < records->count ? records->items[index] : NULL;
}

const char *mf_record_part(const mf_record *record, size_t index)
{
    return record && index < record->path.count ? record->path.parts[index] : NULL;
}

bool mf_record_is_directory(const mf_record *record)
{
    return record && record->is_directory;
}

void mf_record_make_directory(mf_record *record)
{
    record->is_directory = true;
    record->forks[MF_DATA] = NULL;
}

mf_source *mf_record_fork(const mf_record *record, mf_fork fork)
{
    return record && (fork == MF_DATA || fork == MF_RESOURCE) ? record->forks[fork] : NULL;
}

bool mf_record_set_fork(mf_job *job, mf_record *record, mf_fork fork, mf_source *source,
                        uint64_t offset, uint64_t size)
{
    record->forks[fork] = mf_source_window(job, source, offset, size);
    if (size == 0 || mf_source_has(job, source, offset, size,
                                   fork == MF_DATA ? "the data" : "the resource fork"))
        return true;
    mf_set_text(record, MF_DAMAGE,
                mf_print(job, "cut short: %" PRIu64 " of %" PRIu64 " bytes",
                         mf_source_size(record->forks[fork]), size));
    return false;
}

size_t mf_layer_depth(const mf_layer *layer)
{
    size_t depth = 0;
    for (; layer->outer; layer = layer->outer)
        depth++;
    return depth;
}

const mf_layer *mf_origin_of(const mf_record *record)
{
    const mf_layer *layer = record->layer;
    while (layer && layer->outer)
        layer = layer->outer;
    return layer;
}

bool mf_has_group(const mf_record *record, mf_platform platform)
{
    for (mf_field field = MF_ACCESS; field < MF_FIELD_COUNT; field++)
        if (mf_has(record, field) && mf_fields[field].platform == platform)
            return true;
    return false;
}

static void mark(mf_record *record, mf_field field, bool is_present)
{
    record->present = (record->present & ~(UINT64_C(1) << field)) | (uint64_t)is_present << field;
}

void mf_clear(mf_record *record, mf_field field)
{
    mark(record, field, false);
}

void mf_set(mf_record *record, mf_field field, uint32_t value)
{
    record->low_halves[(int)field - MF_FIRST_NUMBER] = (uint16_t)value;
    if (mf_high_half_places[field])
        record->high_halves[mf_high_half_places[field]] = (uint16_t)(value >> 16);
    mark(record, field, true);
}

void mf_set_unless_zero(mf_record *record, mf_field field, uint32_t value)
{
    mf_set(record, field, value);
    mark(record, field, value != 0);
}

const char *mf_text(const mf_record *record, mf_field field)
{
    return mf_has(record, field) ? record->texts[(int)field - MF_FIRST_TEXT] : NULL;
}

void mf_set_text(mf_record *record, mf_field field, const char *text)
{
    record->texts[(int)field - MF_FIRST_TEXT] = text;
    mark(record, field, text && *text);
}

mf_time mf_get_time(const mf_record *record, mf_field field)
{
    return mf_has(record, field) ? record->times[field] : (mf_time){0};
}

mf_time mf_local_time(const mf_job *job, const mf_record *record, mf_field field)
{
    return mf_time_local(mf_get_time(record, field), job->options->zone);
}

mf_time mf_utc_time(const mf_job *job, const mf_record *record, mf_field field)
{
    return mf_time_utc(mf_get_time(record, field), job->options->zone);
}

void mf_set_time(mf_job *job, mf_record *record, mf_field field, mf_time time)
{
    char text[MF_TIME_TEXT];
    record->times[field] = time;
    mark(record, field, mf_time_is_valid(time));
    if (time.precision != MF_NO_TIME && !mf_has(record, field))
        mf_warn(job, "impossible-date", "its %s, %s, is impossible; only the raw value is kept",
                mf_fields[field].description, mf_time_text(time, text));
}

void mf_copy_field(mf_record *to, const mf_record *from, mf_field field)
{
    if ((int)field >= MF_FIRST_NUMBER)
        mf_set(to, field, mf_number(from, field));
    else if ((int)field >= MF_FIRST_TEXT)
        mf_set_text(to, field, mf_text(from, field));
    else
        to->times[field] = from->times[field];
    mark(to, field, mf_has(from, field));
}

void mf_overlay(mf_record *to, const mf_record *from)
{
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        if (mf_has(from, field))
            mf_copy_field(to, from, field);
    to->revised |= from->revised;
}

bool mf_same_field(const mf_record *a, const mf_record *b, mf_field field)
{
    if (!mf_has(a, field) || !mf_has(b, field))
        return mf_has(a, field) == mf_has(b, field);
    if ((int)field >= MF_FIRST_NUMBER)
        return mf_number(a, field) == mf_number(b, field);
    if ((int)field >= MF_FIRST_TEXT)
        return mf_same(mf_text(a, field), mf_text(b, field));
    const mf_time first = a->times[field];
    const mf_time second = b->times[field];
    return first.precision == second.precision && first.is_utc == second.is_utc &&
           mf_time_ticks(first) == mf_time_ticks(second);
}

bool mf_same_fields(const mf_record *a, const mf_record *b)
{
    bool same = a->present == b->present && a->is_directory == b->is_directory;
    for (mf_field field = 0; same && field < MF_FIELD_COUNT; field++)
        same = mf_same_field(a, b, field);
    return same;
}

static bool same_stored_name(const mf_stored_name *a, const mf_stored_name *b)
{
    return a == b ||
           (a && b && mf_same(a->charset, b->charset) && mf_bytes_equal(a->bytes, b->bytes));
}

static bool same_details(const mf_record *a, const mf_record *b)
{
    bool same = a->detail_count == b->detail_count;
    for (size_t i = 0; same && i < a->detail_count; i++) {
        const mf_detail *first = &a->details[i];
        const mf_detail *second = &b->details[i];
        same = mf_same(first->format, second->format) && mf_same(first->key, second->key) &&
               mf_same(first->value, second->value);
    }
    return same;
}

bool mf_same_metadata(const mf_record *a, const mf_record *b)
{
    return !a->forks[MF_DATA] == !b->forks[MF_DATA] &&
           !a->forks[MF_RESOURCE] == !b->forks[MF_RESOURCE] && mf_same_fields(a, b) &&
           mf_same_path(a->path, b->path) && same_stored_name(a->stored_name, b->stored_name) &&
           same_details(a, b);
}

bool mf_same_path(mf_path a, mf_path b)
{
    bool same = a.count == b.count;
    for (size_t i = 0; same && i < a.count; i++)
        same = mf_same(a.parts[i], b.parts[i]);
    return same;
}

mf_path mf_path_keep(mf_job *job, mf_path path, mf_path like)
{
    const char **parts =
        mf_same_path(path, like) ? NULL : mf_alloc(job, path.count * sizeof *parts);
    for (size_t i = 0; parts && i < path.count; i++)
        parts[i] = keep_text(job, path.parts[i], i < like.count ? like.parts[i] : NULL);
    return parts ? (mf_path){parts, path.count} : like;
}

mf_path mf_path_join(mf_job *job, mf_path head, mf_path tail)
{
    static const char *const nameless[] = {""};
    const size_t count = head.count + tail.count;
    const char **parts = mf_alloc_raw(job, count * sizeof *parts);
    if (!parts)
        return (mf_path){nameless, 1};
    for (size_t i = 0; i < count; i++)
        parts[i] = i < head.count ? head.parts[i] : tail.parts[i - head.count];
    return (mf_path){parts, count};
}

mf_path mf_path_append(mf_job *job, mf_path head, const char *leaf)
{
    return mf_path_join(job, head, (mf_path){&leaf, 1});
}

const char *mf_path_key(mf_job *job, mf_path path)
{
    enum {
        NEVER_IN_UTF8 = 0xFF
    };
    if (path.count == 1)
        return path.parts[0];
    mf_buffer key;
    mf_sink *out = mf_buffer_open(&key, job);
    for (size_t i = 0; i < path.count; i++) {
        mf_sink_text(out, path.parts[i]);
        mf_sink_byte(out, NEVER_IN_UTF8);
    }
    return mf_buffer_keep_text(&key);
}
