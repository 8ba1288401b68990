/* Reading a family: pairing its files, and telling what each is. */
#include "core/collection/opened.h"
#include "core/collection/real_names.h"
#include "core/collection/volumes.h"
#include "core/read/detect.h"
#include "core/sidecar/sidecar.h"

static mf_item *add_item(mf_batch *batch, mf_member *member, mf_outcome outcome)
{
    mf_item *item = mf_alloc(&batch->job, sizeof *item);
    if (!item || !MF_PUSH(&batch->job, &batch->items, item))
        return NULL;
    mf_job_branch(&item->job, &batch->job);
    mf_job_name_file(&item->job, member->source);
    item->main = member;
    item->own.within = "";
    item->is_of_disk = batch->family.place->disk != NULL;
    item->outcome = outcome;
    item->name = mf_home_of(batch->family.place, member->listed->name);
    member->item = item;
    return item;
}

/* False if the file is no part of what follows, and has an item that says why. */
static bool open_member(mf_batch *batch, mf_member *member)
{
    enum {
        FEW = 16 /* files that may each keep a descriptor */
    };
    const mode_t type = member->status.st_mode;
    if (S_ISDIR(type))
        return true;
    mf_job opener;
    mf_job_branch(&opener, &batch->job);
    mf_job_name_file(&opener, member->source);
    opener.arena = batch->job.arena;
    if (!S_ISREG(type))
        mf_warn(&opener, "not-followed", "is %s, and is left out", mf_special_kind(type));
    else if (batch->family.count <= FEW)
        member->content = mf_file_open_found(&opener, member->location, &member->status);
    else
        member->content = mf_file_source(&opener, member->location, &member->status);
    batch->job.arena = opener.arena;
    mf_item *item = member->content ? NULL : add_item(batch, member, MF_FAILED);
    if (item)
        mf_job_report(&item->job, &opener);
    return member->content != NULL;
}

static const mf_layer *outermost_archive(const mf_layer *layer)
{
    const mf_layer *outer = layer && layer->outer ? outermost_archive(layer->outer) : NULL;
    return outer ? outer : layer && layer->format.format->shape == MF_ARCHIVE ? layer : NULL;
}

/* One file lands where its wrapper was, under its own name. Anything more becomes a folder. */
static void choose_name(mf_item *item)
{
    mf_job *job = &item->job;
    const mf_record *first = mf_records_at(&item->own.entries, 0);
    const mf_layer *archive = first ? outermost_archive(first->layer) : NULL;
    item->is_folder = archive || !first || item->own.entries.count > 1 ||
                      (first->is_directory && !S_ISDIR(item->main->status.st_mode));
    if (archive && archive->outer && archive->entry)
        item->name = mf_leaf(archive->entry);
    else if (!item->is_folder && !first->is_directory)
        /* A DFS name such as B.PROG is one name to its owner. */
        item->name = first->path.count == 2 && strlen(first->path.parts[0]) == 1
                         ? mf_concat(job, first->path.parts[0], ".", mf_leaf(first))
                         : mf_leaf(first);
}

/* In an earlier run's output, a file stays with the folder that it was opened into, and the entries
 * in such a folder keep the names that its sidecar has for them. */
static void keep_earlier_name(mf_item *item)
{
    mf_job *job = &item->job;
    const bool is_entry = item->is_of_disk || item->was_opened;
    if (item->is_folder || (!is_entry && item->own.kept.count == 0))
        return;
    const char *name = mf_without_additions(job, item->format, item->main->listed->name);
    const char *folder = mf_folder_of(job, item->main->location);
    struct stat status;
    if (is_entry || lstat(mf_join(job, folder, mf_opened_name(job, name, 0)), &status) == 0)
        item->name = name;
}

void mf_item_open(mf_item *item)
{
    mf_job *job = &item->job;
    mf_span span = {.first = item->main->location};
    if (item->unopened)
        mf_read_container(job, item->unopened, &span, &item->own.entries);
    item->unopened = NULL;
    if (item->is_of_disk && !item->is_folder)
        mf_keep_containers(job, &item->own.entries, &item->own.kept);
    else
        mf_unwrap_or_keep(job, &item->own.entries, &item->own.kept);
}

static mf_layer *layer_for(mf_item *item, const mf_format *format)
{
    mf_layer *layer = mf_alloc(&item->job, sizeof *layer);
    if (layer)
        *layer = (mf_layer){
            .name = item->main->source, .format = {format, NULL}, .bytes = item->main->content};
    item->format = format;
    return layer;
}

