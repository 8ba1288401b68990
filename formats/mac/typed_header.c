#include "formats/mac/typed_header.h"

#include "core/text/namer.h"
#include "formats/mac/apple_file.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/netatalk.h"

static bool is_header(mf_job *job, const mf_node *node)
{
    return node && node->file.content &&
           mf_apple_kind_in(job, node->file.content) == MF_APPLE_DOUBLE;
}

static bool gives_type(mf_job *job, const mf_node *header)
{
    if (!is_header(job, header))
        return false;
    mf_source *content = header->file.content;
    /* What is wrong with it is for the real reading to find and report. */
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_window view = mf_window_on(content, 0, content->size);
    mf_record stated = {.path = header->record->path};
    const mf_call call = {.format = &mf_format_appledouble};
    MF_CALLING (&trial, &call)
        mf_apple_read_header(&trial, &view.source, &stated);
    const bool is_typed = mf_number(&stated, MF_MAC_TYPE) != 0;
    if (trial.status >= MF_IO_ERROR)
        mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    return is_typed;
}

bool mf_has_typed_header(mf_job *job, const mf_tree *tree, const mf_node *node)
{
    const char *name = node->file.name;
    for (const char *const *pattern = mf_appledouble_patterns; *pattern; pattern++)
        if (gives_type(job,
                       mf_tree_find_any_form(job, tree, mf_pattern_apply(job, *pattern, name))))
            return true;
    const char *shadowed =
        mf_join(job, MF_MACOS_FOLDER, mf_pattern_apply(job, MF_MACOS_PATTERN, name));
    return gives_type(job, mf_tree_find_any_form(job, tree, shadowed));
}

bool mf_is_header_of_another(mf_job *job, const mf_node *node)
{
    return mf_is_macos_header(job, node) ||
           (mf_netatalk_served_folder(job, node) && !node->sidecar &&
            !mf_node_has_first_reading(job, node) && is_header(job, node));
}
