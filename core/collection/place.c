#include "core/collection/place.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/collection/real_names.h"
#include "core/collection/spelling.h"
#include "core/io/file.h"
#include "core/sidecar/sidecar.h"

uint32_t mf_distinguisher(const char *source_name, uint32_t attempt)
{
    return (uint32_t)(100000 + mf_mark_of_bytes(mf_bytes_of(source_name), attempt) % 900000);
}

const char *mf_home_of(const mf_place *place, const char *name)
{
    const char *const *moved = mf_map_get(&place->moved, name);
    return moved ? *moved : name;
}

enum {
    LONGEST_KEPT = 240 /* room is left for one suffix */
};

static const char *host_name(mf_job *job, const char *name, size_t longest, uint32_t number)
{
    const mf_bytes bytes = mf_bytes_of(name);
    const char *legacy = job->options->charset ? job->options->charset : MF_LATIN_1;
    name = mf_is_utf8(bytes) ? name : mf_decode(job, legacy, bytes);
    name = mf_ends_with(name, MF_SALVAGED_SUFFIX) ? mf_concat(job, name, "_", "") : name;
    return mf_fit_name(job, &mf_host_names, MF_UTF8, name, longest, number);
}

static bool take(mf_place *place, const char *name)
{
    const uint64_t mark = mf_mark_of_name(&place->job, name);
    const bool is_free = !mf_marks_has(&place->taken, mark);
    mf_marks_add(&place->job, &place->taken, mark);
    return is_free;
}

/* A file that has moved needs a sidecar for its real name. */
static bool take_with_sidecar(mf_place *place, const char *name)
{
    const char *sidecar = mf_concat(&place->job, name, MF_SIDECAR_SUFFIX, "");
    return !mf_marks_has(&place->taken, mf_mark_of_name(&place->job, sidecar)) &&
           take(place, name) && take(place, sidecar);
}

/* Names that can stay as they are come first. */
static void give_homes(mf_place *place)
{
    mf_job *job = &place->job;
    mf_strings homeless = {0};
    for (size_t i = 0; i < place->listing.all.count; i++) {
        const char *name = place->listing.all.items[i].name;
        if (!mf_same(host_name(job, name, LONGEST_KEPT, 0), name) || !take(place, name))
            MF_PUSH(job, &homeless, name);
    }
    for (size_t i = 0; i < homeless.count; i++) {
        const char *name = homeless.items[i];
        const char **home = mf_alloc(job, sizeof *home);
        if (!home)
            return;
        *home = host_name(job, name, mf_host_names.longest, 0);
        for (uint32_t attempt = 1; !take_with_sidecar(place, *home) && !mf_stopped(job); attempt++)
            *home = host_name(job, name, mf_host_names.longest, mf_distinguisher(name, attempt));
        mf_map_put(job, &place->moved, name, home);
    }
}

static bool is_shadow(const mf_options *options, const char *name)
{
    for (size_t i = 0; i < options->formats.count; i++)
        if (mf_same(mf_hooks_of(options->formats.items[i])->shadow, name))
            return true;
    return false;
}

/* The path of a folder's subfolder of that name, or NULL if it has none or is NULL itself. */
static const char *subfolder(mf_job *job, const char *folder, const char *name)
{
    struct stat status;
    const char *found = folder ? mf_find_spelling(job, folder, name, &status) : NULL;
    return found && S_ISDIR(status.st_mode) ? mf_join(job, folder, found) : NULL;
}

/* Whether a file in a shadow folder belongs with one in the real folder. Both sides ask this. */
static bool is_lent(mf_job *job, const mf_listed *file, const char *real)
{
    const char *family = file->type == S_IFREG ? mf_stem_of(job, file->name) : NULL;
    struct stat status;
    return family && mf_find_spelling(job, real, family, &status) &&
           lstat(mf_join(job, real, file->name), &status) != 0;
}

static void trade_with_shadow(mf_place *place)
{
    mf_job *job = &place->job;
    mf_listing *own = &place->listing;
    size_t kept = 0;
    for (size_t i = 0; i < own->all.count; i++) {
        const mf_listed found = own->all.items[i];
        if (!place->lender || !is_lent(job, &found, place->lender))
            own->all.items[kept++] = found;
    }
    own->all.count = kept;

    mf_listing shadow = {0};
    if (place->shadow)
        mf_list_folder(job, place->shadow, &shadow);
    for (size_t i = 0; i < shadow.all.count; i++) {
        mf_listed found = shadow.all.items[i];
        found.borrowed = mf_join(job, place->shadow, found.name);
        if (is_lent(job, &found, own->folder))
            MF_PUSH(job, &own->all, found);
    }
}

static void link_to_parent(mf_place *place, mf_place *parent, const char *name)
{
    mf_job *job = &place->job;
    parent->users++;
    place->parent = parent;
    place->source = mf_join(job, parent->source, name);
    place->lender = subfolder(job, parent->lender, name);
    if (place->lender || !parent->shadow)
        return;
    if (mf_same(parent->shadow, mf_join(job, parent->listing.folder, name)))
        place->lender = parent->listing.folder;
    else
        place->shadow = subfolder(job, parent->shadow, name);
}

