#include "core/read/tree.h"

#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"

const char *mf_host_form(mf_job *job, const char *name)
{
    const mf_bytes bytes = mf_bytes_of(name);
    return mf_is_ascii(bytes) || !mf_is_utf8(bytes) ? name : mf_composed(job, name);
}

static void index_node(mf_job *owner, mf_tree *tree, mf_node *node)
{
    const char *composed = mf_host_form(owner, node->file.name);
    mf_map_put(owner, &tree->by_name, node->file.name, node);
    if (!mf_same(composed, node->file.name))
        mf_map_put(owner, &tree->by_form, composed, node);
}

static mf_node *add_node(mf_job *job, mf_tree *tree, const char *name)
{
    mf_job *owner = mf_tree_owner(job, tree);
    mf_node *node = mf_alloc(owner, sizeof *node);
    if (node)
        *node = (mf_node){.file.name = name, .record = &tree->blank};
    if (node && MF_PUSH(owner, &tree->nodes, node) && !mf_tree_find(tree, name))
        index_node(owner, tree, node);
    if (owner->status != MF_NO_MEMORY)
        return node;
    mf_fail_memory(job);
    return NULL;
}

mf_node *mf_tree_add_record(mf_job *job, mf_tree *tree, const char *name, mf_record *record)
{
    mf_node *node = record ? add_node(job, tree, name) : NULL;
    if (!node)
        return NULL;
    record->layer = tree->layer;
    record->host = name;
    node->file.content = record->forks[MF_DATA];
    node->file.is_directory = record->is_directory;
    node->record = record;
    node->is_transcoded = record->stored_name && mf_same(record->stored_name->charset, MF_LATIN_1);
    return node;
}

const char *mf_node_host_bytes(mf_job *job, const mf_node *node)
{
    if (!node->is_transcoded)
        return node->file.name;
    const mf_bytes bytes = mf_encode(job, MF_LATIN_1, node->file.name, SIZE_MAX, '_');
    return mf_copy_text(job, bytes.data, bytes.size);
}

mf_node *mf_tree_add_name(mf_job *job, mf_tree *tree, const char *name)
{
    mf_end_entry(job);
    mf_allows_entries(job, ++job->entries_read);
    return mf_stopped(job) ? NULL : add_node(job, tree, name);
}

bool mf_node_fill(mf_job *job, const mf_tree *tree, mf_node *node, const mf_file *file)
{
    mf_record *record = mf_alloc(node->is_passing ? mf_tree_owner(job, tree) : job, sizeof *record);
    if (!record)
        return mf_fail_memory(job);
    node->file = *file;
    node->record = record;
    record->layer = tree->layer;
    record->host = file->name;
    record->is_directory = file->is_directory;
    record->forks[MF_DATA] = file->content;
    record->serial = file->serial;
    record->is_host_dated = true;
    const mf_bytes name = mf_bytes_of(file->name);
    const char *legacy = job->options->charset ? job->options->charset : MF_LATIN_1;
    MF_ABOUT_ENTRY (job, record) {
        mf_set_name(job, record, &mf_host_names, mf_is_utf8(name) ? MF_UTF8 : legacy, name);
        /* A folder's time changes with its contents, so it says nothing. */
        if (file->modified && !file->is_directory)
            mf_set_time(job, record, MF_MODIFIED, mf_time_at(file->modified, MF_SECOND, true));
    }
    return true;
}

mf_node *mf_tree_add(mf_job *job, mf_tree *tree, const mf_file *file)
{
    mf_node *node = mf_tree_add_name(job, tree, file->name);
    return node && mf_node_fill(job, tree, node, file) ? node : NULL;
}

int mf_compare_names(const char *a, const char *b)
{
    while (*a && *a == *b)
        a++, b++;
    /* A folder's contents come straight after it. */
    return (*a == '/' ? 1 : 2 * (uint8_t)*a) - (*b == '/' ? 1 : 2 * (uint8_t)*b);
}

static int by_name(const void *a, const void *b)
{
    return mf_compare_names((*(mf_node *const *)a)->file.name, (*(mf_node *const *)b)->file.name);
}

