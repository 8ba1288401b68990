/* --only and --set. */
#include <fnmatch.h>

#include "core/read/input.h"

static bool is_chosen(mf_job *job, const mf_record *record, const char *pattern)
{
    /* A pattern picks a path, all that is under a directory, or a name at any depth. */
    for (mf_path path = record->path; path.count; path = mf_path_parent(path))
        if (fnmatch(pattern, mf_path_text(job, path), 0) == 0)
            return true;
    return !strchr(pattern, '/') && fnmatch(pattern, mf_leaf(record), 0) == 0;
}

static void edit(mf_job *job, mf_record *record)
{
    const mf_options *options = job->options;
    for (size_t i = 0; i < options->edits.count && !record->is_directory; i++)
        mf_record_set(job, record, options->edits.items[i].field, options->edits.items[i].value);
}

/* Whether files are added to its disk is known only once the target's file system is. */
static bool must_wait(const mf_job *job, const mf_layer *inputs, const mf_record *record)
{
    return job->options->whole == MF_WHOLE_TO_DISK && inputs && inputs->next_input &&
           mf_origin_of(record)->volume;
}

void mf_choose_and_edit(mf_job *job, mf_records *records)
{
    const mf_options *options = job->options;
    const mf_layer *inputs = records->count ? mf_origin_of(records->items[0]) : NULL;
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        bool is_wanted = options->only.count == 0;
        for (size_t p = 0; p < options->only.count && !is_wanted; p++)
            is_wanted = is_chosen(job, record, options->only.items[p]);
        if (is_wanted)
            records->items[kept++] = record;
        if (is_wanted && !must_wait(job, inputs, record))
            edit(job, record);
    }
    records->count = kept;
}

void mf_finish_editing(mf_job *job, const mf_layer *inputs, const mf_records *records)
{
    for (size_t i = 0; i < records->count; i++)
        if (must_wait(job, inputs, records->items[i]) && !records->items[i]->is_resident)
            edit(job, records->items[i]);
}
