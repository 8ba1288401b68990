#include "core/read/renamed_folders.h"

#include "core/sidecar/sidecar.h"
#include "core/text/name.h"

typedef struct noted_folder {
    const mf_record *record;
    mf_path before;
} noted_folder;

mf_map mf_note_folder_paths(mf_job *job, const mf_tree *tree)
{
    mf_map noted = {0};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        noted_folder *folder =
            node->file.is_directory && node->sidecar ? mf_alloc(job, sizeof *folder) : NULL;
        if (folder) {
            *folder = (noted_folder){node->record, node->record->path};
            mf_map_put(job, &noted, node->file.name, folder);
        }
    }
    return noted;
}

static const char *last_of(mf_path path)
{
    return path.count ? path.parts[path.count - 1] : NULL;
}

static bool is_renamed(const noted_folder *folder)
{
    const mf_path now = folder->record->path;
    return now.count == folder->before.count && !mf_same(last_of(now), last_of(folder->before));
}

static void follow(mf_job *job, mf_record *record, const noted_folder *folder)
{
    const size_t depth = folder->before.count;
    if (depth >= record->path.count ||
        !mf_same(record->path.parts[depth - 1], last_of(folder->before)))
        return;
    const char **parts = mf_path_parts_copy(job, record->path);
    if (!parts)
        return;
    parts[depth - 1] = last_of(folder->record->path);
    record->path.parts = parts;
}

static void follow_all(mf_job *job, const mf_node *node, const mf_map *noted)
{
    /* Its own sidecar has the last word on as many levels as it speaks of. */
    const mf_sidecar *sidecar = node->members ? NULL : node->sidecar;
    const size_t stated = sidecar && sidecar->ties.count ? sidecar->ties.items[0].path.count : 0;
    const char *name = node->file.name;
    for (size_t level = 1; *(name = mf_folder_of(job, name)) && !mf_same(name, "/"); level++) {
        const noted_folder *folder = level >= stated ? mf_map_get(noted, name) : NULL;
        if (folder && is_renamed(folder))
            follow(job, node->record, folder);
    }
}

static bool is_any_renamed(const mf_tree *tree, const mf_map *noted)
{
    for (size_t i = 0; noted->count && i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        const noted_folder *folder =
            node->file.is_directory ? mf_map_get(noted, node->file.name) : NULL;
        if (folder && is_renamed(folder))
            return true;
    }
    return false;
}

void mf_follow_renamed_folders(mf_job *job, const mf_tree *tree, const mf_map *noted)
{
    if (!is_any_renamed(tree, noted))
        return;
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++)
        if (!tree->nodes.items[i]->owner)
            follow_all(job, tree->nodes.items[i], noted);
}
