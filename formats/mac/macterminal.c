/* MacTerminal's three parts: NAME.info (a MacBinary header), NAME.data and NAME.rsrc. */
#include <inttypes.h>

#include "core/read/tree.h"
#include "core/text/namer.h"
#include "formats/mac/macbinary_header.h"

static const char *const patterns[] = {"*.info", "*.data", "*.rsrc", NULL};
static const char *const suffixes[MF_FORK_COUNT] = {".data", ".rsrc"};

/* Each part is a transfer of its own, and may have been left with its padding. Some senders pad
 * with leftover memory; but beside a sidecar, which no sender writes, such bytes are an edit. */
static bool drop_padding(mf_job *job, mf_node *node, mf_fork fork, mf_source *content,
                         uint64_t stated)
{
    static const char *const keys[MF_FORK_COUNT] = {"data_padding", "resource_padding"};
    const uint64_t size = mf_source_size(content);
    if (size % MF_MACBINARY_HEADER == 0 && mf_is_transfer_fill(job, content, stated))
        return true;
    if (node->sidecar || size != mf_round_up(stated, MF_MACBINARY_HEADER))
        return false;
    mf_inform(job, "padding", "the last %" PRIu64 " bytes of its %s part are taken for padding",
              size - stated, suffixes[fork]);
    mf_keep_padding(job, node->record, keys[fork], content, stated, (size_t)(size - stated));
    return true;
}

static void take_fork(mf_job *job, mf_node *node, mf_fork fork, mf_node *part, uint64_t stated)
{
    mf_source *content = part ? part->file.content : NULL;
    uint64_t size = mf_source_size(content);
    if (part)
        part->owner = node;
    if (size > stated && drop_padding(job, node, fork, content, stated))
        size = stated;
    if (size < stated && !node->sidecar)
        mf_fail(job, MF_DAMAGED, "cut short: its %s part ends at offset %" PRIu64 " of %" PRIu64,
                suffixes[fork], size, stated);
    else if (size > stated && !node->sidecar)
        mf_warn(job, "wrong-length",
                "its %s part has %" PRIu64 " bytes, not the %" PRIu64 " stated", suffixes[fork],
                size, stated);
    node->record->forks[fork] = size              ? mf_source_window(job, content, 0, size)
                                : fork == MF_DATA ? mf_source_empty(job)
                                                  : NULL;
}

static void gather_one(mf_job *job, mf_tree *tree, mf_node *node, const char *stem)
{
    uint8_t header[MF_MACBINARY_HEADER];
    if (mf_source_peek(job, node->file.content, 0, header, sizeof header) != sizeof header)
        return;
    const char *variant = mf_macbinary_look_at(header).variant;
    if (!variant)
        return;
    mf_record described = {0};
    uint64_t sizes[MF_PART_COUNT];
    mf_node_claim(job, node, NULL);
    mf_macbinary_decode(job, variant, header, &described, sizes);
    mf_node_describe(tree, node, &described);

    for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE; fork++) {
        mf_node *part = mf_tree_find_any_form(job, tree, mf_concat(job, stem, suffixes[fork], ""));
        const bool is_usable = part && !part->file.is_directory && mf_node_is_free(job, part);
        take_fork(job, node, fork, is_usable ? part : NULL, sizes[MF_PART_DATA + fork]);
    }
}

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        const char *stem = NULL;
        if (mf_source_size(node->file.content) == MF_MACBINARY_HEADER && mf_node_is_free(job, node))
            stem = mf_pattern_strip(job, patterns[0], node->file.name);
        if (stem)
            gather_one(job, tree, node, stem);
    }
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    mf_source *empty = mf_source_empty(job);
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        mf_file *file = mf_files_add_main(job, files, record, record->is_directory ? "" : ".info");
        const uint64_t sizes[MF_PART_COUNT] = {0, mf_source_size(record->forks[MF_DATA]),
                                               mf_source_size(record->forks[MF_RESOURCE]), 0};
        uint8_t header[MF_MACBINARY_HEADER];
        if (!file || record->is_directory || !mf_macbinary_encode(job, "2", record, sizes, header))
            continue;
        file->content = mf_source_of_bytes(job, mf_copy_bytes(job, header, sizeof header));
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
            mf_files_add_companion(job, files, record, patterns[1 + fork],
                                   record->forks[fork] ? record->forks[fork] : empty);
    }
}

static const mf_hooks hooks = {
    .gather = gather, .scatter = scatter, .companions = patterns, .written = patterns};

const mf_format mf_format_macterminal = {
    .size = sizeof(mf_format),
    .id = "macterminal",
    .title = "MacTerminal",
    .shape = MF_CONVENTION,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE,
    .names = &mf_mac_names,
    .hooks = &hooks,
};
