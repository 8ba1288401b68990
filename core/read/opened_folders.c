#include "core/read/opened_folders.h"

#include "core/read/tree_sidecars.h"

static bool is_within(const char *path, const char *folder)
{
    return mf_starts_with(path, folder) && (!path[strlen(folder)] || path[strlen(folder)] == '/');
}

/* The disk had nothing of this name, but had a file for it to be named after. */
static bool is_opened_folder(mf_job *job, const mf_node *node, const mf_strings *entries)
{
    const char *name = node->file.name;
    if (!node->file.is_directory || node->owner || !mf_ends_with(name, MF_OPENED_SUFFIX))
        return false;
    const char *stem = mf_copy_text(job, name, strlen(name) - strlen(MF_OPENED_SUFFIX));
    bool has_file = false;
    for (size_t i = 0; i < entries->count; i++) {
        const char *entry = entries->items[i];
        if (is_within(entry, name))
            return false;
        has_file |= mf_starts_with(entry, stem) && strchr(".,#", entry[strlen(stem)]);
    }
    return has_file && *mf_leaf_of(stem);
}

void mf_tree_drop_opened_folders(mf_job *job, mf_tree *tree)
{
    const mf_node *own = mf_tree_find(tree, MF_SIDECAR_SUFFIX);
    const mf_sidecar *sidecar = own ? own->sidecar : NULL;
    for (size_t i = 0; sidecar && sidecar->volume && i < tree->nodes.count; i++) {
        if (!is_opened_folder(job, tree->nodes.items[i], &sidecar->order))
            continue;
        const char *folder = tree->nodes.items[i]->file.name;
        mf_warn(job, "not-on-disk",
                "%s is left out, since it is only an opened copy of a file on the disk", folder);
        for (size_t n = 0; n < tree->nodes.count; n++) {
            mf_node *node = tree->nodes.items[n];
            if (is_within(node->file.name, folder)) {
                node->owner = node;
                node->sidecar = NULL;
            }
        }
    }
}
