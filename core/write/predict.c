#include "core/write/predict.h"

#include "core/io/file.h"
#include "core/io/joiner.h"
#include "core/read/container.h"
#include "core/read/folder.h"
#include "core/record/volume.h"

/* A large output is predicted in parts, to bound the memory that this takes. */
enum {
    MOST_AT_ONCE = 16384,
    PART_COUNT = 16
};

enum {
    MOST_FILES_EACH = 3 /* a header and two forks */
};

/* One container that is still to be written. */
typedef struct pending {
    const mf_target *target;
    mf_records records;
} pending;

/* A wrapper's messages are all about its one entry. */
static void call_writer(const mf_records *records, mf_sink *sink)
{
    mf_job *job = sink->job;
    const mf_format *format = job->call->format;
    MF_ABOUT_ENTRY (job, format->shape == MF_WRAPPER ? mf_records_at(records, 0) : NULL)
        format->write(job, records, sink);
}

static void write_by_way_of_a_file(const pending *self, mf_sink *sink)
{
    mf_job *job = sink->job;
    const int file = mf_temporary_file(job);
    if (file < 0)
        return;
    mf_file_sink temporary;
    mf_sink *out = mf_file_sink_open(&temporary, job, file, "a temporary file", true);
    const size_t errors = job->errors;
    call_writer(&self->records, out);
    if (job->errors == errors)
        mf_sink_copy(sink, out->type->contents(out));
}

static void write_by_way_of_memory(const pending *self, mf_sink *sink)
{
    mf_job *job = sink->job;
    const size_t errors = job->errors;
    mf_buffer buffer;
    call_writer(&self->records, mf_buffer_open_rewritable(&buffer, job));
    if (job->errors == errors)
        mf_sink_bytes(sink, mf_buffer_bytes(&buffer));
    mf_buffer_free(&buffer);
}

static void write_container(const void *subject, mf_sink *sink)
{
    const pending *self = subject;
    mf_job *job = sink->job;
    const mf_call call = mf_call_for(job, self->target, mf_records_at(&self->records, 0));
    MF_CALLING (job, &call) {
        if (!(call.format->flags & MF_REWRITES) || sink->type->rewrite)
            call_writer(&self->records, sink);
        else if (job->options->memory_only)
            write_by_way_of_memory(self, sink);
        else
            write_by_way_of_a_file(self, sink);
    }
}

static void add_container(mf_job *job, const mf_target *target, mf_records records, mf_file file,
                          mf_files *files)
{
    pending *container = mf_alloc(job, sizeof *container);
    if (container)
        *container = (pending){target, records};
    file.content = mf_source_made_by(job, write_container, container);
    MF_PUSH(job, files, file);
}

static mf_records only(const mf_stage *stage, size_t index)
{
    return (mf_records){stage->records.items + index, 1, 1};
}

void mf_lay_out(mf_job *job, const mf_target *target, const mf_stage *stage, mf_files *files)
{
    const mf_hooks *hooks = mf_hooks_of(target->choice.format);
    const mf_call call = mf_call_for(job, target, mf_records_at(&stage->records, 0));
    if (hooks->scatter) {
        MF_RESERVE(job, files, MOST_FILES_EACH * stage->records.count);
        MF_CALLING (job, &call)
            hooks->scatter(job, &stage->records, files);
    } else if (hooks->write_volumes) {
        mf_sources volumes = {0};
        MF_CALLING (job, &call)
            hooks->write_volumes(job, &stage->records, &volumes);
        for (uint32_t i = 0; i < volumes.count; i++)
            MF_PUSH(job, files,
                    ((mf_file){.name = mf_span_volume_name(job, target->name, i + 1),
                               .content = volumes.items[i]}));
    } else if (!target->is_folder) {
        add_container(job, target, stage->records, (mf_file){.name = target->name}, files);
    } else {
        MF_RESERVE(job, files, stage->records.count);
        for (size_t i = 0; i < stage->records.count; i++) {
            const mf_record *record = stage->records.items[i];
            if (record->is_directory)
                mf_files_add_main(job, files, record, "");
            else
                add_container(job, target, only(stage, i),
                              (mf_file){.name = record->host, .serial = record->serial}, files);
        }
    }
}

