#include "core/read/input.h"

#include <errno.h>
#include <fnmatch.h>
#include <unistd.h>

#include "core/io/file.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "core/read/shadow.h"
#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"

/* A companion that is there but cannot be looked at must not pass for one that is absent. */
static bool is_there(mf_job *job, const char *path, struct stat *status)
{
    if (stat(path, status) == 0)
        return true;
    if (errno != ENOENT && errno != ENAMETOOLONG && errno != ELOOP)
        mf_fail_errno(job, path, "read");
    return false;
}

/* Reads a tree for the sake of one file, and returns the node of the entry that it is a part of. */
static const mf_node *read_around(mf_job *job, mf_tree *tree, const char *name, mf_records *records)
{
    mf_node *node = mf_tree_find(tree, name);
    if (!node)
        return NULL;
    node->is_asked = true;
    mf_tree_entries(job, tree, job->options->from, records);
    while (node->owner && node->owner != node)
        node = node->owner;
    return mf_stopped(job) ? NULL : node;
}

const mf_node *mf_read_family(mf_job *job, const mf_listing *listing, const char *name,
                              const mf_layer *layer)
{
    mf_tree tree = {.layer = layer, .sure_suffixes = listing->sure_suffixes};
    size_t count = 0;
    const mf_listed *family = mf_family_of(job, listing, name, &count);
    for (size_t i = 0; i < count; i++) {
        const char *location = mf_join(job, listing->folder, family[i].name);
        struct stat status;
        /* Links are followed here, since the user who names one means what it leads to. */
        if (is_there(job, location, &status) &&
            (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
            mf_tree_add_host(job, &tree, family[i].name, location, &status);
    }
    return read_around(job, &tree, name, &(mf_records){0});
}

/* Inputs tend to share a folder, so `listing` is kept from one to the next. False if the folder
 * can be entered but not listed. */
static bool list_neighbours(mf_job *job, const char *folder, mf_listing *listing)
{
    if (mf_same(folder, listing->folder))
        return !mf_stopped(job);
    if (access(*folder ? folder : ".", R_OK) != 0 || !mf_list_folder(job, folder, listing))
        return false;
    mf_sort_by_family(job, listing);
    return true;
}

static const mf_node *read_with_companions(mf_job *job, const char *path, const mf_layer *layer,
                                           mf_listing *neighbours)
{
    const char *folder = mf_folder_of(job, path);
    const char *name = mf_leaf_of(path);
    if (mf_is_companion_folder(job->options, mf_leaf_of(folder))) {
        name = mf_join(job, mf_leaf_of(folder), name);
        folder = mf_folder_of(job, folder);
    }
    if (list_neighbours(job, folder, neighbours))
        return mf_read_family(job, neighbours, name, layer);
    mf_listing alone = {.folder = folder};
    MF_PUSH(job, &alone.all, ((mf_listed){.name = name, .type = S_IFREG}));
    mf_sort_by_family(job, &alone);
    return mf_read_family(job, &alone, name, layer);
}

/* A catalogue stands for all of the folder that it describes, which is then in `records`. */
static const mf_node *read_with_folder(mf_job *job, const char *path, const mf_layer *layer,
                                       mf_records *records)
{
    mf_tree tree = {.layer = layer};
    mf_tree_scan(job, &tree, mf_folder_of(job, path));
    return read_around(job, &tree, mf_leaf_of(path), records);
}

static void read_plain(mf_job *job, mf_layer *layer, mf_record *record, mf_records *records)
{
    mf_identity identity = {0};
    mf_recognise(job, layer->bytes, layer->name, &identity);
    const char *hint = identity.looks_like ? mf_print(job, "; it looks like %s, which %s opens",
                                                      identity.looks_like, identity.opened_by)
                                           : "";
    if (job->options->containers_only && !job->options->from.format) {
        mf_fail(job, MF_UNRECOGNISED,
                "is no container that metaferry knows, and has no companion%s", hint);
        return;
    }
    mf_inform(job, "plain-file", "is no container, and is taken as one plain file%s", hint);
    if (record)
        MF_PUSH(job, records, record);
    else if ((record = mf_record_new(job)) && MF_PUSH(job, records, record)) {
        record->path = mf_path_append(job, (mf_path){0}, mf_legible(job, layer->name));
        record->forks[MF_DATA] = layer->bytes;
        record->layer = layer;
    }
}

/* The suffix may be in any letter case, and the name in either Unicode form. */
static const char *sidecar_name(mf_job *job, const char *path, mf_listing *neighbours)
{
    const char *usual = mf_concat(job, path, MF_SIDECAR_SUFFIX, "");
    const char *leaf = mf_leaf_of(path);
    if (access(usual, F_OK) == 0 || !list_neighbours(job, mf_folder_of(job, path), neighbours))
        return usual;
    size_t count = 0;
    const mf_listed *family = mf_family_of(job, neighbours, leaf, &count);
    for (size_t i = 0; i < count; i++) {
        const char *subject = mf_pattern_strip(job, "*" MF_SIDECAR_SUFFIX, family[i].name);
        if (subject && mf_same(mf_host_form(job, subject), mf_host_form(job, leaf)))
            return mf_join(job, neighbours->folder, family[i].name);
    }
    return usual;
}

/* The sidecar is in the memory of `scratch`. */
static const mf_sidecar *sidecar_beside(mf_job *job, mf_job *scratch, const char *path,
                                        mf_listing *neighbours)
{
    const char *name =
        path && !job->options->ignore_sidecar ? sidecar_name(job, path, neighbours) : NULL;
    struct stat status;
    if (!name || !is_there(job, name, &status) || !S_ISREG(status.st_mode))
        return NULL;
    const mf_sidecar *sidecar = mf_sidecar_read(scratch, mf_file_open(scratch, name), name, false);
    mf_job_report(job, scratch);
    return sidecar;
}

/* False if the file is no container. */
static bool read_as_container(mf_job *job, const mf_sidecar *sidecar, mf_layer *layer,
                              mf_span *span, mf_records *records)
{
    /* A sidecar knows better than a probe, as long as the content allows it. */
    const mf_format *written = sidecar ? mf_format_named(job->options, sidecar->format) : NULL;
    if (!job->options->from.format && written && written->read && written != layer->format.format &&
        mf_could_be(job, layer->bytes, layer->name, written))
        layer->format.format = written;
    if (!layer->format.format || !layer->format.format->read)
        return false;
    const mf_options *usual = job->options;
    const mf_options options = mf_options_beside(usual, sidecar);
    job->options = &options;
    mf_read_container(job, layer, span, records);
    job->options = usual;
    if (sidecar && !mf_stopped(job) && (!sidecar->format || written == layer->format.format))
        mf_sidecar_apply(job, sidecar, records);
    return true;
}

static void read_folder(mf_job *job, const char *path, mf_layer *layer, mf_records *records)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_tree tree = {.scratch = &scratch, .layer = layer};
    mf_warn_of_shadow(job, path);
    mf_tree_scan(job, &tree, path);
    layer->format.format = mf_tree_entries(job, &tree, job->options->from, records);
    mf_job_free(&scratch);
}

/* `path` is NULL for bytes that are no host file, and so have no neighbours. */
static void read_file(mf_job *job, const char *path, mf_layer *layer, mf_span *span,
                      mf_listing *neighbours, mf_records *records)
{
    const mf_choice from = job->options->from;
    layer->format = from;
    if (!from.format)
        layer->format.format = mf_container_of(mf_detect(job, layer->bytes, layer->name));

    const size_t errors = job->errors;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    const mf_sidecar *sidecar =
        !from.format || from.format->read ? sidecar_beside(job, &scratch, path, neighbours) : NULL;
    const bool is_container = read_as_container(job, sidecar, layer, span, records);
    mf_job_free(&scratch);
    if (is_container || job->errors != errors)
        return;

    mf_records whole = {0};
    const mf_node *node = NULL;
    if (path && mf_describes_folder(job->options, mf_family_name(job, mf_leaf_of(path))))
        node = read_with_folder(job, path, layer, &whole);
    else if (path)
        node = read_with_companions(job, path, layer, neighbours);
    if (path)
        mf_warn_of_shadow(job, path);
    if (node && node->format && node->owner == node) {
        layer->format.format = node->format;
        layer->bytes = NULL;
        *records = whole;
    } else if (node && (node->format || node->sidecar)) {
        layer->format.format = node->format ? node->format : mf_neutral_format(job->options);
        const mf_records one = {&(mf_record *){node->record}, 1, 1};
        const mf_records *found = node->members ? node->members : &one;
        for (size_t i = 0; i < found->count; i++)
            MF_PUSH(job, records, found->items[i]);
    } else if (!mf_stopped(job)) {
        read_plain(job, layer, node ? node->record : NULL, records);
    }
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
            read_file(job, is_file ? path : NULL, layer, span, neighbours, records);
    }
}

