#include "formats/mac/hfs_catalog.h"

#include "core/base/map.h"
#include "formats/mac/hfs_item.h"
#include "formats/mac/hfs_order.h"

enum {
    MOST_CHILDREN = INT16_MAX
};

typedef struct item {
    const mf_record *record;
    struct item *parent;
    const char *charset;
    mf_bytes name;
    uint32_t id;
    uint32_t child_count, last_number; /* of a folder; numbers tell its children's names apart */
    bool has_row;
} item;

/* A record of the catalog: an item's own, or its thread. */
typedef struct row {
    const char *sort_key;
    const item *item;
    bool is_thread;
} row;

typedef struct maker {
    mf_job *job; /* its memory goes once the tree is made */
    const mf_volume *volume;
    mf_hfs_order order;
    item root;
    MF_LIST(item *) items; /* one for each record, then the folders that have none */
    mf_map folders;        /* by path */
    mf_map taken;          /* sort keys */
    MF_LIST(row) rows;
} maker;

static item *add_item(maker *self, const mf_record *record)
{
    item *added = record ? mf_alloc(self->job, sizeof *added) : NULL;
    if (!added || !MF_PUSH(self->job, &self->items, added))
        return NULL;
    *added = (item){.record = record, .id = (uint32_t)(MF_HFS_FIRST_ID + self->items.count - 1)};
    return added;
}

/* A folder that has no entry is made. Its own place is found when its turn comes. */
static item *folder_at(maker *self, mf_path path)
{
    if (path.count == 0)
        return &self->root;
    const char *key = mf_path_key(self->job, path);
    item *folder = mf_map_get(&self->folders, key);
    if (!folder) {
        const mf_record implied = {.path = path, .is_directory = true};
        folder = add_item(self, mf_record_copy(self->job, &implied));
        mf_map_put(self->job, &self->folders, key, folder);
    }
    return folder;
}

static void note_folder(maker *self, item *folder)
{
    if (folder && folder->record->is_directory)
        mf_map_put(self->job, &self->folders, mf_path_key(self->job, folder->record->path), folder);
}

/* Of two folders with one path, each has the entries that follow it. */
static void find_parents(maker *self, const mf_records *records)
{
    for (size_t i = 0; i < records->count; i++)
        note_folder(self, add_item(self, records->items[i]));
    item *parent = &self->root;
    for (size_t i = 0; i < self->items.count && !mf_stopped(self->job); i++) {
        item *child = self->items.items[i];
        const mf_path path = mf_path_parent(child->record->path);
        if (!mf_same_path(path, parent->record->path))
            parent = folder_at(self, path);
        if (!parent)
            return;
        child->parent = parent;
        if (++parent->child_count > MOST_CHILDREN)
            mf_refuse(self->job, child->record,
                      "an HFS folder holds at most 32767 entries; put some in another, or use zip");
        note_folder(self, child);
    }
}

/* A folder that is no entry has the character set of the first entry in it. */
static void spell_names(maker *self)
{
    mf_job *job = self->job;
    for (size_t i = 0; i < self->items.count; i++) {
        item *each = self->items.items[i];
        if (!each->record->original && each->record->is_directory)
            continue;
        each->charset = mf_writing_charset(job, &mf_mac_names, each->record);
        each->name = mf_name_bytes(job, &mf_mac_names, each->record, MF_HFS_LONGEST_NAME);
        for (item *above = each->parent; above->parent && !above->charset; above = above->parent)
            above->charset = each->charset;
    }
    for (size_t i = 0; i < self->items.count; i++) {
        item *each = self->items.items[i];
        each->charset = each->charset ? each->charset : mf_mac_names.charset;
        if (!each->name.data)
            each->name = mf_encode(job, each->charset, mf_leaf(each->record), MF_HFS_LONGEST_NAME,
                                   mf_mac_names.filler);
    }
}

