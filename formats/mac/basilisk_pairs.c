/* Finding the files that the .finf and .rsrc folders of a tree describe. */
#include <inttypes.h>

#include "core/read/precedence.h"
#include "core/text/namer.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/basilisk.h"
#include "formats/mac/finder.h"
#include "formats/mac/host_names.h"

typedef struct gatherer {
    mf_job *job;
    mf_tree *tree;
    mf_map shared; /* the folders in which companions have been found */
    mf_mac_folders folders;
    size_t left_out; /* Finder information that has no entry to stay with */
} gatherer;

/* The pattern that a host path fits, or NULL. */
static const char *pattern_of(const char *name)
{
    static const char *const patterns[] = {MF_BASILISK_INFO, MF_BASILISK_FORK};
    const size_t length = strlen(MF_BASILISK_INFO) - 1;
    const char *leaf = mf_leaf_of(name);
    const size_t before = (size_t)(leaf - name);
    if (before < length || (before > length && name[before - length - 1] != '/'))
        return NULL;
    for (size_t i = 0; i < MF_COUNT(patterns); i++)
        if (memcmp(leaf - length, patterns[i], length) == 0)
            return patterns[i];
    return NULL;
}

static bool is_info(const char *pattern)
{
    return mf_same(pattern, MF_BASILISK_INFO);
}

static bool has_info_size(const mf_node *node)
{
    const uint64_t size = mf_source_size(node->file.content);
    return size >= MF_FINDER_BASIC_SIZE && size <= MF_FINDER_SIZE;
}

/* A folder is like any other if a file in it has metadata of its own. */
static mf_map ordinary_folders(mf_job *job, const mf_tree *tree)
{
    mf_map folders = {0};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        if ((node->sidecar || node->is_listed || node->is_settled) && pattern_of(node->file.name))
            mf_map_add(job, &folders, mf_folder_of(job, node->file.name));
    }
    return folders;
}

static void leave_unpaired(mf_job *job, mf_tree *tree, mf_node *node, const char *name)
{
    const mf_node *info = mf_tree_find(tree, mf_pattern_apply(job, MF_BASILISK_INFO, name));
    if (info && has_info_size(info))
        mf_keep_unpaired(job, node);
}

/* Makes a companion its file's, if it can be. */
static void set_aside(mf_job *job, mf_tree *tree, mf_node *node, const char *pattern)
{
    const char *name = NULL;
    mf_node *partner = mf_tree_partner(job, tree, node, pattern, &name);
    const uint64_t size = mf_source_size(node->file.content);
    if (!partner && name && is_info(pattern) && has_info_size(node))
        partner = mf_tree_folder(job, tree, name);
    if (!partner) {
        if (name)
            leave_unpaired(job, tree, node, name);
    } else if (is_info(pattern) && !has_info_size(node)) {
        mf_keep_malformed(
            job, node,
            mf_print(job, "has %" PRIu64 " bytes, but Finder information has 16 or 32", size));
    } else if (!is_info(pattern) && size && partner->file.is_directory) {
        mf_keep_malformed(job, node, "would be the resource fork of a folder");
    } else if (!pattern_of(partner->file.name)) {
        node->owner = partner;
        /* A folder may have no member of its own to say so. */
        partner->is_transcoded |= partner->is_implied && node->is_transcoded;
    }
}

void mf_basilisk_gather_first(mf_job *job, mf_tree *tree)
{
    mf_map ordinary = {0};
    bool has_surveyed = false;
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        const char *pattern = pattern_of(node->file.name);
        if (!pattern || !mf_node_may_be_companion(job, node) || mf_is_macos_header(job, node))
            continue;
        ordinary = has_surveyed ? ordinary : ordinary_folders(job, tree);
        has_surveyed = true;
        if (!ordinary.count || !mf_map_get(&ordinary, mf_folder_of(job, node->file.name)))
            set_aside(job, tree, node, pattern);
    }
}

static void name_as_the_mac_does(gatherer *self, mf_node *node)
{
    const char *name = mf_node_host_bytes(self->job, node);
    if (!mf_may_be_respelt(name, MF_SPELT_BY_BASILISK))
        return;
    if (!node->stated.count && !node->is_settled)
        mf_name_from_host(self->job, node, name, MF_SPELT_BY_BASILISK);
    mf_mac_folders_add(self->job, &self->folders,
                       node->file.is_directory ? name : mf_folder_of(self->job, name),
                       MF_SPELT_BY_BASILISK);
}

static void take_info(mf_job *job, mf_node *node, const mf_node *companion)
{
    uint8_t info[MF_FINDER_SIZE];
    const size_t size = (size_t)companion->file.content->size;
    /* Zeros leave a folder as it would be without them. */
    if (!mf_source_read(job, companion->file.content, 0, info, size) ||
        (node->file.is_directory && mf_all_zero(info, size)))
        return;
    const mf_record before = *node->record;
    mf_node_join(job, node, NULL);
    mf_finder_take(job, node->record, (mf_bytes){info, size});
    mf_keep_earlier(job, node, &before, "its .finf file");
}

