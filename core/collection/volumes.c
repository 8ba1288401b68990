#include "core/collection/volumes.h"

#include "core/collection/opened.h"

mf_span mf_span_of_source(mf_item *item)
{
    mf_job *job = &item->job;
    const char *first = item->main->location;
    const char *name = mf_leaf_of(first);
    const char *stem = item->format && item->format->shape == MF_CONVENTION
                           ? mf_without_additions(job, item->format, name)
                           : name;
    /* A type suffix comes after the number: NAME,ffd and NAME.2,ffd. */
    const char *suffix = name + strlen(stem);
    mf_strings typed = {0};
    for (uint32_t number = 2; *suffix && !mf_stopped(job); number++) {
        const char *leaf = mf_concat(job, mf_span_volume_name(job, stem, number), suffix, "");
        const char *path = mf_join(job, mf_folder_of(job, first), leaf);
        struct stat status;
        if (lstat(path, &status) != 0 || !S_ISREG(status.st_mode))
            break;
        MF_PUSH(job, &typed, path);
    }
    return (mf_span){.first = first, .paths = typed.items, .path_count = typed.count};
}

static bool has_volume_note(const mf_job *job, bool only_warnings)
{
    for (size_t i = 0; i < job->notes.count; i++) {
        const mf_note *note = &job->notes.items[i];
        if (mf_same(note->code, MF_VOLUME_NOTE) && (!only_warnings || note->level == MF_WARNING))
            return true;
    }
    return false;
}

bool mf_doubts_volume(const mf_job *job)
{
    return has_volume_note(job, true);
}

static bool reading_notes_volume(mf_item *item, const mf_format *format, mf_span span,
                                 bool only_warnings)
{
    if (!format || !mf_hooks_of(format)->write_volumes)
        return false;
    mf_job trial;
    mf_job_branch(&trial, &item->job);
    trial.meter = NULL;
    mf_layer layer = {
        .name = item->main->source, .format.format = format, .bytes = item->main->content};
    mf_read_container(&trial, &layer, &span, &(mf_records){0});
    const bool has_note = has_volume_note(&trial, only_warnings);
    if (trial.status >= MF_CANCELLED)
        mf_job_report_stop(&item->job, &trial);
    mf_job_free(&trial);
    return has_note;
}

bool mf_may_go_on(mf_item *item, const mf_format *format)
{
    return reading_notes_volume(item, format, (mf_span){0}, false);
}

bool mf_ends_in_doubt(mf_item *item, const mf_format *format)
{
    return reading_notes_volume(item, format, mf_span_of_source(item), true);
}
