/* Adding a whole host folder to a tree. Each file costs system calls, which the threads share. */
#include <errno.h>

#include "core/base/parallel.h"
#include "core/read/folder.h"
#include "core/read/old_folders.h"
#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"

enum {
    BATCH_SIZE = 1024
};

/* A name that has been found, and what the host says of it. */
typedef struct sighting {
    const char *location;
    struct stat status;
    int error;
    bool has_attributes;
    bool is_sidecar, is_companion; /* to judge by the name */
} sighting;

typedef struct scanner {
    mf_job *job;
    mf_tree *tree;
    const char *root;
    sighting *batch;
    size_t count;
} scanner;

static void look_at(mf_job *job, void *shared, size_t index)
{
    sighting *self = (sighting *)shared + index;
    (void)job;
    if (self->is_sidecar)
        return;
    self->error = lstat(self->location, &self->status) == 0 ? 0 : errno;
    self->has_attributes = mf_has_attributes(self->location);
}

static void add_sighting(mf_job *job, mf_tree *tree, const char *name, const sighting *found)
{
    mf_node *node = mf_tree_add_name(job, tree, name);
    if (!node)
        return;
    node->location = found->location;
    node->knows_attributes = !found->has_attributes;
    node->is_passing = found->is_companion;
    if (!found->is_sidecar)
        mf_node_fill_from_host(job, tree, node, &found->status);
}

static void add_batch(scanner *self)
{
    mf_job *job = self->job;
    mf_parallel(job, self->count, look_at, self->batch);
    for (size_t i = 0; i < self->count && !mf_stopped(job); i++) {
        const sighting *found = &self->batch[i];
        const mode_t type = found->status.st_mode;
        const char *name = mf_path_below(self->root, found->location);
        if ((errno = found->error) != 0)
            mf_fail_errno(job, found->location, "read");
        else if (!S_ISREG(type) && !S_ISDIR(type))
            mf_warn(job, "not-followed", "%s is %s, and is left out", name, mf_special_kind(type));
        else
            add_sighting(job, self->tree, name, found);
    }
    self->count = 0;
}

static sighting sight(scanner *self, mf_job *scratch, const char *folder, bool is_tucked_away,
                      const mf_listed *listed)
{
    const char *subject = mf_pattern_strip(scratch, "*" MF_SIDECAR_SUFFIX, listed->name);
    sighting found = {.status.st_mode = listed->type};
    found.is_sidecar =
        listed->type == S_IFREG && subject && !is_tucked_away && !mf_stem_of(scratch, subject);
    found.is_companion = !found.is_sidecar &&
                         (subject || is_tucked_away || mf_is_companion_name(scratch, listed->name));
    /* A location outlives the listing, and mf_join copies nothing when there is no folder. */
    mf_job *owner = found.is_sidecar ? mf_tree_owner(self->job, self->tree) : self->job;
    found.location =
        *folder ? mf_join(owner, folder, listed->name) : mf_copy_string(owner, listed->name);
    return found;
}

static void scan(scanner *self, const char *folder)
{
    mf_job *job = self->job;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_listing listing;
    mf_list_folder(&scratch, folder, &listing);
    mf_job_report_stop(job, &scratch);
    const bool is_tucked_away = mf_is_companion_folder(job->options, mf_leaf_of(folder));
    for (size_t i = 0; i < listing.all.count && !mf_stopped(job); i++) {
        const mf_listed *listed = &listing.all.items[i];
        /* Another conversion is at work here, or was killed. */
        if (listed->type == S_IFDIR && mf_starts_with(listed->name, MF_WORK_PREFIX))
            continue;
        const sighting found = self->batch[self->count++] =
            sight(self, &scratch, folder, is_tucked_away, listed);
        if (self->count == BATCH_SIZE)
            add_batch(self);
        if (listed->type == S_IFDIR)
            scan(self, found.location);
    }
    if (scratch.status == MF_NO_MEMORY)
        mf_fail_memory(job);
    mf_job_free(&scratch);
}

void mf_tree_scan(mf_job *job, mf_tree *tree, const char *folder)
{
    scanner self = {job, tree, folder, mf_alloc_raw(job, BATCH_SIZE * sizeof(sighting)), 0};
    if (!self.batch)
        return;
    scan(&self, folder);
    add_batch(&self);
    mf_tree_sort(tree);
}

void mf_node_take_as_file(mf_job *job, const mf_tree *tree, mf_node *node)
{
    struct stat status;
    if (node->record != &tree->blank || mf_stopped(job))
        return;
    node->file.name = mf_copy_string(job, node->file.name);
    node->location = mf_copy_string(job, node->location);
    node->knows_attributes = false;
    if (lstat(node->location, &status) != 0)
        mf_fail_errno(job, node->location, "read");
    else if (mf_node_fill_from_host(job, tree, node, &status))
        mf_tree_unpunycode(job, tree, node->record);
}
