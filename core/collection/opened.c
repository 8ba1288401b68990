#include "core/collection/opened.h"

#include "core/collection/holdings.h"
#include "core/collection/volumes.h"
#include "core/read/detect.h"
#include "core/record/forks.h"
#include "core/sidecar/sidecar.h"
#include "core/write/carry.h"

/* A container on its way into a folder. */
typedef struct opening {
    const mf_installer *installer;
    mf_item *item;
    const mf_conversion *outer; /* that has the container as an entry */
    mf_siblings *siblings;      /* of that entry, or NULL */
    mf_kept kept;
    const char *folder; /* within the outer conversion's own, or the mirror */
    mf_strings rivals;  /* names that it would have had, were they not taken */
    mf_source *sidecar; /* what may be the container's, or NULL */
    mf_layer *layer;
    mf_conversion *conversion;
} opening;

const char *mf_without_additions(mf_job *job, const mf_format *format, const char *leaf)
{
    const mf_hooks *hooks = mf_hooks_of(format);
    const size_t length = hooks->stem_length ? hooks->stem_length(leaf) : 0;
    if (length)
        return mf_copy_text(job, leaf, length);
    const char *dot = format->shape == MF_CONVENTION ? NULL : strrchr(leaf, '.');
    return dot && dot != leaf ? mf_copy_text(job, leaf, (size_t)(dot - leaf)) : leaf;
}

const char *mf_plain_name(mf_job *job, const mf_plan *plan, size_t entry)
{
    const mf_format *format = plan->target.choice.format;
    const char *leaf = mf_leaf_of(plan->main_files[entry]);
    return !format || mf_same(leaf, mf_leaf(plan->entries.items[entry]))
               ? leaf
               : mf_without_additions(job, format, leaf);
}

const char *mf_opened_name(mf_job *job, const char *file, uint32_t attempt)
{
    const char *stem = mf_fit_name(job, &mf_host_names, MF_UTF8, file, mf_host_names.longest,
                                   attempt ? mf_distinguisher(file, attempt) : 0);
    return mf_defuse(job, mf_concat(job, stem, MF_OPENED_SUFFIX, ""));
}

/* A sidecar of the container's entries is a file like any other, and applies to them as well. */
static void apply_sidecar(const opening *self)
{
    mf_job *job = &self->item->job;
    const mf_sidecar *sidecar = self->sidecar && !job->options->ignore_sidecar && !mf_stopped(job)
                                    ? mf_sidecar_read(job, self->sidecar, job->topic.file, true)
                                    : NULL;
    if (!sidecar || !mf_same(sidecar->format, self->kept.format->id))
        return;
    mf_sidecar_apply(job, sidecar, &self->conversion->entries);
    mf_sidecar_restore_volume(job, sidecar, self->layer);
}

static mf_layer *read_source_file(const opening *self)
{
    mf_job *job = &self->item->job;
    const mf_member *file = self->item->main;
    mf_layer *layer = mf_alloc(job, sizeof *layer);
    if (!layer)
        return NULL;
    *layer = (mf_layer){
        .name = file->source, .format.format = self->kept.format, .bytes = file->content};
    mf_read_container(job, layer, &(mf_span){.first = file->location}, &self->conversion->entries);
    return layer;
}

static mf_span span_of_entry(const opening *self)
{
    mf_item *item = self->item;
    if (self->kept.entry->forks[MF_DATA] == item->main->content)
        return mf_span_of_source(item);
    return self->siblings
               ? mf_span_among(&item->job, self->siblings, self->kept.entry, self->kept.format)
               : (mf_span){0};
}

static mf_layer *read_entry(const opening *self)
{
    mf_job *job = &self->item->job;
    mf_layer *layer = NULL;
    mf_span span = span_of_entry(self);
    MF_ABOUT_FILE (job, mf_join(job, self->item->main->source, self->outer->within))
        layer = mf_open_member(job, self->kept.entry, &span, (mf_choice){self->kept.format, NULL},
                               &self->conversion->entries);
    return layer;
}

/* A disk's folder must give the same disk again, so none of its entries is unwrapped. */
static bool read_entries(opening *self)
{
    mf_job *job = &self->item->job;
    mf_conversion *conversion = self->conversion;
    mf_layer *layer = self->layer = self->kept.entry ? read_entry(self) : read_source_file(self);
    if (!layer)
        return false;
    apply_sidecar(self);
    if (!mf_stopped(job))
        mf_warn_of_leftovers(job, layer, &(mf_records){0});
    /* The volume is the folder's, and need not travel with an entry. */
    layer->first_entry = NULL;
    if (layer->volume)
        mf_keep_containers(job, &conversion->entries, &conversion->kept);
    else
        mf_unwrap_or_keep(job, &conversion->entries, &conversion->kept);
    return !mf_stopped(job) && (conversion->entries.count || job->status == MF_OK);
}

