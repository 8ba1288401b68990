/* A tree of named files, from a folder or a ZIP archive, in which conventions find their pairs. */
#ifndef MF_TREE_H
#define MF_TREE_H

#include "core/base/map.h"
#include "core/io/attribute.h"
#include "core/registry/format.h"

/* A host file: one that was found, or one that is to be written. */
typedef struct mf_file {
    const char *name; /* within the tree, with slashes */
    mf_source *content;
    mf_attribute *attributes;
    int64_t modified; /* in ticks, UTC; 0 stands for no date */
    uint32_t serial;  /* of the staged record whose main file this is, or 0 */
    bool is_directory;
    bool is_locked;
    bool is_dated; /* give it `modified`, not the time of writing */
} mf_file;

struct mf_files {
    mf_file *items;
    size_t count, capacity;
};

typedef struct mf_node {
    mf_file file;
    const char *location; /* its path on the host, or NULL */
    mf_record *record;    /* what it will be listed as */

    const mf_format *format; /* the convention that describes it, or the wrapper that it is */
    struct mf_node *owner;   /* set if it is a companion, and so no entry */
    mf_path stated;          /* the name that its convention gives it */
    struct mf_sidecar *sidecar;
    mf_records *members; /* if it was opened as an archive */

    bool is_settled;       /* it has metadata of its own, and is no companion */
    bool is_only_marked;   /* all that describes it is what a host puts beside any file */
    bool is_implied;       /* a folder that is listed only if something describes it */
    bool is_asked;         /* the user named this very file */
    bool is_listed;        /* its folder's sidecar has it for an entry */
    bool is_resolved;      /* its record's path is final */
    bool knows_attributes; /* the host has been asked already */
    bool is_transcoded; /* its name was stored in no stated set, and has been taken for Latin-1 */
    bool is_passing;    /* its record is the tree's, since it is not likely to be listed */
} mf_node;

struct mf_tree {
    MF_LIST(mf_node *) nodes;
    mf_map by_name;
    mf_map by_form;     /* the names that are not composed, under their composed forms */
    mf_map by_letters;  /* made on first use */
    mf_map folders;     /* those with contents, as they are spelt; made on first use */
    mf_map old_folders; /* see old_folders.h */
    mf_job *scratch;    /* owns the nodes and sidecars, if they are not to last like the records */
    mf_record blank;    /* of every node that has not been filled */
    bool is_in_archive;
    bool lists_implied; /* folders that nothing describes are listed too, and marked */
    const mf_layer *layer;
    const struct mf_volume *volume; /* that the top folder's sidecar has, or NULL */
    const mf_format *from;          /* the one format that the user says it is in, or NULL */
    uint32_t
        sure_suffixes; /* if it is only a part of a folder: mf_sure_suffixes of all the files */
};

/* Adds a file with a record that states only what the host does. */
mf_node *mf_tree_add(mf_job *job, mf_tree *tree, const mf_file *file);

/* The two steps of that. A sidecar that is used as one never needs the second. */
mf_node *mf_tree_add_name(mf_job *job, mf_tree *tree, const char *name);
bool mf_node_fill(mf_job *job, const mf_tree *tree, mf_node *node, const mf_file *file);

/* The job whose memory has the nodes. */
static inline mf_job *mf_tree_owner(mf_job *job, const mf_tree *tree)
{
    return tree->scratch ? tree->scratch : job;
}

/* Adds a file with a record that the caller has made. */
mf_node *mf_tree_add_record(mf_job *job, mf_tree *tree, const char *name, mf_record *record);

/* Puts a folder's nodes in the one order that does not depend on the file system. */
void mf_tree_sort(mf_tree *tree);
int mf_compare_names(const char *a, const char *b);

/* Turns the tree into entries, with its sidecars, and with one format if `from` names one.
 * Returns the format that describes most of it. */
const mf_format *mf_tree_entries(mf_job *job, mf_tree *tree, mf_choice from, mf_records *records);

