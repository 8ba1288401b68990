#include "core/write/emit.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/parallel.h"
#include "core/io/digest.h"
#include "core/io/digest_ahead.h"
#include "core/io/file.h"
#include "core/io/portable.h"
#include "core/read/folder.h"
#include "core/record/forks.h"

enum {
    FOLDER_FLAGS = O_RDONLY | O_DIRECTORY | O_CLOEXEC
};

bool mf_workspace_open(mf_job *job, mf_workspace *workspace, const char *parent)
{
    const char *pattern = mf_join(job, parent, MF_WORK_PREFIX "XXXXXX");
    char *path = mf_alloc(job, strlen(pattern) + 1);
    if (!path || mf_stopped(job))
        return false;
    if (!mkdtemp(memcpy(path, pattern, strlen(pattern) + 1)))
        return mf_fail_errno(job, *parent ? parent : ".", "write in the folder");
    *workspace = (mf_workspace){path, open(path, FOLDER_FLAGS)};
    return workspace->folder >= 0 || mf_fail_errno(job, path, "open");
}

void mf_workspace_close(mf_workspace *workspace)
{
    if (!workspace->path)
        return;
    if (workspace->folder >= 0)
        close(workspace->folder);
    mf_remove_tree(AT_FDCWD, workspace->path);
    workspace->path = NULL;
}

bool mf_remove_tree(int folder, const char *name)
{
    if (unlinkat(folder, name, 0) == 0 || errno == ENOENT || errno == ENOTDIR ||
        unlinkat(folder, name, AT_REMOVEDIR) == 0)
        return true;
    const int inner = openat(folder, name, FOLDER_FLAGS | O_NOFOLLOW);
    DIR *listing = inner >= 0 ? fdopendir(inner) : NULL;
    if (!listing) {
        if (inner >= 0)
            close(inner);
        return false;
    }
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (!mf_same(entry->d_name, ".") && !mf_same(entry->d_name, ".."))
            mf_remove_tree(inner, entry->d_name);
    closedir(listing);
    return unlinkat(folder, name, AT_REMOVEDIR) == 0;
}

bool mf_make_folders(mf_job *job, const char *path)
{
    struct stat status;
    if (!*path || (stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return true;
    if (!mf_make_folders(job, mf_folder_of(job, path)) || mf_stopped(job))
        return false;
    /* Another process may make it first. */
    if (mkdir(path, 0777) != 0 &&
        !(errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return mf_fail_errno(job, path, "make the folder");
    const char *parent = mf_folder_of(job, path);
    return mf_sync_folder(job, AT_FDCWD, *parent ? parent : ".", path);
}

bool mf_sync_folder(mf_job *job, int folder, const char *name, const char *shown_as)
{
    if (!job->options->sync)
        return true;
    const int opened = openat(folder, name, FOLDER_FLAGS);
    const bool is_synced =
        (opened >= 0 && fsync(opened) == 0) || mf_fail_errno(job, shown_as, "sync");
    if (opened >= 0)
        close(opened);
    return is_synced;
}

static void add_folder(mf_job *job, mf_map *seen, mf_strings *folders, const char *name)
{
    if (!*name || mf_map_get(seen, name) || mf_stopped(job))
        return;
    add_folder(job, seen, folders, mf_folder_of(job, name));
    mf_map_add(job, seen, name);
    MF_PUSH(job, folders, name);
}

mf_strings mf_folders_of(mf_job *job, const mf_plan *plan)
{
    mf_strings folders = {0};
    mf_map seen = {0};
    const char *last = "";
    for (size_t i = 0; i < plan->files.count; i++) {
        const mf_file *file = &plan->files.items[i];
        const size_t length = (size_t)(mf_leaf_of(file->name) - file->name);
        if (file->is_directory)
            add_folder(job, &seen, &folders, file->name);
        else if (length && strncmp(last, file->name, length) != 0)
            add_folder(job, &seen, &folders, mf_folder_of(job, file->name));
        last = file->name;
    }
    return folders;
}

/* Fails too if the date is beyond what a time_t holds here. */
static bool set_date(int opened, int64_t ticks)
{
    const int64_t hundredths = (ticks % 100 + 100) % 100;
    const int64_t seconds = (ticks - hundredths) / 100;
    const struct timespec time = {.tv_sec = (time_t)seconds,
                                  .tv_nsec = (long)hundredths * 10000000};
    return time.tv_sec == seconds && futimens(opened, (struct timespec[]){time, time}) == 0;
}

static bool describe(mf_job *job, int opened, const mf_file *file, const char *path)
{
    if (!mf_write_attributes(job, opened, path, file->attributes))
        return false;
    /* Some file systems refuse some times. The sidecar has the date, so this only warns. */
    if (file->is_dated && (file->modified || !file->is_directory) &&
        !set_date(opened, file->modified))
        mf_warn(job, "date-not-set", "the date of %s could not be set", path);
    return !job->options->sync || fsync(opened) == 0 || mf_fail_errno(job, path, "sync");
}

bool mf_emit_file(mf_job *job, int folder, const mf_file *file, const char *shown_as)
{
    const size_t errors = job->errors;
    const char *path = mf_join(job, shown_as, file->name);
    const int flags = file->is_directory ? FOLDER_FLAGS : O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC;
    const int opened = openat(folder, file->name, flags, file->is_locked ? 0444 : 0666);
    if (opened < 0)
        return mf_fail_errno(job, path, "create");
    mf_file_sink sink;
    mf_sink_copy(mf_file_sink_open(&sink, job, opened, path, true), file->content);
    if (mf_file_sink_flush(&sink) && job->errors == errors)
        describe(job, opened, file, path);
    if (close(opened) != 0)
        mf_fail_errno(job, path, "write");
    return job->errors == errors && !mf_stopped(job);
}

typedef struct batch {
    const mf_files *files;
    int folder;
    const char *shown_as;
    bool wants_directories;
} batch;

static void emit_one(mf_job *job, void *shared, size_t index)
{
    const batch *all = shared;
    const mf_file *file = &all->files->items[index];
    if (file->is_directory == all->wants_directories)
        mf_emit_file(job, all->folder, file, all->shown_as);
}

static bool emit_all(mf_job *job, batch all)
{
    const size_t errors = job->errors;
    mf_parallel(job, all.files->count, emit_one, &all);
    return job->errors == errors && !mf_stopped(job);
}

bool mf_emit(mf_job *job, const mf_plan *plan, int folder, const char *shown_as)
{
    const size_t errors = job->errors;
    const mf_strings folders = mf_folders_of(job, plan);
    for (size_t i = 0; i < folders.count; i++)
        if (mkdirat(folder, folders.items[i], 0777) != 0)
            return mf_fail_errno(job, mf_join(job, shown_as, folders.items[i]), "make the folder");
    if (!emit_all(job, (batch){&plan->files, folder, shown_as, false}))
        return false;

    if (plan->sidecars.count || job->options->digests) {
        mf_digest_ahead_finish(plan->digest_ahead);
        mf_digest_forks(job, &plan->entries);
        mf_digest_layers(job, &plan->entries);
        mf_source_digest(job, plan->source ? plan->source->bytes : NULL);
    }
    if (job->errors != errors || !emit_all(job, (batch){&plan->sidecars, folder, shown_as, false}))
        return false;

    /* Folders are dated last, since filling them changes their time. */
    if (folders.count && !emit_all(job, (batch){&plan->files, folder, shown_as, true}))
        return false;
    for (size_t i = 0; i < folders.count; i++)
        mf_sync_folder(job, folder, folders.items[i], shown_as);
    return !mf_stopped(job);
}
