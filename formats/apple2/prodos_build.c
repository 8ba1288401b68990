/* Laying a ProDOS volume out: boot blocks, volume directory, bitmap, and each entry in its turn. */
#include <inttypes.h>

#include "core/base/map.h"
#include "formats/apple2/prodos.h"

enum {
    MOST_BLOCKS = UINT16_MAX
};

typedef struct folder {
    uint32_t count; /* of entries */
    uint32_t key, filled;
    uint8_t *blocks;
} folder;

typedef struct item {
    mf_prodos_file file; /* of a folder, only the record */
    folder *parent, *contents;
} item;

typedef struct builder {
    mf_job *job;
    mf_image *image;
    folder root;
    uint32_t root_blocks;
    mf_map folders; /* the latest of each path */
    MF_LIST(item) items;
    uint32_t next_block;
} builder;

static folder *add_item(builder *self, const mf_record *record);

/* Staging gives each folder an entry, but for those of names that it had to leave alone. */
static folder *folder_at(builder *self, mf_path path)
{
    folder *known =
        path.count ? mf_map_get(&self->folders, mf_path_key(self->job, path)) : &self->root;
    mf_record *implied = known ? NULL : mf_alloc(self->job, sizeof *implied);
    if (!implied)
        return known;
    *implied = (mf_record){.path = path, .is_directory = true};
    return add_item(self, implied);
}

/* Returns what is in it, if it is a folder. */
static folder *add_item(builder *self, const mf_record *record)
{
    mf_job *job = self->job;
    item next = {.file.record = record, .parent = folder_at(self, mf_path_parent(record->path))};
    if (!next.parent)
        return NULL;
    if (++next.parent->count > UINT16_MAX)
        mf_refuse(job, record, "a ProDOS folder holds at most 65535 entries");
    if (record->is_directory) {
        next.contents = mf_alloc(job, sizeof(folder));
        mf_map_put(job, &self->folders, mf_path_key(job, record->path), next.contents);
    } else {
        next.file = mf_prodos_plan_file(job, record);
    }
    MF_PUSH(job, &self->items, next);
    return next.contents;
}

static uint32_t blocks_of(const folder *directory)
{
    return mf_units_in(directory->count + 1, MF_PRODOS_ENTRIES);
}

/* A volume directory cannot grow. One of an unusual length keeps it, so that a full disk fits. */
static void size_root(builder *self, const mf_volume *wanted)
{
    uint32_t kept = 0;
    const bool has_own = mf_detail_number(self->job, &wanted->facts, MF_PRODOS_ROOT_KEY, &kept) &&
                         kept < MOST_BLOCKS &&
                         (kept > MF_PRODOS_ROOT_BLOCKS || kept >= blocks_of(&self->root));
    self->root_blocks = has_own ? kept : MF_PRODOS_ROOT_BLOCKS;
    if (blocks_of(&self->root) > self->root_blocks)
        mf_fail(self->job, MF_CANNOT_HOLD,
                "the top of a ProDOS volume holds at most %" PRIu32 " entries, not %" PRIu32
                "; put some in a folder, or pick some with --only",
                self->root_blocks * MF_PRODOS_ENTRIES - 1, self->root.count);
}

/* An image of 32M has one block more than can be numbered. */
static uint32_t total_of(uint64_t size)
{
    return (uint32_t)mf_min(size / MF_APPLE_BLOCK, MOST_BLOCKS);
}

static uint64_t needs(const void *subject, uint64_t size)
{
    const builder *self = subject;
    if (size % MF_APPLE_BLOCK || size > mf_block_offset(MOST_BLOCKS + 1))
        return UINT64_MAX;
    uint64_t blocks = MF_PRODOS_ROOT_BLOCK + self->root_blocks +
                      mf_units_in(total_of(size), MF_PRODOS_BITMAP_SPAN);
    for (size_t i = 0; i < self->items.count; i++) {
        const item *each = &self->items.items[i];
        blocks += each->contents ? blocks_of(each->contents) : each->file.blocks;
    }
    return blocks * MF_APPLE_BLOCK + (size - mf_block_offset(total_of(size)));
}

static uint8_t *take_blocks(builder *self, uint32_t count)
{
    const uint64_t offset = mf_block_offset(self->next_block);
    self->next_block += count;
    return mf_image_bytes(self->image, offset, (size_t)mf_block_offset(count));
}