/* The options by which to read a container that has this sidecar, which may be NULL. */
mf_options mf_options_beside(mf_job *job, const struct mf_sidecar *sidecar);

/* ---- For conventions, within a call to `gather` or `scatter` ---- */

/* A host name with its accents composed. One that is not UTF-8 stays as it is. */
const char *mf_host_form(mf_job *job, const char *name);

/* A node's name in the bytes that a host folder would have, for those who know their real set. */
const char *mf_node_host_bytes(mf_job *job, const mf_node *node);

mf_node *mf_tree_find(const mf_tree *tree, const char *name);

/* Failing an exact match, one that differs only in whether its accents are composed. */
mf_node *mf_tree_find_any_form(mf_job *job, const mf_tree *tree, const char *name);

/* Failing that too, one that differs also in the case of its letters. */
mf_node *mf_tree_find_loosely(mf_job *job, mf_tree *tree, const char *name);

/* An archive may have files in a folder, but no member for it. This adds the node, if anything is
 * in such a folder of this name in any letter case; else it gives NULL. */
mf_node *mf_tree_folder(mf_job *job, mf_tree *tree, const char *name);

/* Whether the node's own name is this, in any letter case. */
static inline bool mf_node_is_named(const mf_node *node, const char *name)
{
    const char *leaf = mf_leaf_of(node->file.name);
    return mf_lower(*leaf) == mf_lower(*name) && mf_same_letters(leaf, name);
}

/* The node that a companion belongs to, found loosely. `*name` is set if the
 * companion fits the pattern, whether or not that node exists. */
mf_node *mf_tree_partner(mf_job *job, mf_tree *tree, const mf_node *companion, const char *pattern,
                         const char **name);

/* The path for a stated name, which may spell out directories that the file is in anyway. */
mf_path mf_path_under(mf_job *job, mf_path folder, mf_path stated);

/* Whether nothing describes the node yet, and nothing says that something else should. */
bool mf_node_is_free(const mf_job *job, const mf_node *node);

/* Whether a companion, a typed name or a sidecar says something of the vintage file itself. */
static inline bool mf_node_is_described(const mf_node *node)
{
    return (node->format && !node->is_only_marked) || node->sidecar;
}

/* False for a companion, and for a container that is listed as what was found in it. */
static inline bool mf_node_is_entry_itself(const mf_node *node)
{
    return !node->owner && (!node->format || node->format->shape == MF_CONVENTION);
}

/* Whether a sidecar of release 1.0.0 ties the node to an entry. Pairs must then be found as that
 * release found them, or the sidecar would miss its forks. */
bool mf_node_has_first_reading(const mf_job *job, const mf_node *node);

/* Marks a node as described, by a companion if that is not NULL. Like a new record, it is what
 * messages are then about. */
void mf_node_claim(mf_job *job, mf_node *node, mf_node *companion);

/* Gives a node its real name: from bytes in a companion, or as text. */
void mf_node_set_name(mf_job *job, mf_node *node, const mf_name_rules *rules, const char *charset,
                      mf_bytes name);
void mf_node_set_leaf(mf_job *job, mf_node *node, const char *leaf);

/* Gives a node the fields and the name, if any, that a companion states. Such a companion has
 * dates of its own, so a host file's then means nothing; an archive member's still does. */
void mf_node_describe(const mf_tree *tree, mf_node *node, const mf_record *stated);

/* Its extended attributes, for which the host is asked once. */
bool mf_node_has_attributes(mf_job *job, mf_node *node);
mf_source *mf_node_attribute(mf_job *job, mf_node *node, const char *name); /* or NULL */

/* Adds a record's main file or folder, named with `suffix` and dated. NULL on failure. */
mf_file *mf_files_add_main(mf_job *job, mf_files *files, const mf_record *record,
                           const char *suffix);

/* Adds a companion, named by a pattern. */
mf_file *mf_files_add_companion(mf_job *job, mf_files *files, const mf_record *record,
                                const char *pattern, mf_source *content);

#endif