/* Returns the volume that the container would have, or NULL. */
static const mf_volume *fit_container(mf_job *job, const mf_target *target,
                                      const mf_records *records, const mf_files *files,
                                      mf_records *fitted)
{
    const mf_format *format = target->choice.format;
    mf_call call = mf_call_for(job, target, mf_records_at(records, 0));
    mf_layer *layer = call.layer = mf_alloc(job, sizeof *layer);
    mf_span span = {0};
    if (!layer)
        return NULL;
    *layer = (mf_layer){.name = call.name, .format.format = format};
    if (files && mf_hooks_of(format)->write_volumes) {
        for (size_t i = 0; i < files->count; i++)
            MF_PUSH(job, &span.ready, files->items[i].content);
        layer->bytes = files->count ? files->items[0].content : NULL;
    } else if (format->fit) {
        layer->format.variant = call.variant;
        MF_CALLING (job, &call)
            format->fit(job, records, fitted);
        mf_note_habits(job, layer->format, fitted);
    } else {
        mf_joiner joiner;
        mf_sink *sink = mf_joiner_open(&joiner, job);
        MF_CALLING (job, &call)
            call_writer(records, sink);
        layer->bytes = mf_joiner_close(&joiner);
    }
    if (layer->bytes && !mf_stopped(job))
        mf_read_container(job, layer, span.ready.count ? &span : NULL, fitted);
    /* Most readers know nothing of serials, and give the records back in order. */
    if (fitted->count == records->count && !(format->flags & MF_DISK))
        for (size_t i = 0; i < fitted->count; i++)
            if (!fitted->items[i]->serial)
                fitted->items[i]->serial = records->items[i]->serial;
    return layer->volume;
}

static void fit_wrappers(mf_job *job, const mf_target *target, const mf_stage *stage,
                         mf_records *fitted)
{
    for (size_t i = 0; i < stage->records.count && !mf_stopped(job); i++) {
        const mf_record *staged = stage->records.items[i];
        const mf_records one = only(stage, i);
        mf_records found = {0};
        if (!staged->is_directory)
            fit_container(job, target, &one, NULL, &found);
        const mf_record host = {.path = mf_path_parse(job, &mf_host_names, staged->host),
                                .host = staged->host};
        mf_place_members(job, &host, false, &found);
        if (found.count == 1)
            MF_PUSH(job, fitted, found.items[0]);
    }
}

static void fit_files(mf_job *job, const mf_files *files, mf_records *fitted)
{
    /* A sidecar must know where folders are, and the companions of their parents can move them. */
    mf_tree tree = {.lists_implied = true};
    for (size_t i = 0; i < files->count; i++)
        mf_tree_add(job, &tree, &files->items[i]);
    mf_tree_sort(&tree);
    mf_tree_entries(job, &tree, (mf_choice){0}, fitted);
}

typedef struct prediction {
    const mf_target *target;
    const mf_stage *stage;
    mf_fitted_fn *callback;
    void *user;
    mf_job *owner; /* of the volume */
    const mf_volume **volume;
    uint8_t *parts; /* the part that each staged record is in; NULL if there is only one */
} prediction;

static void predict_part(mf_job *scratch, const prediction *self, const mf_stage *stage,
                         const mf_files *files, uint8_t part)
{
    mf_records fitted = {0};
    const mf_volume *volume = NULL;
    if (mf_hooks_of(self->target->choice.format)->scatter)
        fit_files(scratch, files, &fitted);
    else if (self->target->is_folder)
        fit_wrappers(scratch, self->target, stage, &fitted);
    else
        volume = fit_container(scratch, self->target, &stage->records, files, &fitted);
    if (volume && self->volume)
        *self->volume = mf_volume_keep(self->owner, volume);

    const size_t count = self->stage->records.count;
    size_t *places = mf_alloc(scratch, (count + 1) * sizeof *places); /* by serial, from 1 */
    for (size_t i = 0; places && i < fitted.count; i++)
        if (fitted.items[i]->serial <= count)
            places[fitted.items[i]->serial] = i + 1;
    MF_LIST(mf_fit) fits = {0};
    if (!self->parts)
        MF_RESERVE(scratch, &fits, count);
    for (size_t i = 0; places && i < count; i++) {
        const size_t place = places[i + 1];
        if (!self->parts || self->parts[i] == part)
            MF_PUSH(scratch, &fits,
                    ((mf_fit){i, place ? mf_records_at(&fitted, place - 1) : NULL,
                              i && place < places[i]}));
    }
    if (!mf_stopped(scratch))
        self->callback(self->user, fits.items, fits.count);
}

