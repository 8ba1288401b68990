/* ADFS's maps. The old one lists free space, and an address is a place on the disc. The new one
 * divides the disc into fragments, and an address names those of one object. */
#ifndef MF_ADFS_MAP_H
#define MF_ADFS_MAP_H

#include "core/disk/disk.h"
#include "formats/acorn/adfs_directory.h"

/* What a map says of the disc as a whole. */
typedef struct mf_adfs_label {
    uint8_t name[MF_ADFS_SHORT_NAME];
    uint32_t id, boot;
} mf_adfs_label;

/* A new map is a sector for each zone, and then a copy. The numbers are from its disc record. */
typedef struct mf_adfs_zones {
    uint32_t count;
    uint32_t sector_shift, bit_shift, share_shift; /* for a sector, a map bit, a unit of sharing */
    uint32_t id_bits;
    uint32_t spare_bits; /* of each zone's sector, which stand for no part of the disc */
} mf_adfs_zones;

typedef struct mf_adfs_map {
    mf_adfs_directory_kind directories;
    uint64_t size, free;
    uint32_t root, root_size; /* the size is that of a big directory */
    mf_adfs_label label;
    mf_adfs_zones zones; /* none if the map is old */
    bool is_checked;     /* the check bytes that have been seen are right */
    MF_LIST(struct mf_adfs_fragment) fragments;
} mf_adfs_map;

/* ---- adfs_old_map.c ---- */

enum {
    MF_ADFS_UNIT = 256, /* of an old map's addresses and sizes */
    MF_ADFS_OLD_MAP = 2 * MF_ADFS_UNIT,
    MF_ADFS_LARGE_SECTOR = 1024, /* of floppies with new directories */
    MF_ADFS_HEAD = 0xE00         /* the start of a disc, in which either map shows */
};

bool mf_adfs_parse_old_map(mf_bytes head, mf_adfs_map *map);

/* Fills MF_ADFS_OLD_MAP zeroed bytes, with the free space at the end of the disc. */
void mf_adfs_encode_old_map(const mf_adfs_map *map, uint8_t *bytes);

/* The sum that ends each half of an old map, and a boot block. */
uint8_t mf_adfs_sum(const uint8_t *bytes, size_t size, uint32_t start);

/* ---- adfs_new_map.c ---- */

enum {
    MF_ADFS_LARGEST_SECTOR_SHIFT = 12,
    MF_ADFS_BOOT_BLOCK_AT = 0xC00,
    MF_ADFS_BOOT_BLOCK = 512,
    MF_ADFS_BOOT_RECORD_AT = 0x1C0,

    MF_ADFS_ZONE_HEADER = 4, /* a check byte, a link to the first free fragment, a cross-check */
    MF_ADFS_FREE_LINK_AT = 1,
    MF_ADFS_CROSS_CHECK_AT = 3,
    MF_ADFS_RECORD = 60, /* it follows the header of zone 0 */

    MF_ADFS_DEFECT_ID = 1,
    MF_ADFS_SYSTEM_ID = 2, /* the boot block, the map, and a root that is not big */
    MF_ADFS_ID_SHIFT = 8   /* below the id, an address has 1 + the place in a shared fragment */
};

static inline uint32_t mf_adfs_zone_bits(const mf_adfs_zones *zones)
{
    return (8U << zones->sector_shift) - zones->spare_bits;
}

static inline uint32_t mf_adfs_ids_per_zone(const mf_adfs_zones *zones)
{
    return mf_adfs_zone_bits(zones) / (zones->id_bits + 1);
}

/* The first bit of a zone's sector that stands for part of the disc, and where that part is. */
uint32_t mf_adfs_first_bit(uint32_t zone);
uint64_t mf_adfs_zone_start(const mf_adfs_zones *zones, uint32_t zone);

static inline uint64_t mf_adfs_map_start(const mf_adfs_zones *zones)
{
    return mf_adfs_zone_start(zones, zones->count / 2);
}

uint8_t mf_adfs_zone_check(const uint8_t *sector, size_t size);
void mf_adfs_encode_record(const mf_adfs_map *map, uint8_t *record);

/* Finds the disc record, in the head of a disc; and then the one in the map, which is complete. */
bool mf_adfs_parse_new_map(mf_bytes head, mf_adfs_map *map);
void mf_adfs_peek_new_map(mf_job *job, mf_source *sectors, mf_adfs_map *map);

/* ---- adfs_fragments.c ---- */

/* Finds every fragment and the free space. False if the map cannot be read, which is reported. */
bool mf_adfs_index(mf_job *job, mf_disk *disk, mf_adfs_map *map);

/* Sets `extents` to enough of an object for `size` bytes, or to as much as there is. */
void mf_adfs_locate(mf_job *job, const mf_adfs_map *map, uint32_t address, uint64_t size,
                    mf_extents *extents);

#endif
