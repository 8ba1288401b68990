/* mf_diff: what differs between two inputs, field by field. */
#include <inttypes.h>

#include "core/base/map.h"
#include "core/operations/result.h"
#include "core/read/input.h"
#include "core/record/field.h"
#include "core/record/forks.h"

/* The second input's entries of one path that have no partner yet. */
typedef struct unpaired {
    mf_record *record;
    struct unpaired *next;
    bool is_paired;
} unpaired;

static void add_difference(mf_result *result, size_t index, const char *field, const char *reason)
{
    MF_PUSH(&result->job, &result->changes,
            ((mf_change){MF_DIFFERS, (uint32_t)index, field, reason}));
}

static void differ(mf_result *result, size_t index, const char *field, const char *first,
                   const char *second)
{
    add_difference(
        result, index, field,
        mf_concat(&result->job, first ? first : "absent", " against ", second ? second : "absent"));
}

static const char *fork_text(mf_job *job, const mf_source *fork)
{
    return fork ? mf_print(job, "%" PRIu64 " bytes (%08" PRIx32 ")", fork->size,
                           mf_be(fork->sha256, 4))
                : NULL;
}

static const char *kind_text(const mf_record *record)
{
    return record->is_directory ? "a directory" : "a file";
}

/* Reports the extras of `own` that `other` lacks or, if `own` is the first, has otherwise. */
static void compare_extras(mf_result *result, size_t index, const mf_record *own,
                           const mf_record *other, bool own_is_first)
{
    for (size_t i = 0; i < own->detail_count; i++) {
        const mf_detail *detail = &own->details[i];
        const mf_detail *match = mf_detail_find(other, detail->format, detail->key);
        if (!detail->is_extra || (match && (!own_is_first || mf_same(match->value, detail->value))))
            continue;
        differ(result, index, mf_print(&result->job, "extra.%s.%s", detail->format, detail->key),
               own_is_first ? "present" : NULL,
               match          ? "different"
               : own_is_first ? NULL
                              : "present");
    }
}

static void compare(mf_result *result, size_t index, const mf_record *a, const mf_record *b)
{
    mf_job *job = &result->job;
    if (!mf_same_path(a->path, b->path))
        differ(result, index, "path", mf_path_text(job, a->path), mf_path_text(job, b->path));
    if (a->is_directory != b->is_directory)
        differ(result, index, "kind", kind_text(a), kind_text(b));
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++) {
        const mf_source *first = a->forks[fork];
        const mf_source *second = b->forks[fork];
        if (first && second ? memcmp(first->sha256, second->sha256, MF_SHA256_SIZE) != 0
                            : first != second)
            differ(result, index, fork == MF_DATA ? "data" : "resource", fork_text(job, first),
                   fork_text(job, second));
    }
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++) {
        char rooms[2][MF_FIELD_TEXT];
        if (!mf_same_field(a, b, field))
            differ(result, index, mf_fields[field].name, mf_field_text(a, field, rooms[0]),
                   mf_field_text(b, field, rooms[1]));
    }
    compare_extras(result, index, a, b, true);
    compare_extras(result, index, b, a, false);
}

/* Paths pair up if they are the same but for case, since some formats have only capitals. */
static const char *pairing_key(mf_job *job, const mf_record *record, bool is_exact)
{
    const char *exact = mf_path_key(job, record->path);
    if (is_exact)
        return exact;
    mf_buffer key;
    mf_sink *out = mf_buffer_open(&key, job);
    for (size_t i = 0; i < record->path.count; i++) {
        mf_sink_folded(out, record->path.parts[i]);
        mf_sink_byte(out, '\n');
    }
    return mf_buffer_keep_text(&key);
}

static void pair_up(mf_job *job, const mf_records *first, unpaired *others, size_t other_count,
                    const mf_record **partners, bool is_exact)
{
    mf_map waiting = {0};
    for (size_t i = other_count; i-- > 0;)
        if (!others[i].is_paired) {
            const char *key = pairing_key(job, others[i].record, is_exact);
            others[i].next = mf_map_get(&waiting, key);
            mf_map_put(job, &waiting, key, &others[i]);
        }
    for (size_t i = 0; i < first->count; i++) {
        const char *key = partners[i] ? NULL : pairing_key(job, first->items[i], is_exact);
        unpaired *found = key ? mf_map_get(&waiting, key) : NULL;
        if (key && !found && first->count == 1 && other_count == 1 && !is_exact)
            found = others;
        if (found) {
            found->is_paired = true;
            partners[i] = found->record;
            mf_map_put(job, &waiting, key, found->next);
        }
    }
}

/* The result's entries are the first input's, and then those that only the second has. */
static void compare_all(mf_result *result, const mf_records *second)
{
    mf_job *job = &result->job;
    const size_t count = result->entries.count;
    unpaired *others = mf_alloc(job, (second->count + 1) * sizeof *others);
    const mf_record **partners = mf_alloc(job, (count + 1) * sizeof *partners);
    if (!others || !partners)
        return;
    for (size_t i = 0; i < second->count; i++)
        others[i].record = second->items[i];
    pair_up(job, &result->entries, others, second->count, partners, true);
    pair_up(job, &result->entries, others, second->count, partners, false);

    for (size_t i = 0; i < count; i++)
        if (partners[i])
            compare(result, i, result->entries.items[i], partners[i]);
        else
            add_difference(result, i, "kind", "only in the first");
    for (size_t i = 0; i < second->count; i++)
        if (!others[i].is_paired && MF_PUSH(job, &result->entries, others[i].record))
            add_difference(result, result->entries.count - 1, "kind", "only in the second");
}

/* Only two disks have volumes to compare, and their sizes are not the files' concern. */
static void compare_volumes(mf_result *result, const mf_volume *first, const mf_volume *second)
{
    mf_job *job = &result->job;
    for (; first && second; first = first->next, second = second->next) {
        const uint32_t boot[] = {mf_number(&first->facts, MF_ACORN_BOOT),
                                 mf_number(&second->facts, MF_ACORN_BOOT)};
        if (!mf_same(first->name, second->name))
            add_difference(result, 0, "volume.name",
                           mf_concat(job, first->name ? first->name : "none", " against ",
                                     second->name ? second->name : "none"));
        if (boot[0] != boot[1])
            add_difference(result, 0, "volume.boot",
                           mf_print(job, "%" PRIu32 " against %" PRIu32, boot[0], boot[1]));
    }
}

mf_result *mf_diff(const mf_context *context, const char *first, const char *second)
{
    mf_result *result = mf_result_new(context, MF_COMPARISON);
    if (!result)
        return NULL;
    mf_job *job = &result->job;
    if (!mf_is_given(job, first, "path") || !mf_is_given(job, second, "path"))
        return result;
    mf_records others = {0};
    const mf_layer *one = mf_read_inputs(job, &first, 1, &result->entries);
    mf_digest_forks(job, &result->entries);
    const mf_layer *other = mf_read_inputs(job, &second, 1, &others);
    mf_digest_forks(job, &others);
    if (mf_stopped(job))
        return result;
    compare_all(result, &others);
    compare_volumes(result, one->volume, other->volume);
    if (result->changes.count && job->status == MF_OK)
        job->status = MF_DIFFERENT;
    return result;
}
