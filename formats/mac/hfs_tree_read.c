/* Reading follows the chain of leaves, and so needs neither the index nor the order of keys. Where
 * the chain is broken, the other leaves are found through the map. */
#include <inttypes.h>

#include "formats/mac/hfs_tree.h"

enum {
    MOST_RECORDS = (MF_NODE_SIZE - MF_NODE_RECORDS_AT) / 4,
    HEADER_MAP_RECORD = 2
};

typedef enum state {
    UNSEEN,
    SEEN,
    FREE
} state;

typedef struct walker {
    mf_job *job;
    mf_source *file;
    const char *title;
    mf_hfs_record_fn *take;
    void *user;
    uint8_t *states; /* of each node */
    uint64_t node_count, record_count;
} walker;

static bool fail_at(const walker *self, uint64_t number, const char *fault)
{
    mf_fail(self->job, MF_DAMAGED, "node %" PRIu64 " of the %s, at its offset %" PRIu64 ", %s",
            number, self->title, number * MF_NODE_SIZE, fault);
    return false;
}

static bool peek_node(const walker *self, uint64_t number, uint8_t node[MF_NODE_SIZE])
{
    return mf_source_peek(self->job, self->file, number * MF_NODE_SIZE, node, MF_NODE_SIZE) ==
           MF_NODE_SIZE;
}

/* Unlike peeking, this tells of a bad sector. */
static bool read_node(const walker *self, uint64_t number, uint8_t node[MF_NODE_SIZE])
{
    if (number >= self->node_count)
        return fail_at(self, number, "lies past the end of what there is");
    return mf_source_read(self->job, self->file, number * MF_NODE_SIZE, node, MF_NODE_SIZE);
}

/* Absent if its offsets are impossible. */
static mf_bytes record_of(const uint8_t *node, size_t index)
{
    const size_t start = mf_be(node + mf_node_slot_at(index), 2);
    const size_t end = mf_be(node + mf_node_slot_at(index + 1), 2);
    return start >= MF_NODE_RECORDS_AT && start < end && end <= mf_node_slot_at(index + 1)
               ? (mf_bytes){node + start, end - start}
               : (mf_bytes){0};
}

static bool is_leaf(const uint8_t *node)
{
    return node[MF_NODE_KIND_AT] == MF_NODE_LEAF &&
           mf_be(node + MF_NODE_COUNT_AT, 2) <= MOST_RECORDS;
}

static void take_leaf(walker *self, uint64_t number, const uint8_t *node)
{
    bool is_sound = true;
    for (size_t i = 0; i < mf_be(node + MF_NODE_COUNT_AT, 2); i++) {
        mf_cursor in = mf_cursor_over(record_of(node, i));
        const mf_bytes key = mf_take(&in, mf_take_be(&in, 1));
        if (key.data && key.size == 0) /* deleted */
            continue;
        mf_take(&in, (key.size + 1) % 2);
        is_sound &= !in.overrun && self->take(self->user, key, mf_take(&in, in.left));
        self->record_count++;
    }
    if (!is_sound)
        fail_at(self, number, "has a damaged record");
}

/* True if the chain is whole, and ends where the header says. */
static bool follow_chain(walker *self, const uint8_t *header)
{
    uint8_t node[MF_NODE_SIZE];
    uint32_t last = 0;
    for (uint32_t number = mf_be(header + MF_TREE_FIRST_LEAF_AT, 4); number;
         number = mf_be(node + MF_NODE_NEXT_AT, 4)) {
        if (mf_stopped(self->job) || !read_node(self, number, node))
            return false;
        if (self->states[number] == SEEN)
            return fail_at(self, last, "leads back to an earlier one");
        if (!is_leaf(node))
            return fail_at(self, number, "should be a leaf, but is not");
        self->states[number] = SEEN;
        take_leaf(self, number, node);
        last = number;
    }
    return last == mf_be(header + MF_TREE_LAST_LEAF_AT, 4);
}

/* A free node may still look like a leaf. Where the map is lost, all count as used. */
static void mark_free_nodes(walker *self, const uint8_t *header)
{
    uint8_t node[MF_NODE_SIZE];
    uint64_t number = 0;
    uint32_t next = mf_be(header + MF_NODE_NEXT_AT, 4);
    for (mf_bytes map = record_of(header, HEADER_MAP_RECORD); map.size;) {
        for (size_t bit = 0; bit < 8 * map.size && number < self->node_count; bit++, number++)
            if (!(map.data[bit / 8] << bit % 8 & 0x80) && self->states[number] == UNSEEN)
                self->states[number] = FREE;
        if (number == self->node_count || !peek_node(self, next, node) ||
            node[MF_NODE_KIND_AT] != MF_NODE_MAP)
            return;
        map = record_of(node, 0);
        next = mf_be(node + MF_NODE_NEXT_AT, 4);
    }
}

static void take_stray_leaves(walker *self, bool is_reported)
{
    uint8_t node[MF_NODE_SIZE];
    for (uint64_t number = 1; number < self->node_count && !mf_stopped(self->job); number++) {
        if (self->states[number] != UNSEEN || !peek_node(self, number, node) || !is_leaf(node))
            continue;
        if (!is_reported)
            fail_at(self, number, "is missing from the chain of leaves");
        is_reported = true;
        take_leaf(self, number, node);
    }
}

bool mf_hfs_tree_walk(mf_job *job, mf_source *file, const char *title, mf_hfs_record_fn *take,
                      void *user)
{
    const uint64_t node_count = mf_source_size(file) / MF_NODE_SIZE;
    const size_t errors = job->errors;
    walker self = {job,        file, title,
                   take,       user, mf_alloc(job, (size_t)mf_min(node_count + 1, SIZE_MAX)),
                   node_count, 0};
    uint8_t header[MF_NODE_SIZE];
    if (!self.states || !read_node(&self, 0, header))
        return false;
    if (!mf_is_header_node(header)) {
        fail_at(&self, 0, "should be its header, but is not");
    } else if (follow_chain(&self, header) &&
               self.record_count >= mf_be(header + MF_TREE_RECORD_COUNT_AT, 4)) {
        return job->errors == errors;
    } else {
        mark_free_nodes(&self, header);
    }
    take_stray_leaves(&self, job->errors != errors);
    return false;
}
