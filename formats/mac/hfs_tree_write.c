/* A tree is built from the bottom up: full leaves, then each level of index, then the map. */
#include "formats/mac/hfs_tree.h"

enum {
    /* The header node has these three records. */
    HEADER_SIZE = 106,
    RESERVED_SIZE = 128,
    HEADER_MAP_SIZE = 256,

    MAP_SIZE = 492, /* the one record of a map node */
    POINTER_SIZE = 4
};

static size_t end_of_records(const uint8_t *node)
{
    return mf_be(node + mf_node_slot_at(mf_be(node + MF_NODE_COUNT_AT, 2)), 2);
}

static bool has_room(const uint8_t *node, size_t size)
{
    return end_of_records(node) + size <= mf_node_slot_at(mf_be(node + MF_NODE_COUNT_AT, 2) + 1);
}

static uint8_t *append(uint8_t *node, size_t size)
{
    const size_t start = end_of_records(node);
    const size_t count = mf_be(node + MF_NODE_COUNT_AT, 2) + 1;
    mf_put_be(node + MF_NODE_COUNT_AT, 2, count);
    mf_put_be(node + mf_node_slot_at(count), 2, start + size);
    return node + start;
}

static void start_node(uint8_t *node, enum mf_node_kind kind, uint32_t height)
{
    node[MF_NODE_KIND_AT] = (uint8_t)kind;
    node[MF_NODE_HEIGHT_AT] = (uint8_t)height;
    mf_put_be(node + mf_node_slot_at(0), 2, MF_NODE_RECORDS_AT);
}

static uint8_t *add_node(mf_hfs_tree *tree, enum mf_node_kind kind, uint32_t height)
{
    uint8_t *node = mf_alloc(tree->job, MF_NODE_SIZE);
    if (!node || !MF_PUSH(tree->job, &tree->nodes, node))
        return NULL;
    start_node(node, kind, height);
    return node;
}

/* Room for a record at the end of the level that is being built. Or NULL. */
static uint8_t *add_record(mf_hfs_tree *tree, uint32_t height, size_t size)
{
    const size_t count = tree->nodes.count;
    uint8_t *last = tree->depth == height ? tree->nodes.items[count - 1] : NULL;
    if (last && has_room(last, size))
        return append(last, size);
    uint8_t *node = add_node(tree, height == 1 ? MF_NODE_LEAF : MF_NODE_INDEX, height);
    if (!node)
        return NULL;
    if (last) {
        mf_put_be(last + MF_NODE_NEXT_AT, 4, count + 1);
        mf_put_be(node + MF_NODE_PREVIOUS_AT, 4, count);
    }
    tree->depth = height;
    return append(node, size);
}

uint8_t *mf_hfs_tree_add(mf_hfs_tree *tree, mf_bytes key, size_t size)
{
    const size_t data_at = (size_t)mf_round_up(1 + key.size, 2);
    uint8_t *record = add_record(tree, 1, data_at + size);
    if (!record)
        return NULL;
    record[0] = (uint8_t)key.size;
    memcpy(record + 1, key.data, key.size);
    tree->record_count++;
    tree->leaf_count = (uint32_t)tree->nodes.count;
    return record + data_at;
}

/* An index record is a node's first key, padded to the longest, and the node's number. */
void mf_hfs_tree_add_index(mf_hfs_tree *tree)
{
    const size_t pointer_at = 1U + tree->longest_key;
    for (size_t child = 0; tree->nodes.count - child > 1;) {
        const uint32_t height = tree->depth + 1;
        for (const size_t end = tree->nodes.count; child < end; child++) {
            const uint8_t *key = tree->nodes.items[child] + MF_NODE_RECORDS_AT;
            uint8_t *record = add_record(tree, height, pointer_at + POINTER_SIZE);
            if (!record)
                return;
            record[0] = tree->longest_key;
            memcpy(record + 1, key + 1, key[0]);
            mf_put_be(record + pointer_at, POINTER_SIZE, child + 1);
        }
    }
}

static uint64_t map_nodes_for(uint64_t size)
{
    const uint64_t bytes = mf_round_up(size / MF_NODE_SIZE, 8) / 8;
    return mf_round_up(bytes - mf_min(bytes, HEADER_MAP_SIZE), MAP_SIZE) / MAP_SIZE;
}

uint64_t mf_hfs_tree_size(const mf_hfs_tree *tree, uint32_t unit, uint64_t least)
{
    for (uint64_t size = mf_round_up(least, unit);;) {
        const uint64_t needed = (1 + tree->nodes.count + map_nodes_for(size)) * MF_NODE_SIZE;
        if (needed <= size)
            return size;
        size = mf_round_up(needed, unit);
    }
}

/* Marks as many of the `used` nodes as the record has bits for, and returns how many are left. */
static uint64_t add_map_record(uint8_t *node, size_t size, uint64_t used)
{
    const uint64_t count = mf_min(used, 8 * size);
    mf_set_first_bits(append(node, size), count);
    return used - count;
}

void mf_hfs_tree_put(mf_hfs_tree *tree, mf_image *image, uint64_t offset, uint64_t size)
{
    const uint64_t used = 1 + tree->nodes.count + map_nodes_for(size);
    uint8_t *header = mf_image_bytes(image, offset, MF_NODE_SIZE);
    if (!header)
        return;
    start_node(header, MF_NODE_HEADER, 0);
    append(header, HEADER_SIZE);
    append(header, RESERVED_SIZE);
    mf_put_be(header + MF_TREE_DEPTH_AT, 2, tree->depth);
    mf_put_be(header + MF_TREE_ROOT_AT, 4, tree->nodes.count);
    mf_put_be(header + MF_TREE_RECORD_COUNT_AT, 4, tree->record_count);
    mf_put_be(header + MF_TREE_FIRST_LEAF_AT, 4, tree->leaf_count > 0);
    mf_put_be(header + MF_TREE_LAST_LEAF_AT, 4, tree->leaf_count);
    mf_put_be(header + MF_TREE_NODE_SIZE_AT, 2, MF_NODE_SIZE);
    mf_put_be(header + MF_TREE_LONGEST_KEY_AT, 2, tree->longest_key);
    mf_put_be(header + MF_TREE_NODE_COUNT_AT, 4, size / MF_NODE_SIZE);
    mf_put_be(header + MF_TREE_FREE_NODES_AT, 4, size / MF_NODE_SIZE - used);

    uint64_t unmarked = add_map_record(header, HEADER_MAP_SIZE, used);
    for (uint8_t *map = header; 1 + tree->nodes.count < used;) {
        mf_put_be(map + MF_NODE_NEXT_AT, 4, 1 + tree->nodes.count);
        map = add_node(tree, MF_NODE_MAP, 0);
        if (!map)
            return;
        unmarked = add_map_record(map, MAP_SIZE, unmarked);
    }
    for (size_t i = 0; i < tree->nodes.count; i++)
        mf_image_put(image, offset + (i + 1) * MF_NODE_SIZE,
                     mf_source_of_bytes(tree->job, (mf_bytes){tree->nodes.items[i], MF_NODE_SIZE}),
                     0, MF_NODE_SIZE);
}
