/* The folders into which normalize opens the containers that it keeps. */
#ifndef MF_OPENED_FOLDERS_H
#define MF_OPENED_FOLDERS_H

#include "core/read/tree.h"

#define MF_OPENED_SUFFIX ".files"

/* If the tree is a disk's entries, leaves out those folders, since they were not on the disk. */
void mf_tree_drop_opened_folders(mf_job *job, mf_tree *tree);

#endif
