#include "core/read/tree_sidecars.h"

#include "core/base/parallel.h"
#include "core/read/detect.h"
#include "core/read/folder.h"
#include "core/record/forks.h"

enum {
    MOST_NODES_UNABRIDGED = 1 << 17, /* in a larger tree, sidecars are read twice and not held */
    BATCH_SIZE = 1024
};

static bool is_sidecar_name(const mf_node *node)
{
    return !node->is_settled && !node->file.is_directory &&
           mf_ends_with(node->file.name, MF_SIDECAR_SUFFIX);
}

static bool is_folders_own(const mf_node *node)
{
    return mf_same_letters(mf_leaf_of(node->file.name), MF_SIDECAR_SUFFIX);
}

static size_t subject_length(const mf_node *node)
{
    return strlen(node->file.name) - strlen(MF_SIDECAR_SUFFIX);
}

static const char *subject_name(mf_job *job, const mf_node *node)
{
    return mf_copy_text(job, node->file.name, subject_length(node));
}

/* The node whose name is the start of another's, and then `rest`. The job keeps no copy of that. */
static mf_node *find_relative(mf_job *job, const mf_tree *tree, const mf_node *node, size_t kept,
                              const char *rest)
{
    mf_buffer name;
    mf_sink_write(mf_buffer_open(&name, job), node->file.name, kept);
    mf_sink_text(&name.sink, rest);
    mf_node *found = mf_tree_find_any_form(job, tree, mf_buffer_text(&name));
    mf_buffer_free(&name);
    return found;
}

/* Some systems give every file a companion whose name ends as the file's does. */
static bool is_sidecars_companion(mf_job *job, const mf_node *node)
{
    if (mf_is_companion_folder(job->options, mf_leaf_of(mf_folder_of(job, node->file.name)))) {
        uint8_t first = 0;
        mf_source_peek(job, node->file.content, 0, &first, 1);
        return first != '{';
    }
    if (!mf_stem_of(job, mf_leaf_of(subject_name(job, node))))
        return false;
    const mf_detection found = mf_detect_by_head(job, node->file.content, "", MF_SHORT_HEAD);
    return found.verdict.confidence >= MF_LIKELY && found.format->shape == MF_CONVENTION;
}

static mf_sidecar *read_abridged(mf_job *job, const mf_node *node, const mf_node *subject)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_sidecar *sidecar = mf_sidecar_read_file(&scratch, node->location, false);
    mf_job_report(job, &scratch);
    if (sidecar && sidecar->entries.count == 1 && !sidecar->volume && !sidecar->order.count)
        sidecar = mf_sidecar_abridge(job, sidecar, subject->record->path);
    else
        mf_arena_adopt(&job->arena, &scratch.arena);
    mf_job_free(&scratch);
    return sidecar;
}

static mf_sidecar *read_node(mf_job *job, const mf_tree *tree, const mf_node *node,
                             const mf_node *subject)
{
    const bool may_be_other = !subject && !is_folders_own(node);
    if (node->location && subject && tree->nodes.count > MOST_NODES_UNABRIDGED)
        return read_abridged(job, node, subject);
    if (node->record == &tree->blank)
        return mf_sidecar_read_file(job, node->location, may_be_other);
    const char *name = node->location
                           ? node->location
                           : mf_join(job, job->topic.file ? job->topic.file : "", node->file.name);
    return mf_sidecar_read(job, node->file.content, name, may_be_other);
}

static void load(mf_job *job, void *shared, size_t index)
{
    const mf_tree *tree = shared;
    mf_node *node = tree->nodes.items[index];
    if (!is_sidecar_name(node) ||
        (node->record != &tree->blank && is_sidecars_companion(job, node)))
        return;
    const bool is_own = is_folders_own(node);
    const mf_node *subject =
        is_own ? NULL : find_relative(job, tree, node, subject_length(node), "");
    if (!job->options->ignore_sidecar)
        node->sidecar = read_node(job, tree, node, subject);
    if (job->options->ignore_sidecar ? is_own || subject : is_own && node->sidecar)
        node->owner = node;
}

void mf_tree_load_sidecars(mf_job *job, mf_tree *tree)
{
    size_t i = 0;
    while (i < tree->nodes.count && !is_sidecar_name(tree->nodes.items[i]))
        i++;
    if (i == tree->nodes.count)
        return;
    mf_job loader;
    mf_job_branch(&loader, job);
    mf_parallel_keep(&loader, tree->nodes.count, load, tree);
    mf_job_report(job, &loader);
    mf_arena_adopt(&mf_tree_owner(job, tree)->arena, &loader.arena);
}

mf_node *mf_tree_sidecar_of(mf_job *job, mf_tree *tree, const char *name)
{
    /* Only the suffix may differ in case. */
    mf_node *node = mf_tree_find_loosely(job, tree, mf_concat(job, name, MF_SIDECAR_SUFFIX, ""));
    return node && node->sidecar && is_sidecar_name(node) &&
                   mf_starts_with(mf_host_form(job, node->file.name), mf_host_form(job, name))
               ? node
               : NULL;
}

