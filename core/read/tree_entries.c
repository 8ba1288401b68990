/* Turning a tree of files into entries. */
#include "core/io/spool.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "core/read/folder.h"
#include "core/read/old_folders.h"
#include "core/read/opened_folders.h"
#include "core/read/renamed_folders.h"
#include "core/read/roots.h"
#include "core/read/tree_sidecars.h"
#include "core/record/forks.h"

static const mf_format *container_named(const mf_job *job, const mf_node *sidecar)
{
    const mf_format *format =
        sidecar ? mf_format_named(job->options, sidecar->sidecar->format) : NULL;
    return format && format->read ? format : NULL;
}

/* The wrapper format that the nearest folder with a sidecar says that its files are in. */
static const mf_format *wrapper_around(mf_job *job, mf_tree *tree, const char *name)
{
    const mf_node *sidecar = NULL;
    while (!sidecar && *name) {
        name = mf_folder_of(job, name);
        name = mf_same(name, "/") ? "" : name;
        sidecar = mf_tree_sidecar_of(job, tree, *name ? mf_concat(job, name, "/", "") : "");
    }
    return container_named(job, sidecar);
}

static void open_node(mf_job *job, mf_node *node, mf_choice format, const mf_sidecar *sidecar)
{
    mf_record *member = node->record;
    mf_records *members = mf_alloc(job, sizeof *members);
    mf_source *content = mf_source_spooled(job, node->file.content);
    if (!members || !content || !mf_could_be(job, content, mf_leaf(member), format.format))
        return;
    if (job->options->leaves_whole &&
        (format.format->flags & MF_KEPT_WHOLE ||
         mf_is_gzipped_as(job, content, mf_leaf(member), format.format)))
        return;
    member->forks[MF_DATA] = content;
    /* A host file's date is not worth a layer's mention, and would make the result depend on it. */
    mf_record bare = *member;
    if (bare.is_host_dated)
        mf_clear(&bare, MF_MODIFIED);
    const mf_options *usual = job->options;
    const mf_options options = mf_options_beside(job, sidecar);
    job->options = &options;
    mf_read_member(job, &bare, node->location, format, members);
    job->options = usual;
    if (members->count == 0)
        return;
    node->format = format.format;
    node->is_settled = true;
    if (format.format->shape == MF_WRAPPER && members->count == 1) {
        mf_place_members(job, member, false, members);
        node->record = members->items[0];
        node->record->serial = member->serial;
    } else {
        node->members = members;
    }
}

static void open_containers(mf_job *job, mf_tree *tree, mf_choice from)
{
    bool any_names_a_container = from.format && from.format->read;
    for (size_t i = 0; i < tree->nodes.count && !any_names_a_container; i++)
        any_names_a_container =
            tree->nodes.items[i]->sidecar && container_named(job, tree->nodes.items[i]);

    for (size_t i = 0; any_names_a_container && i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (node->file.is_directory || node->is_settled || node->owner || node->sidecar)
            continue;
        const mf_node *own = mf_tree_sidecar_of(job, tree, node->file.name);
        mf_choice format = from.format && from.format->read ? from : (mf_choice){0};
        if (!format.format && own && job->options->unwrap)
            format.format = container_named(job, own);
        if (!format.format)
            format.format = wrapper_around(job, tree, node->file.name);
        if (format.format && (!own || container_named(job, own) || !own->sidecar->format))
            open_node(job, node, format, own ? own->sidecar : NULL);
    }
}

typedef enum gathering {
    FIRST,
    USUAL,
    LAST
} gathering;

static void gather(mf_job *job, mf_tree *tree, mf_choice only, gathering round)
{
    for (size_t i = 0; i < job->options->formats.count && !mf_stopped(job); i++) {
        const mf_format *format = job->options->formats.items[i];
        const mf_hooks *hooks = mf_hooks_of(format);
        void (*hook)(mf_job *, mf_tree *) = round == FIRST  ? hooks->gather_first
                                            : round == LAST ? hooks->gather_last
                                                            : hooks->gather;
        if (!hook || (only.format && only.format != format))
            continue;
        const mf_call call = {
            .format = format, .variant = only.variant, .is_variant_named = only.variant != NULL};
        MF_CALLING (job, &call)
            hook(job, tree);
    }
}

