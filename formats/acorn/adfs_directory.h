/* The bytes of ADFS's three kinds of directory. */
#ifndef MF_ADFS_DIRECTORY_H
#define MF_ADFS_DIRECTORY_H

#include "core/base/job.h"

typedef enum mf_adfs_directory_kind {
    MF_ADFS_OLD, /* 47 entries, with their access in the top bits of their names */
    MF_ADFS_NEW, /* 77 entries */
    MF_ADFS_BIG  /* it grows, and has long names */
} mf_adfs_directory_kind;

enum {
    MF_ADFS_SHORT_NAME = 10,
    MF_ADFS_LONGEST_TITLE = 19,
    MF_ADFS_LARGEST_DIRECTORY = 4 * 1024 * 1024
};

typedef struct mf_adfs_entry {
    mf_bytes name;
    uint32_t load, exec, size, address;
    uint32_t access; /* the usual Acorn byte */
    bool is_directory;
} mf_adfs_entry;

typedef struct mf_adfs_directory {
    mf_adfs_directory_kind kind;
    mf_bytes name; /* only for writing */
    mf_bytes title;
    uint32_t parent; /* its address; only for writing */
    size_t count;
} mf_adfs_directory;

typedef enum mf_adfs_health {
    MF_ADFS_SOUND,
    MF_ADFS_UNCHECKED,    /* its check byte is wrong, but is one that ADFS may have left so */
    MF_ADFS_WRONG_CHECK,  /* this and the next are broken, but have entries that can be read */
    MF_ADFS_HALF_WRITTEN, /* the sequence numbers at its ends differ */
    MF_ADFS_NO_DIRECTORY
} mf_adfs_health;

/* Whether the five bytes at either end of an old or a new directory are here. */
bool mf_adfs_has_mark(mf_bytes bytes, size_t offset);

size_t mf_adfs_most_entries(mf_adfs_directory_kind kind);

/* `names_size` is the sum of mf_adfs_name_room over the entries and the directory itself. */
uint64_t mf_adfs_directory_size(mf_adfs_directory_kind kind, size_t count, uint64_t names_size);

static inline size_t mf_adfs_name_room(mf_bytes name)
{
    return (size_t)mf_round_up(name.size + 1, 4);
}

/* `bytes` is the whole directory. Sets the title and the count. */
mf_adfs_health mf_adfs_parse(mf_bytes bytes, mf_adfs_directory *directory);

/* Of a directory that has been parsed. The name may be in `room`; it is absent if it is damaged. */
mf_adfs_entry mf_adfs_entry_at(mf_bytes bytes, const mf_adfs_directory *directory, size_t index,
                               uint8_t room[MF_ADFS_SHORT_NAME]);

/* Sorts the entries, and fills `size` zeroed bytes. */
void mf_adfs_encode(const mf_adfs_directory *directory, mf_adfs_entry *entries, uint8_t *bytes,
                    size_t size);

#endif
