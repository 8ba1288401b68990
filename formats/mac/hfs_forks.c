#include "formats/mac/hfs_forks.h"

#include <stdlib.h>

#include "formats/mac/hfs_item.h"
#include "formats/mac/hfs_tree.h"

enum {
    EXTENT_SIZE = 4, /* the first unit and the count */
    EXTENTS_SIZE = 3 * EXTENT_SIZE
};

typedef struct mf_hfs_overflow {
    uint8_t key[MF_OVERFLOW_KEY_SIZE]; /* the fork, the file's ID, and the units that come before */
    uint8_t extents[EXTENTS_SIZE];
    bool is_taken; /* each serves once, so that files of one ID cannot multiply the work */
} overflow;

static bool take_overflow(void *user, mf_bytes key, mf_bytes data)
{
    mf_hfs_forks *forks = user;
    overflow found = {0};
    if (key.size != sizeof found.key || data.size < sizeof found.extents)
        return false;
    memcpy(found.key, key.data, sizeof found.key);
    memcpy(found.extents, data.data, sizeof found.extents);
    MF_PUSH(forks->job, &forks->overflow, found);
    return true;
}

static int by_key(const void *a, const void *b)
{
    return memcmp(((const overflow *)a)->key, ((const overflow *)b)->key, MF_OVERFLOW_KEY_SIZE);
}

static void read_overflow(mf_hfs_forks *forks)
{
    mf_job *job = forks->job;
    const mf_extents unfinished = forks->extents;
    forks->extents = (mf_extents){0};
    forks->has_read_overflow = true;
    MF_ABOUT_ENTRY (job, NULL)
        mf_hfs_tree_walk(job, mf_hfs_tree_file(forks, MF_HFS_OVERFLOW_ID), "extents file",
                         take_overflow, forks);
    mf_sort(forks->overflow.items, forks->overflow.count, sizeof(overflow), by_key);
    forks->extents = unfinished;
}

/* The extents of a fork that follow its first `before` units, or NULL. */
static const uint8_t *more_extents(mf_hfs_forks *forks, uint32_t id, mf_fork fork, uint32_t before)
{
    if (id == MF_HFS_OVERFLOW_ID || before > UINT16_MAX)
        return NULL;
    if (!forks->has_read_overflow)
        read_overflow(forks);
    overflow wanted = {.key = {fork == MF_DATA ? 0 : 0xFF}};
    mf_put_be(wanted.key + 1, 4, id);
    mf_put_be(wanted.key + 5, 2, before);
    overflow *found = forks->overflow.count ? bsearch(&wanted, forks->overflow.items,
                                                      forks->overflow.count, sizeof wanted, by_key)
                                            : NULL;
    if (!found || found->is_taken)
        return NULL;
    found->is_taken = true;
    return found->extents;
}

/* Lists extents until they cover `size`, or are missing, or leave the volume. */
static void gather(mf_hfs_forks *forks, uint32_t id, mf_fork fork, const uint8_t *extents,
                   uint64_t size)
{
    const mf_mac_units units = mf_mac_units_of(forks->master);
    forks->extents.count = 0;
    for (uint32_t found = 0; extents;) {
        for (size_t at = 0; at < EXTENTS_SIZE; at += EXTENT_SIZE) {
            const uint32_t first = mf_be(extents + at, 2);
            const uint32_t count = mf_be(extents + at + 2, 2);
            if (count && first + count > units.count)
                return;
            mf_extents_add(forks->job, &forks->extents, mf_mac_unit_offset(&units, first),
                           count * units.size);
            found += count;
        }
        extents = found * units.size < size ? more_extents(forks, id, fork, found) : NULL;
    }
}

mf_source *mf_hfs_tree_file(mf_hfs_forks *forks, enum mf_hfs_id id)
{
    const uint8_t *fields =
        forks->master + (id == MF_HFS_CATALOG_ID ? MF_HFS_CATALOG_AT : MF_HFS_OVERFLOW_AT);
    mf_source *sectors = forks->disk->sectors;
    const uint64_t size = mf_min(mf_be(fields, 4), sectors->size);
    gather(forks, id, MF_DATA, fields + 4, size);
    for (size_t i = 0; i < forks->extents.count; i++)
        mf_disk_own(forks->job, forks->disk, forks->extents.items[i].offset,
                    forks->extents.items[i].size);
    return mf_source_of_extents(forks->job, sectors, &forks->extents, size);
}

void mf_hfs_set_forks(mf_hfs_forks *forks, const uint8_t *data, mf_record *record)
{
    for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE; fork++) {
        const uint32_t size = mf_be(data + mf_hfs_length_at(fork), 4);
        gather(forks, mf_be(data + MF_HFS_FILE_ID_AT, 4), fork, data + mf_hfs_extents_at(fork),
               size);
        if (size || forks->extents.count || fork == MF_DATA)
            mf_disk_set_fork(forks->job, forks->disk, record, fork, &forks->extents, size);
        if (size == 0 && fork == MF_RESOURCE)
            record->forks[fork] = NULL;
    }
}
