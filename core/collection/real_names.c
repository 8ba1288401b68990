#include "core/collection/real_names.h"

#include "core/io/portable.h"

typedef struct finding {
    const char *name;
    const mf_format *format;
} finding;

typedef struct search {
    mf_place *place;
    const char *folder; /* the subfolder in question */
    mf_options options;
} search;

static bool is_done(const search *self)
{
    return mf_real_name_of(self->place, self->folder) || mf_stopped(&self->place->job);
}

static void keep_finding(const search *self, const char *name, const mf_format *format)
{
    mf_job *job = &self->place->job;
    finding *found = mf_alloc(job, sizeof *found);
    if (!found)
        return;
    *found = (finding){mf_copy_string(job, name), format};
    mf_map_put(job, &self->place->real_names, self->folder, found);
}

/* Reads a family of `inner`, which is at `path`, together with the folder in question. Whatever is
 * wrong with it is reported in its turn. */
static void try_family(const search *self, const mf_place *inner, const char *path,
                       const mf_listed *members, size_t count)
{
    mf_job quiet;
    mf_job_branch(&quiet, &self->place->job);
    quiet.options = &self->options;
    quiet.meter = NULL;
    mf_tree tree = {.sure_suffixes = inner->listing.sure_suffixes};
    const mf_node *folder =
        mf_tree_add(&quiet, &tree, &(mf_file){.name = self->folder, .is_directory = true});
    for (size_t i = 0; i < count; i++) {
        const mf_listed *member = &members[i];
        const char *location = member->borrowed
                                   ? member->borrowed
                                   : mf_join(&quiet, inner->listing.folder, member->name);
        struct stat status;
        if (lstat(location, &status) == 0 && (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
            mf_tree_add_host(&quiet, &tree, mf_join(&quiet, path, member->name), location, &status);
    }
    for (size_t i = 0; i < inner->companion_folders.count; i++) {
        const char *name = mf_join(&quiet, path, inner->companion_folders.items[i]);
        if (!mf_tree_find(&tree, name))
            mf_tree_add(&quiet, &tree, &(mf_file){.name = name, .is_directory = true});
    }
    if (folder && !mf_stopped(&quiet)) {
        const char *plain = mf_leaf(folder->record);
        const mf_format *format = mf_tree_entries(&quiet, &tree, (mf_choice){0}, &(mf_records){0});
        if (!mf_same(mf_leaf(folder->record), plain))
            keep_finding(self, mf_leaf(folder->record), format);
    }
    if (quiet.status == MF_NO_MEMORY)
        mf_fail_memory(&self->place->job);
    mf_job_free(&quiet);
}

static bool may_tell(mf_place *inner, const mf_listed *members, size_t count)
{
    return count > 1 || !mf_same(members->family, members->name) ||
           mf_has_attributes(mf_join(&inner->job, inner->listing.folder, members->name));
}

static void look_into(const search *self, mf_place *outer, const char *name, const char *outer_path)
{
    mf_place *inner = mf_place_open(&self->place->job, outer->root, outer, name);
    if (!inner) {
        mf_fail_memory(&self->place->job);
        return;
    }
    mf_place_group(inner);
    const char *path = mf_join(&inner->job, outer_path, name);
    const mf_listing *listing = &inner->listing;
    const size_t total = mf_stopped(&inner->job) ? 0 : listing->all.count;
    for (size_t i = 0, count = 0; i < total && !is_done(self); i += count) {
        count = mf_family_size(listing, i);
        if (may_tell(inner, &listing->all.items[i], count))
            try_family(self, inner, path, &listing->all.items[i], count);
    }
    for (size_t i = 0; i < total && !is_done(self); i++)
        if (listing->all.items[i].type == S_IFDIR)
            look_into(self, inner, listing->all.items[i].name, path);
    if (inner->job.status == MF_NO_MEMORY)
        mf_fail_memory(&self->place->job);
    mf_place_release(inner);
}

static bool may_be_respelt(const mf_options *options, const char *name)
{
    for (size_t i = 0; i < options->formats.count; i++) {
        const mf_hooks *hooks = mf_hooks_of(options->formats.items[i]);
        if (hooks->may_respell && hooks->may_respell(name))
            return true;
    }
    return false;
}

void mf_find_real_names(mf_place *place)
{
    /* What is in a shadow folder is read with the real one. */
    for (size_t i = 0; !place->lender && i < place->listing.all.count; i++) {
        const mf_listed *listed = &place->listing.all.items[i];
        if (listed->type != S_IFDIR || !may_be_respelt(place->job.options, listed->name))
            continue;
        search self = {place, listed->name, *place->job.options};
        self.options.ignore_sidecar = true;
        look_into(&self, place, listed->name, "");
        if (!is_done(&self) && place->companion_folders.count)
            try_family(&self, place, "", NULL, 0);
    }
}

const char *mf_real_name_of(const mf_place *place, const char *name)
{
    const finding *found = mf_map_get(&place->real_names, name);
    return found ? found->name : NULL;
}

void mf_give_real_name(mf_job *job, const mf_place *place, mf_node *node)
{
    const finding *found = mf_map_get(&place->real_names, node->file.name);
    if (!found || node->stated.count || node->sidecar)
        return;
    node->record->path = mf_path_append(job, (mf_path){0}, found->name);
    node->record->stored_name = NULL;
    node->record->is_implied = false;
    node->format = node->format ? node->format : found->format;
}