/* The outermost folder around a record whose name may be read by what is in it; or NULL. */
static const char *respelt_folder(const mf_record *staged)
{
    const mf_path wanted = staged->original ? staged->original->path : staged->path;
    for (size_t i = 0; i + 1 < staged->path.count && i + 1 < wanted.count; i++)
        if (!mf_same(staged->path.parts[i], wanted.parts[i]) || strchr(wanted.parts[i], ':'))
            return staged->path.parts[i];
    return NULL;
}

/* Names that might be taken for one another's companions, or be spelt alike, stay together; and so
 * does all that is in such a folder. */
static uint8_t part_of(mf_job *scratch, const mf_target *target, const mf_record *staged)
{
    uint32_t hash = 0;
    const char *name =
        mf_hooks_of(target->choice.format)->adapt_names ? respelt_folder(staged) : NULL;
    if (!name)
        name = target->is_folder ? mf_leaf_of(staged->host) : mf_leaf(staged);
    for (name = mf_family_name(scratch, name); *name; name++)
        if (mf_is_letter(*name) || mf_is_digit(*name))
            hash = hash * 31 + (uint8_t)mf_lower(*name);
    return (uint8_t)(hash % PART_COUNT);
}

/* An entry that is named like a catalogue could be taken to describe any of its neighbours. */
static bool is_separable(const mf_job *job, const mf_target *target, const mf_records *staged)
{
    for (size_t i = 0; i < staged->count; i++)
        if (mf_describes_folder(job->options, mf_leaf(staged->items[i])))
            return false;
    return target->is_folder ? !mf_writes_catalogue(target->choice.format)
                             : target->choice.format->flags & MF_SEPARABLE;
}

/* Directories are in every part, since their companions can rename what is in them; and so are the
 * first and last records, which carry what belongs to a whole archive. */
static void predict_in_parts(mf_job *job, prediction *self)
{
    const mf_records *all = &self->stage->records;
    self->parts = mf_alloc(job, all->count);
    /* Wrappers are each read alone, so they can go in order, which is kinder to the caches. */
    const bool in_order =
        self->target->is_folder && !mf_hooks_of(self->target->choice.format)->scatter;
    for (size_t i = 0; self->parts && i < all->count; i++)
        self->parts[i] = (uint8_t)(in_order ? i * PART_COUNT / all->count
                                            : part_of(job, self->target, all->items[i]));
    for (uint8_t part = 0; self->parts && part < PART_COUNT && !mf_stopped(job); part++) {
        mf_job scratch;
        mf_job_branch(&scratch, job);
        mf_stage some = {0};
        mf_files files = {0};
        for (size_t i = 0; i < all->count; i++)
            if (self->parts[i] == part || all->items[i]->is_directory || i == 0 ||
                i + 1 == all->count)
                MF_PUSH(&scratch, &some.records, all->items[i]);
        mf_lay_out(&scratch, self->target, &some, &files);
        predict_part(&scratch, self, &some, &files, part);
        mf_job_report_stop(job, &scratch);
        mf_job_free(&scratch);
    }
}

bool mf_predict(mf_job *job, const mf_target *target, const mf_stage *stage, const mf_files *files,
                mf_fitted_fn *callback, void *user, const mf_volume **volume)
{
    /* It is read as a later run with no options would read it. */
    mf_options options = *job->options;
    options.unwrap = options.ignore_sidecar = false;
    options.limits.size = options.limits.entries = UINT64_MAX;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    scratch.options = &options;

    prediction self = {target, stage, callback, user, job, volume, NULL};
    if (stage->records.count > MOST_AT_ONCE && is_separable(job, target, &stage->records))
        predict_in_parts(&scratch, &self);
    else
        predict_part(&scratch, &self, stage, files, 0);
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
    return !mf_stopped(job);
}

bool mf_is_misread(const mf_record *staged, const mf_record *fitted)
{
    if (staged->is_directory)
        return false;
    return !fitted || fitted->is_directory ||
           mf_source_size(fitted->forks[MF_DATA]) != mf_source_size(staged->forks[MF_DATA]) ||
           (staged->forks[MF_RESOURCE] && mf_source_size(fitted->forks[MF_RESOURCE]) !=
                                              mf_source_size(staged->forks[MF_RESOURCE]));
}
