/* Deciding, for a name that can be read both ways, whether its ending is metadata. */
#ifndef MF_SUFFIXES_H
#define MF_SUFFIXES_H

#include "core/read/tree.h"

/* What one convention of typed names knows of a tree. */
typedef struct mf_suffix_judge {
    mf_job *job;
    const mf_tree *tree;
    const mf_format *format;
    mf_map folders; /* those with a sure suffix in them; made on first use */
    bool has_surveyed;
} mf_suffix_judge;

/* Whether a file directly in this folder of the tree has a suffix that is sure. */
bool mf_folder_has_suffixes(mf_suffix_judge *judge, const char *folder);

/* For a suffix that is not sure in itself, and would give `field` this value. The evidence, from
 * the strongest, is a sidecar, the format that the user named, the content and the neighbours.
 * Without any, the name is kept. */
bool mf_suffix_is_meant(mf_suffix_judge *judge, mf_node *node, mf_field field, uint32_t value);

#endif
