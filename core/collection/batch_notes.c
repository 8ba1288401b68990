/* The notes and the losses in a source file's line of the report. */
#include "core/collection/reporter.h"
#include "core/json/shapes.h"
#include "core/read/detect.h"

static cJSON *note_json(const mf_reporter *self, mf_note note)
{
    /* The line says which source file it is; only a container within it needs naming. */
    const size_t length = strlen(self->member->source);
    const bool is_inner =
        note.file && mf_starts_with(note.file, self->member->source) && note.file[length] == '/';
    note.file = is_inner ? note.file + length + 1 : NULL;
    return mf_note_json(self->job, &note);
}

static void add_note_json(mf_reporter *self, cJSON *note)
{
    mf_sink_text(self->both, self->notes++ ? "," : "");
    mf_json_print(self->both, note);
}

static void add_note(mf_reporter *self, mf_note note)
{
    add_note_json(self, note_json(self, note));
}

static void note_other_format(mf_reporter *self, const mf_conversion *conversion)
{
    mf_job *job = self->job;
    const mf_format *used = conversion->plan.target.choice.format;
    const bool is_own = conversion == &self->item->own;
    if ((!is_own || self->item->outcome == MF_CONVERTED) && used && used != job->options->to.format)
        add_note(self,
                 (mf_note){MF_WARNING, "other-format", NULL, is_own ? NULL : conversion->written_in,
                           mf_print(job, "is stored as %s, since %s cannot hold it in this place",
                                    used->id, job->options->to.format->id)});
}

static void note_renames(mf_reporter *self, const mf_conversion *conversion)
{
    for (size_t i = 0; i < conversion->plan.changes.count; i++) {
        const mf_change *change = &conversion->plan.changes.items[i];
        if (change->kind == MF_RENAMED)
            add_note(self, (mf_note){MF_INFO, "renamed", NULL,
                                     mf_conversion_path(self->job, conversion, change->entry),
                                     change->reason});
    }
}

static void note_if_shut(mf_reporter *self, const mf_conversion *conversion, size_t index)
{
    mf_job *job = self->job;
    const mf_record *entry = conversion->entries.items[index];
    mf_identity identity = {0};
    if (entry->forks[MF_DATA] && !entry->forks[MF_DATA]->is_stream)
        mf_recognise(job, entry->forks[MF_DATA], mf_leaf(entry), &identity);
    if (!identity.looks_like)
        return;
    cJSON *note = note_json(self, (mf_note){MF_INFO, "not-opened", NULL,
                                            mf_conversion_path(job, conversion, index),
                                            mf_print(job, "looks like %s, which %s opens",
                                                     identity.looks_like, identity.opened_by)});
    mf_json_add_text(job, note, "looks_like", identity.looks_like);
    add_note_json(self, note);
}

static void note_what_is_shut(mf_reporter *self, const mf_conversion *conversion)
{
    const mf_item *item = self->item;
    if (item->outcome == MF_FAILED || (conversion == &item->own && item->is_kept))
        return;
    for (size_t i = 0, kept = 0; i < conversion->entries.count; i++)
        if (kept < conversion->kept.count &&
            conversion->kept.items[kept].entry == conversion->entries.items[i])
            kept++;
        else
            note_if_shut(self, conversion, i);
}

void mf_write_notes(mf_reporter *self)
{
    const mf_item *item = self->item;
    for (size_t i = 0; i < item->job.notes.count; i++)
        add_note(self, item->job.notes.items[i]);
    if (item->outputs.count && !mf_same(self->place->source, self->place->output))
        add_note(self, (mf_note){MF_INFO, "renamed", NULL, NULL,
                                 mf_concat(self->job, "its folder is stored as ",
                                           self->place->output, "")});
    const mf_conversion *conversion = NULL;
    for (size_t i = 0; (conversion = mf_conversion_at(item, i)) != NULL; i++) {
        note_other_format(self, conversion);
        note_renames(self, conversion);
        note_what_is_shut(self, conversion);
    }
}

/* Entries are numbered through all of an item's conversions, and this one's start at `first`. */
static void add_losses(mf_reporter *self, const mf_conversion *conversion, size_t first,
                       mf_page *page)
{
    const mf_changes *changes = &conversion->plan.changes;
    size_t entry = SIZE_MAX;
    const char *path = NULL;
    for (size_t i = 0; i < changes->count; i++) {
        const mf_change *change = &changes->items[i];
        if (change->kind != MF_LOST)
            continue;
        const bool is_of_entry = change->entry < conversion->entries.count;
        if (is_of_entry && entry != change->entry)
            path = mf_conversion_path(self->job, conversion, entry = change->entry);
        cJSON *loss = mf_change_json(self->job, change, change->entry + (is_of_entry ? first : 0));
        mf_json_add_text(self->job, loss, "path", is_of_entry ? path : conversion->written_in);
        mf_sink_text(self->both, page->losses++ ? "," : "");
        mf_json_print(self->both, loss);
    }
}

void mf_write_losses(mf_reporter *self, mf_page *page)
{
    const mf_conversion *conversion = NULL;
    for (size_t i = 0, first = 0; (conversion = mf_conversion_at(self->item, i)) != NULL; i++) {
        add_losses(self, conversion, first, page);
        first += conversion->entries.count;
    }
}
