/* Giving a file what its AppleDouble header says. */
#include "core/io/spool.h"
#include "core/read/precedence.h"
#include "core/text/namer.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/macos_header.h"

/* Returns the name that the header states, or an empty path. */
static mf_path read_header(mf_job *job, mf_node *node, const mf_node *header)
{
    mf_record *record = node->record;
    const mf_path place = record->path;
    const mf_path unnamed = mf_path_tail(node->stated.count ? node->stated : place, 1);
    const mf_call call = mf_call_as(job, &mf_format_appledouble);
    mf_source *content = mf_source_spooled(job, header->file.content);
    record->path = unnamed;
    MF_CALLING (job, &call)
        MF_ABOUT_ENTRY (job, record) {
            const uint32_t version = mf_node_has_first_reading(job, node)
                                         ? mf_apple_read(job, content, record)
                                         : mf_apple_read_header(job, content, record);
            if (version == 1)
                mf_layout_put_number(job, record, "version", version);
        }
    const mf_path stated = record->path;
    record->path = place;
    return stated.parts == unnamed.parts ? (mf_path){0} : stated;
}

/* The layouts of two headers would not make one, so of the second only new extras are kept. */
static void keep_first_layout(mf_job *job, mf_record *record, const mf_record *before)
{
    const mf_record both = *record;
    record->details = before->details;
    record->detail_count = before->detail_count;
    for (size_t i = 0; i < both.detail_count; i++) {
        const mf_detail detail = both.details[i];
        if (detail.is_extra && !mf_detail_find(before, detail.format, detail.key))
            mf_detail_set(job, record, detail);
    }
}

/* False if the header has a rival fork. It then stays a file, and says nothing. */
static bool yield_to_earlier(mf_job *job, mf_node *node, mf_node *header, const mf_record *before)
{
    static const char source[] = "its AppleDouble header";
    mf_source *fork = node->record->forks[MF_RESOURCE];
    node->record->forks[MF_RESOURCE] = before->forks[MF_RESOURCE];
    if (mf_offer_fork(job, node, fork, source, MF_STAYS_A_FILE)) {
        mf_keep_earlier(job, node, before, source);
        if (node->format == &mf_format_appledouble)
            keep_first_layout(job, node->record, before);
        return true;
    }
    *node->record = *before;
    header->owner = NULL;
    header->is_settled = true;
    return false;
}

void mf_apply_header(mf_job *job, mf_node *node, mf_node *header)
{
    const bool is_later = node->format && mf_node_may_be_described(job, node);
    const mf_record before = *node->record;
    mf_node_join(job, node, header);
    const mf_path stated = read_header(job, node, header);
    if ((!is_later || yield_to_earlier(job, node, header, &before)) && stated.count)
        node->stated = stated;
}

void mf_take_fork_header(mf_job *job, mf_tree *tree, mf_node *node)
{
    mf_node *header =
        mf_tree_find_any_form(job, tree, mf_pattern_apply(job, MF_MACOS_PATTERN, node->file.name));
    if (!header || node->file.is_directory || !mf_node_may_be_companion(job, header) ||
        !mf_is_macos_header(job, header) || !mf_weigh_header(job, header->file.content).has_fork)
        return;
    mf_apply_header(job, node, header);
    mf_layout_drop(job, node->record, mf_format_appledouble.id, NULL);
}