/* A sidecar that spells the name exactly has the better claim. */
static mf_node *subject_of(mf_job *job, const mf_tree *tree, const mf_node *sidecar)
{
    const size_t length = subject_length(sidecar);
    mf_node *subject = find_relative(job, tree, sidecar, length, "");
    const bool has_own =
        subject &&
        !mf_bytes_equal(mf_bytes_of(subject->file.name),
                        (mf_bytes){(const uint8_t *)sidecar->file.name, length}) &&
        mf_tree_find(tree, mf_concat(job, subject->file.name, MF_SIDECAR_SUFFIX, ""));
    return has_own ? NULL : subject;
}

static void take_volume(mf_job *job, mf_tree *tree, const mf_node *node)
{
    if (node->file.name == mf_leaf_of(node->file.name))
        tree->volume = mf_volume_keep(job, node->sidecar->volume);
    else
        mf_warn(job, "volume-not-kept",
                "%s came from a disk, whose name and means of booting are "
                "kept only if that folder is itself the input",
                mf_folder_of(job, node->file.name));
}

/* Release 1.0.0 could write an entry under a name that is now a companion's. */
static void mark_listed(mf_job *job, const mf_tree *tree, const mf_node *own)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    const char *folder = subject_name(&scratch, own);
    const mf_strings *order = &own->sidecar->order;
    for (size_t i = 0; i < order->count; i++) {
        mf_node *node = mf_tree_find(
            tree, *folder ? mf_concat(&scratch, folder, order->items[i], "") : order->items[i]);
        if (node)
            node->is_listed = true;
    }
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
}

/* That of a disk with no known file system has only what its medium said of it. */
static bool is_for_bare_disk(const mf_sidecar *sidecar)
{
    return sidecar->volume && !sidecar->format && sidecar->entries.count == 0;
}

void mf_tree_attach_sidecars(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        mf_sidecar *sidecar = node->sidecar;
        if (sidecar && node->owner == node)
            mark_listed(job, tree, node);
        if (sidecar && sidecar->volume && node->owner == node)
            take_volume(job, tree, node);
        if (!sidecar || node->owner || !is_sidecar_name(node))
            continue;
        node->sidecar = NULL;
        mf_node *subject = subject_of(job, tree, node);
        const mf_format *format = mf_format_named(job->options, sidecar->format);
        if (!subject) {
            mf_node_take_as_file(job, tree, node);
            MF_ABOUT_ENTRY (job, node->record)
                mf_warn(job, "content-missing", "this sidecar's file is not there");
            continue;
        }
        /* A container's sidecar is just a file for as long as the container is. */
        const bool is_for_container =
            sidecar->volume || (sidecar->format && (!format || format->read));
        if (!subject->sidecar && !is_sidecar_name(subject) && !is_for_bare_disk(sidecar) &&
            (subject->file.is_directory || subject->format == format ||
             (!is_for_container && !subject->format))) {
            subject->sidecar = sidecar;
            node->owner = subject;
        } else {
            mf_node_take_as_file(job, tree, node);
        }
    }
}

/* Whether two paths end alike. Copying to or from macOS changes the form of their accents. */
static bool end_alike(mf_job *job, mf_path a, mf_path b, size_t count)
{
    for (size_t i = 1; i <= count; i++)
        if (!mf_same(mf_host_form(job, a.parts[a.count - i]),
                     mf_host_form(job, b.parts[b.count - i])))
            return false;
    return count > 0;
}

/* The tie gives the path that the output had when it was written. Folders may have been put around
 * it since, or the input may be only a part of it; and it may have been moved or renamed. */
static mf_path present_path(mf_job *job, mf_path entry, mf_path written, mf_path found)
{
    const size_t shared = (size_t)mf_min(written.count, found.count);
    if (end_alike(job, written, found, shared)) {
        if (found.count > shared)
            return (written.count == 1 ? mf_path_under : mf_path_join)(
                job, (mf_path){found.parts, found.count - shared}, entry);
        const size_t outside = written.count - shared;
        return mf_path_tail(entry, entry.count > outside ? entry.count - outside : 1);
    }
    if (shared && end_alike(job, written, found, 1))
        return mf_path_join(job, mf_path_parent(found), mf_path_tail(entry, 1));
    return found;
}

/* A path that is merely read by newer rules has not been renamed. */
static mf_path path_written(const mf_tie *tie, const mf_record *found)
{
    if (!tie->is_of_first_reading || !mf_is_path_revised(found))
        return tie->path;
    return mf_path_tail(found->path, tie->path.count);
}