/* An empty name is never free, since that is the key of the folder's thread. */
static bool claim_name(maker *self, item *each)
{
    const uint32_t parent = each->parent ? each->parent->id : MF_HFS_ROOT_PARENT;
    const char *key = mf_hfs_sort_key(self->job, &self->order, parent, each->name);
    each->has_row = each->name.size && mf_map_add(self->job, &self->taken, key);
    if (each->has_row)
        MF_PUSH(self->job, &self->rows, ((row){key, each, false}));
    return each->has_row;
}

static void number_name(maker *self, item *each)
{
    const uint32_t number = ++each->parent->last_number + 1;
    const char *name = mf_fit_name(self->job, &mf_mac_names, each->charset, mf_leaf(each->record),
                                   MF_HFS_LONGEST_NAME, number);
    each->name =
        mf_encode(self->job, each->charset, name, MF_HFS_LONGEST_NAME, mf_mac_names.filler);
}

static void add_thread(maker *self, const item *folder)
{
    const char *key = mf_hfs_sort_key(self->job, &self->order, folder->id, (mf_bytes){0});
    MF_PUSH(self->job, &self->rows, ((row){key, folder, true}));
}

static int by_sort_key(const void *a, const void *b)
{
    return strcmp(((const row *)a)->sort_key, ((const row *)b)->sort_key);
}

/* Every name that can stay is claimed before any is numbered. */
static void make_rows(maker *self)
{
    claim_name(self, &self->root);
    add_thread(self, &self->root);
    for (size_t i = 0; i < self->items.count; i++)
        claim_name(self, self->items.items[i]);
    for (size_t i = 0; i < self->items.count; i++) {
        item *each = self->items.items[i];
        while (!each->has_row && !mf_stopped(self->job)) {
            number_name(self, each);
            claim_name(self, each);
        }
        if (each->record->is_directory)
            add_thread(self, each);
    }
    mf_sort(self->rows.items, self->rows.count, sizeof(row), by_sort_key);
}

/* A key and a thread both have the parent's ID, and then the name. Returns the size of that. */
static size_t put_place(uint8_t *at, const item *each)
{
    mf_put_be(at, 4, each->parent ? each->parent->id : MF_HFS_ROOT_PARENT);
    at[4] = (uint8_t)each->name.size;
    memcpy(at + 5, each->name.data, each->name.size);
    return 5 + each->name.size;
}

static void write_thread(mf_hfs_tree *tree, const item *folder)
{
    uint8_t key[MF_HFS_KEY_NAME_AT + 1] = {0};
    mf_put_be(key + MF_HFS_KEY_PARENT_AT, 4, folder->id);
    uint8_t *data = mf_hfs_tree_add(tree, (mf_bytes){key, sizeof key}, MF_HFS_THREAD_SIZE);
    if (!data)
        return;
    data[0] = MF_HFS_FOLDER_THREAD;
    put_place(data + MF_HFS_THREAD_PARENT_AT, folder);
}

static uint8_t *write_item(maker *self, mf_hfs_tree *tree, const item *each)
{
    const bool is_folder = each->record->is_directory;
    uint8_t key[MF_HFS_LONGEST_KEY] = {0};
    const size_t key_size = MF_HFS_KEY_PARENT_AT + put_place(key + MF_HFS_KEY_PARENT_AT, each);
    uint8_t *data = mf_hfs_tree_add(tree, (mf_bytes){key, key_size},
                                    is_folder ? MF_HFS_FOLDER_SIZE : MF_HFS_FILE_SIZE);
    if (!data)
        return NULL;
    data[0] = is_folder ? MF_HFS_FOLDER : MF_HFS_FILE;
    mf_put_be(data + (is_folder ? MF_HFS_FOLDER_ID_AT : MF_HFS_FILE_ID_AT), 4, each->id);
    if (is_folder)
        mf_put_be(data + MF_HFS_FOLDER_CHILDREN_AT, 2, each->child_count);
    if (each->parent)
        mf_hfs_item_write(self->job, each->record, data);
    else
        mf_hfs_root_write(self->job, &self->volume->facts, data);
    return data;
}

