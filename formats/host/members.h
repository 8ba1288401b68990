/* For archives of host files, such as ZIP and tar, in which conventions work as in a folder. */
#ifndef MF_MEMBERS_H
#define MF_MEMBERS_H

#include "core/read/tree.h"

/* Turns the members into entries. The archive's comment, if any, is kept with the first. */
void mf_list_members(mf_job *job, mf_tree *tree, mf_bytes comment, mf_records *records);

/* That last step alone, for any archive. */
void mf_keep_archive_comment(mf_job *job, const mf_records *records, mf_bytes comment);

#endif