static void look_at_subfolders(mf_place *place)
{
    mf_job *job = &place->job;
    for (size_t i = 0; i < place->listing.all.count; i++) {
        const mf_listed *found = &place->listing.all.items[i];
        if (found->type != S_IFDIR)
            continue;
        if (!place->lender && !place->shadow && is_shadow(job->options, found->name))
            place->shadow = mf_join(job, place->listing.folder, found->name);
        if (mf_is_companion_folder(job->options, found->name))
            MF_PUSH(job, &place->companion_folders, found->name);
    }
}

mf_place *mf_place_open(const mf_job *job, const char *root, mf_place *parent, const char *name)
{
    mf_place *place = calloc(1, sizeof *place);
    if (!place)
        return NULL;
    *place = (mf_place){.source = "", .users = 1, .folder = -1};
    mf_job_branch(&place->job, job);
    if (parent)
        link_to_parent(place, parent, name);
    place->root = root;
    mf_list_folder(&place->job, mf_join(&place->job, root, place->source), &place->listing);
    look_at_subfolders(place);
    return place;
}

/* False if it has no such sidecar. Whatever is wrong with one is reported in its turn. */
static bool read_disk_sidecar(mf_place *place)
{
    mf_job quiet;
    mf_job_branch(&quiet, &place->job);
    const char *path = mf_join(&quiet, place->listing.folder, MF_SIDECAR_SUFFIX);
    struct stat status;
    mf_source *file = lstat(path, &status) == 0 && S_ISREG(status.st_mode)
                          ? mf_file_source(&quiet, path, &status)
                          : NULL;
    const mf_sidecar *sidecar = file ? mf_sidecar_read(&quiet, file, path, true) : NULL;
    const bool has_one = sidecar && sidecar->volume;
    for (size_t i = 0; has_one && i < sidecar->order.count; i++)
        MF_PUSH(&place->job, &place->disk_entries,
                mf_copy_string(&place->job, sidecar->order.items[i]));
    mf_job_free(&quiet);
    return has_one;
}

/* A disk may have a folder of its own that is only named like an opened container. */
static const mf_place *disk_of(mf_place *place)
{
    mf_job *job = &place->job;
    const mf_place *outer = place->parent ? place->parent->disk : NULL;
    if (!mf_ends_with(place->source, MF_OPENED_SUFFIX))
        return outer;
    if (!job->options->ignore_sidecar && read_disk_sidecar(place))
        return place;
    if (!outer)
        return NULL;
    const char *name = mf_path_below(outer->source, place->source);
    return mf_is_opened_on_disk(job, name, &outer->disk_entries) ? NULL : outer;
}

void mf_place_group(mf_place *place)
{
    trade_with_shadow(place);
    mf_sort_by_family(&place->job, &place->listing);
    mf_trade_inside_companions(&place->job, &place->listing, place->parent != NULL);
}

void mf_place_settle(mf_place *place)
{
    mf_job *job = &place->job;
    mf_place *parent = place->parent;
    if (place->output)
        return;
    if (parent)
        mf_place_settle(parent);
    place->output =
        parent ? mf_join(job, parent->output, mf_home_of(parent, mf_leaf_of(place->source))) : "";
    place->is_opened =
        mf_ends_with(place->source, MF_OPENED_SUFFIX) || (parent && parent->is_opened);
    place->disk = disk_of(place);
    mf_place_group(place);
    give_homes(place);
    mf_find_real_names(place);
}

void mf_place_release(mf_place *place)
{
    while (place && --place->users == 0) {
        mf_place *parent = place->parent;
        if (place->folder >= 0)
            close(place->folder);
        mf_marks_free(&place->taken);
        mf_job_free(&place->job);
        free(place);
        place = parent;
    }
}

bool mf_open_mirror(mf_job *job, mf_place *place, int payload)
{
    enum {
        FLAGS = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC
    };
    if (place->folder >= 0)
        return true;
    if (place->parent && !mf_open_mirror(job, place->parent, payload))
        return false;
    const int parent = place->parent ? place->parent->folder : payload;
    const char *name = place->parent ? mf_leaf_of(place->output) : ".";
    place->folder = openat(parent, name, FLAGS);
    if (place->folder >= 0)
        return true;
    /* An earlier run may have put a file there, and another shard may be doing just this. */
    if (errno != ENOENT)
        unlinkat(parent, name, 0);
    if (mkdirat(parent, name, 0777) == 0 || errno == EEXIST)
        place->folder = openat(parent, name, FLAGS);
    if (place->folder < 0)
        return mf_fail_errno(job, place->output, "make the folder");
    return !job->options->sync || fsync(parent) == 0 || mf_fail_errno(job, place->output, "sync");
}
