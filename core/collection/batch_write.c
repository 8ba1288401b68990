/* Writing a family's items: converted, copied, or rescued from damage. */
#include "core/collection/opened.h"
#include "core/collection/volumes.h"
#include "core/io/digest.h"
#include "core/read/detect.h"
#include "core/record/forks.h"

static bool write_plan(const mf_installer *self, mf_item *item)
{
    item->own.written_in = item->is_folder && item->own.plan.target.is_folder ? item->name : "";
    return mf_write_conversion(self, item, &item->own);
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
static void copy_member(const mf_installer *self, mf_item *item, const mf_member *member)
{
    mf_job *job = &item->job;
    const mf_place *place = self->batch->family.place;
    const char *home = mf_home_of(place, member->listed->name);
    mf_record *record = member->content ? plain_record(item, member) : NULL;
    if (!record)
        return;
    item->own.entries = (mf_records){0};
    MF_PUSH(job, &item->own.entries, record);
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
        if (member->named && member->named->path.count == 1) {
            record->path = member->named->path;
            record->stored_name = member->named->stored_name;
        }
        mf_item_plan_neutrally(item);
    } else {
        item->own.plan =
            (mf_plan){.entries = item->own.entries, .main_files = mf_alloc(job, sizeof home)};
        record->host = home;
        if (item->own.plan.main_files && mf_files_add_main(job, &item->own.plan.files, record, ""))
            item->own.plan.main_files[0] = home;
        if (!mf_same(home, member->listed->name))
            MF_PUSH(job, &item->own.plan.changes,
                    ((mf_change){MF_RENAMED, 0, "path", mf_concat(job, "stored as ", home, "")}));
    }
    write_plan(self, item);
}

static void copy_item(const mf_installer *self, mf_item *item)
{
    for (size_t i = 0; i < item->companions.count; i++)
        copy_member(self, item, item->companions.items[i]);
    copy_member(self, item, item->main);
}

/* The file is copied as it is, and what could be read of it goes into a folder beside the copy. */
static void rescue(const mf_installer *self, mf_item *item)
{
    mf_job *job = &item->job;
    const mf_records readable = job->status <= MF_DAMAGED ? item->own.entries : (mf_records){0};
    const mf_kept_list kept = item->own.kept;
    item->own.kept = (mf_kept_list){0};
    mf_explain_damage(job, item->main->content);
    job->status = MF_OK;
    copy_item(self, item);
    item->outcome = MF_FOUND_DAMAGED;
    if (readable.count == 0 || mf_stopped(job))
        return;

    const size_t notes = job->notes.count;
    item->own.entries = readable;
    item->is_folder = true;
    item->name = mf_concat(job, item->name, MF_SALVAGED_SUFFIX, "");
    mf_salvage_forks(job, &item->own.entries);
    if (job->status > MF_DAMAGED)
        return;
    job->notes.count = notes;
    mf_item_plan_neutrally(item);
    if (!write_plan(self, item))
        return;
    item->own.kept = kept;
    mf_warn(job, "salvaged", "what could be read is in %s", item->name);
}

static void write_item(const mf_installer *self, mf_item *item)
{
    mf_job *job = &item->job;
    if (item->outcome == MF_CONVERTED && item->is_folder) {
        if (item->unopened)
            mf_item_open(item);
        if (job->status == MF_OK && mf_doubts_volume(job))
            mf_fail(job, MF_DAMAGED, "an archive in it may lack its next volume");
        if (job->status == MF_OK)
            mf_item_plan(item);
    }
    if (item->outcome == MF_CONVERTED && job->status == MF_OK)
        write_plan(self, item);
    else if (item->outcome == MF_COPIED && job->status == MF_OK)
        copy_item(self, item);
    if (job->status != MF_OK && job->status < MF_IO_ERROR)
        rescue(self, item);
    if (item->outputs.count && !mf_stopped(job))
        mf_write_opened(self, item);

    for (size_t i = 0; i < item->companions.count; i++)
        mf_source_digest(job, item->companions.items[i]->content);
    mf_source_digest(job, item->main->content);
    if (job->status >= MF_IO_ERROR)
        item->outcome = MF_FAILED;
}

void mf_batch_write(mf_batch *batch, const mf_workspace *workspace)
{
    const mf_installer self = {batch, workspace ? workspace->folder : -1};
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