static void apply(mf_job *job, mf_tree *tree, mf_node *node, const mf_sidecar *sidecar)
{
    const mf_tie *main_tie = NULL;
    mf_node *resource = NULL;
    for (size_t i = 0; i < sidecar->ties.count; i++) {
        const mf_tie *tie = &sidecar->ties.items[i];
        if (tie->entry == 0 && !tie->is_resource)
            main_tie = tie;
        else if (tie->entry == 0 && tie->file)
            resource =
                find_relative(job, tree, node,
                              (size_t)(mf_leaf_of(node->file.name) - node->file.name), tie->file);
    }
    if (!main_tie || sidecar->entries.count != 1) {
        MF_ABOUT_ENTRY (job, node->record)
            mf_fail(
                job, MF_DAMAGED,
                "its sidecar should describe one entry, not %zu; --ignore-sidecar reads without it",
                sidecar->entries.count);
        return;
    }
    if (resource && (resource == node || resource->owner || resource->sidecar))
        resource = NULL;
    if (resource)
        resource->owner = node;
    mf_record stated = *sidecar->entries.items[0];
    stated.path =
        present_path(job, stated.path, path_written(main_tie, node->record), node->record->path);
    mf_sidecar_restore(job, &stated, main_tie, node->record, resource ? resource->record : NULL);
    node->is_implied = false;
}

static bool is_described(const mf_node *node)
{
    return node->sidecar && !node->owner && !node->members;
}

typedef struct batch {
    mf_node *const *nodes;
    const mf_sidecar *in_full[BATCH_SIZE];
} batch;

static void complete(mf_job *job, void *shared, size_t index)
{
    batch *self = shared;
    const mf_node *node = self->nodes[index];
    self->in_full[index] = is_described(node) ? mf_sidecar_in_full(job, node->sidecar) : NULL;
}

static void apply_batch(mf_job *job, mf_tree *tree, size_t first, size_t count)
{
    batch self = {.nodes = tree->nodes.items + first};
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_parallel_keep(&scratch, count, complete, &self);
    mf_job_report(job, &scratch);
    for (size_t i = 0; i < count && !mf_stopped(job); i++)
        if (self.in_full[i] && is_described(self.nodes[i]))
            apply(job, tree, self.nodes[i], self.in_full[i]);
    mf_job_free(&scratch);
}

void mf_tree_apply_sidecars(mf_job *job, mf_tree *tree)
{
    const size_t count = tree->nodes.count;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_records described = {0};
    for (size_t i = 0; i < count; i++)
        if (is_described(tree->nodes.items[i]))
            MF_PUSH(&scratch, &described, tree->nodes.items[i]->record);
    mf_job_report_stop(job, &scratch);
    mf_digest_forks(job, &described);
    mf_job_free(&scratch);
    for (size_t first = 0; first < count && described.count; first += BATCH_SIZE)
        apply_batch(job, tree, first, (size_t)mf_min(BATCH_SIZE, count - first));
    mf_end_entry(job);
}

/* The entries that one sidecar lists move together to where the first of them is. */
typedef struct position {
    size_t anchor, rank, index;
    mf_record *record;
} position;

static int by_position(const void *a, const void *b)
{
    const position *first = a;
    const position *second = b;
    if (first->anchor != second->anchor)
        return first->anchor < second->anchor ? -1 : 1;
    if (first->rank != second->rank)
        return first->rank < second->rank ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

static void rank(mf_job *job, const mf_map *by_host, const mf_node *node)
{
    const char *folder = subject_name(job, node);
    const mf_strings *order = &node->sidecar->order;
    MF_LIST(position *) listed = {0};
    size_t anchor = SIZE_MAX;
    for (size_t i = 0; i < order->count; i++) {
        const char *host = mf_concat(job, folder, order->items[i], "");
        position *found = mf_map_get(by_host, mf_host_form(job, mf_legible(job, host)));
        if (found && MF_PUSH(job, &listed, found))
            anchor = (size_t)mf_min(anchor, found->index);
    }
    for (size_t i = 0; i < listed.count; i++) {
        listed.items[i]->anchor = anchor;
        listed.items[i]->rank = i;
    }
}

static bool gives_order(const mf_node *node)
{
    return node->owner == node && node->sidecar && node->sidecar->order.count;
}

static void reorder(mf_job *scratch, const mf_tree *tree, mf_records *records)
{
    position *positions = mf_alloc(scratch, (records->count + 1) * sizeof *positions);
    if (!positions)
        return;
    mf_map by_host = {0};
    for (size_t i = records->count; i-- > 0;) {
        positions[i] = (position){i, 0, i, records->items[i]};
        /* A sidecar has the legible form of a name that is not UTF-8. */
        mf_map_put(scratch, &by_host,
                   mf_host_form(scratch, mf_legible(scratch, records->items[i]->host)),
                   &positions[i]);
    }
    for (size_t i = 0; i < tree->nodes.count; i++)
        if (gives_order(tree->nodes.items[i]))
            rank(scratch, &by_host, tree->nodes.items[i]);
    /* The members of one container stay together. */
    for (size_t i = 1; i < records->count; i++)
        if (records->items[i]->host == records->items[i - 1]->host) {
            positions[i].anchor = positions[i - 1].anchor;
            positions[i].rank = positions[i - 1].rank;
        }
    mf_sort(positions, records->count, sizeof *positions, by_position);
    for (size_t i = 0; i < records->count; i++)
        records->items[i] = positions[i].record;
}

void mf_tree_restore_order(mf_job *job, const mf_tree *tree, mf_records *records)
{
    size_t i = 0;
    while (i < tree->nodes.count && !gives_order(tree->nodes.items[i]))
        i++;
    if (i == tree->nodes.count)
        return;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    reorder(&scratch, tree, records);
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
}
