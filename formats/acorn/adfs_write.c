/* Building an ADFS disc. */
#include "core/disk/image.h"
#include "formats/acorn/adfs.h"
#include "formats/acorn/disc_title.h"

enum {
    DIRECTORY_ACCESS = 0x09, /* locked and readable, as ADFS makes one */
    DATA_TYPE = 0xFFD
};

typedef struct builder {
    mf_image *image;
    mf_adfs_shape shape;
    mf_adfs_tree tree;
    mf_bytes title; /* of the disc */
} builder;

static uint32_t access_of(const mf_job *job, const mf_record *record)
{
    if (record->is_directory)
        return mf_number_or(record, MF_ACORN_ACCESS, DIRECTORY_ACCESS);
    const uint32_t access = mf_acorn_access(record);
    if (!mf_adfs_is_shut(access) || mf_own_detail(job, record, MF_ADFS_SHUT_KEY))
        return access;
    return mf_is_locked(record) ? MF_ACORN_LOCKED : MF_ACORN_UNLOCKED;
}

/* RISC OS can date only what has a type, and has one for mere data. */
static void describe(const builder *self, mf_adfs_node *node)
{
    const mf_job *job = self->image->job;
    mf_record record = node->record ? *node->record : (mf_record){.is_directory = true};
    if (self->shape.directories != MF_ADFS_OLD && mf_has(&record, MF_MODIFIED) &&
        !mf_has(&record, MF_ACORN_LOAD) && !mf_has(&record, MF_ACORN_EXEC)) {
        mf_set(&record, MF_ACORN_FILETYPE, DATA_TYPE);
        mf_restamp(job, &record);
    }
    node->entry.load = mf_acorn_load(&record);
    node->entry.exec = mf_acorn_exec(&record);
    node->entry.size = (uint32_t)mf_adfs_node_size(node, self->shape.directories);
    node->entry.access = access_of(job, &record);
}

static mf_bytes title_of(const builder *self, const mf_adfs_node *node)
{
    const mf_bytes title = node->parent == node ? self->title
                           : node->record
                               ? mf_detail_bytes(self->image->job, node->record, MF_ADFS_TITLE_KEY)
                               : (mf_bytes){0};
    return title.size ? title : node->entry.name;
}

static mf_source *directory_content(const builder *self, const mf_adfs_node *node)
{
    mf_job *job = self->image->job;
    const mf_adfs_directory directory = {.kind = self->shape.directories,
                                         .name = node->entry.name,
                                         .title = title_of(self, node),
                                         .parent = node->parent->entry.address,
                                         .count = node->children.count};
    mf_adfs_entry *entries = mf_alloc(job, (directory.count + 1) * sizeof *entries);
    uint8_t *bytes = mf_alloc(job, node->entry.size);
    if (!entries || !bytes)
        return NULL;
    for (size_t i = 0; i < directory.count; i++)
        entries[i] = node->children.items[i]->entry;
    mf_adfs_encode(&directory, entries, bytes, node->entry.size);
    return mf_source_of_bytes(job, (mf_bytes){bytes, node->entry.size});
}

static void put_node(const builder *self, const mf_adfs_node *node, const mf_extents *place)
{
    mf_source *content =
        node->entry.is_directory ? directory_content(self, node) : node->record->forks[MF_DATA];
    uint64_t from = 0;
    for (size_t i = 0; i < place->count; from += place->items[i++].size)
        mf_image_put(self->image, place->items[i].offset, content, from, place->items[i].size);
}

/* ADFS tells discs apart by their ids, so these differ as far as the contents do. */
static uint32_t disc_id(const mf_adfs_tree *tree)
{
    uint32_t id = 0;
    for (size_t i = 0; i < tree->count; i++) {
        const mf_adfs_entry *entry = &tree->items[i]->entry;
        id = id * 31 + entry->size + entry->exec;
        for (size_t at = 0; at < entry->name.size; at++)
            id = id * 31 + entry->name.data[at];
    }
    return (id ^ id >> 16) & 0xFFFF;
}

/* 8-bit ADFS has no name in its map, and a file server needs those bytes to be zero. */
static mf_adfs_label label_for(const builder *self, const mf_volume *wanted)
{
    mf_job *job = self->image->job;
    mf_adfs_label label = {.id = disc_id(&self->tree),
                           .boot = mf_number(&wanted->facts, MF_ACORN_BOOT) & 3};
    mf_bytes name = self->title;
    if (!self->shape.has_new_map)
        name = mf_guarded(job, &wanted->facts, MF_ADFS_MAP_NAME_KEY, self->title);
    if (name.size || self->shape.directories != MF_ADFS_OLD)
        memset(label.name, ' ', sizeof label.name);
    if (name.size)
        memcpy(label.name, name.data, (size_t)mf_min(name.size, sizeof label.name));
    return label;
}

/* RISC OS has a disc's name in its paths, so the rules for names apply to it. */
static mf_bytes title_for(mf_job *job, const mf_adfs_shape *shape, const mf_volume *wanted)
{
    if (!shape->has_new_map)
        return mf_disc_title(job, wanted, shape->directories == MF_ADFS_OLD ? MF_ASCII : MF_RISC_OS,
                             MF_ADFS_LONGEST_TITLE);
    mf_volume legal = *wanted;
    if (wanted->name && *wanted->name)
        legal.name = mf_swap_characters(
            job,
            mf_fit_name(job, &mf_acorn_names, MF_RISC_OS,
                        mf_swap_characters(job, wanted->name, "/.", false), MF_ADFS_SHORT_NAME, 0),
            "./", false);
    return mf_disc_title(job, &legal, MF_RISC_OS, MF_ADFS_SHORT_NAME);
}

void mf_adfs_build(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image)
{
    builder self = {.image = image};
    if (!mf_adfs_choose_shape(job, records, &self.shape))
        return;
    const mf_records renamed = mf_adfs_rename(job, records, self.shape.directories);
    self.tree = mf_adfs_tree_of(job, &renamed);
    self.title = title_for(job, &self.shape, wanted);
    mf_extents *places = mf_stopped(job) ? NULL : mf_alloc(job, self.tree.count * sizeof *places);
    if (!places)
        return;
    for (size_t i = 0; i < self.tree.count; i++)
        describe(&self, self.tree.items[i]);
    const mf_adfs_label label = label_for(&self, wanted);
    mf_adfs_allocate(image, &self.shape, &self.tree, &label, places);
    for (size_t i = 0; i < self.tree.count; i++)
        put_node(&self, self.tree.items[i], &places[i]);
    image->size = self.shape.size;
}

/* What is read back is tied to a record by its path, and the shape decides how long names are. */
void mf_adfs_fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    mf_adfs_shape shape;
    if (!mf_adfs_choose_shape(job, records, &shape))
        return;
    const mf_records renamed = mf_adfs_rename(job, records, shape.directories);
    mf_fit_disk(job, &renamed, fitted);
}
