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

/* What a suffix that is not sure is worth by itself, before the neighbours have their say. */
typedef enum mf_suffix_odds {
    MF_SUFFIX_RULED_OUT,
    MF_SUFFIX_UNLIKELY,
    MF_SUFFIX_IF_BINARY,
    MF_SUFFIX_UNLESS_TEXT, /* of today's hosts */
    MF_SUFFIX_USUAL,       /* the same, but too common to deserve a note */
    MF_SUFFIX_ALL_BUT_SURE /* only well-known content of another type speaks against it */
} mf_suffix_odds;

typedef struct mf_suffix_claim {
    mf_field field; /* the type, to which it would give this value */
    uint32_t value;
    mf_suffix_odds odds;
} mf_suffix_claim;

/* Whether the content is a host's text, or of a well-known kind that has another type. */
bool mf_content_belies(mf_job *job, mf_source *content, mf_suffix_claim claim);

/* For a suffix that is not sure in itself. The evidence, from the strongest, is a sidecar, the
 * format that the user named, well-known content, the neighbours and the odds. Without any, the
 * name is kept. A note tells of a name that is kept, and of one that is cut by the odds alone. */
bool mf_suffix_is_meant(mf_suffix_judge *judge, mf_node *node, mf_suffix_claim claim);

/* Whether a name's stem starts with a capital, and has only capitals, digits and `marks`. */
bool mf_is_in_capitals(const char *name, size_t stem_length, const char *marks);

#endif