/* The emulator keeps Finder information for any file that it shows, even another's companion. */
static void refuse(gatherer *self, mf_node *companion, bool is_fork)
{
    mf_job *job = self->job;
    const mf_node *node = companion->owner;
    if (is_fork && !mf_source_size(companion->file.content))
        return;
    if (!is_fork && node->owner) {
        self->left_out++;
        return;
    }
    companion->owner = NULL;
    MF_ABOUT_ENTRY (job, companion->record)
        mf_warn(job, "conventions-disagree", "is for a file that %s, and " MF_STAYS_A_FILE,
                node->sidecar ? "a sidecar describes" : "is no entry itself");
}

static void gather_one(gatherer *self, mf_node *companion, bool is_fork)
{
    mf_job *job = self->job;
    mf_node *node = companion->owner;
    mf_source *content = companion->file.content;
    mf_map_add(job, &self->shared, mf_folder_of(job, node->file.name));
    if (!mf_node_may_be_described(job, node)) {
        refuse(self, companion, is_fork);
        return;
    }
    if (!is_fork)
        take_info(job, node, companion);
    else if (!node->file.is_directory)
        mf_node_join(job, node, NULL);
    /* The emulator makes the file as soon as a fork is opened for writing. */
    if (is_fork && content->size &&
        !mf_offer_fork(job, node, content, "its file in .rsrc", MF_STAYS_A_FILE))
        companion->owner = NULL;
    if (node->file.is_locked && !node->file.is_directory && !mf_has(node->record, MF_ACCESS))
        mf_set(node->record, MF_ACCESS, MF_ACCESS_LOCKED);
    name_as_the_mac_does(self, node);
}

/* Infinite Mac puts the exported folder's own Finder information at the top of its archives. */
static void drop_top_info(gatherer *self)
{
    mf_node *node = mf_tree_find(self->tree, "DInfo");
    if (!node || !self->tree->is_in_archive || !mf_map_get(&self->shared, "") ||
        !mf_node_may_be_companion(self->job, node) ||
        mf_source_size(node->file.content) != MF_FINDER_SIZE)
        return;
    node->owner = node;
    MF_ABOUT_ENTRY (self->job, node->record)
        mf_inform(self->job, "not-kept",
                  "is the Finder information of a folder that is no entry, and is left out");
}

/* Hides the folders of companions, and names the files that have none. */
static void gather_rest(gatherer *self, bool is_named)
{
    mf_job *job = self->job;
    for (size_t i = 0; i < self->tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = self->tree->nodes.items[i];
        const char *name = node->file.name;
        const bool holds_companions =
            node->file.is_directory && pattern_of(mf_concat(job, name, "/", ""));
        if ((!holds_companions &&
             !mf_may_be_respelt(mf_node_host_bytes(job, node), MF_SPELT_BY_BASILISK)) ||
            node->format || !mf_node_may_be_described(job, node) ||
            (!is_named && !mf_map_get(&self->shared, mf_folder_of(job, name))))
            continue;
        if (holds_companions)
            node->is_implied = true;
        else if (!node->sidecar)
            name_as_the_mac_does(self, node);
    }
}

/* Whether it is empty, or the tree is only a part of a folder, it shows how names are spelt. */
static bool is_bare_info_folder(const mf_job *job, const mf_tree *tree, const mf_node *node)
{
    return node->file.is_directory && !node->is_implied && !tree->is_in_archive &&
           mf_same(mf_leaf_of(node->file.name), ".finf") && mf_node_is_free(job, node);
}

void mf_basilisk_gather(mf_job *job, mf_tree *tree)
{
    gatherer self = {.job = job, .tree = tree, .folders.are_host_bytes = true};
    const bool is_named = tree->from == job->call->format;
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        const char *pattern = node->owner ? pattern_of(node->file.name) : NULL;
        if (pattern && !pattern_of(node->owner->file.name) && node->file.content &&
            (!is_info(pattern) || has_info_size(node)))
            gather_one(&self, node, !is_info(pattern));
        else if (is_bare_info_folder(job, tree, node))
            mf_map_add(job, &self.shared, mf_folder_of(job, node->file.name));
    }
    mf_end_entry(job);
    if (!self.shared.count && !is_named)
        return;
    drop_top_info(&self);
    gather_rest(&self, is_named);
    mf_mac_folders_rename(job, &self.folders, tree);
    if (self.left_out)
        mf_inform(job, "not-kept", "the Finder information of %zu companion file%s is left out",
                  self.left_out, mf_plural(self.left_out));
}
