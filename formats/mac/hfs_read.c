/* Reading an HFS volume. A child can come before its folder in the catalog, so all items are
 * collected first, and then listed from the root down. */
#include <inttypes.h>

#include "formats/mac/hfs_forks.h"
#include "formats/mac/hfs_item.h"
#include "formats/mac/hfs_tree.h"

typedef struct item {
    uint32_t parent, id;
    uint32_t place; /* in the catalog */
    bool is_listed, is_climbed;
    uint8_t name_size;
    uint8_t name[MF_HFS_LONGEST_NAME];
    uint8_t data[MF_HFS_FILE_SIZE];
} item;

typedef MF_LIST(item *) items;

/* A folder that is being listed. */
typedef struct level {
    uint32_t id;
    size_t next; /* among the children */
    mf_path path;
} level;

typedef struct reader {
    mf_job *job;
    mf_job scratch; /* holds the lists below */
    mf_hfs_forks forks;
    mf_volume *volume;
    mf_records *records;
    items children; /* sorted by parent */
    items folders;  /* and their threads, sorted by ID */
    MF_LIST(level) levels;
    uint32_t item_count;
} reader;

static bool take_record(void *user, mf_bytes key, mf_bytes data)
{
    reader *self = user;
    const uint8_t kind = data.size ? data.data[0] : 0;
    const bool is_thread = kind == MF_HFS_FOLDER_THREAD;
    const size_t size = kind == MF_HFS_FILE ? MF_HFS_FILE_SIZE : MF_HFS_FOLDER_SIZE;
    if (kind == MF_HFS_FILE_THREAD)
        return true;
    if (key.size < MF_HFS_KEY_NAME_AT ||
        (!is_thread && ((kind != MF_HFS_FILE && kind != MF_HFS_FOLDER) || data.size < size)))
        return false;

    mf_cursor in = mf_cursor_over(is_thread ? data : key);
    mf_take(&in, is_thread ? MF_HFS_THREAD_PARENT_AT : MF_HFS_KEY_PARENT_AT);
    const uint32_t parent = mf_take_be(&in, 4);
    const mf_bytes name = mf_take(&in, mf_take_be(&in, 1));
    if (in.overrun || name.size > MF_HFS_LONGEST_NAME)
        return is_thread; /* which nothing needs while its folder is there */
    item *found = mf_alloc(&self->scratch, sizeof *found);
    if (!found)
        return true;
    *found = (item){.parent = parent, .place = self->item_count++, .name_size = (uint8_t)name.size};
    memcpy(found->name, name.data, name.size);
    memcpy(found->data, data.data, is_thread ? 1 : size);
    found->id = mf_be(is_thread             ? key.data + MF_HFS_KEY_PARENT_AT
                      : kind == MF_HFS_FILE ? data.data + MF_HFS_FILE_ID_AT
                                            : data.data + MF_HFS_FOLDER_ID_AT,
                      4);

    if (kind != MF_HFS_FILE)
        MF_PUSH(&self->scratch, &self->folders, found);
    if (kind == MF_HFS_FOLDER && parent == MF_HFS_ROOT_PARENT && found->id == MF_HFS_ROOT)
        mf_hfs_root_read(self->job, found->data, &self->volume->facts);
    else if (!is_thread && mf_allows_entries(self->job, self->children.count + 1))
        MF_PUSH(&self->scratch, &self->children, found);
    return true;
}

static uint64_t parent_key(const item *self)
{
    return (uint64_t)self->parent << 32 | self->place;
}

/* A folder comes before its thread. */
static uint64_t id_key(const item *self)
{
    return (uint64_t)self->id << 32 | (uint64_t)(self->data[0] != MF_HFS_FOLDER) << 31 |
           self->place;
}

static int by_parent(const void *a, const void *b)
{
    const uint64_t first = parent_key(*(item *const *)a);
    const uint64_t second = parent_key(*(item *const *)b);
    return (first > second) - (first < second);
}

static int by_id(const void *a, const void *b)
{
    const uint64_t first = id_key(*(item *const *)a);
    const uint64_t second = id_key(*(item *const *)b);
    return (first > second) - (first < second);
}

