/* The ProDOS file system, which is also that of SOS: what its reader and its builder share. */
#ifndef MF_PRODOS_H
#define MF_PRODOS_H

#include "formats/apple2/volumes.h"

/* The length of a volume directory that does not have the usual one. */
#define MF_PRODOS_ROOT_KEY "directory_blocks"

enum {
    MF_PRODOS_ROOT_BLOCK = 2,
    MF_PRODOS_ROOT_BLOCKS = 4,
    MF_PRODOS_LONGEST_NAME = 15,
    MF_PRODOS_LARGEST_FORK = 0xFFFFFF,
    MF_PRODOS_INDEX_SIZE = 256, /* pointers, with their low bytes first and then their high */
    MF_PRODOS_BITMAP_SPAN = 8 * MF_APPLE_BLOCK
};

typedef enum mf_prodos_storage {
    MF_PRODOS_FREE,
    MF_PRODOS_SEEDLING,
    MF_PRODOS_SAPLING,
    MF_PRODOS_TREE,
    MF_PRODOS_PASCAL_AREA,
    MF_PRODOS_FORKED,
    MF_PRODOS_FOLDER = 0xD,
    MF_PRODOS_FOLDER_HEADER,
    MF_PRODOS_VOLUME_HEADER
} mf_prodos_storage;

/* A directory block. */
enum {
    MF_PRODOS_PREVIOUS_AT = 0,
    MF_PRODOS_NEXT_AT = 2,
    MF_PRODOS_ENTRIES_AT = 4,
    MF_PRODOS_ENTRY_SIZE = 39,
    MF_PRODOS_ENTRIES = 13
};

/* A header, which is a directory's first entry. */
enum {
    MF_PRODOS_ENTRY_SIZE_AT = 31,
    MF_PRODOS_ENTRIES_PER_BLOCK_AT = 32,
    MF_PRODOS_COUNT_AT = 33,
    MF_PRODOS_BITMAP_AT = 35, /* these two in a volume's */
    MF_PRODOS_TOTAL_AT = 37
};

/* Where a fork, a folder or the key block of a forked file lies. */
typedef struct mf_prodos_place {
    uint32_t storage; /* mf_prodos_storage, if it is valid */
    uint32_t key, blocks, size;
} mf_prodos_place;

static inline size_t mf_prodos_slot_at(uint32_t slot)
{
    return MF_PRODOS_ENTRIES_AT + (size_t)slot * MF_PRODOS_ENTRY_SIZE;
}

static inline uint32_t mf_prodos_storage_of(const uint8_t *entry)
{
    return entry[0] >> 4;
}

/* ---- prodos_entry.c. What is encoded into must be zeros. ---- */

mf_prodos_place mf_prodos_decode_entry(mf_job *job, const uint8_t *entry, mf_path directory,
                                       mf_record *record);
void mf_prodos_encode_entry(mf_job *job, const mf_record *record, mf_prodos_place place,
                            uint32_t directory, uint8_t *entry);

void mf_prodos_decode_volume(mf_job *job, const uint8_t *header, mf_volume *volume);
void mf_prodos_encode_volume(mf_job *job, const mf_volume *volume, uint8_t *header);

/* The header of the folder whose entry is `entry`, in a slot of a block. */
void mf_prodos_encode_folder(const uint8_t *entry, uint32_t block, uint32_t slot, uint8_t *header);

/* The key block of a forked file. */
void mf_prodos_decode_forks(const uint8_t *block, mf_record *record,
                            mf_prodos_place places[MF_FORK_COUNT]);
void mf_prodos_encode_forks(const mf_record *record, const mf_prodos_place places[MF_FORK_COUNT],
                            uint8_t *block);

/* ---- prodos_store.c ---- */

/* A file, with the runs of each fork's blocks that are not left as holes. */
typedef struct mf_prodos_file {
    const mf_record *record;
    mf_extents runs[MF_FORK_COUNT];
    uint32_t blocks;
} mf_prodos_file;

mf_prodos_file mf_prodos_plan_file(mf_job *job, const mf_record *record);

/* Puts it in the blocks from `first` on. */
mf_prodos_place mf_prodos_store_file(mf_image *image, const mf_prodos_file *file, uint32_t first);

void mf_prodos_read(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records);
void mf_prodos_build(mf_job *job, const mf_volume *wanted, const mf_records *records,
                     mf_image *image);

#endif