/* A container that people think of as a single file is copied like any other. */
static void take_as_container(mf_item *item)
{
    mf_source *content = item->main->content;
    const mf_detection found =
        content ? mf_detect(&item->job, content, item->main->listed->name) : (mf_detection){0};
    item->is_kept = !found.verdict.is_document &&
                    (mf_is_kept_whole(found) || mf_ends_in_doubt(item, mf_container_of(found)));
    if (item->outcome != MF_COPIED && !item->is_kept)
        return;
    if (!mf_container_of(found) || found.verdict.is_document || item->is_kept) {
        item->format = mf_container_of(found);
        return;
    }
    item->outcome = MF_CONVERTED;
    item->unopened = layer_for(item, found.format);
    item->is_folder = found.format->shape == MF_ARCHIVE;
    if (!item->is_folder) {
        mf_item_open(item);
        choose_name(item);
        if (item->format == item->job.options->to.format || item->is_of_disk)
            keep_earlier_name(item);
    }
}

/* A described file that is itself a container was opened as a member of its convention. To the
 * reader of a report it is simply the source file. */
static void promote_container(mf_item *item, const mf_layer *convention, const char *label)
{
    mf_job *job = &item->job;
    const mf_layer *layer = item->own.entries.count ? item->own.entries.items[0]->layer : NULL;
    while (layer && layer->outer != convention)
        layer = layer->outer;
    item->inner_format = layer ? layer->format.format : NULL;
    if (!layer && item->own.kept.count)
        item->inner_format = item->own.kept.items[0].format;
    for (size_t i = 0; i < job->notes.count; i++) {
        mf_note *note = &job->notes.items[i];
        if (note->file && mf_starts_with(note->file, label))
            note->file = mf_concat(job, item->main->source, note->file + strlen(label), "");
    }
}

/* Unwrapping would not look beside the file for later volumes, but opening it beside itself does.
 */
static bool keep_first_volume(mf_item *item, const mf_node *node)
{
    mf_source *content = item->main->content;
    if (!content || node->members || node->record->forks[MF_DATA] != content)
        return false;
    const mf_detection found = mf_detect(&item->job, content, mf_leaf(node->record));
    return !found.verdict.is_document && mf_may_go_on(item, mf_container_of(found)) &&
           MF_PUSH(&item->job, &item->own.kept, ((mf_kept){node->record, found.format}));
}

static void take_described(mf_item *item, const mf_node *node)
{
    mf_job *job = &item->job;
    const mf_layer *layer =
        layer_for(item, node->format ? node->format : mf_neutral_format(job->options));
    const mf_records one = {&(mf_record *){node->record}, 1, 1};
    const mf_records *found = node->members ? node->members : &one;
    for (size_t i = 0; i < found->count; i++) {
        mf_record *record = found->items[i];
        if (node->members && item->format->shape == MF_ARCHIVE)
            record->path = mf_path_tail(record->path, record->path.count - 1);
        if (!record->layer || !record->layer->outer)
            record->layer = layer;
        MF_PUSH(job, &item->own.entries, record);
    }
    const mf_path path = node->record->path;
    item->outcome = MF_CONVERTED;
    if (!keep_first_volume(item, node))
        mf_item_open(item);
    if (!node->members)
        promote_container(item, layer, mf_join(job, item->main->source, mf_path_text(job, path)));
    choose_name(item);
    if (node->sidecar || item->is_of_disk)
        keep_earlier_name(item);
}

static mf_node *main_node_of(mf_node *node)
{
    while (node->owner && node->owner != node)
        node = node->owner;
    return node;
}

static void hand_out_notes(mf_batch *batch, mf_node *const *nodes, const mf_job *folder)
{
    for (size_t n = 0; n < folder->notes.count && batch->items.count; n++) {
        mf_note note = folder->notes.items[n];
        mf_item *item = batch->items.items[0];
        /* Those that could not be opened come first, and have no part in what was read. */
        for (size_t i = 1; i < batch->items.count && item->outcome == MF_FAILED; i++)
            item = batch->items.items[i];
        for (size_t i = 0; i < batch->family.count && batch->items.count > 1; i++)
            if (nodes[i] && batch->members[i].item &&
                mf_same(note.entry, mf_path_text(&batch->job, nodes[i]->record->path)))
                item = batch->members[i].item;
        note.file = item->main->source;
        MF_PUSH(&item->job, &item->job.notes, note);
    }
}

