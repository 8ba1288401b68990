#include "core/write/carry.h"

#include "core/disk/mount.h"
#include "core/read/input.h"
#include "core/write/add_to_disk.h"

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

static bool is_on_later_volume(const mf_record *entry, const mf_volume *first)
{
    for (const mf_volume *volume = first->next; volume; volume = volume->next)
        if (mf_same(volume->directory, entry->path.parts[0]))
            return true;
    return false;
}

/* A disk's own entries had their say when it was built. */
static bool is_overruled(const mf_record *entry)
{
    const mf_layer *origin = mf_origin_of(entry);
    return origin && origin->actual_volume && mf_has(&origin->actual_volume->facts, MF_ACORN_BOOT);
}

/* A boot option that an entry states beats the one that is carried. */
static void take_boot_option(mf_volume *volume, const mf_records *entries)
{
    for (size_t i = 0; i < entries->count; i++) {
        const mf_record *entry = entries->items[i];
        if (mf_has(entry, MF_ACORN_BOOT) && !mf_same_field(entry, &volume->facts, MF_ACORN_BOOT) &&
            !is_overruled(entry) && !is_on_later_volume(entry, volume)) {
            mf_copy_field(&volume->facts, entry, MF_ACORN_BOOT);
            return;
        }
    }
}

/* `voters` are the entries that may state its boot option, or NULL. */
static mf_volume *edited(mf_job *job, const mf_volume *volume, const mf_records *voters)
{
    mf_volume *copy = mf_alloc(job, sizeof *copy);
    if (copy && volume)
        *copy = *volume;
    if (copy && voters)
        take_boot_option(copy, voters);
    for (size_t i = 0; copy && i < job->options->volume_edits.count; i++)
        mf_volume_set(job, copy, job->options->volume_edits.items[i].field,
                      job->options->volume_edits.items[i].value);
    return copy;
}

static const mf_volume *volume_to_build(mf_job *job, const mf_plan *plan, const mf_layer *base)
{
    const mf_volume *own = base ? of_kind(base, plan->target.choice.format) : NULL;
    mf_volume *wanted = edited(job, own ? own : base ? base->volume : NULL, &plan->entries);
    if (!wanted)
        return NULL;
    if (!own) {
        wanted->size = 0;
        wanted->next = NULL;
        wanted->directory = NULL;
    }
    if (job->options->volume_size)
        wanted->size = job->options->volume_size;
    return wanted;
}

void mf_carry_volume(mf_job *job, mf_plan *plan, const mf_layer *inputs)
{
    const mf_format *format = plan->target.choice.format;
    const mf_layer *base = find_base(inputs, format);
    const bool is_added_to =
        format->flags & MF_DISK && base && inputs->next_input && of_kind(base, format);
    for (size_t i = 0; i < plan->entries.count; i++)
        plan->entries.items[i]->is_resident =
            is_added_to && mf_origin_of(plan->entries.items[i]) == base;
    mf_finish_editing(job, inputs, &plan->entries);
    if (is_added_to)
        mf_add_to_disk(job, base, format, &plan->entries);

    const mf_volume *carried = base ? base->volume : NULL;
    const bool has_boot_option = carried && mf_has(&carried->facts, MF_ACORN_BOOT);
    if (base || job->options->volume_edits.count)
        plan->volume = edited(job, carried, has_boot_option ? &plan->entries : NULL);
    for (const mf_layer *input = inputs; base && input; input = input->next_input)
        if (input->volume && input != base)
            MF_ABOUT_FILE (job, input->name)
                mf_warn(job, "volume-not-kept",
                        "its name and means of booting are not kept, since "
                        "the output has those of %s",
                        base->name);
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
