#include <inttypes.h>

#include "core/base/parallel.h"
#include "core/io/spool.h"
#include "core/read/container.h"
#include "core/read/detect.h"

static const char *file_of_member(mf_job *job, const mf_record *member)
{
    return mf_join(job, job->topic.file ? job->topic.file : "", mf_path_text(job, member->path));
}

static bool allows_nesting(mf_job *job, const mf_layer *layer)
{
    const uint64_t limit = job->options->limits.depth;
    return mf_layer_depth(layer) <= limit ||
           mf_fail(job, MF_OVER_LIMIT,
                   "containers are nested deeper than the limit of %" PRIu64
                   "; --max-depth raises it",
                   limit);
}

mf_layer *mf_open_member(mf_job *job, const mf_record *member, const char *location,
                         mf_choice format, mf_records *records)
{
    mf_layer *layer = mf_alloc(job, sizeof *layer);
    mf_record *entry = mf_record_copy(job, member);
    if (!layer || !entry)
        return NULL;
    const char *name = mf_path_text(job, member->path);
    entry->forks[MF_DATA] = mf_source_spooled(job, member->forks[MF_DATA]);
    *layer = (mf_layer){.outer = member->layer,
                        .name = name,
                        .format = format,
                        .bytes = entry->forks[MF_DATA],
                        .entry = entry};

    mf_span span = {.first = location};
    MF_ABOUT_FILE (job, file_of_member(job, member))
        if (allows_nesting(job, layer) && layer->bytes)
            mf_read_container(job, layer, &span, records);
    return layer;
}

bool mf_read_member(mf_job *job, const mf_record *member, const char *location, mf_choice format,
                    mf_records *records)
{
    const size_t errors = job->errors;
    return mf_open_member(job, member, location, format, records) && job->errors == errors;
}

void mf_place_members(mf_job *job, const mf_record *member, bool in_folder,
                      const mf_records *records)
{
    const mf_path place = in_folder ? member->path : mf_path_parent(member->path);
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        record->host = member->host;
        mf_place_in(job, record, place);
    }
}

/* A small packed member is expanded once, here, and kept; a large one only if it is promising. */
static mf_detection detect_member(mf_job *job, mf_record *member)
{
    enum {
        SMALL = 256 * 1024,
        MOST_HELD = 3 * 1024 * 1024
    };
    mf_source *data = member->forks[MF_DATA];
    if (mf_source_size(data) == 0 || data->is_broken || mf_has(member, MF_DAMAGE))
        return (mf_detection){0};
    if (data->is_stream) {
        const bool is_cheap = data->is_one_piece ||
                              (data->size <= SMALL && job->bytes_held + data->size <= MOST_HELD);
        if (!is_cheap &&
            !mf_is_promising(mf_detect_by_head(job, data, mf_leaf(member), MF_LARGEST_HEAD)))
            return (mf_detection){0};
        mf_source *spooled = mf_source_spooled(job, data);
        if (!spooled || data->is_broken)
            return (mf_detection){0};
        data = member->forks[MF_DATA] = spooled;
    }
    const mf_detection found = mf_detect(job, data, mf_leaf(member));
    return found.verdict.is_document ? (mf_detection){0} : found;
}

static bool is_kept(mf_job *job, const mf_record *member, mf_detection found, mf_kept_list *kept)
{
    return kept && mf_is_kept_whole(found) && MF_PUSH(job, kept, ((mf_kept){member, found.format}));
}

static void unwrap_member(mf_job *job, mf_record *member, bool is_alone, mf_kept_list *kept,
                          mf_records *out)
{
    const mf_detection found = detect_member(job, member);
    const mf_format *format = is_kept(job, member, found, kept) ? NULL : mf_container_of(found);
    mf_records inner = {0};
    const bool is_whole =
        format && mf_read_member(job, member, NULL, (mf_choice){format, NULL}, &inner);
    if (inner.count == 0) {
        MF_PUSH(job, out, member);
        return;
    }
    MF_ABOUT_FILE (job, file_of_member(job, member))
        mf_unwrap_or_keep(job, &inner, kept);

    mf_place_members(job, member, format->shape == MF_ARCHIVE && !is_alone, &inner);
    for (size_t i = 0; i < inner.count; i++)
        MF_PUSH(job, out, inner.items[i]);

    /* The member stays for whatever of it did not come out. */
    if (is_whole)
        member->forks[MF_DATA] = NULL;
    if (!is_whole || mf_source_size(member->forks[MF_RESOURCE]))
        MF_PUSH(job, out, member);
}

void mf_unwrap_or_keep(mf_job *job, mf_records *records, mf_kept_list *kept)
{
    mf_records all = {0};
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        unwrap_member(job, records->items[i], records->count == 1, kept, &all);
    *records = all;
}

void mf_unwrap(mf_job *job, mf_records *records)
{
    mf_unwrap_or_keep(job, records, NULL);
}

void mf_keep_containers(mf_job *job, const mf_records *records, mf_kept_list *kept)
{
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        const mf_format *format = mf_container_of(detect_member(job, records->items[i]));
        if (format)
            MF_PUSH(job, kept, ((mf_kept){records->items[i], format}));
    }
}

static void mention_container(mf_job *job, void *shared, size_t index)
{
    const mf_record *record = ((mf_record **)shared)[index];
    mf_source *data = record->forks[MF_DATA];
    if (mf_source_size(data) == 0 || !record->layer || !record->layer->bytes ||
        !record->layer->format.format || !record->layer->format.format->read)
        return;
    const mf_detection found = data->bytes
                                   ? mf_detect(job, data, mf_leaf(record))
                                   : mf_detect_by_head(job, data, mf_leaf(record), MF_SHORT_HEAD);
    if (mf_container_of(found) && !found.verdict.is_document)
        MF_ABOUT_ENTRY (job, record)
            mf_inform(job, "nested-container", "is itself a %s file; --unwrap opens it",
                      found.format->title);
}

void mf_mention_containers(mf_job *job, const mf_records *records)
{
    mf_parallel(job, records->count, mention_container, records->items);
}