/* Returns its header, or NULL. */
static uint8_t *start_directory(builder *self, folder *directory, uint32_t count)
{
    directory->key = self->next_block;
    directory->blocks = take_blocks(self, count);
    if (!directory->blocks)
        return NULL;
    for (uint32_t i = 1; i < count; i++) {
        uint8_t *block = directory->blocks + mf_block_offset(i);
        mf_put_le(block - MF_APPLE_BLOCK + MF_PRODOS_NEXT_AT, 2, directory->key + i);
        mf_put_le(block + MF_PRODOS_PREVIOUS_AT, 2, directory->key + i - 1);
    }
    uint8_t *header = directory->blocks + MF_PRODOS_ENTRIES_AT;
    mf_put_le(header + MF_PRODOS_COUNT_AT, 2, directory->count);
    return header;
}

static void store_item(builder *self, const item *next)
{
    folder *parent = next->parent;
    const uint32_t block = ++parent->filled / MF_PRODOS_ENTRIES;
    const uint32_t slot = parent->filled % MF_PRODOS_ENTRIES;
    uint8_t *entry = parent->blocks + mf_block_offset(block) + mf_prodos_slot_at(slot);
    uint8_t *header = NULL;
    mf_prodos_place place;
    if (next->contents) {
        const uint32_t count = blocks_of(next->contents);
        place =
            (mf_prodos_place){MF_PRODOS_FOLDER, self->next_block, count, count * MF_APPLE_BLOCK};
        header = start_directory(self, next->contents, count);
    } else {
        place = mf_prodos_store_file(self->image, &next->file, self->next_block);
        self->next_block += place.blocks;
    }
    mf_prodos_encode_entry(self->job, next->file.record, place, parent->key, entry);
    if (header)
        mf_prodos_encode_folder(entry, parent->key + block, slot, header);
}

static void store_volume(builder *self, const mf_volume *wanted, uint32_t total)
{
    self->next_block = MF_PRODOS_ROOT_BLOCK;
    uint8_t *header = start_directory(self, &self->root, self->root_blocks);
    if (!header)
        return;
    mf_prodos_encode_volume(self->job, wanted, header);
    mf_put_le(header + MF_PRODOS_BITMAP_AT, 2, self->next_block);
    mf_put_le(header + MF_PRODOS_TOTAL_AT, 2, total);
    uint8_t *bitmap = take_blocks(self, mf_units_in(total, MF_PRODOS_BITMAP_SPAN));
    for (size_t i = 0; i < self->items.count && !mf_stopped(self->job); i++)
        store_item(self, &self->items.items[i]);
    for (uint32_t block = self->next_block; bitmap && block < total; block++)
        bitmap[block / 8] |= (uint8_t)(0x80 >> block % 8);
}

/* The boot code looks in the volume directory for the system: ProDOS, or the Apple III's. */
static bool has_system(const mf_records *records)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        if (record->path.count == 1 && !record->is_directory &&
            (mf_same_letters(mf_leaf(record), "PRODOS") ||
             mf_same_letters(mf_leaf(record), "SOS.KERNEL")))
            return true;
    }
    return false;
}

void mf_prodos_build(mf_job *job, const mf_volume *wanted, const mf_records *records,
                     mf_image *image)
{
    static const uint64_t usual[] = {MF_APPLE_FLOPPY, UINT64_C(1600) * MF_APPLE_BLOCK,
                                     UINT64_C(2880) * MF_APPLE_BLOCK,
                                     (uint64_t)MOST_BLOCKS * MF_APPLE_BLOCK, 0};
    builder self = {.job = job, .image = image};
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        add_item(&self, records->items[i]);
    if (!mf_stopped(job))
        size_root(&self, wanted);
    if (!mf_stopped(job))
        image->size =
            mf_image_choose_size(image, wanted->size, &(mf_sizing){usual, needs, &self, "hfs"});
    if (mf_stopped(job))
        return;
    const mf_bytes boot = mf_detail_bytes(job, &wanted->facts, MF_APPLE_BOOT_KEY);
    mf_image_put(image, 0, mf_source_of_bytes(job, boot), 0, MF_APPLE_BOOT_SIZE);
    store_volume(&self, wanted, total_of(image->size));
    if (!boot.size || !has_system(records))
        mf_note_data_disk(job, boot.size ? "file PRODOS at its top" : "boot blocks");
}
