/* Walking the directories of an ADFS disc. */
#include <inttypes.h>

#include "core/base/map.h"
#include "formats/acorn/adfs.h"
#include "formats/acorn/disc_title.h"

typedef struct walker {
    mf_job *job;
    mf_disk *disk;
    const mf_adfs_map *map;
    mf_volume *volume;
    mf_records *records;
    mf_extents extents; /* of the last object that was located */
    mf_map visited;     /* directories, by their offsets */
    size_t broken;
} walker;

static const char *const faults[] = {
    [MF_ADFS_WRONG_CHECK] = "has a wrong check byte, so its entries may be wrong",
    [MF_ADFS_HALF_WRITTEN] = "is broken: its two ends differ, so its entries may be wrong",
    [MF_ADFS_NO_DIRECTORY] = "is broken: it lacks the marks of a directory"};

static bool complain(walker *self, uint64_t offset, const char *fault)
{
    self->broken++;
    return mf_fail(self->job, MF_DAMAGED, "the directory at offset %" PRIu64 " %s", offset, fault);
}

/* The size that an entry states is trusted only for a big directory. */
static bool load(walker *self, const mf_adfs_entry *entry, mf_sink *out, uint64_t *offset)
{
    mf_job *job = self->job;
    const mf_adfs_directory_kind kind = self->map->directories;
    const uint64_t size = kind == MF_ADFS_BIG ? mf_min(entry->size, MF_ADFS_LARGEST_DIRECTORY)
                                              : mf_adfs_directory_size(kind, 0, 0);
    mf_adfs_locate(job, self->map, entry->address, size, &self->extents);
    if (self->extents.count == 0)
        return mf_fail(job, MF_DAMAGED, "the map has no directory at the address %06" PRIX32,
                       entry->address);
    *offset = self->extents.items[0].offset;
    if (!mf_map_add(job, &self->visited, mf_print(job, "%" PRIu64, *offset)))
        return complain(self, *offset, "has been met before: the directories form a loop");
    for (size_t i = 0; i < self->extents.count; i++)
        mf_disk_own(job, self->disk, self->extents.items[i].offset, self->extents.items[i].size);

    mf_job quiet;
    mf_job_branch(&quiet, job);
    mf_source *content = mf_source_of_extents(&quiet, self->disk->sectors, &self->extents, size);
    uint8_t block[MF_ADFS_LARGE_SECTOR];
    for (size_t got = 1; content && got && !out->closed;) {
        got = mf_source_peek(&quiet, content, out->size, block, sizeof block);
        mf_sink_write(out, block, got);
    }
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
    return mf_charge(job, out->size) &&
           (out->size == size || complain(self, *offset, "is cut short: the image ends too soon"));
}

/* Only 8-bit machines show a directory's title. */
static void keep_title(const walker *self, mf_record *record, mf_bytes title, mf_bytes name)
{
    if (title.size == 0 || mf_bytes_equal(title, name))
        return;
    if (self->map->directories == MF_ADFS_OLD)
        mf_extra_put(self->job, record, MF_ADFS_TITLE_KEY, title);
    else
        mf_layout_put(self->job, record, MF_ADFS_TITLE_KEY, title.data, title.size);
}

/* A disc with an old map goes by the title of its root, and one with a new map by its own name. */
static void name_volume(const walker *self, mf_bytes title)
{
    const mf_adfs_map *map = self->map;
    const char *charset = map->directories == MF_ADFS_OLD ? MF_ASCII : MF_RISC_OS;
    mf_bytes name = mf_acorn_title((mf_bytes){map->label.name, sizeof map->label.name});
    /* A file server keeps numbers there. */
    if (!map->zones.count && (name.size < 2 || !mf_is_acorn_name(name) || !mf_is_ascii(name)))
        name.size = 0;
    if (mf_bytes_equal(title, mf_bytes_of("$")))
        title.size = 0;
    const bool goes_by_title = !map->zones.count && title.size;
    mf_set_disc_title(self->job, self->volume, charset, goes_by_title ? title : name);
    if (goes_by_title && name.size)
        mf_keep_guarded(self->job, &self->volume->facts, MF_ADFS_MAP_NAME_KEY, name, title);
}

static void read_directory(walker *self, const mf_adfs_entry *entry, mf_record *record);

static void read_entry(walker *self, const mf_adfs_entry *entry, mf_path parent)
{
    mf_job *job = self->job;
    mf_record *record = mf_record_new(job);
    if (!record || !MF_PUSH(job, self->records, record))
        return;
    mf_adfs_set_name(job, record, entry->name.data ? entry->name : mf_bytes_of("_"));
    if (!mf_place_in(job, record, parent))
        return;
    if (!entry->name.data)
        mf_fail(job, MF_DAMAGED, "its name is missing from its directory");
    record->is_directory = entry->is_directory;
    mf_set_acorn_addresses(job, record, entry->load, entry->exec);
    mf_set_acorn_access(record, entry->access);
    if (entry->is_directory) {
        read_directory(self, entry, record);
        return;
    }
    if (mf_adfs_is_shut(entry->access))
        mf_layout_put_number(job, record, MF_ADFS_SHUT_KEY, 1);
    mf_adfs_locate(job, self->map, entry->address, entry->size, &self->extents);
    mf_disk_set_fork(job, self->disk, record, MF_DATA, &self->extents, entry->size);
    mf_charge(job, mf_source_size(record->forks[MF_DATA]));
}

/* `record` is NULL for the root. */
static void read_entries(walker *self, mf_bytes bytes, uint64_t offset, mf_bytes name,
                         mf_record *record)
{
    mf_job *job = self->job;
    mf_adfs_directory directory = {.kind = self->map->directories};
    const mf_adfs_health health = mf_adfs_parse(bytes, &directory);
    if (health == MF_ADFS_UNCHECKED)
        mf_warn(job, "wrong-checksum", "the directory at offset %" PRIu64 " has a wrong check byte",
                offset);
    else if (health != MF_ADFS_SOUND)
        complain(self, offset, faults[health]);
    if (record)
        keep_title(self, record, directory.title, name);
    else
        name_volume(self, directory.title);
    for (size_t i = 0; i < directory.count && !mf_stopped(job); i++) {
        uint8_t room[MF_ADFS_SHORT_NAME];
        const mf_adfs_entry entry = mf_adfs_entry_at(bytes, &directory, i, room);
        read_entry(self, &entry, record ? record->path : (mf_path){0});
    }
}

static void read_directory(walker *self, const mf_adfs_entry *entry, mf_record *record)
{
    mf_buffer bytes;
    uint64_t offset = 0;
    if (load(self, entry, mf_buffer_open(&bytes, self->job), &offset))
        read_entries(self, mf_buffer_bytes(&bytes), offset, entry->name, record);
    mf_buffer_free(&bytes);
}

size_t mf_adfs_read_tree(mf_job *job, mf_disk *disk, mf_adfs_map *map, mf_volume *volume,
                         mf_records *records)
{
    walker self = {.job = job, .disk = disk, .map = map, .volume = volume, .records = records};
    if (!map->zones.count)
        mf_disk_own(job, disk, 0, (uint64_t)map->root * MF_ADFS_UNIT);
    else if (!mf_adfs_index(job, disk, map))
        return 1;
    read_directory(&self, &(mf_adfs_entry){.address = map->root, .size = map->root_size}, NULL);
    mf_end_entry(job);
    return self.broken;
}
