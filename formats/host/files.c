/* The neutral form: NAME, and NAME.rsrc for a bare resource fork. The sidecar has the rest. */
#include "core/read/tree.h"
#include "formats/builtin.h"

static const char *const patterns[] = {"*.rsrc", NULL};

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *fork = tree->nodes.items[i];
        if (fork->sidecar || fork->file.is_directory || !mf_ends_with(fork->file.name, ".rsrc") ||
            !mf_node_is_free(job, fork))
            continue;
        const char *name = NULL;
        mf_node *node = mf_tree_partner(job, tree, fork, patterns[0], &name);
        if (node && !node->file.is_directory && mf_node_is_free(job, node)) {
            mf_node_claim(job, node, fork);
            node->record->forks[MF_RESOURCE] = fork->file.content;
        }
    }
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        mf_files_add_main(job, files, record, "");
        if (record->forks[MF_RESOURCE])
            mf_files_add_companion(job, files, record, patterns[0], record->forks[MF_RESOURCE]);
    }
}

static const mf_hooks hooks = {
    .gather = gather, .scatter = scatter, .companions = patterns, .written = patterns};

const mf_format mf_format_files = {
    .size = sizeof(mf_format),
    .id = "files",
    .title = "a plain file",
    .shape = MF_CONVENTION,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_NEUTRAL,
    .hooks = &hooks,
};
