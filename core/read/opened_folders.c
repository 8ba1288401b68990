#include "core/read/opened_folders.h"

#include "core/read/tree_sidecars.h"

static bool is_within(const char *path, const char *folder)
{
    return mf_starts_with(path, folder) && (!path[strlen(folder)] || path[strlen(folder)] == '/');
}

/* The disk had nothing of this name, but had a file for it to be named after. */
bool mf_is_opened_on_disk(mf_job *job, const char *name, const mf_strings *entries)
{
    if (!mf_ends_with(name, MF_OPENED_SUFFIX))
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
        const mf_node *found = tree->nodes.items[i];
        const char *folder = found->file.name;
        if (!found->file.is_directory || found->owner ||
            !mf_is_opened_on_disk(job, folder, &sidecar->order))
            continue;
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
