/* What the Apple II file systems share. A unit is a block or a sector. */
#ifndef MF_APPLE2_VOLUMES_H
#define MF_APPLE2_VOLUMES_H

#include "core/disk/image.h"
#include "formats/builtin.h"
#include "formats/media/apple_order.h"

#define MF_APPLE_BOOT_KEY "boot"

enum {
    MF_APPLE_BOOT_SIZE = 2 * MF_APPLE_BLOCK,
    /* That of a directory in block 2. It outranks DOS in deciding the order of sectors. */
    MF_BLOCK_CONFIDENCE = 90
};

static inline uint64_t mf_block_offset(uint32_t block)
{
    return (uint64_t)block * MF_APPLE_BLOCK;
}

static inline uint32_t mf_units_in(uint64_t size, uint32_t unit)
{
    return (uint32_t)(mf_round_up(size, unit) / unit);
}

typedef struct mf_units {
    uint8_t bits[(UINT16_MAX + 1) / 8];
} mf_units;

static inline bool mf_units_have(const mf_units *set, uint16_t unit)
{
    return set->bits[unit / 8] >> unit % 8 & 1;
}

/* False if it was there already. */
static inline bool mf_units_add(mf_units *set, uint16_t unit)
{
    const bool is_new = !mf_units_have(set, unit);
    set->bits[unit / 8] |= (uint8_t)(1U << unit % 8);
    return is_new;
}

/* The units that have been found in use. Files that share some are read, within reason. */
typedef struct mf_claims {
    mf_units units;
    uint64_t repeats;
} mf_claims;

/* `weight` is the number of units that this one can lead to. False if it is shared and so much
 * has been already that the work would be out of proportion to the disk. */
bool mf_claim(mf_claims *claims, uint16_t unit, uint32_t weight);

/* Warns if the present entry has added to the repeats since there were `before`. */
void mf_warn_of_sharing(mf_job *job, const mf_claims *claims, uint64_t before);

#define MF_TOO_MUCH_SHARING "it is one of too many files that share the same sectors"

/* Reads and owns a piece of a directory or an index. Returns why it cannot be read, or NULL. */
const char *mf_read_structure(mf_job *job, mf_disk *disk, uint64_t offset, uint8_t *bytes,
                              size_t size, const char *what);

/* Reports that an entry is not whole, and marks it. A file keeps what data it has been given. */
void mf_fail_entry(mf_job *job, mf_record *record, const char *cause);

/* Keeps the first block or two with the volume, unless they are blank. */
void mf_keep_boot_code(mf_job *job, mf_disk *disk, mf_volume *volume, size_t size);

void mf_note_data_disk(mf_job *job, const char *lack);

/* The runs of whole units that are not all zeros, and of those that `also` has an offset in.
 * Content that cannot be read is one run, so that whoever copies it meets the damage. */
mf_extents mf_stored_runs(mf_job *job, mf_source *content, uint32_t unit, uint64_t also);

#endif
