/* Folders that stand for the root of an Acorn disc. */
#ifndef MF_ROOTS_H
#define MF_ROOTS_H

#include "core/read/tree.h"

/* Takes each folder named $ out of the paths below it, if anything in it has Acorn metadata. The
 * folder stays an entry only if it has some of its own. */
void mf_tree_drop_roots(mf_job *job, const mf_tree *tree);

#endif
