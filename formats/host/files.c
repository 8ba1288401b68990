/* The neutral form: NAME, and NAME.rsrc for a bare resource fork. The sidecar has the rest. */
#include "core/read/detect.h"
#include "core/text/namer.h"
#include "formats/mac/appledouble.h"

static const char *const patterns[] = {"*.rsrc", NULL};

static bool is_container(mf_job *job, const mf_node *node)
{
    /* Nearly every resource fork starts so, which spares it the probes. */
    static const uint8_t usual[] = {0, 0, 1, 0};
    uint8_t head[sizeof usual];
    mf_source *content = node->file.content;
    return mf_source_peek(job, content, 0, head, sizeof head) == sizeof head &&
           memcmp(head, usual, sizeof head) != 0 &&
           mf_container_of(mf_detect_by_head(job, content, node->file.name, MF_LARGEST_HEAD));
}

/* A Macintosh's resource files are named so too. One shows itself by being wrapped, or by having a
 * fork of its own. */
static bool is_file_itself(mf_job *job, const mf_tree *tree, const mf_node *node)
{
    const mf_node *own =
        mf_tree_find_any_form(job, tree, mf_pattern_apply(job, patterns[0], node->file.name));
    return (own && !own->file.is_directory && !own->sidecar && !own->format) ||
           is_container(job, node) || mf_is_macos_header(job, node);
}

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *fork = tree->nodes.items[i];
        if (fork->sidecar || fork->file.is_directory || !mf_ends_with(fork->file.name, ".rsrc") ||
            !mf_node_is_free(job, fork))
            continue;
        const char *name = NULL;
        mf_node *node = mf_tree_partner(job, tree, fork, patterns[0], &name);
        if (node && !node->file.is_directory && mf_node_is_free(job, node) &&
            (node->sidecar || mf_node_has_first_reading(job, node) ||
             !is_file_itself(job, tree, fork))) {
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