static void salvage(const opening *self)
{
    mf_job *job = &self->item->job;
    mf_digest_forks(job, &self->conversion->entries);
    const size_t notes = job->notes.count;
    mf_salvage_forks(job, &self->conversion->entries);
    if (!mf_stopped(job))
        job->notes.count = notes;
}

/* An earlier run may have made an archive of the container alone, and opened it beside that. */
static mf_strings rivals_in_source(const opening *self)
{
    mf_item *item = self->item;
    mf_job *job = &item->job;
    if (self->outer != &item->own)
        return (mf_strings){0};
    mf_strings rivals = item->rivals;
    rivals.capacity = rivals.count;
    if (item->is_folder && item->own.entries.count == 1) {
        const char *stem = mf_without_additions(job, item->format, item->main->listed->name);
        MF_PUSH(job, &rivals, mf_opened_name(job, stem, 0));
    }
    return rivals;
}

/* A folder of the source that has the entries already, or NULL. */
static const char *find_in_source(const opening *self)
{
    mf_item *item = self->item;
    mf_job *job = &item->job;
    const mf_strings rivals = rivals_in_source(self);
    for (size_t i = 0; i < rivals.count; i++) {
        const char *folder = mf_join(job, mf_folder_of(job, item->main->location), rivals.items[i]);
        struct stat status;
        if (lstat(folder, &status) != 0 || !S_ISDIR(status.st_mode))
            continue;
        item->depends_on_folder = true;
        salvage(self);
        if (mf_host_folder_holds(job, folder, self->conversion))
            return rivals.items[i];
    }
    return NULL;
}

static bool is_there_already(const opening *self)
{
    mf_job *job = &self->item->job;
    const char *found = find_in_source(self);
    for (size_t i = 0; !found && i < self->rivals.count; i++) {
        salvage(self);
        if (mf_planned_folder_holds(job, &self->outer->plan, self->rivals.items[i],
                                    self->conversion))
            found = self->rivals.items[i];
    }
    if (found)
        mf_inform(job, "opened-already", "its entries are in %s already", found);
    return found != NULL;
}

static bool plan_and_write(const opening *self)
{
    mf_job *job = &self->item->job;
    if (job->status != MF_OK)
        salvage(self);
    mf_plan_opened(job, self->conversion, self->layer);
    return mf_write_conversion(self->installer, self->item, self->conversion);
}

/* Damage to a packed fork shows only as it is written, and that takes a second try. */
static bool write_entries(opening *self)
{
    mf_job *job = &self->item->job;
    if (!read_entries(self) || is_there_already(self))
        return false;
    const bool is_written = plan_and_write(self) || (!mf_stopped(job) && plan_and_write(self));
    if (is_written && job->status != MF_OK)
        mf_warn(job, "salvaged", "what could be read is in %s", self->conversion->written_in);
    return is_written;
}

static void open_each(const mf_installer *installer, mf_item *item, const mf_conversion *outer);

/* What is wrong inside a container costs neither the container nor its neighbours. */
static void open_one(opening self)
{
    mf_item *item = self.item;
    mf_job *job = &item->job;
    mf_conversion *conversion = self.conversion = mf_alloc(job, sizeof *conversion);
    if (!conversion)
        return;
    const bool is_all = !self.kept.entry || (self.outer == &item->own && !item->is_folder);
    conversion->within =
        is_all ? "" : mf_join(job, self.outer->within, mf_path_text(job, self.kept.entry->path));
    conversion->written_in = mf_join(job, self.outer->written_in, self.folder);
    const mf_status before = job->status;
    bool is_written = false;
    job->status = MF_OK;
    MF_ABOUT_FILE (job, mf_join(job, item->main->source, conversion->within)) {
        is_written = write_entries(&self);
        if (self.layer && job->status == MF_DAMAGED)
            mf_explain_damage(job, self.layer->bytes);
    }
    if (job->status >= MF_IO_ERROR)
        return;
    item->has_damaged_part |= job->status != MF_OK;
    job->status = before;
    if (is_written && MF_PUSH(job, &item->opened, conversion))
        open_each(self.installer, item, conversion);
}

