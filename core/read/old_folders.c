#include "core/read/old_folders.h"

#include "core/text/namer.h"
#include "core/text/punycode.h"

bool mf_may_be_in_reread_folder(const char *path)
{
    for (const char *end; (end = strchr(path, '/')); path = end + 1)
        if (mf_starts_with(path, "$/") || mf_starts_with(path, "xn--"))
            return true;
    return false;
}

void mf_tree_find_old_folders(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        if (!node->sidecar || !mf_node_has_first_reading(job, node) ||
            !mf_may_be_in_reread_folder(node->file.name))
            continue;
        mf_path path = mf_path_parse(job, &mf_host_names, mf_legible(job, node->file.name));
        while ((path = mf_path_parent(path)).count)
            mf_map_add(job, &tree->old_folders, mf_path_key(job, path));
    }
}

bool mf_is_old_folder(mf_job *job, const mf_tree *tree, mf_path folder)
{
    return tree->old_folders.count && mf_map_get(&tree->old_folders, mf_path_key(job, folder));
}

void mf_tree_unpunycode(mf_job *job, const mf_tree *tree, mf_record *record)
{
    const mf_path whole = record->path;
    mf_path old = {whole.parts, 0};
    while (old.count < whole.count &&
           mf_is_old_folder(job, tree, (mf_path){old.parts, old.count + 1}))
        old.count++;
    if (old.count == whole.count)
        return;
    record->path = mf_path_tail(whole, whole.count - old.count);
    mf_unpunycode_path(job, record);
    if (old.count)
        record->path = mf_path_join(job, old, record->path);
}
