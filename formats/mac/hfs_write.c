/* Laying out an HFS volume: the bitmap, the two trees, and then each fork in one piece. */
#include "formats/mac/hfs_catalog.h"
#include "formats/mac/hfs_item.h"

#define KIB UINT64_C(1024)
#define MIB (1024 * KIB)

enum {
    BITMAP_BLOCK = 3,
    UNITS_TO_A_BITMAP_BLOCK = 8 * MF_MAC_BLOCK,
    UNIT_LIMIT = 0x10000,
    UNITS_TO_A_CLUMP = 4, /* by which a fork grows */
    TREE_SHARE = 128,     /* each tree starts with this part of the volume, and grows by it */
    CLEANLY_UNMOUNTED = 0x0100
};

static const uint64_t usual_sizes[] = {800 * KIB, 1440 * KIB, 5 * MIB,    10 * MIB,  20 * MIB,
                                       40 * MIB,  80 * MIB,   120 * MIB,  200 * MIB, 320 * MIB,
                                       500 * MIB, 1024 * MIB, 2048 * MIB, 0};

typedef struct builder {
    mf_job *job;
    const mf_records *records;
    mf_hfs_tree overflow;
    mf_hfs_catalog catalog;
    uint64_t smallest; /* size that the volume may have */
    uint8_t *master;
} builder;

typedef struct plan {
    mf_mac_units units;
    uint64_t tree_clump, overflow_size, catalog_size;
    uint64_t end; /* of the units that are used */
} plan;

static mf_mac_units units_for(uint64_t size)
{
    const uint64_t blocks = size / MF_MAC_BLOCK;
    const uint64_t blocks_each = 1 + (blocks - 1) / UNIT_LIMIT;
    const uint64_t bitmap_blocks =
        mf_round_up(blocks / blocks_each, UNITS_TO_A_BITMAP_BLOCK) / UNITS_TO_A_BITMAP_BLOCK;
    mf_mac_units units = {.start = (BITMAP_BLOCK + bitmap_blocks) * MF_MAC_BLOCK,
                          .size = blocks_each * MF_MAC_BLOCK};
    units.count = (uint32_t)((size - units.start - MF_HFS_COPY_FROM_END) / units.size);
    return units;
}

static bool has_forks(const mf_record *record)
{
    return !record->is_directory;
}

/* The trees get room to grow in, unless the files need it. */
static plan plan_for(const builder *self, uint64_t size)
{
    plan made = {.units = units_for(size)};
    const uint32_t unit = (uint32_t)made.units.size;
    uint64_t forks_size = 0;
    for (size_t i = 0; i < self->records->count; i++)
        for (size_t fork = 0; fork < MF_FORK_COUNT && has_forks(self->records->items[i]); fork++)
            forks_size += mf_round_up(mf_source_size(self->records->items[i]->forks[fork]), unit);
    made.tree_clump = (uint64_t)(made.units.count / TREE_SHARE) * unit;
    for (uint64_t least = made.tree_clump;; least /= 2) {
        made.overflow_size = mf_hfs_tree_size(&self->overflow, unit, least);
        made.catalog_size = mf_hfs_tree_size(&self->catalog.tree, unit, least);
        made.end = made.units.start + made.overflow_size + made.catalog_size + forks_size;
        if (least == 0 || made.end + MF_HFS_COPY_FROM_END <= size)
            return made;
    }
}

static uint64_t needs(const void *subject, uint64_t size)
{
    const builder *self = subject;
    if (size % MF_MAC_BLOCK || size < self->smallest ||
        size > usual_sizes[MF_COUNT(usual_sizes) - 2])
        return UINT64_MAX;
    return plan_for(self, size).end + MF_HFS_COPY_FROM_END;
}

/* States that `size` bytes from `offset` are a fork's only extent. Returns the offset after them.
 */
static uint64_t allot(const mf_mac_units *units, uint64_t offset, uint64_t size, uint8_t *allotted,
                      uint8_t *extent)
{
    size = mf_round_up(size, (uint32_t)units->size);
    mf_put_be(allotted, 4, size);
    mf_put_be(extent, 2, size ? (offset - units->start) / units->size : 0);
    mf_put_be(extent + 2, 2, size / units->size);
    return offset + size;
}

