#include "core/write/deliver.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "core/io/file.h"
#include "core/io/portable.h"
#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"
#include "core/write/emit.h"

/* One name in the output folder that changes. */
typedef struct move {
    const char *name;
    bool has_new, has_old;
    bool is_set_aside, is_done;
} move;

typedef struct delivery {
    mf_job *job;
    mf_plan *plan;
    const char *folder;
    const char *const *inputs;
    size_t input_count;
    mf_map input_identities; /* found only once something is in the output's way */
    bool knows_inputs;
    mf_map merged;  /* folders that exist already, and whose contents move one by one */
    mf_map planned; /* every name in them that is dealt with */
    MF_LIST(move) moves;
    mf_workspace workspace; /* has "new", and the old files by number */
} delivery;

static const char fresh_name[] = "new";
static const char same_as_input[] = "is the input, or part of it; choose another output";

bool mf_is_stream_output(const char *output)
{
    struct stat status;
    return mf_same(output, "-") ||
           (stat(output, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static bool refuse(mf_job *job, const char *path, const char *reason)
{
    MF_ABOUT_FILE (job, path)
        mf_fail(job, MF_IO_ERROR, "%s", reason);
    return false;
}

static const char *identity_of(mf_job *job, const struct stat *status)
{
    return mf_print(job, "%ju:%ju", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
}

/* The files that were named, and those found beside or inside them whose content is read. */
static void identify_inputs(delivery *self)
{
    mf_job *job = self->job;
    const mf_records *entries = &self->plan->entries;
    struct stat input;
    for (size_t i = 0; i < self->input_count; i++) {
        const char *path = self->inputs[i];
        if ((mf_same(path, "-") ? fstat(STDIN_FILENO, &input) : stat(path, &input)) == 0)
            mf_map_add(job, &self->input_identities, identity_of(job, &input));
        else
            mf_fail_errno(job, path, "read");
    }
    for (size_t i = 0; i < entries->count; i++)
        for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
            if (mf_file_identity(entries->items[i]->forks[fork], &input.st_dev, &input.st_ino))
                mf_map_add(job, &self->input_identities, identity_of(job, &input));
    self->knows_inputs = true;
}

static bool is_an_input(delivery *self, const struct stat *old)
{
    if (!self->knows_inputs)
        identify_inputs(self);
    return mf_map_get(&self->input_identities, identity_of(self->job, old)) != NULL;
}

/* False if nothing is there. Not being able to tell is a failure. */
static bool exists(mf_job *job, const char *path, struct stat *status)
{
    if (lstat(path, status) == 0)
        return true;
    /* A name that is too long is reported when it is made. */
    if (errno != ENOENT && errno != ENAMETOOLONG)
        mf_fail_errno(job, path, "write");
    return false;
}

/* The path of a name whose folder exists already; NULL if it arrives inside a new folder. */
static const char *path_if_exposed(delivery *self, const char *name)
{
    const char *parent = mf_folder_of(self->job, name);
    if ((*parent && !mf_map_get(&self->merged, parent)) ||
        !mf_map_add(self->job, &self->planned, name))
        return NULL;
    return mf_join(self->job, self->folder, name);
}

static bool plan_move(delivery *self, const char *name, bool is_directory, bool may_replace)
{
    mf_job *job = self->job;
    const char *path = path_if_exposed(self, name);
    struct stat old;
    if (!path)
        return true;
    if (!exists(job, path, &old))
        return !mf_stopped(job) &&
               MF_PUSH(job, &self->moves, ((move){.name = name, .has_new = true}));
    if (S_ISDIR(old.st_mode))
        return is_directory ? mf_map_add(job, &self->merged, name)
                            : refuse(job, path, "is a folder, and the output needs a file there");
    if (is_an_input(self, &old))
        return refuse(job, path, same_as_input);
    if (!may_replace && !job->options->force)
        return refuse(job, path,
                      S_ISLNK(old.st_mode)
                          ? "is a symbolic link, which is not followed; --force replaces the link"
                          : "exists already; --force replaces it");
    return MF_PUSH(job, &self->moves, ((move){.name = name, .has_new = true, .has_old = true}));
}

/* The path of a companion for a name that moves; NULL if it has been dealt with, or cannot be
 * there. It may be in a folder of companions that the new output does not have. */
static const char *companion_path(delivery *self, const char *main_file, const char *name)
{
    mf_job *job = self->job;
    const char *parent = mf_folder_of(job, name);
    struct stat status;
    if (!mf_same(parent, mf_folder_of(job, main_file)) && !mf_map_get(&self->merged, parent) &&
        exists(job, mf_join(job, self->folder, parent), &status) && S_ISDIR(status.st_mode))
        mf_map_add(job, &self->merged, parent);
    return path_if_exposed(self, name);
}

static bool plan_removal(delivery *self, const char *main_file, const char *pattern)
{
    mf_job *job = self->job;
    const char *name = mf_pattern_apply(job, pattern, main_file);
    const char *path = strchr(pattern, '*') ? companion_path(self, main_file, name) : NULL;
    struct stat old;
    if (!path || !exists(job, path, &old) || S_ISDIR(old.st_mode) || is_an_input(self, &old))
        return true;
    if (!job->options->force)
        return refuse(job, path, "would be taken to describe the new output; --force removes it");
    return MF_PUSH(job, &self->moves, ((move){.name = name, .has_old = true}));
}

/* An earlier output's sidecar and companions must not be left to describe the new one. */
static bool plan_removals(delivery *self)
{
    const mf_format *format = self->plan->target.choice.format; /* none for unknown sectors */
    const char *const *written = format ? mf_hooks_of(format)->written : NULL;
    const size_t count = self->moves.count;
    bool is_fine = true;
    for (size_t i = 0; i < count && is_fine; i++) {
        const move main_file = self->moves.items[i];
        is_fine = plan_removal(self, main_file.name, "*" MF_SIDECAR_SUFFIX);
        for (const char *const *each = written; main_file.has_old && each && *each && is_fine;
             each++)
            is_fine = plan_removal(self, main_file.name, *each);
    }
    return is_fine;
}

/* A folder that already has a sidecar gets one with both the old order and the new. */
static bool extend_own_sidecar(delivery *self)
{
    mf_job *job = self->job;
    mf_draft *draft = self->plan->own_sidecar;
    const char *path = mf_join(job, self->folder, MF_SIDECAR_SUFFIX);
    struct stat status;
    if (!draft || !exists(job, path, &status) || !S_ISREG(status.st_mode))
        return false;
    const mf_sidecar *old = mf_sidecar_read(job, mf_file_open(job, path), path, true);
    if (!old || old->entries.count || !mf_same(old->format, draft->output.format->id))
        return false;
    mf_map fresh = {0};
    mf_strings order = {0};
    for (size_t i = 0; i < draft->order.count; i++)
        mf_map_add(job, &fresh, draft->order.items[i]);
    for (size_t i = 0; i < old->order.count; i++)
        if (!mf_map_get(&fresh, old->order.items[i]))
            MF_PUSH(job, &order, old->order.items[i]);
    draft->source = order.count ? NULL : draft->source;
    for (size_t i = 0; i < draft->order.count; i++)
        MF_PUSH(job, &order, draft->order.items[i]);
    draft->order = order;
    return true;
}

static bool plan_moves(delivery *self)
{
    const mf_plan *plan = self->plan;
    const mf_strings folders = mf_folders_of(self->job, plan);
    bool is_fine = !extend_own_sidecar(self) || plan_move(self, MF_SIDECAR_SUFFIX, false, true);
    for (size_t i = 0; i < folders.count && is_fine; i++)
        is_fine = plan_move(self, folders.items[i], true, false);
    for (size_t i = 0; i < plan->files.count && is_fine; i++)
        is_fine = plan_move(self, plan->files.items[i].name, false, false);
    for (size_t i = 0; i < plan->sidecars.count && is_fine; i++)
        is_fine = plan_move(self, plan->sidecars.items[i].name, false, false);
    return is_fine && plan_removals(self);
}

typedef struct move_names {
    const char *final, *fresh;
    char aside[24];
} move_names;

static move_names names_for(delivery *self, size_t index, const char *fresh_folder)
{
    const char *name = self->moves.items[index].name;
    move_names names = {mf_join(self->job, self->folder, name),
                        fresh_folder ? mf_join(self->job, fresh_folder, name) : fresh_name, ""};
    (void)snprintf(names.aside, sizeof names.aside, "%zu", index);
    return names;
}

static bool make_move(delivery *self, move *step, const move_names *names)
{
    const int work = self->workspace.folder;
    if (step->has_old) {
        /* A second link keeps the old file under its name until the new one replaces it. */
        const bool is_linked =
            step->has_new && linkat(AT_FDCWD, names->final, work, names->aside, 0) == 0;
        step->is_set_aside = is_linked || renameat(AT_FDCWD, names->final, work, names->aside) == 0;
        step->is_done = step->is_set_aside && step->has_new &&
                        (renameat(work, names->fresh, AT_FDCWD, names->final) == 0 ||
                         (errno == ENOTDIR && unlink(names->final) == 0 &&
                          renameat(work, names->fresh, AT_FDCWD, names->final) == 0));
    } else {
        step->is_done = mf_rename_new(work, names->fresh, AT_FDCWD, names->final);
    }
    return (step->has_new ? step->is_done : step->is_set_aside) ||
           mf_fail_errno(self->job, names->final, "write");
}

static void undo_move(delivery *self, const move *step, const move_names *names)
{
    if (step->is_done)
        mf_remove_tree(AT_FDCWD, names->final);
    if (step->is_set_aside &&
        renameat(self->workspace.folder, names->aside, AT_FDCWD, names->final) != 0) {
        mf_warn(self->job, "not-restored", "the old %s could not be put back; it is %s/%s",
                names->final, self->workspace.path, names->aside);
        close(self->workspace.folder);
        self->workspace.path = NULL;
    }
}

static bool sync_folders(delivery *self)
{
    const char *last = NULL;
    for (size_t i = 0; self->job->options->sync && i < self->moves.count; i++) {
        const char *folder =
            mf_join(self->job, self->folder, mf_folder_of(self->job, self->moves.items[i].name));
        if (!mf_same(folder, last) &&
            !mf_sync_folder(self->job, AT_FDCWD, *folder ? folder : ".", *folder ? folder : "."))
            return false;
        last = folder;
    }
    return true;
}

/* `fresh_folder` is where the new files are, or NULL if the one move is of that folder itself. */
static bool make_moves(delivery *self, const char *fresh_folder)
{
    mf_job *job = self->job;
    const size_t count = self->moves.count;
    move_names *names = mf_alloc(job, count * sizeof *names + 1);
    for (size_t i = 0; names && i < count; i++)
        names[i] = names_for(self, i, fresh_folder);
    if (!names || mf_stopped(job))
        return false;
    size_t made = 0;
    while (made < count && make_move(self, &self->moves.items[made], &names[made]))
        made++;
    if (made == count && sync_folders(self) && job->status != MF_NO_MEMORY)
        return true;
    for (size_t i = (size_t)mf_min(made + 1, count); i-- > 0 && self->workspace.path;)
        undo_move(self, &self->moves.items[i], &names[i]);
    return false;
}

static bool write_aside(delivery *self, const char *shown_as)
{
    mf_job *job = self->job;
    if (!mf_make_folders(job, self->folder) ||
        !mf_workspace_open(job, &self->workspace, self->folder))
        return false;
    const int work = self->workspace.folder;
    const int fresh = mkdirat(work, fresh_name, 0777) == 0
                          ? openat(work, fresh_name, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                          : -1;
    if (fresh < 0)
        return mf_fail_errno(job, self->workspace.path, "write in the folder");
    const bool is_written =
        mf_emit(job, self->plan, fresh, shown_as) && mf_sync_folder(job, fresh, ".", shown_as);
    close(fresh);
    return is_written;
}

/* A second try gets past a passing fault; what outlasts it is at least not left unmentioned. */
static void clear_workspace(delivery *self)
{
    const char *path = self->workspace.path;
    if (!path)
        return;
    if (self->workspace.folder >= 0) {
        unlinkat(self->workspace.folder, fresh_name, AT_REMOVEDIR); /* usually empty by now */
        close(self->workspace.folder);
    }
    bool is_gone = false;
    for (size_t tries = 0; tries < 2 && !is_gone; tries++)
        is_gone = mf_remove_tree(AT_FDCWD, path);
    if (!is_gone)
        mf_warn(self->job, "not-removed", "the work folder %s could not be removed", path);
}

static bool deliver_stream(delivery *self, const char *output)
{
    mf_job *job = self->job;
    const bool is_standard = mf_same(output, "-");
    const char *name = is_standard ? "standard output" : output;
    struct stat status;
    if (is_standard && fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) &&
        is_an_input(self, &status))
        return refuse(job, name, same_as_input);
    const int file = is_standard ? STDOUT_FILENO : open(output, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return mf_fail_errno(job, name, "open");
    const size_t errors = job->errors;
    mf_file_sink sink;
    mf_sink_copy(mf_file_sink_open(&sink, job, file, name, false),
                 self->plan->files.items[0].content);
    mf_file_sink_flush(&sink);
    if (!is_standard && close(file) != 0)
        mf_fail_errno(job, name, "write");
    return job->errors == errors;
}

bool mf_deliver(mf_job *job, mf_plan *plan, const char *output, const char *const *inputs,
                size_t input_count)
{
    delivery self = {.job = job, .plan = plan, .inputs = inputs, .input_count = input_count};
    if (mf_is_stream_output(output))
        return deliver_stream(&self, output);

    struct stat status;
    const bool is_there = plan->target.is_folder && stat(output, &status) == 0;
    if (plan->target.is_folder && !is_there && errno != ENOENT && errno != ELOOP)
        return mf_fail_errno(job, output, "write");
    const bool is_merged = is_there && S_ISDIR(status.st_mode);
    const bool is_new_folder = plan->target.is_folder && !is_merged;
    self.folder = is_merged ? output : mf_folder_of(job, output);
    if (is_merged && is_an_input(&self, &status))
        return refuse(job, output, same_as_input);

    const bool is_planned =
        is_new_folder ? plan_move(&self, mf_leaf_of(output), true, false) : plan_moves(&self);
    const bool is_done = is_planned && !mf_stopped(job) &&
                         (job->options->dry_run ||
                          (write_aside(&self, plan->target.is_folder ? output : self.folder) &&
                           make_moves(&self, is_new_folder ? NULL : fresh_name)));
    clear_workspace(&self);
    return is_done;
}
