#include "core/json/shapes.h"
#include "core/read/old_folders.h"
#include "core/sidecar/sidecar.h"

typedef struct container {
    const mf_layer *layer;
    size_t first, count;
    size_t depth;
} container;

typedef MF_LIST(container) containers;

/* Counts an entry into its layer and those around it. `open` indexes the layers that the entry
 * before it was in; a container's entries are always together. */
static void enter(mf_job *job, containers *all, size_t *open, const mf_layer *layer, size_t entry)
{
    if (layer->outer)
        enter(job, all, open, layer->outer, entry);
    const size_t depth = mf_layer_depth(layer);
    if (open[depth] >= all->count || all->items[open[depth]].layer != layer) {
        open[depth] = all->count;
        if (!MF_PUSH(job, all, ((container){layer, entry, 0, depth})))
            return;
    }
    all->items[open[depth]].count++;
}

static void write_containers(mf_json_writer *writer, const mf_draft *draft)
{
    mf_job *job = writer->sink->job;
    size_t deepest = 0;
    for (size_t i = 0; i < draft->count; i++) {
        const size_t depth =
            draft->entries[i]->layer ? mf_layer_depth(draft->entries[i]->layer) : 0;
        deepest = depth > deepest ? depth : deepest;
    }
    if (deepest == 0 && (!draft->always_lists_containers || draft->count == 0))
        return;
    containers all = {0};
    size_t *open = mf_alloc(job, (deepest + 1) * sizeof *open);
    for (size_t i = 0; open && i < draft->count; i++)
        if (draft->entries[i]->layer)
            enter(job, &all, open, draft->entries[i]->layer, i);

    mf_json_begin_array(writer, "containers");
    for (size_t i = 0; i < all.count; i++) {
        const mf_layer *layer = all.items[i].layer;
        cJSON *object = mf_layer_json(job, layer);
        if (mf_opens_inner_volume(draft->entries[all.items[i].first], layer))
            mf_json_add(job, object, "volume", mf_volume_json(job, layer->volume));
        mf_json_add_number(job, object, "depth", all.items[i].depth);
        mf_json_add_number(job, object, "first", all.items[i].first);
        mf_json_add_number(job, object, "count", all.items[i].count);
        mf_json_element(writer, object);
    }
    mf_json_end_array(writer);
}

void mf_write_entries(mf_json_writer *writer, const mf_draft *draft)
{
    mf_job *job = writer->sink->job;
    if (draft->source)
        mf_json_member(writer, "source", mf_layer_json(job, draft->source));
    if (draft->volume)
        mf_json_member(writer, "volume", mf_volume_json(job, draft->volume));
    write_containers(writer, draft);
    if (draft->output.format)
        mf_json_member(writer, "output", mf_choice_json(job, draft->output));
    mf_json_begin_array(writer, "entries");
    for (size_t i = 0; i < draft->count; i++)
        mf_json_spread_element(writer, mf_entry_json(job, draft->entries[i]));
    mf_json_end_array(writer);
}

void mf_write_changes(mf_json_writer *writer, const mf_draft *draft, const char *key,
                      mf_change_kind kind, bool even_if_none)
{
    size_t i = 0;
    while (i < draft->change_count && draft->changes[i].kind != kind)
        i++;
    if (i == draft->change_count && !even_if_none)
        return;
    mf_json_begin_array(writer, key);
    for (; i < draft->change_count; i++) {
        const mf_change *change = &draft->changes[i];
        if (change->kind == kind)
            mf_json_element(
                writer, mf_change_json(writer->sink->job, change, change->entry - draft->first));
    }
    mf_json_end_array(writer);
}

static cJSON *tie_json(mf_job *job, const mf_tie *tie, size_t first)
{
    cJSON *object = cJSON_CreateObject();
    if (tie->entry != MF_NO_ENTRY)
        mf_json_add_number(job, object, "entry", tie->entry - first);
    mf_json_add_text(job, object, "fork", tie->is_resource ? "resource" : NULL);
    if (tie->path.count)
        mf_json_add_path(job, object, "path", tie->path);
    mf_json_add_text(job, object, "file", tie->file);
    mf_json_add_text(job, object, "seal", tie->seal);
    mf_json_add_text(job, object, "holds", tie->holds);
    return object;
}

/* Neutral files read alike under any rules, so their sidecars keep the bytes that they always had;
 * but the folders that a mirror puts around them may not. */
static void write_way_of_reading(mf_json_writer *writer, const mf_draft *draft)
{
    const mf_format *format = draft->output.format;
    const char *charset = writer->sink->job->options->charset;
    const char *source = draft->source ? draft->source->name : NULL;
    if (!(format->flags & MF_NEUTRAL) || (source && mf_may_be_in_reread_folder(source)))
        mf_json_member(writer, "reading", cJSON_CreateNumber(MF_READING));
    if (charset && format->read)
        mf_json_member(writer, "charset", cJSON_CreateString(charset));
}

void mf_sidecar_write(const void *subject, mf_sink *sink)
{
    const mf_draft *draft = subject;
    mf_json_writer writer = mf_json_begin(sink);
    mf_write_entries(&writer, draft);
    mf_write_changes(&writer, draft, "losses", MF_LOST, false);
    if (draft->tie_count) {
        write_way_of_reading(&writer, draft);
        mf_json_begin_array(&writer, "stored");
        for (size_t i = 0; i < draft->tie_count; i++)
            mf_json_element(&writer, tie_json(sink->job, &draft->ties[i], draft->first));
        mf_json_end_array(&writer);
    }
    if (draft->order.count) {
        mf_json_begin_array(&writer, "order");
        for (size_t i = 0; i < draft->order.count; i++)
            mf_json_element(&writer, cJSON_CreateString(draft->order.items[i]));
        mf_json_end_array(&writer);
    }
    mf_json_end(&writer);
}
