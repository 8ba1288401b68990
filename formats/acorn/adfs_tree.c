/* Between records and the names and directories of an ADFS disc. */
#include "core/text/namer.h"
#include "formats/acorn/adfs.h"

static const char spelling_key[] = "name";

/* For one name, in which a stored full stop separates nothing. */
static const mf_name_rules leaf_rules = {.charset = MF_RISC_OS, .dot = '/', .filler = '_'};

static mf_bytes usual_name(mf_job *job, mf_path path)
{
    mf_bytes name = mf_path_bytes(job, &leaf_rules, MF_RISC_OS, path);
    name.size = (size_t)mf_min(name.size, mf_acorn_long_names.longest);
    return name.size ? name : mf_bytes_of("_");
}

void mf_adfs_set_name(mf_job *job, mf_record *record, mf_bytes name)
{
    mf_set_name(job, record, &leaf_rules, NULL, name);
    if (record->stored_name)
        mf_keep_spelling(job, record, spelling_key, name, usual_name(job, record->path));
}

/* ---- Names for the smaller directories ---- */

static bool can_be_stored(const mf_name_rules *rules, mf_path path)
{
    for (size_t i = 0; i < path.count; i++) {
        const mf_bytes name = mf_bytes_of(path.parts[i]);
        if (mf_name_size(MF_RISC_OS, path.parts[i]) > rules->longest ||
            (mf_same(rules->charset, MF_ASCII) && !mf_is_ascii(name)))
            return false;
    }
    return true;
}

mf_records mf_adfs_rename(mf_job *job, const mf_records *records, mf_adfs_directory_kind kind)
{
    if (kind == MF_ADFS_BIG)
        return *records;
    mf_name_rules rules = mf_acorn_long_names;
    rules.longest = MF_ADFS_SHORT_NAME;
    rules.charset = kind == MF_ADFS_OLD ? MF_ASCII : MF_RISC_OS;

    mf_records renamed = {0};
    mf_namer namer;
    mf_namer_open(&namer, job);
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = mf_record_copy(job, records->items[i]);
        if (!record || !MF_PUSH(job, &renamed, record))
            break;
        const mf_naming naming = {.rules = &rules,
                                  .charset = rules.charset,
                                  .is_directory = record->is_directory,
                                  .is_verbatim = mf_own_detail(job, record, MF_IRREGULAR_KEY) &&
                                                 can_be_stored(&rules, record->path)};
        record->path = mf_namer_place(&namer, record->path, &naming);
    }
    mf_namer_close(&namer);
    return renamed;
}

/* ---- The tree ---- */

typedef struct grower {
    mf_job *job;
    mf_adfs_tree tree;
    mf_map directories; /* by path; of two with one path, the later */
} grower;

static mf_adfs_node *add(grower *self, mf_path path, const mf_record *record);

static mf_adfs_node *directory_at(grower *self, mf_path path)
{
    mf_adfs_node *known = mf_map_get(&self->directories, mf_path_key(self->job, path));
    return known ? known : add(self, path, NULL);
}

static mf_bytes name_of(mf_job *job, mf_path path, const mf_record *record)
{
    const mf_bytes usual = usual_name(job, path);
    const mf_bytes kept = record ? mf_spelling(job, record, spelling_key, usual) : usual;
    return kept.size == usual.size && mf_is_acorn_name(kept) ? kept : usual;
}

static mf_adfs_node *add(grower *self, mf_path path, const mf_record *record)
{
    mf_job *job = self->job;
    mf_adfs_node *parent = path.count ? directory_at(self, mf_path_parent(path)) : NULL;
    mf_adfs_node *node = mf_stopped(job) ? NULL : mf_alloc(job, sizeof *node);
    if (!node || !MF_PUSH(job, &self->tree, node))
        return NULL;
    *node = (mf_adfs_node){.record = record,
                           .parent = parent ? parent : node,
                           .entry = {.name = parent ? name_of(job, path, record) : mf_bytes_of("$"),
                                     .is_directory = !record || record->is_directory},
                           .size = record ? mf_source_size(record->forks[MF_DATA]) : 0};
    if (parent)
        MF_PUSH(job, &parent->children, node);
    if (node->entry.is_directory)
        mf_map_put(job, &self->directories, mf_path_key(job, path), node);
    return node;
}

mf_adfs_tree mf_adfs_tree_of(mf_job *job, const mf_records *records)
{
    grower self = {.job = job};
    add(&self, (mf_path){0}, NULL);
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i]->path.count)
            add(&self, records->items[i]->path, records->items[i]);
    return self.tree;
}

uint64_t mf_adfs_node_size(const mf_adfs_node *node, mf_adfs_directory_kind kind)
{
    if (!node->entry.is_directory)
        return node->size;
    uint64_t names_size = mf_adfs_name_room(node->entry.name);
    for (size_t i = 0; i < node->children.count; i++)
        names_size += mf_adfs_name_room(node->children.items[i]->entry.name);
    return mf_adfs_directory_size(kind, node->children.count, names_size);
}
