/* What other formats borrow of AppleDouble. */
#ifndef MF_APPLEDOUBLE_H
#define MF_APPLEDOUBLE_H

#include "core/read/tree.h"
#include "formats/builtin.h"

#define MF_MACOS_FOLDER "__MACOSX"

/* The header that macOS would make for a record; NULL if there is nothing to put in one. */
mf_source *mf_macos_header(mf_job *job, const mf_record *record);

/* Such a header repeats its file's name, with any suffix that holds the file's metadata. */
bool mf_is_macos_header(mf_job *job, const mf_node *node);

/* For a convention that keeps only forks in such headers. True if the node has one that it takes.
 */
bool mf_take_fork_header(mf_job *job, mf_tree *tree, mf_node *node);

/* ---- The format's own hooks for reading ---- */

extern const char *const mf_appledouble_patterns[];
void mf_appledouble_gather(mf_job *job, mf_tree *tree);

/* Takes the ._NAME headers that have no real fork, once all other pairs have been found. */
void mf_appledouble_gather_last(mf_job *job, mf_tree *tree);

#endif