void mf_tree_sort(mf_tree *tree)
{
    mf_sort(tree->nodes.items, tree->nodes.count, sizeof *tree->nodes.items, by_name);
    for (size_t i = 0; i + 1 < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        const char *next = tree->nodes.items[i + 1]->file.name;
        node->is_implied = node->file.is_directory && mf_starts_with(next, node->file.name) &&
                           next[strlen(node->file.name)] == '/';
    }
}

mf_node *mf_tree_find(const mf_tree *tree, const char *name)
{
    return mf_map_get(&tree->by_name, name);
}

mf_node *mf_tree_find_any_form(mf_job *job, const mf_tree *tree, const char *name)
{
    mf_node *node = mf_tree_find(tree, name);
    if (node)
        return node;
    name = mf_host_form(job, name);
    node = mf_tree_find(tree, name);
    return node ? node : mf_map_get(&tree->by_form, name);
}

mf_node *mf_tree_find_loosely(mf_job *job, mf_tree *tree, const char *name)
{
    mf_node *exact = mf_tree_find_any_form(job, tree, name);
    if (exact)
        return exact;
    if (!tree->by_letters.ignores_case) {
        tree->by_letters.ignores_case = true;
        for (size_t i = tree->nodes.count; i-- > 0;)
            mf_map_put(job, &tree->by_letters, mf_host_form(job, tree->nodes.items[i]->file.name),
                       tree->nodes.items[i]);
    }
    return mf_map_get(&tree->by_letters, mf_host_form(job, name));
}

static void index_folders(mf_job *job, mf_tree *tree)
{
    tree->folders.ignores_case = true;
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        const char *name = tree->nodes.items[i]->file.name;
        while (*(name = mf_folder_of(job, name)) && !mf_map_get(&tree->folders, name)) {
            const char **spelling = mf_alloc(job, sizeof *spelling);
            if (!spelling)
                return;
            *spelling = name;
            mf_map_put(job, &tree->folders, name, spelling);
        }
    }
}

mf_node *mf_tree_folder(mf_job *job, mf_tree *tree, const char *name)
{
    if (!tree->folders.ignores_case)
        index_folders(job, tree);
    const char *const *spelling = mf_map_get(&tree->folders, name);
    mf_node *node = spelling ? mf_tree_find(tree, *spelling) : NULL;
    if (!spelling || node)
        return node;
    node = mf_tree_add(job, tree, &(mf_file){.name = *spelling, .is_directory = true});
    if (node)
        node->is_implied = true;
    return node;
}

mf_node *mf_tree_partner(mf_job *job, mf_tree *tree, const mf_node *companion, const char *pattern,
                         const char **name)
{
    /* The pattern covers the leaf, and one folder more if it has a slash. */
    const char *whole = companion->file.name;
    const char *start = mf_leaf_of(whole);
    if (strchr(pattern, '/') && start > whole)
        for (start--; start > whole && start[-1] != '/';)
            start--;
    *name = NULL;
    if (companion->file.is_directory || !mf_pattern_fits(pattern, start))
        return NULL;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    const char *wanted = mf_concat(&scratch, mf_copy_text(&scratch, whole, (size_t)(start - whole)),
                                   mf_pattern_strip(&scratch, pattern, start), "");
    mf_node *partner = mf_tree_find_loosely(job, tree, wanted);
    const bool is_exact = partner && mf_same(partner->file.name, wanted);
    *name = is_exact ? partner->file.name : mf_copy_string(job, wanted);
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
    if (!partner || is_exact)
        return partner;
    /* A companion that spells the name exactly has the better claim. */
    return mf_tree_find(tree, mf_pattern_apply(job, pattern, partner->file.name)) ? NULL : partner;
}

static bool ends_alike(mf_path a, mf_path b)
{
    for (size_t i = 1; i <= a.count && i <= b.count; i++)
        if (!mf_same_letters(a.parts[a.count - i], b.parts[b.count - i]))
            return false;
    return true;
}

mf_path mf_path_under(mf_job *job, mf_path folder, mf_path stated)
{
    if (!ends_alike(folder, mf_path_parent(stated)))
        return mf_path_join(job, folder, stated);
    return folder.count < stated.count ? stated
                                       : mf_path_join(job, folder, mf_path_tail(stated, 1));
}

