/* The disc record of ADFS's new map, and the geometry that follows from it. */
#include "formats/acorn/adfs_map.h"

enum {
    SECTOR_SHIFT_AT = 0x00,
    TRACK_SECTORS_AT = 0x01,
    HEADS_AT = 0x02,
    DENSITY_AT = 0x03,
    ID_BITS_AT = 0x04,
    BIT_SHIFT_AT = 0x05,
    SKEW_AT = 0x06,
    BOOT_AT = 0x07,
    ZONES_AT = 0x09,
    SPARE_BITS_AT = 0x0A,
    ROOT_AT = 0x0C,
    SIZE_AT = 0x10,
    ID_AT = 0x14,
    NAME_AT = 0x16,
    HIGH_SIZE_AT = 0x24,
    SHARE_SHIFT_AT = 0x28,
    HIGH_ZONES_AT = 0x2A,
    VERSION_AT = 0x2C, /* 1 for big directories */
    ROOT_SIZE_AT = 0x30,

    HEADS = 2,
    TRACKS = 80 * HEADS,
    SMALLEST_SECTOR_SHIFT = 8,
    LARGEST_BIT_SHIFT = 24,
    MOST_ID_BITS = 24
};

uint32_t mf_adfs_first_bit(uint32_t zone)
{
    return 8 * (MF_ADFS_ZONE_HEADER + (zone ? 0 : MF_ADFS_RECORD));
}

uint64_t mf_adfs_zone_start(const mf_adfs_zones *zones, uint32_t zone)
{
    const uint64_t record_bits = (uint64_t)8 * MF_ADFS_RECORD;
    return zone ? ((uint64_t)zone * mf_adfs_zone_bits(zones) - record_bits) << zones->bit_shift : 0;
}

uint8_t mf_adfs_zone_check(const uint8_t *sector, size_t size)
{
    uint64_t sum = 0;
    for (size_t at = size; at > 0; at -= 4)
        sum = (sum & UINT32_MAX) + (sum >> 32) +
              (mf_le(sector + at - 4, 4) & (at == 4 ? ~UINT32_C(0xFF) : UINT32_MAX));
    return (uint8_t)(sum ^ sum >> 8 ^ sum >> 16 ^ sum >> 24);
}

static bool is_possible(const mf_adfs_zones *zones)
{
    return zones->count && zones->sector_shift >= SMALLEST_SECTOR_SHIFT &&
           zones->sector_shift <= MF_ADFS_LARGEST_SECTOR_SHIFT &&
           zones->bit_shift <= LARGEST_BIT_SHIFT && zones->id_bits >= zones->sector_shift + 3 &&
           zones->id_bits <= MOST_ID_BITS &&
           (zones->id_bits + 1) << zones->bit_shift >= MF_ADFS_UNIT &&
           zones->spare_bits >= mf_adfs_first_bit(1) &&
           zones->spare_bits + mf_adfs_first_bit(0) < 8U << zones->sector_shift;
}

static bool parse_record(const uint8_t *record, mf_adfs_map *map)
{
    const mf_adfs_zones zones = {.count = record[ZONES_AT] | (uint32_t)record[HIGH_ZONES_AT] << 8,
                                 .sector_shift = record[SECTOR_SHIFT_AT],
                                 .bit_shift = record[BIT_SHIFT_AT],
                                 .share_shift = record[SHARE_SHIFT_AT] & 0x0F,
                                 .id_bits = record[ID_BITS_AT],
                                 .spare_bits = mf_le(record + SPARE_BITS_AT, 2)};
    const uint32_t version = mf_le(record + VERSION_AT, 4);
    const uint64_t size = mf_le(record + SIZE_AT, 4) | (uint64_t)mf_le(record + HIGH_SIZE_AT, 4)
                                                           << 32;
    if (!is_possible(&zones) || version > 1 || size <= mf_adfs_map_start(&zones) ||
        mf_le(record + ROOT_AT, 4) >> MF_ADFS_ID_SHIFT < MF_ADFS_SYSTEM_ID)
        return false;
    *map = (mf_adfs_map){.directories = version ? MF_ADFS_BIG : MF_ADFS_NEW,
                         .size = size,
                         .root = mf_le(record + ROOT_AT, 4),
                         .root_size = mf_le(record + ROOT_SIZE_AT, 4),
                         .label = {.id = mf_le(record + ID_AT, 2), .boot = record[BOOT_AT]},
                         .zones = zones};
    memcpy(map->label.name, record + NAME_AT, sizeof map->label.name);
    return true;
}

