/* The sectors of 3.5 inch disks of 400K and 800K. */
#include <inttypes.h>

#include "formats/media/disk_copy.h"
#include "formats/media/gcr.h"

enum {
    TRACKS = 80,
    SIDES = 2,
    ZONE = 16, /* tracks; each zone has a sector fewer than the last */
    MOST_SECTORS = 12,
    SIDE_BLOCKS = 800,
    SECTOR_SIZE = MF_TAG_SIZE + MF_APPLE_BLOCK,
    SUMS = 3,
    DATA_VALUES = 699,
    TWO_SIDED = 0x20 /* in the format of an address */
};

enum address {
    TRACK_LOW,
    SECTOR,
    TRACK_HIGH, /* and the side */
    FORMAT,
    ADDRESS_SUM,
    ADDRESS_SIZE
};

/* Blocks and tags are in the order of a disk of two sides. */
typedef struct harvest {
    mf_nibble_code code;
    uint8_t *blocks, *tags;
    bool is_good[SIDES * SIDE_BLOCKS];
    int32_t vote_for_two_sides;
} harvest;

static uint32_t sectors_on(uint32_t track)
{
    return MOST_SECTORS - track / ZONE;
}

/* Four values are the top bits of three bytes, and then the rest of each. */
static uint32_t byte_of_group(const uint8_t *group, size_t index)
{
    return ((uint32_t)group[0] << (2 + 2 * index) & 0xC0) | group[1 + index];
}

/* Three sums scramble the bytes in turn, and are the checksum at the end. */
static bool unscramble(const uint8_t *values, uint8_t *sector)
{
    uint32_t sums[SUMS] = {0};
    for (size_t at = 0; at < SECTOR_SIZE; at += SUMS) {
        const uint8_t *group = values + at / SUMS * (SUMS + 1);
        uint32_t carry = sums[2] >> 7;
        uint32_t key = sums[2] = (sums[2] << 1 | carry) & UINT8_MAX;
        for (size_t i = 0; i < SUMS && at + i < SECTOR_SIZE; i++) {
            sector[at + i] = (uint8_t)(byte_of_group(group, i) ^ key);
            const uint32_t sum = sums[i] + sector[at + i] + carry;
            carry = sum >> 8;
            key = sums[i] = sum & UINT8_MAX;
        }
    }
    for (size_t i = 0; i < SUMS; i++)
        if (sums[i] != byte_of_group(values + DATA_VALUES, i))
            return false;
    return true;
}

static void read_sector(harvest *self, uint32_t place, size_t first_block, mf_cursor nibbles)
{
    const uint32_t track = place / SIDES;
    uint8_t address[ADDRESS_SIZE];
    if (!mf_take_values(&nibbles, &self->code, address, sizeof address) ||
        (address[TRACK_LOW] ^ address[SECTOR] ^ address[TRACK_HIGH] ^ address[FORMAT]) !=
            address[ADDRESS_SUM] ||
        (address[TRACK_LOW] | (address[TRACK_HIGH] & 1U) << 6) != track ||
        address[SECTOR] >= sectors_on(track))
        return;
    const size_t block = first_block + address[SECTOR];
    mf_cursor field = mf_data_field_after(nibbles);
    uint8_t values[1 + DATA_VALUES + SUMS + 1];
    uint8_t sector[SECTOR_SIZE];
    if (self->is_good[block] || !mf_take_values(&field, &self->code, values, sizeof values) ||
        values[0] != address[SECTOR] || !unscramble(values + 1, sector))
        return;
    memcpy(self->tags + block * MF_TAG_SIZE, sector, MF_TAG_SIZE);
    memcpy(self->blocks + block * MF_APPLE_BLOCK, sector + MF_TAG_SIZE, MF_APPLE_BLOCK);
    self->is_good[block] = true;
    if (place % SIDES == 0)
        self->vote_for_two_sides += address[FORMAT] & TWO_SIDED ? 1 : -1;
}

/* Closes the blocks up over a side that is not part of the disk, and gives their number. */
static size_t keep_sides(mf_job *job, harvest *self, uint32_t sides, mf_disk *disk)
{
    size_t from = 0;
    size_t to = 0;
    for (uint32_t place = 0; place < TRACKS * SIDES; place++)
        for (uint32_t sector = 0; sector < sectors_on(place / SIDES); sector++, from++) {
            if (place % SIDES >= sides)
                continue;
            memmove(self->tags + to * MF_TAG_SIZE, self->tags + from * MF_TAG_SIZE, MF_TAG_SIZE);
            memmove(self->blocks + to * MF_APPLE_BLOCK, self->blocks + from * MF_APPLE_BLOCK,
                    MF_APPLE_BLOCK);
            if (!self->is_good[from])
                mf_disk_add_flaw(job, disk, to * MF_APPLE_BLOCK, MF_APPLE_BLOCK,
                                 mf_print(job,
                                          "block %zu (track %" PRIu32 ", side %" PRIu32
                                          ", sector %" PRIu32 ") cannot be read",
                                          to, place / SIDES, place % SIDES, sector));
            to++;
        }
    return to;
}

void mf_decode_gcr35(mf_job *job, mf_tracks *tracks, mf_disk *disk)
{
    harvest self = {.code = mf_six_bit_code(),
                    .blocks = mf_alloc(job, MF_COUNT(self.is_good) * MF_APPLE_BLOCK),
                    .tags = mf_alloc(job, MF_COUNT(self.is_good) * MF_TAG_SIZE)};
    if (!self.blocks || !self.tags)
        return;
    size_t first_block = 0;
    for (uint32_t place = 0; place < TRACKS * SIDES; place++) {
        mf_cursor nibbles = mf_cursor_over(tracks->nibbles_at(tracks, place));
        for (uint8_t mark = 0; (mark = mf_take_mark(&nibbles)) != 0;)
            if (mark == MF_MARK_ADDRESS)
                read_sector(&self, place, first_block, nibbles);
        first_block += sectors_on(place / SIDES);
    }
    /* The addresses decide, as in a drive: a disk of one side may have an older second one. */
    const size_t count = keep_sides(job, &self, self.vote_for_two_sides < 0 ? 1 : SIDES, disk);
    disk->sectors = mf_source_of_bytes(job, (mf_bytes){self.blocks, count * MF_APPLE_BLOCK});
    mf_keep_tags(job, disk, (mf_bytes){self.tags, count * MF_TAG_SIZE});
}
