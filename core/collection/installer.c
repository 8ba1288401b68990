#include "core/collection/installer.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "core/io/portable.h"
#include "core/record/forks.h"

/* Whatever an earlier run left at the path gives way. */
static bool install(const mf_installer *self, mf_job *job, const char *name, const char *path)
{
    const mf_place *place = self->batch->family.place;
    return mf_rename_new(self->work, name, place->folder, path) ||
           ((errno == EEXIST || errno == ENOTEMPTY) && mf_remove_tree(place->folder, path) &&
            mf_rename_new(self->work, name, place->folder, path)) ||
           mf_fail_errno(job, mf_join(job, place->output, path), "write");
}

static void note_output(mf_item *item, const char *folder, mf_files files)
{
    if (files.count)
        MF_PUSH(&item->job, &item->outputs, ((mf_output){folder, files}));
}

static void want_digests(const mf_files *files)
{
    for (size_t i = 0; i < files->count; i++)
        if (files->items[i].content)
            files->items[i].content->wants_digest = true;
}

/* Some conventions keep companions in a subfolder, which all the files of a mirror then share. */
static bool make_shared_folder(const mf_installer *self, mf_job *job, const char *file)
{
    const mf_place *place = self->batch->family.place;
    const char *name = mf_folder_of(job, file);
    struct stat status;
    return !*name || mkdirat(place->folder, name, 0777) == 0 ||
           (errno == EEXIST && fstatat(place->folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISDIR(status.st_mode)) ||
           mf_fail_errno(job, mf_join(job, place->output, name), "make the folder");
}

/* Moves the files of a plan that has no folder of its own, or clears them away. */
static bool finish_loose_files(const mf_installer *self, mf_job *job, const mf_files *files,
                               bool is_whole)
{
    for (size_t i = 0; i < files->count; i++) {
        const mf_file *file = &files->items[i];
        if (is_whole && !file->is_directory)
            is_whole = make_shared_folder(self, job, file->name) &&
                       install(self, job, file->name, file->name);
        if (!is_whole)
            mf_remove_tree(self->work, file->name);
    }
    return is_whole;
}

static bool write_in_folder(const mf_installer *self, mf_job *job, const mf_conversion *conversion,
                            const char *shown_as)
{
    const char *path = conversion->written_in;
    const char *name = mf_leaf_of(path);
    const int folder = mkdirat(self->work, name, 0777) == 0
                           ? openat(self->work, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                           : -1;
    const bool is_whole = (folder >= 0 || mf_fail_errno(job, shown_as, "make the folder")) &&
                          mf_emit(job, &conversion->plan, folder, shown_as) &&
                          mf_sync_folder(job, folder, ".", shown_as) &&
                          install(self, job, name, path) &&
                          (name == path || mf_sync_folder(job, folder, "..", shown_as));
    if (folder >= 0)
        close(folder);
    if (!is_whole)
        mf_remove_tree(self->work, name);
    return is_whole;
}

bool mf_write_conversion(const mf_installer *self, mf_item *item, const mf_conversion *conversion)
{
    mf_job *job = &item->job;
    const mf_plan *plan = &conversion->plan;
    const size_t errors = job->errors;
    const char *shown_as = mf_join(job, self->batch->family.place->output, conversion->written_in);
    want_digests(&plan->files);
    want_digests(&plan->sidecars);
    bool is_whole = !mf_stopped(job);
    if (is_whole && self->work < 0) {
        mf_digest_forks(job, &conversion->entries);
        is_whole = job->errors == errors;
    } else if (is_whole && *conversion->written_in) {
        is_whole = write_in_folder(self, job, conversion, shown_as);
    } else if (is_whole) {
        is_whole = mf_emit(job, plan, self->work, shown_as);
        is_whole = finish_loose_files(self, job, &plan->files, is_whole);
        is_whole = finish_loose_files(self, job, &plan->sidecars, is_whole);
        const mf_strings folders = mf_folders_of(job, plan);
        for (size_t i = 0; i < folders.count; i++)
            mf_remove_tree(self->work, folders.items[i]);
    }
    mf_files folder = {0};
    if (*conversion->written_in)
        MF_PUSH(job, &folder, ((mf_file){.name = conversion->written_in, .is_directory = true}));
    if (is_whole) {
        note_output(item, "", folder);
        note_output(item, conversion->written_in, plan->files);
        note_output(item, conversion->written_in, plan->sidecars);
    }
    return is_whole;
}
