/* Giving out the space of an ADFS disc, from its start and without gaps, and writing its map. */
#include "core/disk/image.h"
#include "formats/acorn/adfs.h"

enum {
    SECTOR = MF_ADFS_LARGE_SECTOR,
    MOST_ZONES = 4,
    ID_BITS = 15,
    LINK_END = 0x8000,
    BOOT_AREA = 4 * SECTOR,
    NO_DEFECTS = 0x20000000,
    FIRST_ID = 3,
    EMPTY_ADDRESS = 1
};

static const mf_adfs_zones e_zones = {
    .count = 1, .sector_shift = 10, .bit_shift = 7, .id_bits = ID_BITS, .spare_bits = 0x520};
static const mf_adfs_zones f_zones = {
    .count = 4, .sector_shift = 10, .bit_shift = 6, .id_bits = ID_BITS, .spare_bits = 0x640};

static const mf_adfs_zones *zones_of(const mf_adfs_shape *shape)
{
    return shape->size == MF_ADFS_E ? &e_zones : &f_zones;
}

static uint64_t smallest_fragment(const mf_adfs_zones *zones)
{
    return (uint64_t)(ID_BITS + 1) << zones->bit_shift;
}

static uint64_t both_maps(const mf_adfs_zones *zones)
{
    return (uint64_t)2 * zones->count * SECTOR;
}

static uint32_t unit_of(const mf_adfs_shape *shape)
{
    return shape->directories == MF_ADFS_OLD ? MF_ADFS_UNIT : SECTOR;
}

static uint64_t room_for(const mf_adfs_shape *shape, const mf_adfs_node *node)
{
    return mf_round_up(mf_adfs_node_size(node, shape->directories), unit_of(shape));
}

/* The smallest fragment of E is two sectors, which two small files of one directory can share. */
static bool can_share(const mf_adfs_shape *shape, const mf_adfs_node *node)
{
    return shape->has_new_map && room_for(shape, node) == SECTOR &&
           smallest_fragment(zones_of(shape)) > SECTOR;
}

/* With a fragment for each object. `saved` is what sharing would take off that. */
static uint64_t needs_unshared(const mf_adfs_shape *shape, const mf_adfs_tree *tree,
                               uint64_t *saved)
{
    const mf_adfs_zones *zones = zones_of(shape);
    uint64_t used = shape->has_new_map ? both_maps(zones) + (zones->count > 1 ? BOOT_AREA : 0)
                                       : mf_round_up(MF_ADFS_OLD_MAP, unit_of(shape));
    *saved = 0;
    for (size_t i = 0; i < tree->count; i++) {
        const mf_adfs_node *node = tree->items[i];
        used += can_share(shape, node) ? smallest_fragment(zones) : room_for(shape, node);
        uint64_t sharers = 0;
        for (size_t n = 0; n < node->children.count; n++)
            sharers += can_share(shape, node->children.items[n]);
        *saved += sharers / 2 * smallest_fragment(zones);
    }
    return used;
}

uint64_t mf_adfs_needs(const mf_adfs_shape *shape, const mf_adfs_tree *tree)
{
    uint64_t saved = 0;
    const uint64_t used = needs_unshared(shape, tree, &saved);
    return used - saved;
}

/* ---- The old map ---- */

static void allocate_in_order(mf_image *image, const mf_adfs_shape *shape, const mf_adfs_tree *tree,
                              mf_adfs_map *map, mf_extents *places)
{
    uint64_t next = mf_round_up(MF_ADFS_OLD_MAP, unit_of(shape));
    for (size_t i = 0; i < tree->count; i++) {
        const uint64_t room = room_for(shape, tree->items[i]);
        tree->items[i]->entry.address = (uint32_t)(next / MF_ADFS_UNIT);
        mf_extents_add(image->job, &places[i], next, room);
        next += room;
    }
    map->free = map->size - next;
    uint8_t *bytes = mf_image_bytes(image, 0, MF_ADFS_OLD_MAP);
    if (bytes)
        mf_adfs_encode_old_map(map, bytes);
}

/* ---- The new map ---- */

typedef struct allocator {
    mf_job *job;
    const mf_adfs_shape *shape;
    const mf_adfs_zones *zones;
    uint8_t sectors[MOST_ZONES][SECTOR];
    uint64_t next[MOST_ZONES]; /* where the free space of each zone starts */
    uint32_t zone, next_id;
} allocator;

static uint64_t room_in(const allocator *self, uint32_t zone)
{
    return mf_min(mf_adfs_zone_start(self->zones, zone + 1), self->shape->size) - self->next[zone];
}

static uint32_t next_bit(const allocator *self, uint32_t zone)
{
    const uint64_t used = self->next[zone] - mf_adfs_zone_start(self->zones, zone);
    return mf_adfs_first_bit(zone) + (uint32_t)(used >> self->zones->bit_shift);
}

static void set_bit(uint8_t *sector, uint32_t bit, uint32_t value)
{
    sector[bit / 8] |= (uint8_t)((value & 1) << bit % 8);
}

static void add_fragment(allocator *self, uint32_t zone, uint32_t id, uint64_t size)
{
    for (uint32_t i = 0; i < ID_BITS; i++)
        set_bit(self->sectors[zone], next_bit(self, zone) + i, id >> i);
    self->next[zone] += size;
    set_bit(self->sectors[zone], next_bit(self, zone) - 1, 1);
}

