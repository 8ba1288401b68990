#include "core/read/roots.h"

#include "core/read/old_folders.h"
#include "core/read/opened_folders.h"
#include "core/sidecar/sidecar.h"
#include "core/text/name.h"

static const char root[] = "$";
static const char swapped_root[] = "<"; /* as a ZIP's names are mapped to an Acorn's */

/* A sidecar that was written for one file of a mirror knows nothing of the folders around it. */
static bool has_lone_acorn_sidecar(mf_job *job, const mf_node *node)
{
    const mf_sidecar *sidecar = node->file.is_directory ? NULL : node->sidecar;
    if (!sidecar || !sidecar->ties.count || sidecar->ties.items[0].path.count != 1)
        return false;
    sidecar = mf_sidecar_in_full(job, sidecar);
    return sidecar && sidecar->entries.count == 1 &&
           mf_has_group(sidecar->entries.items[0], MF_ACORN);
}

static bool is_acorn(mf_job *job, const mf_node *node)
{
    return mf_has_group(node->record, MF_ACORN) || has_lone_acorn_sidecar(job, node) ||
           (node->format && node->format->platform == MF_ACORN);
}

/* The node's host path as far as its last folder named $, or an empty one. */
static mf_path root_of(mf_job *job, const mf_node *node)
{
    if (node->owner || !strstr(node->file.name, root))
        return (mf_path){0};
    mf_path path = mf_path_parse(job, &mf_host_names, node->file.name);
    if (!node->file.is_directory)
        path = mf_path_parent(path);
    while (path.count && !mf_same(path.parts[path.count - 1], root))
        path = mf_path_parent(path);
    return path;
}

/* What came out of a container says nothing of the folders around that. */
static bool is_opened_below(mf_job *job, const mf_node *node, size_t depth)
{
    const mf_path path = mf_path_parse(job, &mf_host_names, node->file.name);
    for (size_t i = depth; i + 1 < path.count; i++)
        if (mf_ends_with(path.parts[i], MF_OPENED_SUFFIX))
            return true;
    return false;
}

static void drop_root(mf_job *job, mf_node *node, size_t depth)
{
    mf_record *record = node->record;
    const mf_path path = record->path;
    const char *name = depth <= path.count ? path.parts[depth - 1] : NULL;
    if (!mf_same(name, root) && !mf_same(name, swapped_root))
        return;
    const mf_path above = {path.parts, depth - 1};
    if (depth < path.count) {
        record->path = mf_path_join(job, above, mf_path_tail(path, path.count - depth));
        mf_mark_path_revised(record);
    } else if (!is_acorn(job, node)) {
        node->is_implied = true;
    }
}

void mf_tree_drop_roots(mf_job *job, const mf_tree *tree)
{
    mf_map roots = {0};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        const mf_path path = root_of(job, node);
        if (path.count && !mf_map_get(&roots, mf_path_key(job, path)) &&
            !mf_is_old_folder(job, tree, path) && is_acorn(job, node) &&
            !is_opened_below(job, node, path.count))
            mf_map_add(job, &roots, mf_path_key(job, path));
    }
    for (size_t i = 0; roots.count && i < tree->nodes.count; i++) {
        const mf_path path = root_of(job, tree->nodes.items[i]);
        if (path.count && mf_map_get(&roots, mf_path_key(job, path)))
            drop_root(job, tree->nodes.items[i], path.count);
    }
}
