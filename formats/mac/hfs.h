/* The Hierarchical File System. Every file and folder is an item in one B-tree, the catalog, under
 * its folder's ID and its name. A second tree has the extents of forks in more than three pieces.
 */
#ifndef MF_HFS_H
#define MF_HFS_H

#include "core/disk/image.h"
#include "formats/mac/master_block.h"

/* The master block, beyond what MFS has too. */
enum {
    MF_HFS_SIGNATURE = 'B' << 8 | 'D',
    MF_HFS_MODIFIED_AT = 6,
    MF_HFS_BITMAP_BLOCK_AT = 14,
    MF_HFS_NEXT_UNIT_AT = 16,
    MF_HFS_BACKED_UP_AT = 64,
    MF_HFS_TREE_CLUMPS_AT = 74,
    MF_HFS_ROOT_FOLDERS_AT = 82,
    MF_HFS_FILE_COUNT_AT = 84,
    MF_HFS_FOLDER_COUNT_AT = 88,
    MF_HFS_ROLES_AT = 92,
    MF_HFS_EMBEDDED_AT = 124,
    MF_HFS_OVERFLOW_AT = 130, /* each tree's size, then its first extents */
    MF_HFS_CATALOG_AT = 146,
    MF_HFS_COPY_FROM_END = 2 * MF_MAC_BLOCK
};

enum mf_hfs_id {
    MF_HFS_ROOT_PARENT = 1,
    MF_HFS_ROOT,
    MF_HFS_OVERFLOW_ID,
    MF_HFS_CATALOG_ID,
    MF_HFS_FIRST_ID = 16
};

/* Folders that the master block names by ID. A volume carries them by path, as extras. */
typedef struct mf_hfs_role {
    const char *key;
    size_t at;
} mf_hfs_role;

enum {
    MF_HFS_ROLE_COUNT = 3
};

extern const mf_hfs_role mf_hfs_roles[MF_HFS_ROLE_COUNT];

/* A folder's path as such an extra has it: ":System Folder", or ":" for the root. */
mf_bytes mf_hfs_spell_folder(mf_job *job, mf_path path);

/* For the maps of units and of nodes, in which a byte's high bit comes first. */
static inline void mf_set_first_bits(uint8_t *map, uint64_t count)
{
    memset(map, 0xFF, (size_t)(count / 8));
    if (count % 8)
        map[count / 8] = (uint8_t)(0xFF00 >> count % 8);
}

/* For naming a file that no format has claimed. */
bool mf_is_hfs_plus(const mf_sample *sample);
bool mf_is_disk_copy_6(const mf_sample *sample);

/* The serial of each record is its ID. */
void mf_hfs_read(mf_job *job, mf_disk *disk, const uint8_t master[MF_MAC_BLOCK], mf_volume *volume,
                 mf_records *records);

/* The records get IDs in their order, from MF_HFS_FIRST_ID. */
void mf_hfs_build(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image);

#endif
