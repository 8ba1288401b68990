/* Apple's partition map, on hard disks and CD-ROMs. */
#include <inttypes.h>

#include "formats/builtin.h"
#include "formats/media/apple_order.h"
#include "formats/media/raw.h"

enum entry {
    COUNT_AT = 4,
    FIRST_BLOCK_AT = 8,
    BLOCKS_AT = 12,
    TYPE_AT = 48,
    TYPE_SIZE = 32,
    ENTRY_SIZE = TYPE_AT + TYPE_SIZE
};

enum {
    MOST_ENTRIES = 256,
    CD_BLOCK = 2048
};

static bool is_entry(const uint8_t *entry)
{
    return memcmp(entry, "PM\0\0", COUNT_AT) == 0;
}

/* The size of the map's blocks, or 0 if there is no map. Block 0 often states a wrong one. */
static uint64_t block_size_in(mf_bytes head)
{
    static const size_t sizes[] = {MF_APPLE_BLOCK, CD_BLOCK};
    if (head.size < MF_APPLE_BLOCK ||
        (memcmp(head.data, "ER", 2) != 0 && !mf_all_zero(head.data, MF_APPLE_BLOCK)))
        return 0;
    for (size_t i = 0; i < MF_COUNT(sizes) && sizes[i] + ENTRY_SIZE <= head.size; i++) {
        const uint8_t *entry = head.data + sizes[i];
        if (is_entry(entry) && mf_be(entry + COUNT_AT, 4) - 1 < MOST_ENTRIES)
            return sizes[i];
    }
    return 0;
}

/* Any other type is tried by its content, so that one which cannot be read is not passed over. */
static const char *const types_without_files[] = {
    "apple_partition_map", "apple_driver", "apple_fwdriver",
    "apple_patches",       "apple_free",   "apple_void",
    "apple_scratch",       "apple_extra",  NULL};

static const char *const types_with_volumes[] = {"apple_hfs", "apple_mfs", "apple_prodos", NULL};

static bool is_among(const uint8_t *type, const char *const *starts)
{
    char lower[TYPE_SIZE + 1] = {0};
    for (size_t i = 0; i < TYPE_SIZE; i++)
        lower[i] = mf_lower((char)type[i]);
    while (*starts && !mf_starts_with(lower, *starts))
        starts++;
    return *starts != NULL;
}

/* If no volume is found in the part, its flaw says why. `promised` may be NULL too. */
static void add_part(mf_job *job, mf_disk *disk, mf_extent place, const char *promised,
                     const char *flaw)
{
    const size_t before = disk->parts.count;
    mf_disk_add_part(job, disk, mf_source_window(job, disk->sectors, place.offset, place.size),
                     NULL);
    if (disk->parts.count == before)
        return;
    disk->parts.items[before]->promised = promised;
    if (flaw)
        mf_disk_add_flaw(job, disk->parts.items[before], 0, UINT64_MAX, flaw);
}

static bool overlaps_any(mf_extent place, const mf_extent *others, size_t count)
{
    for (const mf_extent *other = others; other < others + count; other++)
        if (place.offset < other->offset + other->size && other->offset < place.offset + place.size)
            return true;
    return false;
}

/* The count may be too low, so entries beyond it are read too. But one whose blocks the map has
 * given to another is left from an earlier map. */
static void divide(mf_job *job, mf_disk *disk)
{
    uint8_t head[CD_BLOCK + ENTRY_SIZE];
    const uint64_t block =
        block_size_in((mf_bytes){head, mf_source_peek(job, disk->sectors, 0, head, sizeof head)});
    const uint32_t count = block ? mf_be(head + block + COUNT_AT, 4) : 0;
    mf_extent places[MOST_ENTRIES];
    size_t placed = 0;
    for (uint32_t number = 1; block && number <= MOST_ENTRIES; number++) {
        uint8_t entry[ENTRY_SIZE] = {0};
        mf_source_peek(job, disk->sectors, number * block, entry, sizeof entry);
        const mf_extent place = {mf_be(entry + FIRST_BLOCK_AT, 4) * block,
                                 mf_be(entry + BLOCKS_AT, 4) * block};
        if (number > count && !is_entry(entry))
            break;
        if (number > count && overlaps_any(place, places, placed))
            continue;
        places[placed++] = place;
        if (!is_entry(entry) && !mf_all_zero(entry, sizeof entry))
            add_part(job, disk, (mf_extent){0}, NULL,
                     mf_print(job, "the partition map's entry at offset %" PRIu64 " is damaged",
                              number * block));
        else if (place.size && !is_among(entry + TYPE_AT, types_without_files))
            add_part(job, disk, place,
                     is_among(entry + TYPE_AT, types_with_volumes)
                         ? mf_print(job, "partition %" PRIu32, number)
                         : NULL,
                     place.offset + place.size <= disk->sectors->size
                         ? NULL
                         : mf_print(job,
                                    "cut short: partition %" PRIu32 ", at offset %" PRIu64
                                    ", runs past the end of the image",
                                    number, place.offset));
    }
}

static mf_evidence probe(const mf_sample *sample)
{
    return block_size_in((mf_bytes){sample->head, sample->head_size}) ? MF_IS : MF_IS_NOT;
}

/* It divides a disk on any medium. A raw image that has it needs no other evidence. */
const mf_medium mf_medium_partition_map = {
    .id = "apm",
    .title = "a disk with an Apple partition map",
    .drive = MF_APPLE_DRIVE,
    .probe = probe,
    .open = mf_open_raw,
    .divide = divide,
};
