/* What the HFS catalog says of one file or folder. */
#ifndef MF_HFS_ITEM_H
#define MF_HFS_ITEM_H

#include "formats/mac/hfs.h"

/* The first byte of a record. A thread leads from an ID to the item's folder and name. */
enum mf_hfs_kind {
    MF_HFS_FOLDER = 1,
    MF_HFS_FILE,
    MF_HFS_FOLDER_THREAD,
    MF_HFS_FILE_THREAD
};

enum {
    MF_HFS_LONGEST_NAME = 31,
    MF_HFS_KEY_PARENT_AT = 1, /* not counting the key's length */
    MF_HFS_KEY_NAME_AT = 5,
    MF_HFS_LONGEST_KEY = MF_HFS_KEY_NAME_AT + 1 + MF_HFS_LONGEST_NAME,

    MF_HFS_FOLDER_SIZE = 70,
    MF_HFS_FOLDER_CHILDREN_AT = 4,
    MF_HFS_FOLDER_ID_AT = 6,

    MF_HFS_FILE_SIZE = 102,
    MF_HFS_FILE_ID_AT = 20,

    MF_HFS_THREAD_SIZE = 46,
    MF_HFS_THREAD_PARENT_AT = 10,
    MF_HFS_THREAD_NAME_AT = 14
};

/* In a file's record: a fork's length, which the space allotted to it follows; and its extents. */
static inline size_t mf_hfs_length_at(mf_fork fork)
{
    return fork == MF_DATA ? 26 : 36;
}

static inline size_t mf_hfs_extents_at(mf_fork fork)
{
    return fork == MF_DATA ? 74 : 86;
}

/* Dates, the lock and Finder information. `record->is_directory` says which kind `data` is. */
void mf_hfs_item_read(mf_job *job, const uint8_t *data, mf_record *record);
void mf_hfs_item_write(mf_job *job, const mf_record *record, uint8_t *data);

/* The character set of the name of an item that has been read. */
const char *mf_hfs_item_charset(const mf_job *job, const mf_record *record, mf_bytes name);

/* The root folder is no entry, so its Finder information is among the volume's facts. */
void mf_hfs_root_read(mf_job *job, const uint8_t *data, mf_record *facts);
void mf_hfs_root_write(mf_job *job, const mf_record *facts, uint8_t *data);

#endif
