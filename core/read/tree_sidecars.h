/* The sidecars within a tree. Only tree_entries.c needs this. */
#ifndef MF_TREE_SIDECARS_H
#define MF_TREE_SIDECARS_H

#include "core/read/tree.h"
#include "core/sidecar/sidecar.h"

/* Reads them, each into its own node. */
void mf_tree_load_sidecars(mf_job *job, mf_tree *tree);

/* The sidecar's node for a file, or for a folder if `name` ends in a slash or is empty. */
mf_node *mf_tree_sidecar_of(mf_job *job, mf_tree *tree, const char *name);

/* Hands sidecars over to the nodes that they describe. */
void mf_tree_attach_sidecars(mf_job *job, mf_tree *tree);

/* Replaces what was read for each node by what its sidecar says. */
void mf_tree_apply_sidecars(mf_job *job, mf_tree *tree);

/* Puts entries in the order that their folders' sidecars give. */
void mf_tree_restore_order(mf_job *job, const mf_tree *tree, mf_records *records);

#endif
