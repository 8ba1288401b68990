#include "core/read/container.h"

#include "core/base/map.h"
#include "core/disk/mount.h"
#include "core/io/gzip.h"
#include "core/read/detect.h"
#include "core/record/forks.h"

static bool obeys_rules(mf_job *scratch, const mf_name_rules *rules, const mf_record *record)
{
    const mf_stored_name *stored = record->stored_name;
    const bool has_own_script =
        stored && rules->flags & MF_NAMES_SCRIPTED && mf_charset_is_foreign(stored->charset);
    const char *charset = has_own_script ? stored->charset : rules->charset;
    size_t size = 0;
    for (size_t i = 0; i < record->path.count; i++) {
        const char *part = record->path.parts[i];
        if (!mf_same(part, mf_fit_name(scratch, rules, charset, part, rules->longest, 0)) ||
            (i && rules->longest_path && size + mf_min(rules->longest, 8) > rules->longest_path))
            return false;
        size += mf_name_size(charset, part) + 1;
    }
    return !rules->longest_path || size <= rules->longest_path + 1;
}

typedef struct seen_name {
    const char *spelling;
    bool is_directory;
} seen_name;

/* Whether the path agrees with those before it: it is new, even in case, and where directories
 * must come first, they have. */
static bool fits_in(mf_job *scratch, mf_map *seen, const mf_record *record, bool needs_parents)
{
    mf_buffer folded;
    mf_sink *out = mf_buffer_open(&folded, scratch);
    bool fits = true;
    for (size_t i = 0; i < record->path.count; i++) {
        const char *part = record->path.parts[i];
        const bool is_leaf = i + 1 == record->path.count;
        mf_sink_folded(out, part);
        mf_sink_byte(out, '\n');
        seen_name *known = mf_map_get(seen, mf_buffer_text(&folded));
        if (known ? is_leaf || !known->is_directory || !mf_same(known->spelling, part)
                  : !is_leaf && needs_parents)
            fits = false;
        if (!known && (known = mf_alloc(scratch, sizeof *known))) {
            *known = (seen_name){part, !is_leaf || record->is_directory};
            mf_map_put(scratch, seen, mf_copy_string(scratch, mf_buffer_text(&folded)), known);
        }
    }
    mf_buffer_free(&folded);
    return fits;
}

static void note_irregular_names(mf_job *job, const mf_format *format, const mf_records *records)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_map seen = {0};
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        const bool is_alone = records->count == 1 && record->path.count == 1;
        if ((!is_alone && !fits_in(&scratch, &seen, record, format->flags & MF_NEEDS_PARENTS)) ||
            !obeys_rules(&scratch, format->names, record))
            mf_detail_set(job, record,
                          (mf_detail){format->id, MF_IRREGULAR_KEY,
                                      mf_path_fingerprint(job, record->path), false});
    }
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
}

void mf_note_habits(mf_job *job, mf_choice found, const mf_records *records)
{
    const mf_format *format = found.format;
    const char *variant = found.variant;
    if (!mf_can_write(format))
        return;
    /* A disk's variant goes with its volume. */
    if (variant && !(format->flags & MF_DISK) && !mf_same(variant, mf_default_variant(job, format)))
        for (size_t i = 0; i < records->count; i++)
            mf_detail_set(job, records->items[i],
                          (mf_detail){format->id, MF_VARIANT_KEY, variant, false});
    if (format->flags & MF_EXACT)
        note_irregular_names(job, format, records);
}

/* The container itself, without any gzip around it. */
static mf_source *content_of(mf_job *job, mf_layer *layer, const char **name)
{
    /* A companion may state another name, but the host's extension tells the medium. */
    const mf_record *entry = layer->entry;
    const bool is_on_host = entry && entry->host && !(entry->layer && entry->layer->outer);
    *name = mf_leaf_of(is_on_host ? entry->host : layer->name);
    layer->is_gzipped = mf_is_gzipped_as(job, layer->bytes, *name, layer->format.format);
    if (!layer->is_gzipped)
        return layer->bytes;
    *name = mf_gunzipped_name(job, *name);
    return mf_gunzip(job, layer->bytes);
}

void mf_read_bare_disk(mf_job *job, mf_layer *layer, const mf_medium *medium)
{
    const char *name = NULL;
    mf_source *content = content_of(job, layer, &name);
    const mf_disk *disk = layer->disk = content ? mf_disk_open(job, medium, content, name) : NULL;
    mf_volume *volume = disk ? mf_alloc(job, sizeof *volume) : NULL;
    if (!volume)
        return;
    volume->facts = disk->facts;
    layer->medium = disk->medium->id;
    layer->volume = layer->actual_volume = volume;
}

void mf_read_container(mf_job *job, mf_layer *layer, mf_span *span, mf_records *records)
{
    /* A reader that spools counts what it makes as it goes; the rest is counted here. */
    const uint64_t counted = job->bytes_expanded;
    const char *name = NULL;
    mf_end_entry(job);
    mf_source *content = content_of(job, layer, &name);
    if (!content)
        return;
    const mf_call call = {.format = layer->format.format,
                          .variant = layer->format.variant,
                          .name = name,
                          .layer = layer,
                          .span = span};
    const size_t notes = job->notes.count;
    uint64_t size = 0;
    MF_CALLING (job, &call)
        call.format->read(job, content, records);
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
            size += mf_min(mf_source_size(record->forks[fork]), UINT64_MAX - size);
        if (!record->layer)
            record->layer = layer;
    }
    mf_mark_damaged(job, notes, records);
    const uint64_t spooled = job->bytes_expanded - counted;
    mf_charge(job, size > spooled ? size - spooled : 0);
    if (!layer->has_mixed_names)
        mf_note_habits(job, layer->format, records);
}