/* A folder's own sidecar is otherwise of no use in a mirror. */
static bool tells_of_container(const mf_batch *batch, const mf_node *node)
{
    return node->sidecar &&
           (node->sidecar->volume || mf_ends_with(batch->family.place->source, MF_OPENED_SUFFIX));
}

static void make_items(mf_batch *batch, mf_node *const *nodes, bool is_sound)
{
    for (size_t i = 0; i < batch->family.count; i++) {
        mf_member *member = &batch->members[i];
        const mf_node *node = nodes[i];
        const bool is_described = node && is_sound && (node->format || node->sidecar);
        if (!node || (is_sound && node->owner && node->owner != node) ||
            (!member->content && !is_described))
            continue;
        mf_item *item = add_item(batch, member,
                                 !is_sound     ? MF_FOUND_DAMAGED
                                 : node->owner ? MF_COMPANION
                                               : MF_COPIED);
        if (item)
            item->was_opened = node->sidecar && batch->family.place->is_opened;
        member->named = is_sound ? node->record : NULL;
        if (item && is_sound && !node->owner && is_described)
            take_described(item, node);
        else if (item && !node->owner)
            take_as_container(item);
        else if (item && is_sound && tells_of_container(batch, node))
            item->outcome = MF_COPIED;
    }
    for (size_t i = 0; is_sound && i < batch->family.count; i++) {
        const uint32_t serial =
            nodes[i] && !batch->members[i].item ? main_node_of(nodes[i])->file.serial : 0;
        mf_item *item =
            serial && batch->members[i].content ? batch->members[serial - 1].item : NULL;
        if (item && MF_PUSH(&item->job, &item->companions, &batch->members[i]))
            batch->members[i].item = item;
    }
}

static void pair_family(mf_batch *batch, mf_node **nodes)
{
    mf_job *job = &batch->job;
    mf_tree tree = {.sure_suffixes = batch->family.place->listing.sure_suffixes};
    for (size_t i = 0; i < batch->family.count; i++) {
        mf_member *member = &batch->members[i];
        nodes[i] = member->item ? NULL
                                : mf_tree_add_host(job, &tree, member->listed->name,
                                                   member->location, &member->status);
        if (!nodes[i])
            continue;
        nodes[i]->file.serial = (uint32_t)i + 1;
        nodes[i]->file.content = nodes[i]->record->forks[MF_DATA] = member->content;
        nodes[i]->is_implied = S_ISDIR(member->status.st_mode);
    }
    /* That such a folder is there at all tells how the names beside it are spelt. */
    const mf_strings *folders = &batch->family.place->companion_folders;
    for (size_t i = 0; i < folders->count; i++)
        if (!mf_tree_find(&tree, folders->items[i]))
            mf_tree_add(job, &tree, &(mf_file){.name = folders->items[i], .is_directory = true});
    mf_records records = {0};
    mf_job_name_file(job, batch->family.place->source);
    mf_tree_entries(job, &tree, (mf_choice){0}, &records);
    for (size_t i = 0; i < batch->family.count; i++)
        if (nodes[i])
            mf_give_real_name(job, batch->family.place, nodes[i]);

    /* What is wrong with a family as a whole is wrong with each of its files. */
    const mf_job paired = *job;
    if (job->status >= MF_CANCELLED)
        return;
    job->status = MF_OK;
    job->notes.count = 0;
    job->notes.capacity = 0;
    make_items(batch, nodes, paired.status == MF_OK);
    hand_out_notes(batch, nodes, &paired);
    for (size_t i = 0; paired.status != MF_OK && i < batch->items.count; i++) {
        mf_item *item = batch->items.items[i];
        if (item->outcome != MF_FOUND_DAMAGED)
            continue;
        if (item->job.notes.count == 0)
            mf_warn(&item->job, "damaged-together",
                    "it, or a file that belongs with it, is damaged");
        item->job.status = paired.status;
    }
}

void mf_batch_read(mf_batch *batch)
{
    mf_node **nodes =
        batch->members ? mf_alloc(&batch->job, (batch->family.count + 1) * sizeof *nodes) : NULL;
    if (!nodes)
        return;
    bool is_open = false;
    for (size_t i = 0; i < batch->family.count; i++)
        is_open |= open_member(batch, &batch->members[i]);

    if (is_open)
        pair_family(batch, nodes);
    for (size_t i = 0; i < batch->items.count; i++) {
        mf_item *item = batch->items.items[i];
        if (item->outcome == MF_CONVERTED && !item->is_folder && item->job.status == MF_OK)
            mf_item_plan(item);
    }
}