static void put_units(builder *self, const plan *made, mf_image *image)
{
    uint8_t *overflow = self->master + MF_HFS_OVERFLOW_AT;
    uint8_t *catalog = self->master + MF_HFS_CATALOG_AT;
    uint64_t offset = made->units.start;
    mf_hfs_tree_put(&self->overflow, image, offset, made->overflow_size);
    offset = allot(&made->units, offset, made->overflow_size, overflow, overflow + 4);
    mf_hfs_tree_put(&self->catalog.tree, image, offset, made->catalog_size);
    offset = allot(&made->units, offset, made->catalog_size, catalog, catalog + 4);

    for (size_t i = 0; i < self->records->count; i++) {
        const mf_record *record = self->records->items[i];
        uint8_t *data = self->catalog.data[i];
        for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE && has_forks(record); fork++) {
            const uint64_t size = mf_source_size(record->forks[fork]);
            uint8_t *length = data + mf_hfs_length_at(fork);
            mf_put_be(length, 4, size);
            mf_image_put(image, offset, record->forks[fork], 0, size);
            offset = allot(&made->units, offset, size, length + 4, data + mf_hfs_extents_at(fork));
        }
    }
}

static void state_units(const plan *made, uint8_t *master, uint8_t *bitmap)
{
    const mf_mac_units *units = &made->units;
    const uint64_t used = (made->end - units->start) / units->size;
    mf_set_first_bits(bitmap, used);
    mf_put_be(master + MF_HFS_BITMAP_BLOCK_AT, 2, BITMAP_BLOCK);
    mf_put_be(master + MF_HFS_NEXT_UNIT_AT, 2, used % units->count);
    mf_put_be(master + MF_MASTER_UNIT_COUNT_AT, 2, units->count);
    mf_put_be(master + MF_MASTER_UNIT_SIZE_AT, 4, units->size);
    mf_put_be(master + MF_MASTER_CLUMP_AT, 4, UNITS_TO_A_CLUMP * units->size);
    mf_put_be(master + MF_MASTER_UNITS_BLOCK_AT, 2, units->start / MF_MAC_BLOCK);
    mf_put_be(master + MF_MASTER_FREE_UNITS_AT, 2, units->count - used);
    mf_put_be(master + MF_HFS_TREE_CLUMPS_AT, 4, made->tree_clump);
    mf_put_be(master + MF_HFS_TREE_CLUMPS_AT + 4, 4, made->tree_clump);
}

static void start_master(mf_job *job, const mf_volume *wanted, uint8_t *master)
{
    mf_put_be(master, 2, MF_HFS_SIGNATURE);
    mf_put_be(master + MF_MASTER_ATTRIBUTES_AT, 2, CLEANLY_UNMOUNTED);
    mf_master_write(job, wanted, master);
    mf_mac_date_write(job, &wanted->facts, MF_MODIFIED, master + MF_HFS_MODIFIED_AT);
    mf_mac_date_write(job, &wanted->facts, MF_BACKED_UP, master + MF_HFS_BACKED_UP_AT);
}

static void put_boot_blocks(const builder *self, const mf_volume *wanted, mf_image *image)
{
    uint8_t *blocks = mf_image_bytes(image, 0, MF_MASTER_AT);
    if (blocks && !mf_boot_blocks_write(self->job, wanted, blocks))
        mf_inform(self->job, "data-disk",
                  "it is a data disk, with no boot blocks; for one that boots, give a bootable "
                  "HFS disk as the first INPUT");
    else if (!mf_be(self->master + MF_HFS_ROLES_AT, 4))
        mf_inform(self->job, "data-disk", "it is a data disk, with no blessed System Folder");
}

void mf_hfs_build(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image)
{
    /* Smaller volumes exist, and keep their size; but not every reader takes them. */
    builder self = {.job = job,
                    .records = records,
                    .overflow = {.job = job, .longest_key = MF_OVERFLOW_KEY_SIZE},
                    .smallest = job->options->volume_size ? usual_sizes[0] : 100 * KIB,
                    .master = mf_image_bytes(image, MF_MASTER_AT, MF_MAC_BLOCK)};
    if (!self.master)
        return;
    start_master(job, wanted, self.master);
    if (!mf_hfs_catalog_make(job, wanted, records, self.master, &self.catalog))
        return;
    image->size =
        mf_image_choose_size(image, wanted->size, &(mf_sizing){usual_sizes, needs, &self, "zip"});
    if (!image->size)
        return;

    const plan made = plan_for(&self, image->size);
    const size_t bitmap_at = (size_t)BITMAP_BLOCK * MF_MAC_BLOCK;
    uint8_t *bitmap = mf_image_bytes(image, bitmap_at, (size_t)made.units.start - bitmap_at);
    uint8_t *copy = mf_image_bytes(image, image->size - MF_HFS_COPY_FROM_END, MF_MAC_BLOCK);
    if (!bitmap || !copy)
        return;
    put_units(&self, &made, image);
    state_units(&made, self.master, bitmap);
    memcpy(copy, self.master, MF_MAC_BLOCK);
    put_boot_blocks(&self, wanted, image);
}
