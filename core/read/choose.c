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

void mf_choose_and_edit(mf_job *job, mf_records *records)
{
    const mf_options *options = job->options;
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        bool is_wanted = options->only.count == 0;
        for (size_t p = 0; p < options->only.count && !is_wanted; p++)
            is_wanted = is_chosen(job, record, options->only.items[p]);
        if (is_wanted)
            records->items[kept++] = record;
        for (size_t e = 0; e < options->edits.count && is_wanted && !record->is_directory; e++)
            mf_record_set(job, record, options->edits.items[e].field,
                          options->edits.items[e].value);
    }
    records->count = kept;
}