bool mf_node_is_free(const mf_job *job, const mf_node *node)
{
    const char *intended = node->sidecar ? node->sidecar->format : NULL;
    return !node->format && !node->owner && !node->is_settled &&
           (!intended || mf_same(intended, job->call->format->id));
}

/* One that names no output was saved from a listing or written by hand, at any time. */
static bool is_of_first_reading(const mf_sidecar *sidecar)
{
    return sidecar && sidecar->format && sidecar->ties.count &&
           sidecar->ties.items[0].is_of_first_reading;
}

mf_options mf_options_beside(mf_job *job, const mf_sidecar *sidecar)
{
    mf_options beside = *job->options;
    /* Records keep the name of their set, and outlive the sidecar. */
    if (!beside.charset && sidecar)
        beside.charset = mf_copy_string(job, sidecar->charset);
    beside.first_reading |= is_of_first_reading(sidecar);
    return beside;
}

bool mf_node_has_first_reading(const mf_job *job, const mf_node *node)
{
    return job->options->first_reading || is_of_first_reading(node->sidecar);
}

void mf_node_claim(mf_job *job, mf_node *node, mf_node *companion)
{
    node->format = job->call->format;
    if (companion && companion != node)
        companion->owner = node;
    job->topic.entry = &node->record->path;
}

void mf_node_set_name(mf_job *job, mf_node *node, const mf_name_rules *rules, const char *charset,
                      mf_bytes name)
{
    mf_record named = {0};
    mf_set_name(job, &named, rules, charset, name);
    node->stated = named.path;
    node->record->stored_name = named.stored_name;
    node->record->revised |= named.revised;
}

void mf_node_set_leaf(mf_job *job, mf_node *node, const char *leaf)
{
    node->stated = mf_path_append(job, (mf_path){0}, leaf);
    node->record->stored_name = NULL;
}

void mf_node_describe(const mf_tree *tree, mf_node *node, const mf_record *stated)
{
    mf_record *record = node->record;
    if (!tree->is_in_archive)
        mf_clear(record, MF_MODIFIED);
    record->is_host_dated = mf_has(record, MF_MODIFIED) && !mf_has(stated, MF_MODIFIED);
    mf_overlay(record, stated);
    if (stated->path.count) {
        node->stated = stated->path;
        record->stored_name = stated->stored_name;
    }
}

bool mf_node_has_attributes(mf_job *job, mf_node *node)
{
    if (node->location && !node->knows_attributes)
        node->file.attributes = mf_list_attributes(job, node->location);
    node->knows_attributes = true;
    return node->file.attributes != NULL;
}

mf_source *mf_node_attribute(mf_job *job, mf_node *node, const char *name)
{
    mf_attribute *found =
        mf_node_has_attributes(job, node) ? mf_attribute_find(node->file.attributes, name) : NULL;
    if (!found)
        return NULL;
    if (!found->value)
        found->value = mf_attribute_source(job, node->location, found->name);
    found->is_used = true;
    return found->value;
}

static mf_file *add_file(mf_job *job, mf_files *files, const mf_record *record, const char *name)
{
    const mf_time modified = mf_utc_time(job, record, MF_MODIFIED);
    const mf_file file = {.name = name,
                          .modified = modified.precision ? mf_time_ticks(modified) : 0,
                          .is_dated = true};
    return MF_PUSH(job, files, file) ? &files->items[files->count - 1] : NULL;
}

mf_file *mf_files_add_main(mf_job *job, mf_files *files, const mf_record *record,
                           const char *suffix)
{
    mf_file *file = add_file(job, files, record,
                             *suffix ? mf_concat(job, record->host, suffix, "") : record->host);
    if (!file)
        return NULL;
    file->serial = record->serial;
    file->is_directory = record->is_directory;
    if (!record->is_directory)
        file->content = record->forks[MF_DATA] ? record->forks[MF_DATA] : mf_source_empty(job);
    return file;
}

mf_file *mf_files_add_companion(mf_job *job, mf_files *files, const mf_record *record,
                                const char *pattern, mf_source *content)
{
    mf_file *file =
        content ? add_file(job, files, record, mf_pattern_apply(job, pattern, record->host)) : NULL;
    if (file)
        file->content = content;
    return file;
}
