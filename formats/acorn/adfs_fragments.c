/* Finding objects on an ADFS disc. A fragment in the new map is an id, zeros, and a one; each of
 * those bits stands for the same amount of the disc. */
#include <inttypes.h>

#include "formats/acorn/adfs_map.h"

enum {
    LINK_MASK = 0x7FFF
};

typedef struct mf_adfs_fragment {
    uint32_t id;
    uint32_t rank; /* of its zone, counting round from the one in which the object starts */
    mf_extent extent;
} fragment;

typedef struct zone {
    uint32_t number;
    uint32_t end; /* of the bits that stand for the disc */
    /* A number in the last bits is read with the bytes after it. */
    uint8_t bits[(1 << MF_ADFS_LARGEST_SECTOR_SHIFT) + sizeof(uint32_t)];
} zone;

static uint32_t number_at(const zone *self, uint32_t bit, uint32_t width)
{
    return mf_le(self->bits + bit / 8, 4) >> bit % 8 & ((1U << width) - 1);
}

/* The bit after the next one that is set; beyond the zone's end if there is none. */
static uint32_t end_of_fragment(const zone *self, uint32_t bit)
{
    while (bit < self->end && !number_at(self, bit, 1))
        bit += bit % 8 == 0 && self->bits[bit / 8] == 0 ? 8 : 1;
    return bit + 1;
}

static void add_fragment(mf_job *job, mf_adfs_map *map, uint32_t id, uint32_t in_zone,
                         mf_extent extent)
{
    const uint32_t count = map->zones.count;
    const uint32_t home =
        id == MF_ADFS_SYSTEM_ID ? count / 2 : id / mf_adfs_ids_per_zone(&map->zones) % count;
    MF_PUSH(job, &map->fragments, ((fragment){id, (in_zone + count - home) % count, extent}));
}

/* Free fragments look like the rest, but form a chain in which each has the distance to the next
 * for its id. */
static void index_zone(mf_job *job, mf_disk *disk, mf_adfs_map *map, const zone *self)
{
    const mf_adfs_zones *zones = &map->zones;
    const uint32_t link = mf_le(self->bits + MF_ADFS_FREE_LINK_AT, 2) & LINK_MASK;
    uint32_t next_free = link ? 8 * MF_ADFS_FREE_LINK_AT + link : 0;
    mf_extent extent = {mf_adfs_zone_start(zones, self->number), 0};
    for (uint32_t bit = mf_adfs_first_bit(self->number); bit + zones->id_bits < self->end;) {
        const uint32_t id = number_at(self, bit, zones->id_bits);
        const uint32_t end = end_of_fragment(self, bit + zones->id_bits);
        if (end > self->end)
            return;
        extent =
            (mf_extent){extent.offset + extent.size, (uint64_t)(end - bit) << zones->bit_shift};
        if (bit == next_free) {
            next_free += id & LINK_MASK;
            map->free += extent.size;
        } else if (id > MF_ADFS_DEFECT_ID) {
            add_fragment(job, map, id, self->number, extent);
        }
        if (id == MF_ADFS_SYSTEM_ID)
            mf_disk_own(job, disk, extent.offset, extent.size);
        bit = end;
    }
}

/* Takes the copy if the first is damaged, and says which will do: 0, 1, or 2 for neither. */
static uint32_t load_zone(mf_job *job, mf_source *sectors, const mf_adfs_zones *zones, zone *self)
{
    const size_t size = (size_t)1 << zones->sector_shift;
    const uint64_t first = mf_adfs_map_start(zones) + (uint64_t)self->number * size;
    for (uint32_t copy = 0; copy < 2; copy++)
        if (mf_source_peek(job, sectors, first + (uint64_t)copy * zones->count * size, self->bits,
                           size) == size &&
            self->bits[0] == mf_adfs_zone_check(self->bits, size))
            return copy;
    mf_source_read(job, sectors, first, self->bits, size);
    return 2;
}

static int in_order_of_use(const void *a, const void *b)
{
    const fragment *first = a;
    const fragment *second = b;
    if (first->id != second->id)
        return first->id > second->id ? 1 : -1;
    if (first->rank != second->rank)
        return first->rank > second->rank ? 1 : -1;
    return (first->extent.offset > second->extent.offset) -
           (first->extent.offset < second->extent.offset);
}

bool mf_adfs_index(mf_job *job, mf_disk *disk, mf_adfs_map *map)
{
    const mf_adfs_zones *zones = &map->zones;
    const uint64_t start = mf_adfs_map_start(zones);
    if (!mf_source_has(job, disk->sectors, start, (uint64_t)zones->count << zones->sector_shift,
                       "the map"))
        return false;
    uint32_t loaded[3] = {0}; /* how many zones, by what load_zone said */
    zone self = {.end = mf_adfs_first_bit(1) + mf_adfs_zone_bits(zones)};
    for (; self.number < zones->count && !mf_stopped(job); self.number++) {
        loaded[load_zone(job, disk->sectors, zones, &self)]++;
        index_zone(job, disk, map, &self);
    }
    if (loaded[2])
        mf_fail(job, MF_DAMAGED,
                "the map at offset %" PRIu64 " has a wrong check byte in both copies of %" PRIu32
                " zone%s, so files may be wrong",
                start, loaded[2], mf_plural(loaded[2]));
    else if (loaded[1])
        mf_warn(job, "wrong-checksum",
                "the map at offset %" PRIu64 " has a wrong check byte; its copy is used", start);
    mf_sort(map->fragments.items, map->fragments.count, sizeof(fragment), in_order_of_use);
    return !mf_stopped(job);
}

static size_t first_fragment_of(const mf_adfs_map *map, uint32_t id)
{
    size_t low = 0;
    for (size_t high = map->fragments.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (map->fragments.items[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void mf_adfs_locate(mf_job *job, const mf_adfs_map *map, uint32_t address, uint64_t size,
                    mf_extents *extents)
{
    const mf_adfs_zones *zones = &map->zones;
    extents->count = 0;
    if (!zones->count) {
        const uint32_t unit = map->directories == MF_ADFS_OLD ? MF_ADFS_UNIT : MF_ADFS_LARGE_SECTOR;
        mf_extents_add(job, extents, (uint64_t)address * MF_ADFS_UNIT, mf_round_up(size, unit));
        return;
    }
    const uint32_t id = address >> MF_ADFS_ID_SHIFT;
    const uint64_t place = address % (1U << MF_ADFS_ID_SHIFT);
    uint64_t skip = place ? (place - 1) << (zones->sector_shift + zones->share_shift) : 0;
    for (size_t i = first_fragment_of(map, id);
         size && i < map->fragments.count && map->fragments.items[i].id == id; i++) {
        const mf_extent whole = map->fragments.items[i].extent;
        const uint64_t skipped = mf_min(skip, whole.size);
        mf_extents_add(job, extents, whole.offset + skipped, whole.size - skipped);
        skip -= skipped;
        size -= mf_min(size, whole.size - skipped);
    }
}
