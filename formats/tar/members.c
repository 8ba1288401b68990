#include "formats/tar/members.h"

#include <inttypes.h>

#include "core/text/namer.h"
#include "formats/builtin.h"
#include "formats/host/members.h"
#include "formats/mac/appledouble.h"

/* Apple's tar puts a header just before its file, which may have had none when it was last added.
 */
static void keep_with_header(mf_job *scratch, mf_tar_member *member, mf_tar_member *before)
{
    if (member->round != before->round &&
        mf_same(before->name, mf_pattern_apply(scratch, MF_MACOS_PATTERN, member->name)))
        member->round = before->round =
            member->round > before->round ? member->round : before->round;
}

void mf_tar_add(mf_job *job, mf_tar_members *members, mf_tar_member member)
{
    mf_job *scratch = members->scratch;
    mf_tar_member *added = mf_alloc(scratch, sizeof *added);
    if (!added)
        return;
    member.name = mf_path_text(job, member.record->path);
    const mf_tar_member *earlier = mf_map_get(&members->latest, member.name);
    member.round = earlier ? earlier->round + 1 : 0;
    if (members->all.count)
        keep_with_header(scratch, &member, members->all.items[members->all.count - 1]);
    *added = member;
    mf_map_put(scratch, &members->latest, added->name, added);
    MF_PUSH(scratch, &members->all, added);
}

/* A link to a link leads straight to the file, so that no chain of them grows. */
const mf_tar_member *mf_tar_original(const mf_tar_members *members, const char *name)
{
    const mf_tar_member *found = mf_map_get(&members->latest, name);
    if (!found || found->record->is_directory)
        return NULL;
    return found->original ? found->original : found;
}

/* What a header says belongs to the file under each of its names. */
static void describe_link(mf_job *job, const mf_node *link, const mf_node *original)
{
    if (link->owner || link->format || link->sidecar || original->format != &mf_format_appledouble)
        return;
    mf_source *fork = original->record->forks[MF_RESOURCE];
    mf_overlay(link->record, original->record);
    link->record->forks[MF_RESOURCE] = mf_source_window(job, fork, 0, mf_source_size(fork));
}

/* Attributes that no convention has taken go to the sidecar, each as "NAME SIZE:" and its bytes. */
static void keep_attributes(mf_job *job, const mf_node *node)
{
    const bool is_entry = !node->owner && !node->members && !node->record->is_implied;
    mf_buffer all;
    mf_sink *out = mf_buffer_open(&all, job);
    for (const mf_attribute *each = node->file.attributes; each; each = each->next) {
        if (each->is_used)
            continue;
        if (is_entry) {
            mf_sink_print(out, "%s %" PRIu64 ":", each->name, each->value->size);
            mf_sink_copy(out, each->value);
        } else {
            mf_warn(job, "not-kept", "is no entry itself, so its attribute %s is left out",
                    mf_legible(job, each->name));
        }
    }
    mf_source view = mf_source_view(mf_buffer_bytes(&all));
    if (view.size)
        mf_keep_range(job, node->record, "attributes", true, &view, 0, view.size);
    mf_buffer_free(&all);
}

typedef MF_LIST(mf_tree *) tree_list;

/* A file that was added again pairs with the companions that were, so each round is a tree. */
static tree_list plant_trees(mf_job *job, const mf_tar_members *members)
{
    mf_job *scratch = members->scratch;
    tree_list trees = {0};
    for (size_t i = 0; i < members->all.count; i++) {
        mf_tar_member *member = members->all.items[i];
        while (trees.count <= member->round) {
            mf_tree *tree = mf_alloc(scratch, sizeof *tree);
            if (!tree || !MF_PUSH(scratch, &trees, tree))
                return trees;
            *tree = (mf_tree){.scratch = scratch, .is_in_archive = true, .layer = job->call->layer};
        }
        member->node =
            mf_tree_add_record(job, trees.items[member->round], member->name, member->record);
        if (member->node)
            member->node->file.attributes = member->attributes;
    }
    return trees;
}

void mf_tar_list(mf_job *job, const mf_tar_members *members, mf_records *records)
{
    const tree_list trees = plant_trees(job, members);
    mf_job_report_stop(job, members->scratch);
    for (size_t i = 0; i < trees.count; i++) {
        mf_records found = {0};
        mf_list_members(job, trees.items[i], (mf_bytes){0}, &found);
        for (size_t n = 0; n < found.count; n++)
            MF_PUSH(job, records, found.items[n]);
    }
    for (size_t i = 0; i < members->all.count && !mf_stopped(job); i++) {
        const mf_tar_member *member = members->all.items[i];
        if (member->original)
            describe_link(job, member->node, member->original->node);
        if (member->attributes)
            MF_ABOUT_ENTRY (job, member->node->record)
                keep_attributes(job, member->node);
    }
}
