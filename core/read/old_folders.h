/* Release 1.0.0 read a folder named $ or xn--... by that very name. One that holds any of its
 * sidecars still is. */
#ifndef MF_OLD_FOLDERS_H
#define MF_OLD_FOLDERS_H

#include "core/read/tree.h"

/* Whether a host path may lead through such a folder. */
bool mf_may_be_in_reread_folder(const char *path);

/* Finds them, once the sidecars have been loaded. */
void mf_tree_find_old_folders(mf_job *job, mf_tree *tree);

bool mf_is_old_folder(mf_job *job, const mf_tree *tree, mf_path folder);

/* Decodes the Punycode in a record's host path, except that of old folders. */
void mf_tree_unpunycode(mf_job *job, const mf_tree *tree, mf_record *record);

#endif
