/* The Macintosh File System of 1984: one flat directory, and a map that chains each fork's units.
 */
#include <inttypes.h>

#include "formats/mac/master_block.h"

enum {
    SIGNATURE = 0xD2D7,
    BACKED_UP_AT = 6,
    DIRECTORY_BLOCK_AT = 14,
    DIRECTORY_BLOCKS_AT = 16,
    MAP_AT = 64,

    /* The map has twelve bits for each unit: 0 if it is free, 1 if it is last, or else the next. */
    FIRST_UNIT = 2,
    MOST_UNITS = 0xFFF - FIRST_UNIT,

    ENTRY_VERSION_AT = 1,
    ENTRY_FINDER_AT = 2,
    ENTRY_FORKS_AT = 22,
    ENTRY_FORK_SIZE = 10, /* the first unit, the length and the space that is allotted */
    ENTRY_CREATED_AT = 42,
    ENTRY_MODIFIED_AT = 46,
    ENTRY_NAME_AT = 50,
    IS_USED = 0x80,
    IS_LOCKED = 0x01
};

typedef enum use {
    UNSEEN,
    SLACK, /* allotted to a fork, but past its end */
    CONTENT
} use;

typedef struct reader {
    mf_job *job;
    mf_disk *disk;
    mf_mac_units units;
    mf_extents extents;
    uint8_t map[MOST_UNITS * 3 / 2 + 2];
    uint8_t uses[MOST_UNITS];
} reader;

static uint32_t map_entry(const reader *self, uint32_t index)
{
    const uint32_t word = mf_be(self->map + index * 3 / 2, 2);
    return index % 2 ? word & 0xFFF : word >> 4;
}

/* A unit is content only once, which ends loops and keeps the work in proportion to the map. */
static void read_fork(reader *self, mf_record *record, mf_fork fork, const uint8_t *fields)
{
    const uint64_t size = mf_be(fields + 2, 4);
    uint32_t index = mf_be(fields, 2) - FIRST_UNIT;
    self->extents.count = 0;
    for (uint64_t found = 0; index < self->units.count; found += self->units.size) {
        const use wanted = found < size ? CONTENT : SLACK;
        if (self->uses[index] >= wanted) {
            if (wanted == CONTENT)
                mf_fail(self->job, MF_DAMAGED,
                        "its chain leads to allocation block %" PRIu32 ", which is in use already",
                        index + FIRST_UNIT);
            break;
        }
        self->uses[index] = (uint8_t)wanted;
        mf_extents_add(self->job, &self->extents, mf_mac_unit_offset(&self->units, index),
                       self->units.size);
        index = map_entry(self, index) - FIRST_UNIT;
    }
    mf_disk_set_fork(self->job, self->disk, record, fork, &self->extents, size);
    if (fork == MF_RESOURCE && size == 0)
        record->forks[fork] = NULL;
}

static void read_entry(reader *self, const uint8_t *entry, mf_bytes name, mf_records *records)
{
    mf_job *job = self->job;
    mf_record *record = mf_record_new(job);
    if (!record || !MF_PUSH(job, records, record))
        return;
    mf_set_name(job, record, &mf_mac_names, NULL, name);
    mf_finder_read_required(record, (mf_bytes){entry + ENTRY_FINDER_AT, MF_FINDER_BASIC_SIZE});
    if (entry[0] & IS_LOCKED)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    if (entry[ENTRY_VERSION_AT])
        mf_extra_put(job, record, "version", (mf_bytes){entry + ENTRY_VERSION_AT, 1});
    mf_mac_date_read(job, record, MF_CREATED, entry + ENTRY_CREATED_AT);
    mf_mac_date_read(job, record, MF_MODIFIED, entry + ENTRY_MODIFIED_AT);
    read_fork(self, record, MF_DATA, entry + ENTRY_FORKS_AT);
    read_fork(self, record, MF_RESOURCE, entry + ENTRY_FORKS_AT + ENTRY_FORK_SIZE);
    mf_end_entry(job);
}

/* False if the image has ended. */
static bool read_directory_block(reader *self, uint64_t offset, mf_records *records)
{
    uint8_t block[MF_MAC_BLOCK];
    if (!mf_source_has(self->job, self->disk->sectors, offset, sizeof block, "the directory") ||
        !mf_source_read(self->job, self->disk->sectors, offset, block, sizeof block))
        return false;
    mf_cursor in = mf_cursor_over((mf_bytes){block, sizeof block});
    while (in.left > ENTRY_NAME_AT && *in.at & IS_USED) {
        const mf_bytes entry = mf_take(&in, ENTRY_NAME_AT);
        const mf_bytes name = mf_take(&in, mf_take_be(&in, 1));
        if (in.overrun)
            mf_fail(self->job, MF_DAMAGED,
                    "the directory entry at offset %" PRIu64 " runs past the end of its block",
                    offset + (uint64_t)(entry.data - block));
        else
            read_entry(self, entry.data, name, records);
        mf_take_up_to(&in, in.left % 2);
    }
    return true;
}

/* The count alone may be stale. With space that is in use but is no file's, files are lost. */
static void check_count(const reader *self, size_t stated, size_t found)
{
    for (uint32_t i = 0; i < self->units.count && found < stated; i++)
        if (map_entry(self, i) && self->uses[i] == UNSEEN) {
            mf_fail(self->job, MF_DAMAGED,
                    "the directory has %zu files, but the master block at offset %d counts %zu",
                    found, MF_MASTER_AT, stated);
            return;
        }
}

static void read_volume(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    uint8_t master[MF_MAC_BLOCK];
    if (!mf_source_read(job, disk->sectors, MF_MASTER_AT, master, sizeof master))
        return;
    mf_master_read(job, disk, master, volume);
    mf_mac_date_read(job, &volume->facts, MF_BACKED_UP, master + BACKED_UP_AT);

    reader self = {.job = job, .disk = disk, .units = mf_mac_units_of(master)};
    self.units.count = (uint32_t)mf_min(self.units.count, MOST_UNITS);
    mf_source_read(job, disk->sectors, MF_MASTER_AT + MAP_AT, self.map,
                   (self.units.count * 3 + 1) / 2);
    const uint64_t first = mf_be(master + DIRECTORY_BLOCK_AT, 2);
    const uint64_t count = mf_be(master + DIRECTORY_BLOCKS_AT, 2);
    mf_disk_own(job, disk, first * MF_MAC_BLOCK, count * MF_MAC_BLOCK);
    for (uint64_t i = 0; i < count && !mf_stopped(job); i++)
        if (!read_directory_block(&self, (first + i) * MF_MAC_BLOCK, records))
            return;
    check_count(&self, mf_be(master + MF_MASTER_ROOT_FILES_AT, 2), records->count);
}

static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    uint8_t master[MF_MAC_BLOCK];
    if (mf_source_peek(job, disk->sectors, MF_MASTER_AT, master, sizeof master) == sizeof master &&
        mf_is_master_block(master, SIGNATURE))
        *verdict = (mf_verdict){.confidence = 90, .basis = "its master directory block"};
}

static const mf_file_system file_system = {
    .medium = &mf_medium_blocks, .probe = probe, .read = read_volume};

static const mf_hooks hooks = {.file_system = &file_system};

const mf_format mf_format_mfs = {
    .size = sizeof(mf_format),
    .id = "mfs",
    .title = "MFS",
    .shape = MF_ARCHIVE,
    .platform = MF_MAC,
    .flags = MF_DISK | MF_KEPT_WHOLE | MF_HOLDS_RESOURCE,
    .names = &mf_mac_names,
    .read = mf_read_disk,
    .hooks = &hooks,
};
