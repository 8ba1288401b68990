#include "core/read/neighbours.h"

#include <errno.h>
#include <unistd.h>

#include "core/io/file.h"
#include "core/read/shadow.h"
#include "core/text/namer.h"

/* A companion that is there but cannot be looked at must not pass for one that is absent. */
static bool is_there(mf_job *job, const char *path, struct stat *status)
{
    if (stat(path, status) == 0)
        return true;
    if (errno != ENOENT && errno != ENAMETOOLONG && errno != ELOOP)
        mf_fail_errno(job, path, "read");
    return false;
}

static const mf_node *entry_of(const mf_node *node)
{
    while (node && node->owner && node->owner != node)
        node = node->owner;
    return node;
}

/* Reads a tree for the sake of one file, and returns the node of the entry that it is a part of. */
static const mf_node *read_around(mf_job *job, mf_tree *tree, const char *name, mf_records *records)
{
    mf_node *node = mf_tree_find(tree, name);
    if (!node)
        return NULL;
    node->is_asked = true;
    mf_tree_entries(job, tree, job->options->from, records);
    return mf_stopped(job) ? NULL : entry_of(node);
}

static void add_family(mf_job *job, mf_tree *tree, const mf_listing *listing, const char *name)
{
    size_t count = 0;
    const mf_listed *family = mf_family_of(job, listing, name, &count);
    tree->sure_suffixes = listing->sure_suffixes;
    for (size_t i = 0; i < count; i++) {
        const char *location = mf_join(job, listing->folder, family[i].name);
        struct stat status;
        /* Links are followed here, since the user who names one means what it leads to. */
        if (is_there(job, location, &status) &&
            (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
            mf_tree_add_host(job, tree, family[i].name, location, &status);
    }
}

const mf_node *mf_read_family(mf_job *job, const mf_listing *listing, const char *name,
                              const mf_layer *layer)
{
    mf_tree tree = {.layer = layer};
    add_family(job, &tree, listing, name);
    return read_around(job, &tree, name, &(mf_records){0});
}

/* The folder whose listing has a file, which is further up for one in a folder of companions. */
static const char *home_of(mf_job *job, const char *path, const char **name)
{
    const char *folder = mf_folder_of(job, path);
    *name = mf_leaf_of(path);
    if (!mf_is_companion_folder(job->options, mf_leaf_of(folder)))
        return folder;
    *name = mf_join(job, mf_leaf_of(folder), *name);
    return mf_folder_of(job, folder);
}

static void move_to(mf_neighbourhood *known, const mf_job *parent, const char *folder)
{
    mf_job *job = &known->job;
    mf_job_free(job);
    mf_job_branch(job, parent);
    mf_job_name_file(job, NULL);
    known->whole = (mf_tree){0};
    mf_list_folder(job, mf_copy_string(job, folder), &known->listing);
    mf_sort_by_family(job, &known->listing);
    if (!known->listing.is_one_family)
        return;
    add_family(job, &known->whole, &known->listing, "");
    mf_tree_entries(job, &known->whole, job->options->from, &(mf_records){0});
}

/* Most files have no relative, no telling name and no attributes, so no convention need be asked.
 */
static bool stands_alone(mf_job *job, const mf_listing *listing, const char *name, const char *path)
{
    size_t count = 0;
    const mf_listed *family = mf_family_of(job, listing, name, &count);
    return count == 1 && mf_same(family->family, name) && !job->options->from.format &&
           !mf_has_attributes(path);
}

const mf_node *mf_look_around(mf_job *job, mf_neighbourhood *known, const char *path,
                              const char **name)
{
    const char *folder = home_of(job, path, name);
    if (!mf_same(folder, known->listing.folder))
        move_to(known, job, folder);
    if (known->job.status == MF_NO_MEMORY)
        mf_fail_memory(job);
    if (mf_stopped(&known->job))
        return NULL;
    if (known->listing.is_one_family)
        return entry_of(mf_tree_find(&known->whole, *name));
    return stands_alone(job, &known->listing, *name, path)
               ? NULL
               : mf_read_family(job, &known->listing, *name, NULL);
}

/* False if the folder can be entered but not listed. */
static bool list_neighbours(mf_job *job, const char *folder, mf_listing *listing)
{
    if (mf_same(folder, listing->folder))
        return !mf_stopped(job);
    if (access(*folder ? folder : ".", R_OK) != 0 || !mf_list_folder(job, folder, listing))
        return false;
    mf_sort_by_family(job, listing);
    return true;
}

static const mf_node *read_with_family(mf_job *job, const char *path, const mf_layer *layer,
                                       mf_listing *neighbours)
{
    const char *name = NULL;
    const char *folder = home_of(job, path, &name);
    if (list_neighbours(job, folder, neighbours))
        return mf_read_family(job, neighbours, name, layer);
    mf_listing alone = {.folder = folder};
    MF_PUSH(job, &alone.all, ((mf_listed){.name = name, .type = S_IFREG}));
    mf_sort_by_family(job, &alone);
    return mf_read_family(job, &alone, name, layer);
}

/* A catalogue stands for all of the folder that it describes, which is then in `records`. */
static const mf_node *read_with_folder(mf_job *job, const char *path, const mf_layer *layer,
                                       mf_records *records)
{
    mf_tree tree = {.layer = layer};
    const char *name = NULL;
    mf_tree_scan(job, &tree, home_of(job, path, &name));
    return read_around(job, &tree, name, records);
}

const mf_node *mf_read_with_companions(mf_job *job, const char *path, const mf_layer *layer,
                                       mf_listing *neighbours, mf_records *folder)
{
    const mf_node *node = mf_describes_folder(job->options, mf_family_name(job, mf_leaf_of(path)))
                              ? read_with_folder(job, path, layer, folder)
                              : read_with_family(job, path, layer, neighbours);
    mf_warn_of_shadow(job, path);
    return node;
}

void mf_warn_of_own_attributes(mf_job *job, const char *path, const mf_layer *layer)
{
    if (!path || !mf_has_attributes(path))
        return;
    /* The conventions find it as they would find one that was opened in a folder. */
    mf_tree tree = {.layer = layer};
    mf_node *node =
        mf_tree_add(job, &tree, &(mf_file){.name = mf_leaf_of(path), .content = layer->bytes});
    if (!node)
        return;
    node->location = path;
    node->format = layer->format.format;
    node->is_settled = true;
    mf_tree_entries(job, &tree, (mf_choice){0}, &(mf_records){0});
}

/* The suffix may be in any letter case, and the name in either Unicode form. */
static const char *sidecar_name(mf_job *job, const char *path, mf_listing *neighbours)
{
    const char *usual = mf_concat(job, path, MF_SIDECAR_SUFFIX, "");
    const char *leaf = mf_leaf_of(path);
    if (access(usual, F_OK) == 0 || !list_neighbours(job, mf_folder_of(job, path), neighbours))
        return usual;
    size_t count = 0;
    const mf_listed *family = mf_family_of(job, neighbours, leaf, &count);
    for (size_t i = 0; i < count; i++) {
        const char *subject = mf_pattern_strip(job, "*" MF_SIDECAR_SUFFIX, family[i].name);
        if (subject && mf_same(mf_host_form(job, subject), mf_host_form(job, leaf)))
            return mf_join(job, neighbours->folder, family[i].name);
    }
    return usual;
}

const mf_sidecar *mf_sidecar_beside(mf_job *job, mf_job *scratch, const char *path,
                                    mf_listing *neighbours)
{
    const char *name =
        path && !job->options->ignore_sidecar ? sidecar_name(job, path, neighbours) : NULL;
    struct stat status;
    if (!name || !is_there(job, name, &status) || !S_ISREG(status.st_mode))
        return NULL;
    const mf_sidecar *sidecar = mf_sidecar_read(scratch, mf_file_open(scratch, name), name, false);
    mf_job_report(job, scratch);
    return sidecar;
}
