/* Adding a whole host folder to a tree. Each file costs system calls, which the threads share. */
#include <errno.h>

#include "core/base/parallel.h"
#include "core/read/folder.h"

enum {
    BATCH_SIZE = 1024
};

/* A name that has been found, and what the host says of it. */
typedef struct sighting {
    const char *location;
    struct stat status;
    int error;
    bool has_attributes;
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
    self->error = lstat(self->location, &self->status) == 0 ? 0 : errno;
    self->has_attributes = mf_has_attributes(self->location);
}

static void add_batch(scanner *self)
{
    mf_job *job = self->job;
    mf_parallel(job, self->count, look_at, self->batch);
    for (size_t i = 0; i < self->count && !mf_stopped(job); i++) {
        const sighting *found = &self->batch[i];
        const mode_t type = found->status.st_mode;
        const char *name = mf_path_below(self->root, found->location);
        mf_node *node = NULL;
        if ((errno = found->error) != 0)
            mf_fail_errno(job, found->location, "read");
        else if (!S_ISREG(type) && !S_ISDIR(type))
            mf_warn(job, "not-followed", "%s is %s, and is left out", name, mf_special_kind(type));
        else if ((node = mf_tree_add_host(job, self->tree, name, found->location, &found->status)))
            node->knows_attributes = !found->has_attributes;
    }
    self->count = 0;
}

static void scan(scanner *self, const char *folder)
{
    mf_job *job = self->job;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_listing listing;
    mf_list_folder(&scratch, folder, &listing);
    mf_job_report_stop(job, &scratch);
    for (size_t i = 0; i < listing.all.count && !mf_stopped(job); i++) {
        const mf_listed *listed = &listing.all.items[i];
        /* Another conversion is at work here, or was killed. */
        if (listed->type == S_IFDIR && mf_starts_with(listed->name, MF_WORK_PREFIX))
            continue;
        /* A location outlives the listing, and mf_join copies nothing when there is no folder. */
        const char *location =
            *folder ? mf_join(job, folder, listed->name) : mf_copy_string(job, listed->name);
        self->batch[self->count++].location = location;
        if (self->count == BATCH_SIZE)
            add_batch(self);
        if (listed->type == S_IFDIR)
            scan(self, location);
    }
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
