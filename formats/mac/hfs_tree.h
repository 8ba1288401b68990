/* The B-trees of HFS. A tree is a file of nodes: a header, leaves that are chained in the order of
 * their keys, levels of index above those, and a map of the nodes that are in use. */
#ifndef MF_HFS_TREE_H
#define MF_HFS_TREE_H

#include "formats/mac/hfs.h"

enum mf_node_kind {
    MF_NODE_INDEX,
    MF_NODE_HEADER,
    MF_NODE_MAP,
    MF_NODE_LEAF = 0xFF
};

enum {
    MF_NODE_SIZE = 512,
    MF_NODE_NEXT_AT = 0,
    MF_NODE_PREVIOUS_AT = 4,
    MF_NODE_KIND_AT = 8,
    MF_NODE_HEIGHT_AT = 9,
    MF_NODE_COUNT_AT = 10,
    MF_NODE_RECORDS_AT = 14,

    /* In the header node. */
    MF_TREE_DEPTH_AT = 14,
    MF_TREE_ROOT_AT = 16,
    MF_TREE_RECORD_COUNT_AT = 20,
    MF_TREE_FIRST_LEAF_AT = 24,
    MF_TREE_LAST_LEAF_AT = 28,
    MF_TREE_NODE_SIZE_AT = 32,
    MF_TREE_LONGEST_KEY_AT = 34,
    MF_TREE_NODE_COUNT_AT = 36,
    MF_TREE_FREE_NODES_AT = 40,

    MF_OVERFLOW_KEY_SIZE = 7
};

/* The offsets of a node's records, and that of their end, run backwards from the node's end. */
static inline size_t mf_node_slot_at(size_t record)
{
    return MF_NODE_SIZE - 2 * (record + 1);
}

static inline bool mf_is_header_node(const uint8_t node[MF_NODE_SIZE])
{
    return node[MF_NODE_KIND_AT] == MF_NODE_HEADER &&
           mf_be(node + MF_TREE_NODE_SIZE_AT, 2) == MF_NODE_SIZE;
}

/* ---- Reading ---- */

/* Takes a leaf's record, whose bytes last only for the call. False if it makes no sense. */
typedef bool mf_hfs_record_fn(void *user, mf_bytes key, mf_bytes data);

/* Gives the records of every leaf that can be found, and reports damage to the tree of this
 * `title`. False if they may not be all. */
bool mf_hfs_tree_walk(mf_job *job, mf_source *file, const char *title, mf_hfs_record_fn *take,
                      void *user);

/* ---- Writing ---- */

/* Set the first two members, add the records in order, add the index, and put the tree. */
typedef struct mf_hfs_tree {
    mf_job *job;
    uint8_t longest_key;
    MF_LIST(uint8_t *) nodes; /* from number 1 */
    uint32_t record_count, leaf_count, depth;
} mf_hfs_tree;

/* Room for a record's data, which is zeroed and can be filled in until the build ends. Or NULL. */
uint8_t *mf_hfs_tree_add(mf_hfs_tree *tree, mf_bytes key, size_t size);
void mf_hfs_tree_add_index(mf_hfs_tree *tree);

/* The least size of a file for the tree that is whole units and no less than `least`. */
uint64_t mf_hfs_tree_size(const mf_hfs_tree *tree, uint32_t unit, uint64_t least);
void mf_hfs_tree_put(mf_hfs_tree *tree, mf_image *image, uint64_t offset, uint64_t size);

#endif