/* The index of the first item whose key has this ID; or the count, if there is none. */
static size_t find(const items *sorted, uint64_t (*key_of)(const item *), uint32_t id)
{
    size_t low = 0;
    for (size_t high = sorted->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (key_of(sorted->items[middle]) >> 32 < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low < sorted->count && key_of(sorted->items[low]) >> 32 == id ? low : sorted->count;
}

/* Where a folder's own record is lost, its thread still tells its name and its place. */
static void stand_in_for_lost_folders(reader *self)
{
    for (size_t i = 0; i < self->folders.count; i++) {
        item *folder = self->folders.items[i];
        if (folder->data[0] == MF_HFS_FOLDER_THREAD && folder->id != MF_HFS_ROOT &&
            (i == 0 || self->folders.items[i - 1]->id != folder->id))
            MF_PUSH(&self->scratch, &self->children, folder);
    }
}

static void enter(reader *self, uint32_t id, mf_path path)
{
    mf_job *job = self->job;
    for (size_t i = 0; i < MF_HFS_ROLE_COUNT; i++)
        if (id && mf_be(self->forks.master + mf_hfs_roles[i].at, 4) == id)
            mf_extra_put(job, &self->volume->facts, mf_hfs_roles[i].key,
                         mf_hfs_spell_folder(job, path));
    const size_t first = find(&self->children, parent_key, id);
    if (first < self->children.count && self->children.items[first]->is_listed)
        mf_fail(job, MF_DAMAGED, "its ID, %" PRIu32 ", is that of a folder listed already", id);
    else
        MF_PUSH(&self->scratch, &self->levels, ((level){id, first, path}));
}

static void list_item(reader *self, item *child, mf_path folder)
{
    mf_job *job = self->job;
    mf_record *record = mf_record_new(job);
    child->is_listed = true;
    if (!record || !MF_PUSH(job, self->records, record))
        return;
    record->serial = child->id;
    record->is_directory = child->data[0] != MF_HFS_FILE;
    mf_hfs_item_read(job, child->data, record);
    const mf_bytes name = {child->name, child->name_size};
    mf_set_name(job, record, &mf_mac_names, mf_hfs_item_charset(job, record, name), name);
    mf_place_in(job, record, folder);
    if (child->data[0] == MF_HFS_FOLDER_THREAD)
        mf_fail(job, MF_DAMAGED, "its dates and Finder information are missing from the catalog");
    if (record->is_directory)
        enter(self, child->id, record->path);
    else
        mf_hfs_set_forks(&self->forks, child->data, record);
    mf_end_entry(job);
}

static void list_folder(reader *self, uint32_t id, mf_path path)
{
    enter(self, id, path);
    while (self->levels.count && !mf_stopped(self->job)) {
        level *last = &self->levels.items[self->levels.count - 1];
        if (last->next < self->children.count &&
            self->children.items[last->next]->parent == last->id)
            list_item(self, self->children.items[last->next++], last->path);
        else
            self->levels.count--;
    }
}

/* The ID of the highest folder above an item: it is missing, or lies inside itself. */
static uint32_t highest_above(const reader *self, const item *child)
{
    for (;;) {
        const size_t at = find(&self->folders, id_key, child->parent);
        item *folder = at < self->folders.count ? self->folders.items[at] : NULL;
        if (!folder || folder->is_climbed || folder->data[0] != MF_HFS_FOLDER)
            return child->parent;
        folder->is_climbed = true;
        child = folder;
    }
}

static void list_orphans(reader *self)
{
    mf_job *job = self->job;
    for (size_t i = 0; i < self->children.count && !mf_stopped(job); i++) {
        const item *child = self->children.items[i];
        for (bool climbs = true; !child->is_listed && !mf_stopped(job); climbs = false) {
            const uint32_t id = climbs ? highest_above(self, child) : child->parent;
            const char *name = mf_print(job, "Lost folder %" PRIu32, id);
            mf_fail(job, MF_DAMAGED,
                    "the catalog has no way from the root to folder %" PRIu32
                    "; its contents are in '%s'",
                    id, name);
            list_folder(self, id, mf_path_append(job, (mf_path){0}, name));
            mf_job_report_stop(job, &self->scratch);
        }
    }
}

/* Either the catalog's count or the master block's may be stale, but both tell of a loss. */
static void check_count(const reader *self)
{
    const uint64_t stated = (uint64_t)mf_be(self->forks.master + MF_HFS_FILE_COUNT_AT, 4) +
                            mf_be(self->forks.master + MF_HFS_FOLDER_COUNT_AT, 4);
    if (self->children.count < stated)
        mf_fail(self->job, MF_DAMAGED,
                "the catalog gives %zu of the %" PRIu64
                " files and folders that the master block at offset %d counts",
                self->children.count, stated, MF_MASTER_AT);
}

void mf_hfs_read(mf_job *job, mf_disk *disk, const uint8_t master[MF_MAC_BLOCK], mf_volume *volume,
                 mf_records *records)
{
    reader self = {.job = job,
                   .forks = {.job = job, .disk = disk, .master = master},
                   .volume = volume,
                   .records = records};
    mf_job_branch(&self.scratch, job);
    mf_master_read(job, disk, master, volume);
    mf_mac_date_read(job, &volume->facts, MF_MODIFIED, master + MF_HFS_MODIFIED_AT);
    mf_mac_date_read(job, &volume->facts, MF_BACKED_UP, master + MF_HFS_BACKED_UP_AT);
    mf_hfs_tree_file(&self.forks, MF_HFS_OVERFLOW_ID);

    const bool is_whole = mf_hfs_tree_walk(job, mf_hfs_tree_file(&self.forks, MF_HFS_CATALOG_ID),
                                           "catalog", take_record, &self);
    mf_job_report_stop(job, &self.scratch);
    mf_sort(self.folders.items, self.folders.count, sizeof(item *), by_id);
    if (!is_whole) {
        check_count(&self);
        stand_in_for_lost_folders(&self);
    }
    mf_sort(self.children.items, self.children.count, sizeof(item *), by_parent);
    MF_RESERVE(job, records, self.children.count + 1);
    list_folder(&self, MF_HFS_ROOT, (mf_path){0});
    list_orphans(&self);
    mf_job_report_stop(job, &self.scratch);
    mf_job_free(&self.scratch);
}
