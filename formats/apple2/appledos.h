/* The file system of Apple DOS 3.1 to 3.3: what its probe, its reader and its builder share.
 * A link is two bytes, a track and a sector. */
#ifndef MF_APPLEDOS_H
#define MF_APPLEDOS_H

#include "formats/apple2/dos_file.h"
#include "formats/apple2/volumes.h"

/* Of a volume. The second has a bit for each sector of tracks 1 and 2 that is not part of DOS. */
#define MF_DOS_NUMBER_KEY "volume_number"
#define MF_DOS_SPARE_KEY "spare_sectors"

/* Of a file: the sectors' bytes after its data, and the size that the data had; whether it has
 * holes, though it is not text; and its name as it was in the catalog. */
#define MF_DOS_TRAILING_KEY "trailing"
#define MF_DOS_TRAILING_AT_KEY "trailing_at"
#define MF_DOS_HOLES_KEY "holes"
#define MF_DOS_NAME_KEY "name"

/* The VTOC, a catalog sector and a list sector each link to the next. */
enum {
    MF_DOS_NEXT_AT = 1,
    MF_DOS_BOOT_TRACKS = 3,
    MF_DOS_USUAL_NUMBER = 254
};

enum {
    MF_VTOC_TRACK = 17,
    MF_VTOC_NUMBER_AT = 6,
    MF_VTOC_LINKS_AT = 39,
    MF_VTOC_TRACKS_AT = 52,
    MF_VTOC_SECTORS_AT = 53,
    MF_VTOC_BITMAP_AT = 56,
    MF_VTOC_TRACK_SIZE = 4
};

/* A catalog sector, and each entry, which starts with a link to its first list. */
enum {
    MF_DOS_ENTRIES_AT = 11,
    MF_DOS_ENTRIES = 7,
    MF_DOS_ENTRY_SIZE = 35,
    MF_DOS_TYPE_AT = 2,
    MF_DOS_NAME_AT = 3,
    MF_DOS_USED_AT = 33,
    MF_DOS_NAME_SIZE = 30,
    MF_DOS_DELETED = 0xFF /* in place of the track */
};

/* A list sector. */
enum {
    MF_DOS_POSITION_AT = 5,
    MF_DOS_LINKS_AT = 12,
    MF_DOS_LINKS = 122
};

typedef struct mf_vtoc {
    uint8_t bytes[MF_APPLE_SECTOR];
    uint32_t sectors; /* on a track */
} mf_vtoc;

bool mf_find_vtoc(mf_job *job, const mf_disk *disk, mf_vtoc *vtoc);

/* Some disks have more tracks than their VTOC says, so only the image limits those. */
static inline bool mf_is_link(const mf_vtoc *vtoc, const uint8_t *link)
{
    return link[0] && link[0] < MF_APPLE_MOST_TRACKS && link[1] < vtoc->sectors;
}

static inline uint64_t mf_link_offset(const mf_vtoc *vtoc, const uint8_t *link)
{
    return mf_dos_sector_offset(link[0], link[1], vtoc->sectors);
}

/* A number that is different for each sector. */
static inline uint16_t mf_link_unit(const uint8_t *link)
{
    return (uint16_t)mf_le(link, 2);
}

/* Reads a sector without complaint, unless the link is none or has been `seen`, as it then is. */
bool mf_follow_link(mf_job *job, const mf_disk *disk, const mf_vtoc *vtoc, const uint8_t *link,
                    mf_units *seen, uint8_t sector[MF_APPLE_SECTOR]);

/* A name as DOS would put it in the catalog. */
void mf_dos_spell_name(mf_job *job, const mf_record *record, uint8_t name[MF_DOS_NAME_SIZE]);

/* Where the data of a T file ends, given all its sectors. */
uint64_t mf_dos_text_size(mf_job *job, mf_source *sectors);

/* What is being read, and the sectors of its present file. */
typedef struct mf_dos_reader {
    mf_job *job;
    mf_disk *disk;
    mf_vtoc vtoc;
    mf_claims claims;
    mf_extents extents;
} mf_dos_reader;

void mf_appledos_read_file(mf_dos_reader *self, const uint8_t *entry, mf_record *record);
void mf_appledos_read(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records);
void mf_appledos_build(mf_job *job, const mf_volume *wanted, const mf_records *records,
                       mf_image *image);

#endif
