#include "formats/mac/master_block.h"

enum {
    LONGEST_VOLUME_NAME = 27,
    LOCKED_BY_SOFTWARE = 0x80, /* in the first byte of the attributes */
    BOOT_SIGNATURE = 'L' << 8 | 'K',
    END_BLOCKS = 2 /* a copy of the master block, and a spare one */
};

static const char boot_key[] = "boot_blocks", lock_key[] = "locked", name_key[] = "name";

mf_mac_units mf_mac_units_of(const uint8_t master[MF_MAC_BLOCK])
{
    return (mf_mac_units){.start =
                              (uint64_t)mf_be(master + MF_MASTER_UNITS_BLOCK_AT, 2) * MF_MAC_BLOCK,
                          .size = mf_be(master + MF_MASTER_UNIT_SIZE_AT, 4),
                          .count = mf_be(master + MF_MASTER_UNIT_COUNT_AT, 2)};
}

bool mf_is_master_block(const uint8_t block[MF_MAC_BLOCK], uint32_t signature)
{
    const uint32_t unit_size = mf_be(block + MF_MASTER_UNIT_SIZE_AT, 4);
    return mf_be(block, 2) == signature && unit_size && unit_size % MF_MAC_BLOCK == 0 &&
           block[MF_MASTER_NAME_AT] <= LONGEST_VOLUME_NAME;
}

void mf_mac_date_read(mf_job *job, mf_record *record, mf_field field, const uint8_t *at)
{
    mf_set_time(job, record, field, mf_time_from_mac(mf_be(at, 4)));
}

void mf_mac_date_write(const mf_job *job, const mf_record *record, mf_field field, uint8_t *at)
{
    mf_put_be(at, 4, mf_time_to_mac(mf_local_time(job, record, field)));
}

static void read_name(mf_job *job, const uint8_t *master, mf_volume *volume)
{
    const mf_bytes stored = {master + MF_MASTER_NAME_AT + 1, master[MF_MASTER_NAME_AT]};
    if (stored.size == 0)
        return;
    volume->name = mf_decode(job, mf_reading_charset(job, &mf_mac_names), stored);
    if (!mf_bytes_equal(stored, mf_bytes_of(volume->name)))
        mf_keep_guarded(job, &volume->facts, name_key, stored, mf_bytes_of(volume->name));
}

/* A volume does not state its size. It is that of the disk, unless the two are far apart. */
static uint64_t size_of(const mf_disk *disk, const mf_mac_units *units)
{
    const uint64_t units_end = mf_mac_unit_offset(units, units->count);
    const uint64_t least = units_end + (uint64_t)END_BLOCKS * MF_MAC_BLOCK;
    const uint64_t actual = disk->sectors->size / MF_MAC_BLOCK * MF_MAC_BLOCK;
    return actual >= units_end && actual <= least + 2 * units->size + MF_MASTER_AT ? actual : least;
}

void mf_master_read(mf_job *job, mf_disk *disk, const uint8_t master[MF_MAC_BLOCK],
                    mf_volume *volume)
{
    const mf_mac_units units = mf_mac_units_of(master);
    const uint64_t units_end = mf_mac_unit_offset(&units, units.count);
    volume->size = size_of(disk, &units);
    volume->free = mf_min(mf_be(master + MF_MASTER_FREE_UNITS_AT, 2), units.count) * units.size;
    read_name(job, master, volume);
    mf_mac_date_read(job, &volume->facts, MF_CREATED, master + MF_MASTER_CREATED_AT);
    if (master[MF_MASTER_ATTRIBUTES_AT] & LOCKED_BY_SOFTWARE)
        mf_extra_put(job, &volume->facts, lock_key, mf_bytes_of("yes"));

    uint8_t boot[MF_MASTER_AT];
    const size_t size = mf_source_peek(job, disk->sectors, 0, boot, sizeof boot);
    if (!mf_all_zero(boot, size))
        mf_extra_put(job, &volume->facts, boot_key, (mf_bytes){boot, size});
    mf_disk_own(job, disk, 0, units.start);
    mf_disk_own(job, disk, units_end, volume->size - units_end);
}

static mf_bytes name_bytes(mf_job *job, const mf_volume *volume)
{
    const char *name = volume->name && *volume->name ? volume->name : "Untitled";
    const mf_bytes kept = mf_guarded(job, &volume->facts, name_key, mf_bytes_of(name));
    if (kept.size && kept.size <= LONGEST_VOLUME_NAME)
        return kept;
    const char *charset = mf_reading_charset(job, &mf_mac_names);
    return mf_encode(job, charset,
                     mf_fit_name(job, &mf_mac_names, charset, name, LONGEST_VOLUME_NAME, 0),
                     LONGEST_VOLUME_NAME, mf_mac_names.filler);
}

void mf_master_write(mf_job *job, const mf_volume *volume, uint8_t master[MF_MAC_BLOCK])
{
    const mf_bytes name = name_bytes(job, volume);
    master[MF_MASTER_NAME_AT] = (uint8_t)name.size;
    if (name.size)
        memcpy(master + MF_MASTER_NAME_AT + 1, name.data, name.size);
    mf_mac_date_write(job, &volume->facts, MF_CREATED, master + MF_MASTER_CREATED_AT);
    if (mf_own_detail(job, &volume->facts, lock_key))
        master[MF_MASTER_ATTRIBUTES_AT] |= LOCKED_BY_SOFTWARE;
}

bool mf_boot_blocks_write(mf_job *job, const mf_volume *volume, uint8_t blocks[MF_MASTER_AT])
{
    const mf_bytes carried = mf_detail_bytes(job, &volume->facts, boot_key);
    if (carried.size == MF_MASTER_AT)
        memcpy(blocks, carried.data, carried.size);
    return mf_be(blocks, 2) == BOOT_SIGNATURE;
}