void mf_adfs_encode_record(const mf_adfs_map *map, uint8_t *record)
{
    const mf_adfs_zones *zones = &map->zones;
    const uint8_t track_sectors = (uint8_t)((map->size >> zones->sector_shift) / TRACKS);
    record[SECTOR_SHIFT_AT] = (uint8_t)zones->sector_shift;
    record[TRACK_SECTORS_AT] = track_sectors;
    record[HEADS_AT] = HEADS;
    record[DENSITY_AT] = track_sectors > 5 ? 4 : 2;
    record[ID_BITS_AT] = (uint8_t)zones->id_bits;
    record[BIT_SHIFT_AT] = (uint8_t)zones->bit_shift;
    record[SKEW_AT] = 1;
    record[BOOT_AT] = (uint8_t)map->label.boot;
    record[ZONES_AT] = (uint8_t)zones->count;
    mf_put_le(record + SPARE_BITS_AT, 2, zones->spare_bits);
    mf_put_le(record + ROOT_AT, 4, map->root);
    mf_put_le(record + SIZE_AT, 4, map->size);
    mf_put_le(record + ID_AT, 2, map->label.id);
    memcpy(record + NAME_AT, map->label.name, sizeof map->label.name);
    if (map->directories == MF_ADFS_BIG) {
        mf_put_le(record + VERSION_AT, 4, 1);
        mf_put_le(record + ROOT_SIZE_AT, 4, map->root_size);
    }
}

/* A disc of one zone starts with its map, and has no boot block. */
static bool starts_with_map(mf_bytes head, size_t offset, mf_adfs_map *map)
{
    return head.size >= offset + MF_ADFS_ZONE_HEADER + MF_ADFS_RECORD &&
           parse_record(head.data + offset + MF_ADFS_ZONE_HEADER, map) && map->zones.count == 1 &&
           (offset == 0 || offset == 1U << map->zones.sector_shift);
}

bool mf_adfs_parse_new_map(mf_bytes head, mf_adfs_map *map)
{
    if (starts_with_map(head, 0, map) || starts_with_map(head, MF_ADFS_LARGE_SECTOR, map))
        return true;
    mf_cursor in = mf_cursor_over(head);
    mf_take(&in, MF_ADFS_BOOT_BLOCK_AT);
    const uint8_t *block = mf_take(&in, MF_ADFS_BOOT_BLOCK).data;
    if (!block || !parse_record(block + MF_ADFS_BOOT_RECORD_AT, map))
        return false;
    map->is_checked =
        block[MF_ADFS_BOOT_BLOCK - 1] == mf_adfs_sum(block, MF_ADFS_BOOT_BLOCK - 1, 0);
    return true;
}

void mf_adfs_peek_new_map(mf_job *job, mf_source *sectors, mf_adfs_map *map)
{
    uint8_t sector[1 << MF_ADFS_LARGEST_SECTOR_SHIFT];
    const size_t size = (size_t)1 << map->zones.sector_shift;
    const uint64_t start = mf_adfs_map_start(&map->zones);
    for (uint64_t copy = 0; copy < 2; copy++) {
        mf_adfs_map found;
        if (mf_source_peek(job, sectors, start + copy * map->zones.count * size, sector, size) ==
                size &&
            sector[0] == mf_adfs_zone_check(sector, size) &&
            parse_record(sector + MF_ADFS_ZONE_HEADER, &found) &&
            mf_adfs_map_start(&found.zones) == start) {
            *map = found;
            map->is_checked = true;
            return;
        }
    }
}
