/* mf_build: a list of entries that the caller puts together. */
#include "core/operations/context.h"
#include "core/operations/gather.h"

mf_result *mf_build(const mf_context *context)
{
    mf_result *built = mf_result_new(context, MF_BUILDING);
    if (!built)
        return NULL;
    /* The context that writes them says what it wants of the volume. */
    built->options.volume_edits.count = built->options.volume_edits.capacity = 0;
    built->options.volume_size = 0;
    return built;
}

/* Whether it may be changed. */
static bool begin_change(mf_result *built)
{
    if (!built)
        return false;
    if (built->operation != MF_BUILDING)
        return mf_fail(&built->job, MF_USAGE, "only a result of mf_build can be changed");
    built->is_checked = false;
    return !mf_stopped(&built->job);
}

static bool set_path(mf_job *job, mf_record *entry, const char *text)
{
    static const mf_name_rules slashes = {.charset = MF_UTF8, .separator = '/'};
    if (!text || !text[strspn(text, "/")])
        return mf_fail(job, MF_USAGE, "an entry needs a name");
    entry->path = mf_path_parse(job, &slashes, mf_legible(job, text));
    entry->stored_name = NULL;
    return mf_allows_depth(job, entry->path.count);
}

static mf_record *add_entry(mf_result *built, const char *path)
{
    if (!begin_change(built))
        return NULL;
    mf_job *job = &built->job;
    mf_record *entry = mf_record_new(job);
    mf_end_entry(job);
    if (!entry || !set_path(job, entry, path))
        return NULL;
    entry->layer = mf_memory_input(built);
    built->is_altered = true;
    return !mf_stopped(job) && MF_PUSH(job, &built->entries, entry) ? entry : NULL;
}

mf_record *mf_build_file(mf_result *built, const char *path, const void *data, size_t size)
{
    mf_record *entry = add_entry(built, path);
    if (entry)
        entry->forks[MF_DATA] = mf_source_of_memory(&built->job, data, size);
    return entry && entry->forks[MF_DATA] ? entry : NULL;
}

mf_record *mf_build_directory(mf_result *built, const char *path)
{
    mf_record *entry = add_entry(built, path);
    if (entry)
        mf_record_make_directory(entry);
    return entry;
}

static bool may_take_from(mf_result *built, const mf_result *from)
{
    if (!begin_change(built))
        return false;
    if (!from)
        return mf_fail_memory(&built->job);
    mf_job_report_stop(&built->job, &from->job);
    return from != built ? !mf_stopped(&built->job)
                         : mf_fail(&built->job, MF_USAGE, "a result cannot be added to itself");
}

mf_record *mf_build_entry(mf_result *built, const mf_result *from, size_t index)
{
    if (!may_take_from(built, from))
        return NULL;
    const mf_record *entry = mf_result_entry(from, index);
    if (!entry)
        mf_fail(&built->job, MF_USAGE, "there is no entry %zu to add", index);
    return entry ? mf_gather_entry(built, from, entry) : NULL;
}

mf_status mf_build_all(mf_result *built, const mf_result *from)
{
    if (may_take_from(built, from))
        mf_gather_all(built, from);
    return mf_result_status(built);
}

mf_status mf_build_fork(mf_result *built, mf_record *entry, mf_fork fork, const void *bytes,
                        size_t size)
{
    if (!begin_change(built))
        return mf_result_status(built);
    mf_job *job = &built->job;
    built->is_altered = true;
    if (!entry || entry->is_directory || (fork != MF_DATA && fork != MF_RESOURCE))
        mf_fail(job, MF_USAGE, "only a file has forks, and only MF_DATA and MF_RESOURCE");
    else
        entry->forks[fork] = bytes || size ? mf_source_of_memory(job, bytes, size) : NULL;
    return job->status;
}

static void set_volume(mf_result *built, mf_edit edit)
{
    mf_job *job = &built->job;
    if (mf_same(edit.field, "volume.size"))
        mf_set_amount(job, "volume-size", edit.value, &built->options.volume_size);
    else if (mf_volume_set(job, &(mf_volume){0}, edit.field, edit.value))
        MF_PUSH(job, &built->options.volume_edits, edit);
    else
        mf_fail(job, MF_USAGE,
                "with no entry, set volume.name, volume.size, or volume.boot from 0 to 3; not "
                "%s to '%s'",
                edit.field, edit.value);
}

static void move_contents(mf_result *built, mf_path from, const mf_record *directory)
{
    mf_job *job = &built->job;
    for (size_t i = 0; i < built->entries.count; i++) {
        mf_record *entry = built->entries.items[i];
        const mf_path path = entry->path;
        if (entry == directory || path.count <= from.count ||
            !mf_same_path((mf_path){path.parts, from.count}, from))
            continue;
        entry->path =
            mf_path_join(job, directory->path, mf_path_tail(path, path.count - from.count));
        entry->stored_name = NULL;
        mf_allows_depth(job, entry->path.count);
    }
}

static void put_within(mf_job *job, mf_record *entry, const char *name)
{
    const char *legible = mf_legible(job, name);
    if (*name)
        mf_place_in(job, entry, (mf_path){&legible, 1});
    else
        mf_fail(job, MF_USAGE, "a directory needs a name");
}

static void set_field(mf_result *built, mf_record *entry, mf_edit edit)
{
    mf_job *job = &built->job;
    const mf_path before = entry->path;
    MF_ABOUT (job, ((mf_topic){NULL, &before})) {
        if (mf_same(edit.field, "path"))
            set_path(job, entry, edit.value);
        else if (!mf_record_set(job, entry, edit.field, edit.value))
            mf_refuse_edit(job, edit);
    }
    if (entry->is_directory && !mf_stopped(job) && !mf_same_path(before, entry->path))
        move_contents(built, before, entry);
}

mf_status mf_build_set(mf_result *built, mf_record *entry, const char *field, const char *value)
{
    if (!begin_change(built) || !mf_is_given(&built->job, field, "field"))
        return mf_result_status(built);
    mf_job *job = &built->job;
    const mf_edit edit = {mf_copy_string(job, field), mf_copy_string(job, value ? value : "")};
    built->is_altered = true;
    if (entry && mf_same(field, "within"))
        put_within(job, entry, edit.value);
    else if (entry)
        set_field(built, entry, edit);
    else
        set_volume(built, edit);
    return job->status;
}
