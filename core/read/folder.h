/* Host folders: what is in them, and which of their files belong together. */
#ifndef MF_FOLDER_H
#define MF_FOLDER_H

#include <sys/stat.h>

#include "core/read/tree.h"

/* Unfinished output has a name that starts so, and is never read as input. */
#define MF_WORK_PREFIX ".metaferry-"

typedef struct mf_listed {
    const char *name;
    const char *family;   /* the name without any companion's affixes */
    const char *borrowed; /* for a companion that lives in a shadow folder: its path; or NULL */
    mode_t type;          /* S_IFREG, S_IFDIR, S_IFLNK... */
} mf_listed;

typedef struct mf_listing {
    const char *folder; /* "" is the current one */
    MF_LIST(mf_listed) all;
    bool is_one_family;     /* one companion describes the whole folder */
    uint32_t sure_suffixes; /* of all its files together */
} mf_listing;

/* Lists a folder, sorted by name. */
bool mf_list_folder(mf_job *job, const char *folder, mf_listing *listing);

/* A name with one companion's affixes taken off, or NULL if it has none. */
const char *mf_stem_of(mf_job *job, const char *name);

/* Whether a convention would give a companion this name. */
bool mf_is_companion_name(mf_job *job, const char *name);

/* What all the names that may belong together have in common, apart from their letters' case. */
const char *mf_family_name(mf_job *job, const char *name);

/* A bit for each convention whose suffix the name surely has. */
uint32_t mf_sure_suffixes(const mf_options *options, const char *name);

/* Takes in the files of subfolders that hold only companions, and sorts by family. */
void mf_sort_by_family(mf_job *job, mf_listing *listing);

/* In a listing that is sorted by family: takes the companions that subfolders keep inside
 * themselves, and gives up the folder's own if its parent's listing has taken that. */
void mf_trade_inside_companions(mf_job *job, mf_listing *listing, bool has_parent);

/* In a listing that is sorted by family: the members of a name's family, and their count. */
const mf_listed *mf_family_of(mf_job *job, const mf_listing *listing, const char *name,
                              size_t *count);

/* The count of the family that starts at `index`. */
size_t mf_family_size(const mf_listing *listing, size_t index);

/* Whether a name is that of a folder of companions. */
bool mf_is_companion_folder(const mf_options *options, const char *name);

/* Whether it is that of a companion for a whole folder. */
bool mf_describes_folder(const mf_options *options, const char *name);

/* Whether writers keep clear of it. Companions that are only read are left to show by their content
 * that an output would be misread. */
bool mf_is_reserved_name(const mf_options *options, const char *name);

/* Adds a host file or folder to a tree. Its content is opened only when it is read. */
mf_node *mf_tree_add_host(mf_job *job, mf_tree *tree, const char *name, const char *location,
                          const struct stat *status);

/* The second step of that, for a node that has its name and location. */
bool mf_node_fill_from_host(mf_job *job, const mf_tree *tree, mf_node *node,
                            const struct stat *status);

/* Adds a folder's files and all that is below them. What is plainly a sidecar is not filled. */
void mf_tree_scan(mf_job *job, mf_tree *tree, const char *folder);

/* Fills such a node after all, since it is an ordinary file. Any other is left alone. */
void mf_node_take_as_file(mf_job *job, const mf_tree *tree, mf_node *node);

/* "a symbolic link", "a pipe"... for what is neither a file nor a folder. */
const char *mf_special_kind(mode_t type);

#endif
