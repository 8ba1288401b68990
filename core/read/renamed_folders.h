/* In a mirror, a folder's sidecar has its real name, and nothing inside the folder repeats that. */
#ifndef MF_RENAMED_FOLDERS_H
#define MF_RENAMED_FOLDERS_H

#include "core/read/tree.h"

/* Notes the paths of the folders that have sidecars, before those are applied. */
mf_map mf_note_folder_paths(mf_job *job, const mf_tree *tree);

/* Afterwards, gives what is in each folder the name that the folder has now. */
void mf_follow_renamed_folders(mf_job *job, const mf_tree *tree, const mf_map *noted);

#endif
