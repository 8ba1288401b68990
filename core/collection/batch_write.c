#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "core/collection/batch.h"
#include "core/io/digest.h"
#include "core/io/portable.h"
#include "core/read/detect.h"
#include "core/record/forks.h"

typedef struct writer {
    mf_batch *batch;
    int work; /* -1 in a dry run */
} writer;

/* Whatever an earlier run left under the name gives way. */
static bool install(const writer *self, mf_job *job, const char *name)
{
    const mf_place *place = self->batch->family.place;
    return mf_rename_new(self->work, name, place->folder, name) ||
           ((errno == EEXIST || errno == ENOTEMPTY) && mf_remove_tree(place->folder, name) &&
            mf_rename_new(self->work, name, place->folder, name)) ||
           mf_fail_errno(job, mf_join(job, place->output, name), "write");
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

/* Moves the files of a plan that has no folder of its own, or clears them away. */
static bool finish_loose_files(const writer *self, mf_job *job, const mf_files *files,
                               bool is_whole)
{
    for (size_t i = 0; i < files->count; i++) {
        const mf_file *file = &files->items[i];
        if (is_whole && !file->is_directory)
            is_whole = install(self, job, file->name);
        if (!is_whole || file->is_directory)
            mf_remove_tree(self->work, file->name);
    }
    return is_whole;
}

static bool write_in_folder(const writer *self, mf_item *item, const char *name,
                            const char *shown_as)
{
    mf_job *job = &item->job;
    const int folder = mkdirat(self->work, name, 0777) == 0
                           ? openat(self->work, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                           : -1;
    const bool is_whole = (folder >= 0 || mf_fail_errno(job, shown_as, "make the folder")) &&
                          mf_emit(job, &item->plan, folder, shown_as) &&
                          mf_sync_folder(job, folder, ".", shown_as) && install(self, job, name);
    if (folder >= 0)
        close(folder);
    if (!is_whole)
        mf_remove_tree(self->work, name);
    return is_whole;
}

static bool write_plan(const writer *self, mf_item *item)
{
    mf_job *job = &item->job;
    const mf_plan *plan = &item->plan;
    const size_t errors = job->errors;
    item->written_in = item->is_folder && plan->target.is_folder ? item->name : "";
    const char *shown_as = mf_join(job, self->batch->family.place->output, item->written_in);
    want_digests(&plan->files);
    want_digests(&plan->sidecars);
    bool is_whole = !mf_stopped(job);
    if (is_whole && self->work < 0) {
        mf_digest_forks(job, &item->entries);
        is_whole = job->errors == errors;
    } else if (is_whole && *item->written_in) {
        is_whole = write_in_folder(self, item, item->name, shown_as);
    } else if (is_whole) {
        is_whole = mf_emit(job, plan, self->work, shown_as);
        is_whole = finish_loose_files(self, job, &plan->files, is_whole);
        is_whole = finish_loose_files(self, job, &plan->sidecars, is_whole);
    }
    mf_files folder = {0};
    if (*item->written_in)
        MF_PUSH(job, &folder, ((mf_file){.name = item->written_in, .is_directory = true}));
    if (is_whole) {
        note_output(item, "", folder);
        note_output(item, item->written_in, plan->files);
        note_output(item, item->written_in, plan->sidecars);
    }
    return is_whole;
}

static mf_record *plain_record(mf_item *item, const mf_member *member)
{
    mf_job *job = &item->job;
    mf_tree tree = {0};
    const mf_node *node =
        mf_tree_add_host(job, &tree, member->listed->name, member->location, &member->status);
    if (!node)
        return NULL;
    node->record->forks[MF_DATA] = member->content;
    return node->record;
}

/* A copy has a sidecar only if it, or a folder above it, could not keep its name. */
static void copy_member(const writer *self, mf_item *item, const mf_member *member)
{
    mf_job *job = &item->job;
    const mf_place *place = self->batch->family.place;
    const char *home = mf_home_of(place, member->listed->name);
    mf_record *record = member->content ? plain_record(item, member) : NULL;
    if (!record)
        return;
    item->entries = (mf_records){0};
    MF_PUSH(job, &item->entries, record);
    item->is_folder = false;
    item->name = home;
    const bool has_moved =
        !mf_same(home, member->listed->name) ||
        (!mf_same(place->source, place->output) && self->batch->family.count == 1);
    if (has_moved && mf_same(mf_defuse(job, home), home) && strlen(home) <= mf_host_names.longest) {
        mf_layer *origin = mf_alloc(job, sizeof *origin);
        if (origin)
            *origin = (mf_layer){.name = member->source,
                                 .format.format = mf_neutral_format(job->options),
                                 .bytes = member->content};
        record->layer = origin;
        mf_item_plan_neutrally(item);
    } else {
        item->plan = (mf_plan){.entries = item->entries, .main_files = mf_alloc(job, sizeof home)};
        record->host = home;
        if (item->plan.main_files && mf_files_add_main(job, &item->plan.files, record, ""))
            item->plan.main_files[0] = home;
        if (!mf_same(home, member->listed->name))
            MF_PUSH(job, &item->plan.changes,
                    ((mf_change){MF_RENAMED, 0, "path", mf_concat(job, "stored as ", home, "")}));
    }
    write_plan(self, item);
}

static void copy_item(const writer *self, mf_item *item)
{
    for (size_t i = 0; i < item->companions.count; i++)
        copy_member(self, item, item->companions.items[i]);
    copy_member(self, item, item->main);
}

/* The file is copied as it is, and what could be read of it goes into a folder beside the copy. */
static void rescue(const writer *self, mf_item *item)
{
    mf_job *job = &item->job;
    const mf_records readable = job->status <= MF_DAMAGED ? item->entries : (mf_records){0};
    mf_explain_damage(job, item->main->content);
    job->status = MF_OK;
    copy_item(self, item);
    item->outcome = MF_FOUND_DAMAGED;
    if (readable.count == 0 || mf_stopped(job))
        return;

    const mf_item copied = *item;
    const size_t notes = job->notes.count;
    item->entries = readable;
    item->is_folder = true;
    item->name = mf_concat(job, copied.name, MF_SALVAGED_SUFFIX, "");
    mf_salvage_forks(job, &item->entries);
    if (job->status > MF_DAMAGED)
        return;
    job->notes.count = notes;
    mf_item_plan_neutrally(item);
    if (write_plan(self, item))
        mf_warn(job, "salvaged", "what could be read is in %s", item->name);
}

static void write_item(const writer *self, mf_item *item)
{
    mf_job *job = &item->job;
    if (item->outcome == MF_CONVERTED && item->is_folder) {
        if (item->unopened)
            mf_item_open(item);
        if (job->status == MF_OK)
            mf_item_plan(item);
    }
    if (item->outcome == MF_CONVERTED && job->status == MF_OK)
        write_plan(self, item);
    else if (item->outcome == MF_COPIED && job->status == MF_OK)
        copy_item(self, item);
    if (job->status != MF_OK && job->status < MF_IO_ERROR)
        rescue(self, item);

    for (size_t i = 0; i < item->companions.count; i++)
        mf_source_digest(job, item->companions.items[i]->content);
    mf_source_digest(job, item->main->content);
    if (job->status >= MF_IO_ERROR)
        item->outcome = MF_FAILED;
}

void mf_batch_write(mf_batch *batch, const mf_workspace *workspace)
{
    const writer self = {batch, workspace ? workspace->folder : -1};
    for (size_t i = 0; i < batch->items.count && !mf_stopped(&batch->job); i++) {
        mf_item *item = batch->items.items[i];
        write_item(&self, item);
        if (workspace)
            mf_sync_folder(&item->job, batch->family.place->folder, ".",
                           batch->family.place->output);
        if (item->job.status >= MF_CANCELLED)
            mf_job_report_stop(&batch->job, &item->job);
    }
}
