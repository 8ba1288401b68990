#include "core/write/carry.h"

#include "core/disk/mount.h"

static const mf_volume *of_kind(const mf_layer *input, const mf_format *format)
{
    if (input->volume && mf_same(input->volume->format, format->id))
        return input->volume;
    const mf_volume *actual = input->actual_volume;
    return actual && mf_same(actual->format, format->id) ? actual : NULL;
}

/* The first input with a volume of the target's kind; or else the first with any. */
static const mf_layer *find_base(const mf_layer *inputs, const mf_format *format)
{
    const mf_layer *any = NULL;
    for (; inputs; inputs = inputs->next_input) {
        if (of_kind(inputs, format))
            return inputs;
        any = !any && inputs->volume ? inputs : any;
    }
    return any;
}

static mf_volume *edited(mf_job *job, const mf_volume *volume)
{
    mf_volume *copy = mf_alloc(job, sizeof *copy);
    if (copy && volume)
        *copy = *volume;
    for (size_t i = 0; copy && i < job->options->volume_edits.count; i++)
        mf_volume_set(job, copy, job->options->volume_edits.items[i].field,
                      job->options->volume_edits.items[i].value);
    return copy;
}

static const mf_volume *volume_to_build(mf_job *job, const mf_plan *plan, const mf_layer *base)
{
    const mf_volume *own = base ? of_kind(base, plan->target.choice.format) : NULL;
    mf_volume *wanted = edited(job, own ? own : plan->volume);
    if (!wanted)
        return NULL;
    if (!own) {
        wanted->size = 0;
        wanted->next = NULL;
        wanted->directory = NULL;
    }
    if (job->options->volume_size)
        wanted->size = job->options->volume_size;
    for (size_t i = 0; i < plan->entries.count && !mf_has(&wanted->facts, MF_ACORN_BOOT); i++)
        mf_copy_field(&wanted->facts, plan->entries.items[i], MF_ACORN_BOOT);
    return wanted;
}

/* The entries of a disk that files are added to, and the directories that they imply. */
typedef struct catalogue {
    mf_job *job;
    const mf_volume *volume;
    mf_map slots;       /* where each entry is in the plan's list */
    mf_map directories; /* an entry in or of each, which has its spelling */
} catalogue;

static const char *key_of(mf_job *job, mf_path path)
{
    mf_buffer key;
    mf_sink *out = mf_buffer_open(&key, job);
    for (size_t i = 0; i < path.count; i++) {
        mf_sink_folded(out, path.parts[i]);
        mf_sink_byte(out, '\n');
    }
    return mf_buffer_keep_text(&key);
}

static void enter(catalogue *self, mf_record **slot)
{
    mf_record *entry = *slot;
    mf_map_put(self->job, &self->slots, key_of(self->job, entry->path), slot);
    for (mf_path path = entry->is_directory ? entry->path : mf_path_parent(entry->path); path.count;
         path = mf_path_parent(path))
        mf_map_put(self->job, &self->directories, key_of(self->job, path), entry);
}

/* A new entry goes on the first volume unless it names another, and into the disk's own spelling
 * of its directories. */
static void settle_in(catalogue *self, mf_record *entry)
{
    mf_job *job = self->job;
    const mf_volume *volume = self->volume;
    while (volume && !mf_same(volume->directory, entry->path.parts[0]))
        volume = volume->next;
    if (!volume && self->volume && self->volume->directory)
        mf_place_in(job, entry, (mf_path){&self->volume->directory, 1});
    for (mf_path known = mf_path_parent(entry->path); known.count; known = mf_path_parent(known)) {
        const mf_record *within = mf_map_get(&self->directories, key_of(job, known));
        if (within) {
            entry->path = mf_path_join(job, (mf_path){within->path.parts, known.count},
                                       mf_path_tail(entry->path, entry->path.count - known.count));
            return;
        }
    }
}

/* False if the entry needs a place of its own in the list. */
static bool takes_a_place(catalogue *self, mf_record *entry)
{
    const char *key = key_of(self->job, entry->path);
    mf_record **slot = mf_map_get(&self->slots, key);
    if (!slot || (*slot)->is_directory != entry->is_directory)
        return false;
    if (entry->is_directory)
        return true;
    *slot = entry;
    mf_map_put(self->job, &self->slots, key, NULL);
    MF_ABOUT_ENTRY (self->job, entry)
        mf_inform(self->job, "replaced", "it replaces the disk's entry of that name");
    return true;
}

static void add_to_disk(mf_job *job, const mf_layer *disk, const mf_volume *volume,
                        mf_records *entries)
{
    catalogue self = {.job = job, .volume = volume};
    size_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        mf_record *entry = entries->items[i];
        const bool is_later = self.slots.count && mf_origin_of(entry) != disk;
        if (is_later)
            settle_in(&self, entry);
        if (is_later && takes_a_place(&self, entry))
            continue;
        entries->items[kept++] = entry;
        if (mf_origin_of(entry) == disk)
            enter(&self, &entries->items[kept - 1]);
    }
    entries->count = kept;
}

void mf_carry_volume(mf_job *job, mf_plan *plan, const mf_layer *inputs)
{
    const mf_format *format = plan->target.choice.format;
    const mf_layer *base = find_base(inputs, format);
    if (base || job->options->volume_edits.count)
        plan->volume = edited(job, base ? base->volume : NULL);
    for (const mf_layer *input = inputs; base && input; input = input->next_input)
        if (input->volume && input != base)
            MF_ABOUT_FILE (job, input->name)
                mf_warn(job, "volume-not-kept",
                        "its name and means of booting are not kept, since "
                        "the output has those of %s",
                        base->name);
    if (format->flags & MF_DISK && base && base->next_input && of_kind(base, format))
        add_to_disk(job, base, base->volume, &plan->entries);
    plan->target.volume = format->flags & MF_DISK ? volume_to_build(job, plan, base) : plan->volume;
}

static void warn_if_not_blank(mf_job *job, const mf_layer *layer)
{
    const char *file = layer->outer || !job->topic.file ? layer->name : job->topic.file;
    if (layer->disk && mf_disk_has_leftovers(job, layer->disk))
        MF_ABOUT_FILE (job, file)
            mf_warn(job, "unowned-sectors",
                    "sectors that no file owns are not blank; whatever is in "
                    "them, such as deleted files, is only in the original");
}

void mf_warn_of_leftovers(mf_job *job, const mf_layer *inputs, const mf_records *entries)
{
    for (; inputs; inputs = inputs->next_input)
        warn_if_not_blank(job, inputs);
    for (size_t i = 0; i < entries->count; i++) {
        const mf_layer *layer = entries->items[i]->layer;
        if (layer && layer->outer && layer->first_entry == entries->items[i])
            warn_if_not_blank(job, layer);
    }
}
