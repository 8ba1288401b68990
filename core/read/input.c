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

const mf_layer *mf_read_inputs(mf_job *job, const char *const *paths, size_t count,
                               mf_records *records)
{
    const mf_layer *first = NULL;
    const mf_layer **link = &first;
    mf_listing neighbours = {0};
    for (size_t i = 0; i < count && !mf_stopped(job); i++) {
        mf_span span = {.paths = paths + i + 1, .path_count = count - i - 1};
        mf_records found = {0};
        mf_layer *layer = mf_alloc(job, sizeof *layer);
        if (!layer)
            break;
        const char *path = mf_copy_string(job, paths[i]);
        layer->name = name_of(job, path);
        *link = layer;
        link = &layer->next_input;
        mf_job_name_file(job, mf_same(path, "-") ? "standard input" : path);
        read_input(job, path, layer, &span, &neighbours, &found);
        finish_input(job, layer, &found, records);
        i += span.paths_used;
    }
    if (count > 1)
        mf_job_name_file(job, NULL);
    finish_inputs(job, records);
    return first;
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
