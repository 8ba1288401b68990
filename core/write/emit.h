/* Writing a plan's files into an empty working folder, and tidying such folders away. */
#ifndef MF_EMIT_H
#define MF_EMIT_H

#include "core/write/plan.h"

typedef struct mf_workspace {
    const char *path; /* NULL until it exists */
    int folder;
} mf_workspace;

/* Makes a hidden folder in `parent`, on the same file system as what will be moved out of it. */
bool mf_workspace_open(mf_job *job, mf_workspace *workspace, const char *parent);
void mf_workspace_close(mf_workspace *workspace);

/* The folders that a plan's files need, each after its parent. */
mf_strings mf_folders_of(mf_job *job, const mf_plan *plan);

/* Writes the files, then the sidecars. Messages name them as if they were in `shown_as`. */
bool mf_emit(mf_job *job, const mf_plan *plan, int folder, const char *shown_as);

/* Writes one file, which must not exist yet. */
bool mf_emit_file(mf_job *job, int folder, const mf_file *file, const char *shown_as);

/* Removes a file, or a folder with all that is in it, without following links. */
bool mf_remove_tree(int folder, const char *name);

/* Like mkdir -p. */
bool mf_make_folders(mf_job *job, const char *path);

/* With --sync, waits until a folder's names are on the disk. */
bool mf_sync_folder(mf_job *job, int folder, const char *name, const char *shown_as);

#endif