static void resolve(mf_job *job, const mf_tree *tree, mf_node *node, bool folders_are_renamed)
{
    if (node->is_resolved || node->owner)
        return;
    node->is_resolved = true;
    mf_record *record = node->record;
    mf_path folder = mf_path_parent(record->path);
    /* In an archive, the folders in between may have no node. */
    mf_node *parent = NULL;
    const char *name = node->file.name;
    size_t levels = 0;
    for (; folders_are_renamed && !parent && levels < folder.count; levels++)
        parent = mf_tree_find(tree, name = mf_folder_of(job, name));
    if (parent && parent != node && parent->file.is_directory && !parent->owner) {
        resolve(job, tree, parent, true);
        folder = mf_path_join(job, parent->record->path, mf_path_tail(folder, levels - 1));
    }
    if (node->stated.count || parent)
        record->path = mf_path_under(
            job, folder, node->stated.count ? node->stated : mf_path_tail(record->path, 1));
}

static void resolve_paths(mf_job *job, const mf_tree *tree)
{
    bool folders_are_renamed = false;
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        if (node->file.is_directory && node->stated.count &&
            !mf_same_path(node->stated, mf_path_tail(node->record->path, 1)))
            folders_are_renamed = true;
    }
    for (size_t i = 0; i < tree->nodes.count; i++)
        resolve(job, tree, tree->nodes.items[i], folders_are_renamed);
}

/* What a damaged companion has failed to say is lost to its file. */
static void pass_on_damage(mf_job *job, const mf_tree *tree)
{
    for (size_t i = 0; tree->is_in_archive && i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        const mf_node *owner = node->owner;
        if (!owner || owner == node || mf_has(owner->record, MF_DAMAGE))
            continue;
        if (mf_has(node->record, MF_DAMAGE) ||
            (node->file.content && node->file.content->is_broken))
            mf_set_text(owner->record, MF_DAMAGE,
                        mf_print(job, "its companion %s is damaged", mf_leaf_of(node->file.name)));
    }
}

static void list_node(mf_job *job, const mf_tree *tree, mf_node *node, mf_records *records)
{
    if (node->owner)
        return;
    if (!node->members) {
        node->record->has_copy_date |= node->record->is_host_dated;
        node->record->is_implied = node->is_implied && !node->format;
        if (node->record->is_implied && !tree->lists_implied)
            return;
        mf_record *lasting = node->is_passing ? mf_record_copy(job, node->record) : node->record;
        if (lasting && MF_PUSH(job, records, lasting))
            node->record = lasting;
        return;
    }
    const mf_sidecar *sidecar = mf_sidecar_in_full(job, node->sidecar);
    if (sidecar)
        mf_sidecar_apply(job, sidecar, node->members);
    mf_place_members(job, node->record, node->format->shape == MF_ARCHIVE, node->members);
    for (size_t i = 0; i < node->members->count; i++)
        MF_PUSH(job, records, node->members->items[i]);
}

static const mf_format *prevailing_format(const mf_job *job, const mf_tree *tree)
{
    const mf_format *best = mf_neutral_format(job->options);
    size_t most = 0;
    for (size_t f = 0; f < job->options->formats.count; f++) {
        const mf_format *format = job->options->formats.items[f];
        size_t count = 0;
        for (size_t i = 0; format->shape != MF_ARCHIVE && i < tree->nodes.count; i++)
            count += tree->nodes.items[i]->format == format;
        if (count > most) {
            best = format;
            most = count;
        }
    }
    return best;
}

const mf_format *mf_tree_entries(mf_job *job, mf_tree *tree, mf_choice from, mf_records *records)
{
    const size_t notes = job->notes.count;
    tree->from = from.format;
    mf_end_entry(job);
    mf_tree_load_sidecars(job, tree);
    mf_tree_drop_opened_folders(job, tree);
    mf_tree_find_old_folders(job, tree);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        mf_tree_unpunycode(job, tree, node->record);
        if (!node->sidecar && !node->owner)
            mf_node_take_as_file(job, tree, node);
    }
    open_containers(job, tree, from);
    mf_tree_attach_sidecars(job, tree);
    gather(job, tree, from, FIRST);
    gather(job, tree, from, USUAL);
    gather(job, tree, (mf_choice){0}, LAST);
    resolve_paths(job, tree);
    mf_tree_drop_roots(job, tree);
    const mf_map folders = mf_note_folder_paths(job, tree);
    mf_tree_apply_sidecars(job, tree);
    mf_follow_renamed_folders(job, tree, &folders);
    pass_on_damage(job, tree);
    size_t listed = 0;
    for (size_t i = 0; i < tree->nodes.count; i++)
        listed += !tree->nodes.items[i]->owner;
    if (records->count == 0)
        MF_RESERVE(job, records, listed);
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        list_node(job, tree, node, records);
        if (!node->format && node->sidecar && !node->owner)
            node->format = mf_format_named(job->options, node->sidecar->format);
    }
    mf_tree_restore_order(job, tree, records);
    mf_mark_damaged(job, notes, records);
    return from.format ? from.format : prevailing_format(job, tree);
}