static mf_marks names_in(mf_job *job, const mf_plan *plan)
{
    mf_marks names = {0};
    const mf_strings folders = mf_folders_of(job, plan);
    for (size_t i = 0; i < folders.count; i++)
        mf_marks_add(job, &names, mf_mark_of_name(job, folders.items[i]));
    for (size_t i = 0; i < plan->files.count; i++)
        mf_marks_add(job, &names, mf_mark_of_name(job, plan->files.items[i].name));
    return names;
}

static void choose_folder(opening *self, size_t entry, mf_marks *taken)
{
    mf_job *job = &self->item->job;
    const mf_plan *plan = &self->outer->plan;
    const bool is_in_folder = plan->target.is_folder;
    const char *file = is_in_folder ? mf_plain_name(job, plan, entry) : mf_leaf(self->kept.entry);
    const char *parent =
        is_in_folder ? mf_folder_of(job, plan->main_files[entry]) : self->item->opened_in;
    for (uint32_t attempt = 0; !self->folder && !mf_stopped(job); attempt++) {
        const char *name = mf_join(job, parent, mf_opened_name(job, file, attempt));
        const uint64_t mark = mf_mark_of_name(job, name);
        if (mf_marks_has(taken, mark))
            MF_PUSH(job, &self->rivals, name);
        else
            self->folder = name;
        mf_marks_add(job, taken, mark);
    }
}

static mf_map sidecars_among(mf_job *job, const mf_records *entries)
{
    mf_map found = {0};
    for (size_t i = 0; i < entries->count; i++)
        if (mf_ends_with(mf_leaf(entries->items[i]), MF_SIDECAR_SUFFIX))
            mf_map_put(job, &found, mf_path_text(job, entries->items[i]->path),
                       entries->items[i]->forks[MF_DATA]);
    return found;
}

/* Both lists are in the same order. */
static void open_each(const mf_installer *installer, mf_item *item, const mf_conversion *outer)
{
    mf_job *job = &item->job;
    if (outer->kept.count == 0)
        return;
    mf_marks taken = names_in(job, &outer->plan);
    const mf_map sidecars = sidecars_among(job, &outer->entries);
    mf_siblings siblings = {.all = &outer->entries};
    for (size_t i = 0, next = 0; i < outer->entries.count && next < outer->kept.count; i++) {
        opening self = {.installer = installer,
                        .item = item,
                        .outer = outer,
                        .siblings = &siblings,
                        .kept = outer->kept.items[next]};
        if (self.kept.entry != outer->entries.items[i])
            continue;
        next++;
        self.sidecar =
            mf_map_get(&sidecars, mf_concat(job, mf_path_text(job, self.kept.entry->path),
                                            MF_SIDECAR_SUFFIX, ""));
        choose_folder(&self, i, &taken);
        if (!mf_stopped(job))
            open_one(self);
    }
    mf_marks_free(&taken);
}

static mf_source *sidecar_in_family(const mf_batch *batch, mf_item *item)
{
    const char *name = mf_concat(&item->job, item->main->listed->name, MF_SIDECAR_SUFFIX, "");
    for (size_t i = 0; i < batch->family.count; i++)
        if (mf_same(batch->members[i].listed->name, name) && batch->members[i].item &&
            batch->members[i].item->outcome == MF_COPIED)
            return batch->members[i].content;
    return NULL;
}

/* The containers in an output that is an archive are opened in one folder beside that. */
static void open_beside_archive(const mf_installer *installer, mf_item *item)
{
    const size_t outputs = item->outputs.count;
    if (!mf_write_conversion(installer, item, &(mf_conversion){.written_in = item->opened_in}))
        return;
    open_each(installer, item, &item->own);
    if (item->opened.count)
        return;
    item->outputs.count = outputs;
    if (installer->work >= 0)
        mf_remove_tree(installer->batch->family.place->folder, item->opened_in);
}

void mf_write_opened(const mf_installer *installer, mf_item *item)
{
    const mf_conversion *own = &item->own;
    if (!item->is_kept && own->kept.count == 0)
        return;
    if (*own->written_in)
        open_each(installer, item, own);
    else if (item->is_folder)
        open_beside_archive(installer, item);
    else if (item->opened_in)
        open_one(
            (opening){.installer = installer,
                      .item = item,
                      .outer = own,
                      .kept = item->is_kept ? (mf_kept){NULL, item->format} : own->kept.items[0],
                      .folder = item->opened_in,
                      .sidecar = sidecar_in_family(installer->batch, item)});
}
