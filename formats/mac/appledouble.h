/* What other formats borrow of AppleDouble. */
#ifndef MF_APPLEDOUBLE_H
#define MF_APPLEDOUBLE_H

#include "core/read/tree.h"
#include "formats/builtin.h"

#define MF_MACOS_FOLDER "__MACOSX"
#define MF_MACOS_PATTERN "._*"

/* The header that macOS would make for a record; NULL if there is nothing to put in one. */
mf_source *mf_macos_header(mf_job *job, const mf_record *record);

/* Such a header repeats its file's name, with any suffix that holds the file's metadata. */
bool mf_is_macos_header(mf_job *job, const mf_node *node);

/* Makes a header the node's companion, and adds what it says to any earlier description. */
void mf_apply_header(mf_job *job, mf_node *node, mf_node *header);

/* For a convention that keeps forks in ._NAME: applies the node's, if that has a fork. */
void mf_take_fork_header(mf_job *job, mf_tree *tree, mf_node *node);

/* ---- The format's own hooks for reading ---- */

extern const char *const mf_appledouble_patterns[];
void mf_appledouble_gather(mf_job *job, mf_tree *tree);

/* Takes the ._NAME headers that have no real fork, once all other pairs have been found. */
void mf_appledouble_gather_last(mf_job *job, mf_tree *tree);

#endif
