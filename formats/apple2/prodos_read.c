#include <inttypes.h>

#include "formats/apple2/prodos.h"

/* A directory that is being listed. */
typedef struct listing {
    mf_record *record; /* NULL for the volume's */
    uint32_t slot;     /* the next to look at */
    uint32_t stated, found;
    uint8_t block[MF_APPLE_BLOCK];
} listing;

typedef struct reader {
    mf_job *job;
    mf_disk *disk;
    mf_records *records;
    mf_claims claims;
    mf_units listed;       /* blocks of directories */
    MF_LIST(listing) open; /* each is inside the one before */
    uint32_t root_blocks;
    mf_extents extents; /* of the fork that is being read */
    uint64_t left;      /* of its size */
} reader;

/* Functions that return text give what is wrong, or NULL. */
static const char *read_block(reader *self, uint32_t number, uint32_t weight, uint8_t *block,
                              const char *what)
{
    if (number == 0)
        return mf_print(self->job, "%s is said to be block 0, which is for boot code", what);
    if (!mf_claim(&self->claims, (uint16_t)number, weight))
        return MF_TOO_MUCH_SHARING;
    return mf_read_structure(self->job, self->disk, mf_block_offset(number), block, MF_APPLE_BLOCK,
                             what);
}

static void add_extent(reader *self, uint64_t offset, uint64_t size)
{
    mf_extents_add(self->job, &self->extents, offset, size);
    self->left -= mf_min(self->left, size);
}

/* Adds a block of data, or all that an index leads to. */
static const char *add_blocks(reader *self, uint32_t number, uint32_t storage)
{
    if (storage == MF_PRODOS_SEEDLING) {
        if (!mf_claim(&self->claims, (uint16_t)number, 1))
            return MF_TOO_MUCH_SHARING;
        add_extent(self, mf_block_offset(number), MF_APPLE_BLOCK);
        return NULL;
    }
    uint8_t index[MF_APPLE_BLOCK] = {0};
    const char *fault = read_block(self, number, 1, index, "its index");
    const uint32_t span = storage == MF_PRODOS_TREE ? MF_PRODOS_INDEX_SIZE : 1;
    for (size_t i = 0; i < MF_PRODOS_INDEX_SIZE && self->left && !fault; i++) {
        const uint32_t next = index[i] | (uint32_t)index[MF_PRODOS_INDEX_SIZE + i] << 8;
        if (next)
            fault = add_blocks(self, next, storage - 1);
        else
            add_extent(self, MF_HOLE, mf_block_offset(span));
    }
    return fault;
}

static const char *find_extents(reader *self, mf_prodos_place place)
{
    if (place.storage < MF_PRODOS_SEEDLING || place.storage > MF_PRODOS_TREE)
        return mf_print(self->job, "its storage type, $%" PRIX32 ", is not that of a file",
                        place.storage);
    if (place.key == 0)
        return place.size ? "it has a size, but no key block" : NULL;
    const char *fault = add_blocks(self, place.key, place.storage);
    /* A size can be set beyond what the storage type reaches. */
    if (!fault)
        add_extent(self, MF_HOLE, self->left);
    return fault;
}

static void read_fork(reader *self, mf_record *record, mf_fork fork, mf_prodos_place place)
{
    if (!mf_charge(self->job, place.size))
        return;
    self->extents.count = 0;
    self->left = place.size;
    const char *fault = find_extents(self, place);
    mf_disk_set_fork(self->job, self->disk, record, fork, &self->extents, place.size - self->left);
    if (fault)
        mf_fail_entry(self->job, record, fault);
}

static void read_forks(reader *self, mf_record *record, uint32_t key)
{
    uint8_t block[MF_APPLE_BLOCK] = {0};
    mf_prodos_place places[MF_FORK_COUNT];
    const char *fault = read_block(self, key, 1, block, "its key block");
    if (fault) {
        mf_fail_entry(self->job, record, fault);
        return;
    }
    mf_prodos_decode_forks(block, record, places);
    read_fork(self, record, MF_DATA, places[MF_DATA]);
    read_fork(self, record, MF_RESOURCE, places[MF_RESOURCE]);
}

static void read_pascal_area(reader *self, mf_record *record, mf_prodos_place place)
{
    mf_warn(self->job, "pascal-area",
            "it is a Pascal area; the volumes in it are not opened, and its %" PRIu32
            " blocks are its data",
            place.blocks);
    mf_disk_set_data(self->job, self->disk, record, mf_block_offset(place.key),
                     mf_block_offset(place.blocks), MF_APPLE_BLOCK);
}

static const char *turn_to(reader *self, listing *directory, uint32_t number)
{
    const char *what = directory->record ? "its directory" : "the volume directory";
    if (number && !mf_units_add(&self->listed, (uint16_t)number))
        return mf_print(self->job, "%s loops back to block %" PRIu32 ", at offset %" PRIu64, what,
                        number, mf_block_offset(number));
    self->root_blocks += !directory->record;
    directory->slot = 0;
    return read_block(self, number, 0, directory->block, what);
}