/* An object's id is one of the zone in which it starts. No gap may be too small for a fragment. */
static uint32_t add_object(allocator *self, uint64_t size, mf_extents *place)
{
    const uint64_t smallest = smallest_fragment(self->zones);
    uint32_t id = 0;
    while (size && self->zone < self->zones->count) {
        const uint64_t room = room_in(self, self->zone);
        if (room == 0) {
            self->next_id = ++self->zone * mf_adfs_ids_per_zone(self->zones);
            continue;
        }
        uint64_t taken = size > smallest ? size : smallest;
        taken = taken + smallest > room ? room : taken;
        id = id ? id : self->next_id++;
        mf_extents_add(self->job, place, self->next[self->zone], taken);
        add_fragment(self, self->zone, id, taken);
        size -= mf_min(size, taken);
    }
    return id ? id << MF_ADFS_ID_SHIFT : EMPTY_ADDRESS;
}

/* The root follows the maps in their fragment, unless it is big and so may have to grow. */
static void add_system(allocator *self, mf_adfs_node *root, mf_extents *place)
{
    const uint64_t maps = both_maps(self->zones);
    const uint64_t size = room_for(self->shape, root);
    const bool is_big = self->shape->directories == MF_ADFS_BIG;
    if (self->zones->count > 1)
        add_fragment(self, 0, MF_ADFS_SYSTEM_ID, BOOT_AREA);
    add_fragment(self, self->zones->count / 2, MF_ADFS_SYSTEM_ID, maps + (is_big ? 0 : size));
    if (is_big) {
        root->entry.address = add_object(self, size, place) + 1;
    } else {
        root->entry.address =
            (MF_ADFS_SYSTEM_ID << MF_ADFS_ID_SHIFT) + (uint32_t)(maps / SECTOR) + 1;
        mf_extents_add(self->job, place, mf_adfs_map_start(self->zones) + maps, size);
    }
}

static void add_objects(allocator *self, const mf_adfs_tree *tree, mf_extents *places)
{
    uint64_t saved = 0;
    const bool must_share = needs_unshared(self->shape, tree, &saved) > self->shape->size;
    for (size_t i = 1; i < tree->count; i++) {
        mf_adfs_node *node = tree->items[i];
        const bool shares = must_share && can_share(self->shape, node);
        const size_t partner = shares ? node->parent->lone_sharer : 0;
        if (partner && places[partner].count) {
            node->entry.address = tree->items[partner]->entry.address + 1;
            mf_extents_add(self->job, &places[i], places[partner].items[0].offset + SECTOR, SECTOR);
        } else {
            node->entry.address =
                add_object(self, room_for(self->shape, node), &places[i]) + shares;
        }
        if (shares)
            node->parent->lone_sharer = partner ? 0 : i;
    }
}

/* What is left of a zone is one free fragment; what lies beyond a disc of several is a defect. */
static void close_zone(allocator *self, uint32_t zone)
{
    uint8_t *sector = self->sectors[zone];
    const uint64_t room = room_in(self, zone);
    const uint32_t link = room ? next_bit(self, zone) - 8 * MF_ADFS_FREE_LINK_AT : 0;
    mf_put_le(sector + MF_ADFS_FREE_LINK_AT, 2, LINK_END | link);
    if (room)
        add_fragment(self, zone, 0, room);
    const uint64_t beyond = mf_adfs_zone_start(self->zones, zone + 1) - self->next[zone];
    if (beyond)
        add_fragment(self, zone, MF_ADFS_DEFECT_ID, beyond);
    sector[MF_ADFS_CROSS_CHECK_AT] = zone + 1 == self->zones->count ? 0xFF : 0;
    sector[0] = mf_adfs_zone_check(sector, SECTOR);
}

static void put_boot_block(mf_image *image, const mf_adfs_map *map)
{
    uint8_t *block = mf_image_bytes(image, MF_ADFS_BOOT_BLOCK_AT, MF_ADFS_BOOT_BLOCK);
    if (!block)
        return;
    mf_put_le(block, 4, NO_DEFECTS);
    mf_adfs_encode_record(map, block + MF_ADFS_BOOT_RECORD_AT);
    block[MF_ADFS_BOOT_BLOCK - 1] = mf_adfs_sum(block, MF_ADFS_BOOT_BLOCK - 1, 0);
}

static void allocate_fragments(mf_image *image, const mf_adfs_shape *shape,
                               const mf_adfs_tree *tree, mf_adfs_map *map, mf_extents *places)
{
    const mf_adfs_zones *zones = zones_of(shape);
    allocator self = {.job = image->job, .shape = shape, .zones = zones, .next_id = FIRST_ID};
    for (uint32_t zone = 0; zone < zones->count; zone++)
        self.next[zone] = mf_adfs_zone_start(zones, zone);
    add_system(&self, tree->items[0], &places[0]);
    add_objects(&self, tree, places);

    map->zones = *zones;
    map->root = tree->items[0]->entry.address;
    map->root_size = (uint32_t)room_for(shape, tree->items[0]);
    mf_adfs_encode_record(map, self.sectors[0] + MF_ADFS_ZONE_HEADER);
    for (uint32_t zone = 0; zone < zones->count; zone++)
        close_zone(&self, zone);
    const size_t size = (size_t)zones->count * SECTOR;
    uint8_t *bytes = mf_image_bytes(image, mf_adfs_map_start(zones), 2 * size);
    for (size_t copy = 0; bytes && copy < 2; copy++)
        memcpy(bytes + copy * size, self.sectors, size);
    if (zones->count > 1)
        put_boot_block(image, map);
}

void mf_adfs_allocate(mf_image *image, const mf_adfs_shape *shape, const mf_adfs_tree *tree,
                      const mf_adfs_label *label, mf_extents *places)
{
    mf_adfs_map map = {.directories = shape->directories, .size = shape->size, .label = *label};
    if (shape->has_new_map)
        allocate_fragments(image, shape, tree, &map, places);
    else
        allocate_in_order(image, shape, tree, &map, places);
}
