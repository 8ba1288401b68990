/* The original order is a chain of links that leads all over the block, so that each step along it
 * waits for memory. Several stretches of it are therefore walked at once, from evenly spaced
 * waypoints, and put together afterwards. */
#include "formats/codecs/burrows_wheeler.h"

#include <stdlib.h>

enum {
    LANES = 12,
    SPACING = 256
};

/* From a waypoint to the next one on the chain, or as far as it was walked. */
typedef struct stretch {
    uint32_t offset, length; /* of its bytes, among those found */
    uint32_t next;
} stretch;

typedef struct chain {
    uint32_t size, start;
    uint32_t *links; /* a byte, and above it the index of the next link */
    stretch *stretches;
    uint8_t *found;
} chain;

static bool is_waypoint(uint32_t at, uint32_t start)
{
    return (at ^ start) % SPACING == 0;
}

static void make_links(chain self, const uint8_t *block, const uint32_t uses[256])
{
    uint32_t next[256];
    for (uint32_t byte = 0, total = 0; byte < 256; total += uses[byte++])
        next[byte] = total;
    for (uint32_t i = 0; i < self.size; i++)
        self.links[next[block[i]]++] = i << 8 | block[i];
}

/* Each lane fills its own share of `found`. This stops when a lane is left with nothing to do. */
static void walk_stretches(chain self)
{
    const uint32_t share = self.size / LANES;
    uint32_t at[LANES];
    stretch *walked[LANES];
    uint32_t fresh = self.start % SPACING;
    for (uint32_t lane = 0; lane < LANES; lane++, fresh += SPACING) {
        at[lane] = fresh;
        walked[lane] = &self.stretches[fresh / SPACING];
        walked[lane]->offset = lane * share;
    }
    uint32_t step = 0;
    for (; step < share && fresh + LANES * SPACING <= self.size; step++) {
        for (uint32_t lane = 0, offset = step; lane < LANES; lane++, offset += share) {
            const uint32_t link = self.links[at[lane]];
            self.found[offset] = (uint8_t)link;
            at[lane] = link >> 8;
            if (!is_waypoint(at[lane], self.start))
                continue;
            walked[lane]->length = offset + 1 - walked[lane]->offset;
            walked[lane]->next = at[lane];
            walked[lane] = &self.stretches[fresh / SPACING];
            walked[lane]->offset = offset + 1;
            at[lane] = fresh;
            fresh += SPACING;
        }
    }
    for (uint32_t lane = 0; lane < LANES; lane++) {
        walked[lane]->length = lane * share + step - walked[lane]->offset;
        walked[lane]->next = at[lane];
    }
}

/* What no stretch covers is walked here, a step at a time. */
static void put_together(chain self, uint8_t *block)
{
    for (uint32_t done = 0, at = self.start; done < self.size;) {
        const stretch *known = &self.stretches[at / SPACING];
        if (is_waypoint(at, self.start) && known->length) {
            const uint32_t length = (uint32_t)mf_min(known->length, self.size - done);
            memcpy(block + done, self.found + known->offset, length);
            done += length;
            at = known->next;
        } else {
            block[done++] = (uint8_t)self.links[at];
            at = self.links[at] >> 8;
        }
    }
}

bool mf_undo_burrows_wheeler(uint8_t *block, uint32_t size, uint32_t start,
                             const uint32_t uses[256])
{
    /* In one piece, which the allocator then keeps for the next block. */
    const size_t count = size / SPACING + 1;
    stretch *room = malloc(count * sizeof *room + size * (sizeof(uint32_t) + 1));
    if (!room)
        return false;
    uint32_t *links = (uint32_t *)(room + count);
    const chain self = {size, start, links, room, (uint8_t *)(links + size)};
    memset(room, 0, count * sizeof *room);
    make_links(self, block, uses);
    if (size >= 2 * LANES * SPACING)
        walk_stretches(self);
    put_together(self, block);
    free(room);
    return true;
}