/* False if it cannot be listed, which is reported. */
static bool open_directory(reader *self, mf_record *record, uint32_t key)
{
    listing directory = {.record = record};
    const uint8_t *header = directory.block + MF_PRODOS_ENTRIES_AT;
    const char *fault = turn_to(self, &directory, key);
    if (!fault && record && mf_prodos_storage_of(header) != MF_PRODOS_FOLDER_HEADER)
        fault = mf_print(self->job, "there is no folder's header at offset %" PRIu64,
                         mf_block_offset(key));
    if (fault) {
        mf_fail_entry(self->job, record, fault);
        return false;
    }
    directory.slot = 1;
    directory.stated = mf_le(header + MF_PRODOS_COUNT_AT, 2);
    return MF_PUSH(self->job, &self->open, directory);
}

static void read_entry(reader *self, const uint8_t *entry, const mf_record *parent)
{
    mf_job *job = self->job;
    mf_record *record = mf_record_new(job);
    if (!record || !MF_PUSH(job, self->records, record))
        return;
    const uint64_t repeats = self->claims.repeats;
    const mf_prodos_place place =
        mf_prodos_decode_entry(job, entry, parent ? parent->path : (mf_path){0}, record);
    if (place.storage == MF_PRODOS_FOLDER)
        open_directory(self, record, place.key);
    else if (place.storage == MF_PRODOS_FORKED)
        read_forks(self, record, place.key);
    else if (place.storage == MF_PRODOS_PASCAL_AREA)
        read_pascal_area(self, record, place);
    else
        read_fork(self, record, MF_DATA, place);
    mf_warn_of_sharing(job, &self->claims, repeats);
    mf_end_entry(job);
}

/* Goes on to a directory's next block. False if there is none. */
static bool goes_on(reader *self, listing *directory)
{
    const uint32_t next = mf_le(directory->block + MF_PRODOS_NEXT_AT, 2);
    const char *fault = next ? turn_to(self, directory, next) : NULL;
    if (fault)
        mf_fail_entry(self->job, directory->record, fault);
    else if (!next && directory->found != directory->stated)
        MF_ABOUT_ENTRY (self->job, directory->record)
            mf_warn(self->job, "entry-count",
                    "the directory's header counts %" PRIu32 " entries, but it has %" PRIu32,
                    directory->stated, directory->found);
    return next && !fault;
}

/* Each folder is followed by what is in it. */
static void read_directories(reader *self)
{
    while (self->open.count && !mf_stopped(self->job)) {
        listing *directory = &self->open.items[self->open.count - 1];
        if (directory->slot == MF_PRODOS_ENTRIES && !goes_on(self, directory)) {
            self->open.count--;
            continue;
        }
        const uint8_t *entry = directory->block + mf_prodos_slot_at(directory->slot++);
        if (mf_prodos_storage_of(entry) != MF_PRODOS_FREE) {
            directory->found++;
            read_entry(self, entry, directory->record);
        }
    }
}

/* No file depends on the bitmap, so what is missing of it only counts as full. */
static uint32_t count_free(reader *self, uint32_t first, uint32_t total)
{
    uint32_t count = 0;
    for (uint32_t start = 0; start < total; start += MF_PRODOS_BITMAP_SPAN) {
        uint8_t bits[MF_APPLE_BLOCK] = {0};
        read_block(self, first++, 0, bits, "the bitmap");
        for (uint32_t i = 0; i < MF_PRODOS_BITMAP_SPAN && start + i < total; i++)
            count += bits[i / 8] >> (7 - i % 8) & 1;
    }
    return count;
}

void mf_prodos_read(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    reader self = {.job = job, .disk = disk, .records = records};
    if (!open_directory(&self, NULL, MF_PRODOS_ROOT_BLOCK))
        return;
    const uint8_t *header = self.open.items[0].block + MF_PRODOS_ENTRIES_AT;
    mf_prodos_decode_volume(job, header, volume);
    volume->free = mf_block_offset(count_free(&self, mf_le(header + MF_PRODOS_BITMAP_AT, 2),
                                              mf_le(header + MF_PRODOS_TOTAL_AT, 2)));
    read_directories(&self);
    /* Only the Apple III boots from block 1, and some formatters leave it free for files. */
    mf_keep_boot_code(job, disk, volume,
                      mf_units_have(&self.claims.units, 1) ? MF_APPLE_BLOCK : MF_APPLE_BOOT_SIZE);
    if (self.root_blocks != MF_PRODOS_ROOT_BLOCKS)
        mf_layout_put_number(job, &volume->facts, MF_PRODOS_ROOT_KEY, self.root_blocks);
}
