/* What MFS and HFS volumes have in common: boot blocks, and the start of the master block. */
#ifndef MF_MASTER_BLOCK_H
#define MF_MASTER_BLOCK_H

#include "formats/mac/finder.h"

enum {
    MF_MAC_BLOCK = 512,
    MF_MASTER_AT = 2 * MF_MAC_BLOCK, /* the boot blocks come before it */

    /* Space is given out in units, which Apple calls allocation blocks. */
    MF_MASTER_CREATED_AT = 2,
    MF_MASTER_ATTRIBUTES_AT = 10,
    MF_MASTER_ROOT_FILES_AT = 12,
    MF_MASTER_UNIT_COUNT_AT = 18,
    MF_MASTER_UNIT_SIZE_AT = 20,
    MF_MASTER_CLUMP_AT = 24,
    MF_MASTER_UNITS_BLOCK_AT = 28,
    MF_MASTER_NEXT_ID_AT = 30,
    MF_MASTER_FREE_UNITS_AT = 34,
    MF_MASTER_NAME_AT = 36
};

/* Where a volume's units lie. */
typedef struct mf_mac_units {
    uint64_t start, size;
    uint32_t count;
} mf_mac_units;

mf_mac_units mf_mac_units_of(const uint8_t master[MF_MAC_BLOCK]);

static inline uint64_t mf_mac_unit_offset(const mf_mac_units *units, uint64_t index)
{
    return units->start + index * units->size;
}

/* Two bytes of signature are weak evidence, so other fields must be plausible too. */
bool mf_is_master_block(const uint8_t block[MF_MAC_BLOCK], uint32_t signature);

/* Takes the volume's name, size, creation date, lock and boot blocks, and owns all but its units.
 */
void mf_master_read(mf_job *job, mf_disk *disk, const uint8_t master[MF_MAC_BLOCK],
                    mf_volume *volume);

/* Writes the name, the creation date and the lock. */
void mf_master_write(mf_job *job, const mf_volume *volume, uint8_t master[MF_MAC_BLOCK]);

/* Writes the boot blocks that were carried, if any. True if a Macintosh would run them. */
bool mf_boot_blocks_write(mf_job *job, const mf_volume *volume, uint8_t blocks[MF_MASTER_AT]);

/* Dates are four bytes of local time. */
void mf_mac_date_read(mf_job *job, mf_record *record, mf_field field, const uint8_t *at);
void mf_mac_date_write(const mf_job *job, const mf_record *record, mf_field field, uint8_t *at);

#endif