/* The folder is known by the path that it had on its own volume. 0 if it has not come along. */
static uint32_t id_of_role(maker *self, const char *key)
{
    const mf_bytes wanted = mf_detail_bytes(self->job, &self->volume->facts, key);
    const char *top = self->volume->directory;
    if (!top && mf_bytes_equal(wanted, mf_hfs_spell_folder(self->job, (mf_path){0})))
        return MF_HFS_ROOT;
    for (size_t i = 0; i < self->items.count && wanted.size; i++) {
        const mf_record *record = self->items.items[i]->record;
        const mf_path path = (record->original ? record->original : record)->path;
        if (record->is_directory && (!top || mf_same(top, path.parts[0])) &&
            mf_bytes_equal(wanted, mf_hfs_spell_folder(
                                       self->job, mf_path_tail(path, path.count - (top != NULL)))))
            return self->items.items[i]->id;
    }
    return 0;
}

static void add_one(uint8_t *at, size_t width)
{
    mf_put_be(at, width, mf_be(at, width) + 1);
}

static void write_totals(maker *self, uint8_t *master)
{
    for (size_t i = 0; i < self->items.count; i++) {
        const item *each = self->items.items[i];
        const bool is_folder = each->record->is_directory;
        add_one(master + (is_folder ? MF_HFS_FOLDER_COUNT_AT : MF_HFS_FILE_COUNT_AT), 4);
        if (each->parent == &self->root)
            add_one(master + (is_folder ? MF_HFS_ROOT_FOLDERS_AT : MF_MASTER_ROOT_FILES_AT), 2);
    }
    mf_put_be(master + MF_MASTER_NEXT_ID_AT, 4, MF_HFS_FIRST_ID + self->items.count);
    for (size_t i = 0; i < MF_HFS_ROLE_COUNT; i++)
        mf_put_be(master + mf_hfs_roles[i].at, 4, id_of_role(self, mf_hfs_roles[i].key));
}

static void write_rows(maker *self, size_t record_count, mf_hfs_catalog *catalog)
{
    for (size_t i = 0; i < self->rows.count; i++) {
        const item *each = self->rows.items[i].item;
        if (self->rows.items[i].is_thread) {
            write_thread(&catalog->tree, each);
            continue;
        }
        uint8_t *data = write_item(self, &catalog->tree, each);
        if (each->parent && each->id - MF_HFS_FIRST_ID < record_count)
            catalog->data[each->id - MF_HFS_FIRST_ID] = data;
    }
    mf_hfs_tree_add_index(&catalog->tree);
}

bool mf_hfs_catalog_make(mf_job *job, const mf_volume *volume, const mf_records *records,
                         uint8_t master[MF_MAC_BLOCK], mf_hfs_catalog *catalog)
{
    static const mf_record root = {.is_directory = true};
    *catalog = (mf_hfs_catalog){.tree = {.job = job, .longest_key = MF_HFS_LONGEST_KEY},
                                .data = mf_alloc(job, (records->count + 1) * sizeof(uint8_t *))};
    mf_job scratch;
    mf_job_branch(&scratch, job);
    maker self = {.job = &scratch,
                  .volume = volume,
                  .order = mf_hfs_order_make(),
                  .root = {.record = &root,
                           .name = {master + MF_MASTER_NAME_AT + 1, master[MF_MASTER_NAME_AT]},
                           .id = MF_HFS_ROOT}};
    find_parents(&self, records);
    if (!mf_stopped(&scratch)) {
        spell_names(&self);
        make_rows(&self);
    }
    if (!mf_stopped(&scratch) && catalog->data) {
        write_rows(&self, records->count, catalog);
        write_totals(&self, master);
    }
    mf_job_report(job, &scratch);
    mf_job_free(&scratch);
    return !mf_stopped(job);
}