static bool is_chosen(mf_job *job, const mf_record *record, const char *pattern)
{
    /* A pattern picks a path, all that is under a directory, or a name at any depth. */
    for (mf_path path = record->path; path.count; path = mf_path_parent(path))
        if (fnmatch(pattern, mf_path_text(job, path), 0) == 0)
            return true;
    return !strchr(pattern, '/') && fnmatch(pattern, mf_leaf(record), 0) == 0;
}

void mf_choose_and_edit(mf_job *job, mf_records *records)
{
    const mf_options *options = job->options;
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        bool is_wanted = options->only.count == 0;
        for (size_t p = 0; p < options->only.count && !is_wanted; p++)
            is_wanted = is_chosen(job, record, options->only.items[p]);
        if (is_wanted)
            records->items[kept++] = record;
        for (size_t e = 0; e < options->edits.count && is_wanted && !record->is_directory; e++)
            mf_record_set(job, record, options->edits.items[e].field,
                          options->edits.items[e].value);
    }
    records->count = kept;
}

static void finish_input(mf_job *job, const mf_layer *layer, mf_records *found, mf_records *all)
{
    mf_end_entry(job);
    if (job->options->unwrap)
        mf_unwrap(job, found);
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
    mf_listing neighbours = {0};
    for (size_t i = 0; i < count && !mf_stopped(job); i++) {
        mf_span span = {.paths = paths + i + 1, .path_count = count - i - 1};
        mf_records found = {0};
        mf_layer *layer = mf_alloc(job, sizeof *layer);
        if (!layer)
            break;
        const char *path = mf_copy_string(job, paths[i]);
        layer->name = name_of(job, path);
        first = first ? first : layer;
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

const mf_layer *mf_read_buffer(mf_job *job, const char *name, mf_bytes bytes, mf_records *records)
{
    mf_records found = {0};
    mf_layer *layer = mf_alloc(job, sizeof *layer);
    if (!layer || !(layer->bytes = mf_source_of_bytes(job, bytes.data ? bytes : mf_bytes_of(""))))
        return NULL;
    layer->name = mf_copy_string(job, name);
    mf_job_name_file(job, layer->name);
    read_file(job, NULL, layer, NULL, NULL, &found);
    finish_input(job, layer, &found, records);
    finish_inputs(job, records);
    return layer;
}
