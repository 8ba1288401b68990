/* Putting a file on a ProDOS volume: its key block, its indexes and then its data. */
#include <inttypes.h>

#include "formats/apple2/binary2_header.h"
#include "formats/apple2/prodos.h"

enum {
    INDEX_SPAN = MF_PRODOS_INDEX_SIZE * MF_APPLE_BLOCK
};

/* The indexes that have anything to point at, and a tree's index of them. */
static uint32_t count_indexes(const mf_extents *runs, uint64_t size)
{
    const uint32_t storage = mf_prodos_storage_type(size);
    uint32_t count = storage == MF_PRODOS_TREE;
    uint32_t counted = 0;
    for (size_t i = 0; i < runs->count && storage != MF_PRODOS_SEEDLING; i++) {
        const uint32_t first = (uint32_t)(runs->items[i].offset / INDEX_SPAN);
        const uint32_t end = mf_units_in(runs->items[i].offset + runs->items[i].size, INDEX_SPAN);
        count += end - (first > counted ? first : counted);
        counted = end;
    }
    return count;
}

static uint32_t count_blocks(const mf_extents *runs, uint64_t size)
{
    uint32_t count = count_indexes(runs, size);
    for (size_t i = 0; i < runs->count; i++)
        count += mf_units_in(runs->items[i].size, MF_APPLE_BLOCK);
    return count;
}

mf_prodos_file mf_prodos_plan_file(mf_job *job, const mf_record *record)
{
    const bool is_forked = record->forks[MF_RESOURCE] != NULL;
    mf_prodos_file file = {.record = record, .blocks = is_forked};
    for (size_t fork = 0; fork < 1U + is_forked; fork++) {
        const uint64_t size = mf_source_size(record->forks[fork]);
        if (size > MF_PRODOS_LARGEST_FORK) {
            mf_refuse(job, record,
                      mf_print(job,
                               "a ProDOS fork holds at most %d bytes, not %" PRIu64 "; use hfs",
                               MF_PRODOS_LARGEST_FORK, size));
            break;
        }
        /* The first block is never a hole, which GS/OS would misread, even in an empty fork. */
        if (size > MF_APPLE_BLOCK)
            file.runs[fork] = mf_stored_runs(job, record->forks[fork], MF_APPLE_BLOCK, 0);
        else
            mf_extents_add(job, &file.runs[fork], 0, MF_APPLE_BLOCK);
        file.blocks += count_blocks(&file.runs[fork], size);
    }
    return file;
}

static void point(uint8_t *index, uint32_t at, uint32_t block)
{
    index[at] = (uint8_t)block;
    index[MF_PRODOS_INDEX_SIZE + at] = (uint8_t)(block >> 8);
}

static void write_indexes(mf_image *image, const mf_extents *runs, mf_prodos_place place,
                          uint32_t count)
{
    uint8_t *indexes =
        mf_image_bytes(image, mf_block_offset(place.key), (size_t)mf_block_offset(count));
    uint32_t data = place.key + count;
    uint32_t index = 0;
    uint32_t reach = 0; /* of the indexes so far, among those that the fork could have */
    for (size_t i = 0; indexes && i < runs->count; i++) {
        const uint32_t first = (uint32_t)(runs->items[i].offset / MF_APPLE_BLOCK);
        const uint32_t end = first + mf_units_in(runs->items[i].size, MF_APPLE_BLOCK);
        for (uint32_t block = first; block < end; block++) {
            if (place.storage == MF_PRODOS_TREE && block / MF_PRODOS_INDEX_SIZE >= reach) {
                point(indexes, block / MF_PRODOS_INDEX_SIZE, place.key + ++index);
                reach = block / MF_PRODOS_INDEX_SIZE + 1;
            }
            point(indexes + mf_block_offset(index), block % MF_PRODOS_INDEX_SIZE, data++);
        }
    }
}

static mf_prodos_place store_fork(mf_image *image, const mf_prodos_file *file, mf_fork fork,
                                  uint32_t key)
{
    const mf_extents *runs = &file->runs[fork];
    mf_source *content = file->record->forks[fork];
    const uint32_t size = (uint32_t)mf_source_size(content);
    const mf_prodos_place place = {mf_prodos_storage_type(size), key, count_blocks(runs, size),
                                   size};
    const uint32_t indexes = count_indexes(runs, size);
    if (indexes)
        write_indexes(image, runs, place, indexes);
    uint64_t offset = mf_block_offset(key + indexes);
    for (size_t i = 0; i < runs->count; i++) {
        mf_image_put(image, offset, content, runs->items[i].offset, runs->items[i].size);
        offset += runs->items[i].size;
    }
    return place;
}

mf_prodos_place mf_prodos_store_file(mf_image *image, const mf_prodos_file *file, uint32_t first)
{
    if (!file->record->forks[MF_RESOURCE])
        return store_fork(image, file, MF_DATA, first);
    mf_prodos_place forks[MF_FORK_COUNT];
    forks[MF_DATA] = store_fork(image, file, MF_DATA, first + 1);
    forks[MF_RESOURCE] = store_fork(image, file, MF_RESOURCE, first + 1 + forks[MF_DATA].blocks);
    uint8_t *key = mf_image_bytes(image, mf_block_offset(first), MF_APPLE_BLOCK);
    if (key)
        mf_prodos_encode_forks(file->record, forks, key);
    return (mf_prodos_place){MF_PRODOS_FORKED, first, file->blocks, MF_APPLE_BLOCK};
}
