#include <inttypes.h>

#include "core/base/map.h"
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

mf_layer *mf_open_member(mf_job *job, const mf_record *member, mf_span *span, mf_choice format,
                         mf_records *records)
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

    MF_ABOUT_FILE (job, file_of_member(job, member))
        if (allows_nesting(job, layer) && layer->bytes)
            mf_read_container(job, layer, span, records);
    return layer;
}

bool mf_read_member(mf_job *job, const mf_record *member, const char *location, mf_choice format,
                    mf_records *records)
{
    const size_t errors = job->errors;
    return mf_open_member(job, member, &(mf_span){.first = location}, format, records) &&
           job->errors == errors;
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
    return mf_detect(job, data, mf_leaf(member));
}

static const mf_format *format_to_open(mf_detection found)
{
    return found.verdict.is_document ? NULL : mf_container_of(found);
}

mf_span mf_span_among(mf_job *job, mf_siblings *siblings, const mf_record *member,
                      const mf_format *format)
{
    if (mf_hooks_of(format)->write_volumes)
        return (mf_span){.member = member, .siblings = *siblings->all};
    if (!mf_hooks_of(format)->has_loose_parts)
        return (mf_span){0};
    if (siblings->format != format) {
        *siblings = (mf_siblings){.all = siblings->all, .format = format};
        for (size_t i = 0; i < siblings->all->count && !mf_stopped(job); i++)
            if (mf_container_of(detect_member(job, siblings->all->items[i])) == format)
                MF_PUSH(job, &siblings->alike, siblings->all->items[i]);
    }
    return (mf_span){.member = member, .siblings = siblings->alike};
}

/* The entries of one container, as they are unwrapped. */
typedef struct unwrapping {
    mf_job *job;
    mf_kept_list *kept; /* or NULL */
    mf_siblings siblings;
    bool has_company; /* there are other entries, here or in a container further out */
    mf_map spent;     /* the paths of entries that were parts of another */
    mf_records out;
} unwrapping;

/* An installer or a self-extractor, whose code would be of no use without its data. */
static bool is_application(const mf_record *member)
{
    return mf_number(member, MF_MAC_TYPE) == mf_be((const uint8_t *)"APPL", 4) &&
           mf_source_size(member->forks[MF_RESOURCE]);
}

static bool stays_whole(const unwrapping *self, const mf_record *member, mf_detection found)
{
    const bool must_run = self->has_company && is_application(member);
    if (self->kept && (must_run || mf_is_kept_whole(found)))
        return MF_PUSH(self->job, self->kept, ((mf_kept){member, found.format}));
    if (must_run)
        MF_ABOUT_ENTRY (self->job, member)
            mf_inform(self->job, "kept-whole",
                      "is an application, and stays whole; given alone, it opens as %s",
                      found.format->title);
    return must_run;
}

static void spend_parts(unwrapping *self, const mf_span *span)
{
    for (size_t i = 0; i < span->taken.count; i++) {
        mf_record *part = span->siblings.items[span->taken.items[i]];
        part->forks[MF_DATA] = NULL;
        mf_map_add(self->job, &self->spent, mf_path_key(self->job, part->path));
    }
}

static bool is_spent(const unwrapping *self, const mf_record *entry)
{
    return self->spent.count && !entry->is_directory && !entry->forks[MF_DATA] &&
           !mf_source_size(entry->forks[MF_RESOURCE]) &&
           mf_map_get(&self->spent, mf_path_key(self->job, entry->path));
}

static void unwrap_all(mf_job *job, mf_records *records, mf_kept_list *kept, bool has_company);

static void unwrap_member(unwrapping *self, mf_record *member)
{
    mf_job *job = self->job;
    const mf_detection found = detect_member(job, member);
    const mf_format *format = format_to_open(found);
    if (!format || stays_whole(self, member, found)) {
        MF_PUSH(job, &self->out, member);
        return;
    }
    mf_span span = mf_span_among(job, &self->siblings, member, format);
    mf_records inner = {0};
    const size_t errors = job->errors;
    const mf_layer *layer = mf_open_member(job, member, &span, (mf_choice){format, NULL}, &inner);
    const bool is_whole = job->errors == errors;
    if (inner.count == 0) {
        MF_PUSH(job, &self->out, member);
        return;
    }
    MF_ABOUT_FILE (job, file_of_member(job, member))
        unwrap_all(job, &inner, self->kept, self->has_company);

    const bool is_alone = self->siblings.all->count == 1 + span.taken.count;
    mf_place_members(job, member, format->shape == MF_ARCHIVE && !layer->is_wrapper && !is_alone,
                     &inner);
    for (size_t i = 0; i < inner.count; i++)
        MF_PUSH(job, &self->out, inner.items[i]);

    /* The member stays for whatever of it did not come out. */
    if (is_whole) {
        member->forks[MF_DATA] = NULL;
        spend_parts(self, &span);
    }
    if (!is_whole || mf_source_size(member->forks[MF_RESOURCE]))
        MF_PUSH(job, &self->out, member);
}

static void unwrap_all(mf_job *job, mf_records *records, mf_kept_list *kept, bool has_company)
{
    unwrapping self = {.job = job,
                       .kept = kept,
                       .siblings.all = records,
                       .has_company = has_company || records->count > 1};
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        unwrap_member(&self, records->items[i]);
    *records = self.out;
    records->count = 0;
    for (size_t i = 0; i < self.out.count; i++)
        if (!is_spent(&self, self.out.items[i]))
            records->items[records->count++] = self.out.items[i];
}

void mf_unwrap_or_keep(mf_job *job, mf_records *records, mf_kept_list *kept)
{
    unwrap_all(job, records, kept, false);
}

void mf_unwrap(mf_job *job, mf_records *records)
{
    unwrap_all(job, records, NULL, false);
}

void mf_keep_containers(mf_job *job, const mf_records *records, mf_kept_list *kept)
{
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        const mf_format *format = format_to_open(detect_member(job, records->items[i]));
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
    if (format_to_open(found))
        MF_ABOUT_ENTRY (job, record)
            mf_inform(job, "nested-container", "is itself a %s file; --unwrap opens it",
                      found.format->title);
}

void mf_mention_containers(mf_job *job, const mf_records *records)
{
    mf_parallel(job, records->count, mention_container, records->items);
}
