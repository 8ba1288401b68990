/* ADFS's old map: the starts of free extents in one sector, and their sizes in the next. */
#include "formats/acorn/adfs_map.h"

enum {
    NUMBER = 3,
    MOST_FREE_EXTENTS = 82,
    STARTS_AT = 0x000,
    EVEN_LETTERS_AT = 0x0F7, /* of RISC OS's name for the disc */
    SIZE_AT = 0x0FC,
    SIZES_AT = 0x100,
    ODD_LETTERS_AT = 0x1F6,
    ID_AT = 0x1FB,
    BOOT_AT = 0x1FD,
    FREE_END_AT = 0x1FE,
    CHECK_AT = 0xFF, /* in each half */

    OLD_ROOT_AT = 0x200,
    OLD_ROOT_END_AT = 0x6FA,
    NEW_ROOT_AT = 0x400,
    NEW_ROOT_END_AT = 0xBFA
};

uint8_t mf_adfs_sum(const uint8_t *bytes, size_t size, uint32_t start)
{
    uint32_t sum = start;
    while (size-- > 0)
        sum = (sum & 0xFF) + (sum >> 8) + bytes[size];
    return (uint8_t)sum;
}

static uint8_t check_of(const uint8_t *half)
{
    return mf_adfs_sum(half, CHECK_AT, 0xFF);
}

static size_t letter_at(size_t index)
{
    return (index % 2 ? ODD_LETTERS_AT : EVEN_LETTERS_AT) + index / 2;
}

static bool is_checked(const uint8_t *bytes)
{
    return bytes[CHECK_AT] == check_of(bytes) &&
           bytes[SIZES_AT + CHECK_AT] == check_of(bytes + SIZES_AT) &&
           mf_le(bytes + SIZE_AT, NUMBER);
}

/* A sound map makes up for one end of a damaged root. */
static bool has_root(mf_bytes head, size_t start, size_t end)
{
    const int32_t marks = mf_adfs_has_mark(head, start) + mf_adfs_has_mark(head, end);
    return marks == 2 || (marks == 1 && is_checked(head.data));
}

bool mf_adfs_parse_old_map(mf_bytes head, mf_adfs_map *map)
{
    const bool has_old_root = has_root(head, OLD_ROOT_AT, OLD_ROOT_END_AT);
    if (!has_old_root && !has_root(head, NEW_ROOT_AT, NEW_ROOT_END_AT))
        return false;
    const uint8_t *bytes = head.data;
    *map = (mf_adfs_map){.directories = has_old_root ? MF_ADFS_OLD : MF_ADFS_NEW,
                         .size = (uint64_t)mf_le(bytes + SIZE_AT, NUMBER) * MF_ADFS_UNIT,
                         .root = (has_old_root ? OLD_ROOT_AT : NEW_ROOT_AT) / MF_ADFS_UNIT,
                         .label = {.id = mf_le(bytes + ID_AT, 2), .boot = bytes[BOOT_AT]},
                         .is_checked = is_checked(bytes)};
    for (size_t i = 0; i < MF_ADFS_SHORT_NAME; i++)
        map->label.name[i] = bytes[letter_at(i)];
    for (size_t i = 0; i < MOST_FREE_EXTENTS && i < bytes[FREE_END_AT] / NUMBER; i++)
        map->free += (uint64_t)mf_le(bytes + SIZES_AT + i * NUMBER, NUMBER) * MF_ADFS_UNIT;
    return true;
}

void mf_adfs_encode_old_map(const mf_adfs_map *map, uint8_t *bytes)
{
    if (map->free) {
        mf_put_le(bytes + STARTS_AT, NUMBER, (map->size - map->free) / MF_ADFS_UNIT);
        mf_put_le(bytes + SIZES_AT, NUMBER, map->free / MF_ADFS_UNIT);
        bytes[FREE_END_AT] = NUMBER;
    }
    for (size_t i = 0; i < MF_ADFS_SHORT_NAME; i++)
        bytes[letter_at(i)] = map->label.name[i];
    mf_put_le(bytes + SIZE_AT, NUMBER, map->size / MF_ADFS_UNIT);
    mf_put_le(bytes + ID_AT, 2, map->label.id);
    bytes[BOOT_AT] = (uint8_t)map->label.boot;
    bytes[CHECK_AT] = check_of(bytes);
    bytes[SIZES_AT + CHECK_AT] = check_of(bytes + SIZES_AT);
}
