#include "core/operations/gather.h"

#include <stdio.h>

enum {
    ADDRESS_TEXT = 32
};

static void add_input(mf_result *result, mf_layer *layer)
{
    if (result->last_input) {
        result->last_input->next_input = layer;
        result->is_altered = true;
    }
    result->last_input = layer;
    if (!result->source || (layer->volume && !result->volume)) {
        result->facts.count = 0;
        mf_set_source(result, result->source ? result->source : layer);
    }
}

const mf_layer *mf_memory_input(mf_result *result)
{
    if (!result->own_layer && (result->own_layer = mf_alloc(&result->job, sizeof(mf_layer)))) {
        result->own_layer->name = "memory";
        add_input(result, result->own_layer);
    }
    return result->own_layer;
}

/* The same copy each time. */
static mf_layer *copy_of(mf_result *result, const mf_layer *layer)
{
    mf_job *job = &result->job;
    char key[ADDRESS_TEXT];
    (void)snprintf(key, sizeof key, "%p", (const void *)layer);
    mf_layer *copy = layer ? mf_map_get(&result->layer_copies, key) : NULL;
    if (copy || !layer || !(copy = mf_alloc(job, sizeof *copy)))
        return copy;
    *copy = *layer;
    copy->next_input = NULL;
    copy->outer = copy_of(result, layer->outer);
    mf_map_put(job, &result->layer_copies, mf_copy_string(job, key), copy);
    if (!layer->outer)
        add_input(result, copy);
    return copy;
}

static mf_record *append_copy(mf_result *result, const mf_record *entry)
{
    mf_job *job = &result->job;
    mf_record *copy = mf_record_copy(job, entry);
    if (!copy)
        return NULL;
    copy->layer = copy_of(result, entry->layer);
    for (const mf_layer *layer = entry->layer; layer && !mf_stopped(job); layer = layer->outer)
        if (layer->first_entry == entry)
            copy_of(result, layer)->first_entry = copy;
    return !mf_stopped(job) && MF_PUSH(job, &result->entries, copy) ? copy : NULL;
}

static void repeat_error(mf_job *job, const mf_note *note)
{
    const mf_path entry = {&note->entry, note->entry != NULL};
    MF_ABOUT (job, ((mf_topic){note->file, &entry}))
        mf_fail(job, mf_same(note->code, "unsupported") ? MF_UNSUPPORTED : MF_DAMAGED, "%s",
                note->message);
}

/* What is wrong with a container as a whole may be wrong with any entry, but is said once. */
static void repeat_errors(mf_job *job, const mf_job *from, const mf_record *entry, bool is_first)
{
    const char *path = mf_path_text(job, entry->path);
    const size_t errors = job->errors;
    for (size_t i = 0; i < from->notes.count; i++) {
        const mf_note *note = &from->notes.items[i];
        if (note->level == MF_ERROR && (note->entry ? mf_same(note->entry, path) : is_first))
            repeat_error(job, note);
    }
    if (job->errors == errors && from->status == MF_DAMAGED && mf_has(entry, MF_DAMAGE))
        repeat_error(job, &(mf_note){.entry = path, .message = mf_text(entry, MF_DAMAGE)});
}

mf_record *mf_gather_entry(mf_result *result, const mf_result *from, const mf_record *entry)
{
    const mf_layer *last_input = result->last_input;
    result->is_altered = true;
    mf_record *copy = append_copy(result, entry);
    if (copy && from->job.errors)
        repeat_errors(&result->job, &from->job, entry, last_input != result->last_input);
    return copy;
}

/* The list may share its room with the context's, so it is made anew. Later edits win. */
static void gather_volume_edits(mf_result *result, const mf_options *from)
{
    mf_options *options = &result->options;
    const mf_options own = *options;
    options->volume_edits.count = options->volume_edits.capacity = 0;
    for (size_t i = 0; i < from->volume_edits.count; i++)
        MF_PUSH(&result->job, &options->volume_edits, from->volume_edits.items[i]);
    for (size_t i = 0; i < own.volume_edits.count; i++)
        MF_PUSH(&result->job, &options->volume_edits, own.volume_edits.items[i]);
    options->volume_size = own.volume_size ? own.volume_size : from->volume_size;
}

void mf_gather_all(mf_result *result, const mf_result *from)
{
    mf_job *job = &result->job;
    const mf_options *read_with = &from->options;
    result->is_altered |= from->is_altered || result->source || read_with->only.count ||
                          read_with->edits.count || read_with->unwrap;
    mf_job_report(job, &from->job);
    if (from->operation == MF_BUILDING)
        gather_volume_edits(result, read_with);
    for (const mf_layer *input = from->source; input && !mf_stopped(job); input = input->next_input)
        copy_of(result, input);
    for (size_t i = 0; i < from->entries.count && !mf_stopped(job); i++)
        append_copy(result, from->entries.items[i]);
}
