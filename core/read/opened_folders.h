/* The folders into which normalize opens the containers that it keeps. */
#ifndef MF_OPENED_FOLDERS_H
#define MF_OPENED_FOLDERS_H

#include "core/read/tree.h"

#define MF_OPENED_SUFFIX ".files"

/* Whether a folder within a disk's folder is one of those. `entries` are what the disk had. */
bool mf_is_opened_on_disk(mf_job *job, const char *name, const mf_strings *entries);

/* If the tree is a disk's entries, leaves out those folders, since they were not on the disk. */
void mf_tree_drop_opened_folders(mf_job *job, mf_tree *tree);

#endif
