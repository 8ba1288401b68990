#include "core/read/input.h"

#include "core/io/file.h"
#include "core/read/input_file.h"
#include "core/read/shadow.h"
#include "core/record/volume.h"

static void read_folder(mf_job *job, const char *path, mf_layer *layer, mf_records *records)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_tree tree = {.scratch = &scratch, .layer = layer};
    mf_warn_of_shadow(job, path);
    mf_tree_scan(job, &tree, path);
    layer->format.format = mf_tree_entries(job, &tree, job->options->from, records);
    layer->volume = tree.volume;
    mf_job_free(&scratch);
}

static const char *name_of(mf_job *job, const char *path)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return mf_same(path, "-") ? "stdin" : mf_leaf_of(mf_copy_text(job, path, length));
}

static void read_input(mf_job *job, const char *path, mf_layer *layer, mf_span *span,
                       mf_listing *neighbours, mf_records *records)
{
    enum {
        FEW = 64 /* inputs that may each keep a descriptor */
    };
    struct stat status = {0};
    const bool is_named = !mf_same(path, "-");
    if (is_named && stat(path, &status) != 0) {
        mf_fail_errno(job, path, "open");
    } else if (S_ISDIR(status.st_mode)) {
        read_folder(job, path, layer, records);
    } else {
        const bool is_file = S_ISREG(status.st_mode);
        span->first = is_file ? path : NULL;
        layer->bytes = is_file && span->path_count > FEW ? mf_file_source(job, path, &status)
                                                         : mf_file_open(job, path);
        if (layer->bytes)
            mf_read_input_file(
                job, &(mf_input_file){is_file ? path : NULL, layer, span, neighbours, NULL},
                records);
    }
}

/* The outermost disk that was opened to reach a record, or NULL. */
static const mf_layer *disk_around(const mf_record *record)
{
    const mf_layer *disk = NULL;
    for (const mf_layer *layer = record->layer; layer; layer = layer->outer)
        disk = layer->volume ? layer : disk;
    return disk;
}

/* An input that unwraps to one disk is that disk. */
static void adopt_volume(mf_layer *layer, const mf_records *found)
{
    const mf_layer *disk = found->count ? disk_around(found->items[0]) : NULL;
    if (disk && !layer->volume && disk == disk_around(found->items[found->count - 1])) {
        layer->volume = disk->volume;
        layer->actual_volume = disk->actual_volume;
    }
}

static void finish_input(mf_job *job, mf_layer *layer, mf_records *found, mf_records *all)
{
    mf_end_entry(job);
    if (job->options->unwrap)
        mf_unwrap(job, found);
    adopt_volume(layer, found);
    if (all->count == 0)
        MF_RESERVE(job, all, found->count);
    for (size_t i = 0; i < found->count; i++) {
        if (!found->items[i]->layer)
            found->items[i]->layer = layer;
        MF_PUSH(job, all, found->items[i]);
    }
}

static void finish_inputs(mf_job *job, mf_records *records)
{
    const bool had_entries = records->count > 0;
    mf_choose_and_edit(job, records);
    if (had_entries && records->count == 0)
        mf_fail(job, MF_UNRECOGNISED,
                "no entry matches --only; 'metaferry list' shows their paths");
}

/* Reads a path, with those of the span's that are parts of it. NULL if memory ran out. */
static mf_layer *read_with_parts(mf_job *job, const char *named, mf_span *span,
                                 mf_listing *neighbours, mf_records *records)
{
    mf_records found = {0};
    mf_layer *layer = mf_alloc(job, sizeof *layer);
    if (!layer)
        return NULL;
    const char *path = mf_copy_string(job, named);
    layer->name = name_of(job, path);
    mf_job_name_file(job, mf_same(path, "-") ? "standard input" : path);
    read_input(job, path, layer, span, neighbours, &found);
    finish_input(job, layer, &found, records);
    return layer;
}

const mf_layer *mf_read_inputs(mf_job *job, const char *const *paths, size_t count,
                               mf_records *records)
{
    const mf_layer *first = NULL;
    const mf_layer **link = &first;
    mf_listing neighbours = {0};
    const char **left = mf_alloc(job, (count + 1) * sizeof *left);
    for (size_t i = 0; left && i < count; i++)
        left[i] = paths[i];
    for (size_t i = 0; left && i < count && !mf_stopped(job); i++) {
        if (!left[i])
            continue;
        mf_span span = {.paths = left + i + 1, .path_count = count - i - 1};
        mf_layer *layer = read_with_parts(job, left[i], &span, &neighbours, records);
        if (!layer)
            break;
        for (size_t n = 0; n < span.taken.count; n++)
            left[i + 1 + span.taken.items[n]] = NULL;
        *link = layer;
        link = &layer->next_input;
    }
    if (count > 1)
        mf_job_name_file(job, NULL);
    finish_inputs(job, records);
    return first;
}

/* Its later parts may lie beside it, and the paths that follow be other containers. */
static bool is_whole_alone(const mf_job *job, const char *path)
{
    struct stat status;
    if (mf_same(path, "-") || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_read_inputs(&trial, &path, 1, &(mf_records){0});
    const bool is_whole = trial.status < MF_DAMAGED;
    mf_job_free(&trial);
    return is_whole;
}

const mf_layer *mf_read_next_input(mf_job *job, const char *const *paths, size_t count,
                                   size_t *used, mf_records *records)
{
    mf_span span = {.paths = paths + 1, .path_count = count - 1};
    const mf_layer *layer =
        mf_stopped(job) ? NULL : read_with_parts(job, paths[0], &span, &(mf_listing){0}, records);
    *used = 1;
    while (mf_span_has_taken(&span, *used - 1))
        ++*used;
    if (span.taken.count && job->status == MF_DAMAGED && is_whole_alone(job, paths[0])) {
        const mf_options *options = job->options;
        mf_job_free(job);
        mf_job_init(job, options);
        *records = (mf_records){0};
        return mf_read_next_input(job, paths, 1, used, records);
    }
    finish_inputs(job, records);
    return layer;
}

const mf_layer *mf_read_source(mf_job *job, const char *name, mf_source *bytes, mf_source *sidecar,
                               mf_records *records)
{
    mf_records found = {0};
    mf_layer *layer = mf_alloc(job, sizeof *layer);
    if (!layer || !bytes)
        return NULL;
    layer->bytes = bytes;
    layer->name = mf_copy_string(job, name);
    mf_job_name_file(job, layer->name);
    mf_read_input_file(job, &(mf_input_file){.layer = layer, .sidecar = sidecar}, &found);
    finish_input(job, layer, &found, records);
    finish_inputs(job, records);
    return layer;
}
