#include "formats/host/members.h"

void mf_list_members(mf_job *job, mf_tree *tree, mf_bytes comment, mf_records *records)
{
    mf_tree_entries(job, tree, (mf_choice){0}, records);
    /* Copying does not change a member's date, as it does a host file's. */
    for (size_t i = 0; i < records->count; i++)
        records->items[i]->is_host_dated = false;
    mf_keep_archive_comment(job, records, comment);
}

void mf_keep_archive_comment(mf_job *job, const mf_records *records, mf_bytes comment)
{
    if (comment.size && records->count)
        mf_extra_put(job, records->items[0], "archive_comment", comment);
    else if (comment.size)
        mf_warn(job, "not-kept", "it has a comment, but no entry to keep it with");
}
