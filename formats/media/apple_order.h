/* The orders in which the sectors of Apple II disks are stored.
 *
 * The logical order, which file systems see, is that of ProDOS blocks on tracks of 16 sectors. On
 * tracks of 13 or 32 it is that of the sectors' numbers. */
#ifndef MF_APPLE_ORDER_H
#define MF_APPLE_ORDER_H

#include "core/disk/disk.h"

#define MF_APPLE_DRIVE "apple"

enum {
    MF_APPLE_SECTOR = 256,
    MF_APPLE_BLOCK = 512,
    MF_APPLE_SECTORS = 16, /* on a 5.25 inch track, since DOS 3.3 */
    MF_APPLE_OLD_SECTORS = 13,
    MF_APPLE_TRACK = MF_APPLE_SECTORS * MF_APPLE_SECTOR,
    MF_APPLE_TRACKS = 35,
    MF_APPLE_MOST_TRACKS = 50,
    MF_APPLE_FLOPPY = MF_APPLE_TRACKS * MF_APPLE_TRACK
};

/* Turns the number that DOS gives one of 16 sectors into its logical place, and back. */
static inline uint32_t mf_dos_skew(uint32_t sector)
{
    const uint32_t last = MF_APPLE_SECTORS - 1;
    return sector == 0 || sector == last ? sector : last - sector;
}

/* The logical place of one of 16 sectors, from the number in its address field. */
static inline uint32_t mf_physical_skew(uint32_t sector)
{
    return sector / 2 + sector % 2 * (MF_APPLE_SECTORS / 2);
}

/* Where a DOS sector lies among the logical sectors. `sector` is below `sectors_per_track`. */
static inline uint64_t mf_dos_sector_offset(uint32_t track, uint32_t sector,
                                            uint32_t sectors_per_track)
{
    const uint32_t place = sectors_per_track == MF_APPLE_SECTORS ? mf_dos_skew(sector) : sector;
    return ((uint64_t)track * sectors_per_track + place) * MF_APPLE_SECTOR;
}

/* Whether a size is that of a 5.25 inch disk of 16 sectors. */
bool mf_has_sixteen_sectors(uint64_t size);

/* Whether a size is of whole blocks, and leaves room for a header within offsets of 32 bits. */
bool mf_holds_counted_blocks(uint64_t size);

/* Sectors in DOS order, turned into logical order; or the reverse. */
mf_source *mf_dos_reordered(mf_job *job, mf_source *sectors);

/* Gives the disk the sectors of an image in DOS order. */
void mf_open_dos_order(mf_job *job, mf_source *file, mf_disk *disk);

#endif
