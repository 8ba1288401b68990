#include "core/read/input_file.h"

#include "core/disk/mount.h"
#include "core/io/file.h"
#include "core/read/detect.h"
#include "core/read/neighbours.h"

static void take_plain(mf_job *job, mf_layer *layer, mf_record *record, mf_records *records)
{
    if (record)
        MF_PUSH(job, records, record);
    else if ((record = mf_record_new(job)) && MF_PUSH(job, records, record)) {
        record->path = mf_path_append(job, (mf_path){0}, mf_legible(job, layer->name));
        record->forks[MF_DATA] = layer->bytes;
        record->layer = layer;
    }
}

/* Says that a file is no container. False if that is an error. */
static bool may_be_plain(mf_job *job, const mf_layer *layer)
{
    mf_identity identity = {0};
    mf_recognise(job, layer->bytes, layer->name, &identity);
    const char *hint = identity.looks_like ? mf_print(job, "; it looks like %s, which %s opens",
                                                      identity.looks_like, identity.opened_by)
                                           : "";
    if (job->options->containers_only && !job->options->from.format)
        return mf_fail(job, MF_UNRECOGNISED,
                       "is no container that metaferry knows, and has no companion%s", hint);
    mf_inform(job, "plain-file", "is no container, and is taken as one plain file%s", hint);
    return true;
}

static bool is_disk_or_tape(const mf_format *format)
{
    return format->flags & (MF_DISK | MF_DISK_LIKE | MF_TAPE);
}

static const char *sidecar_name(mf_job *job, const mf_layer *layer)
{
    return mf_concat(job, mf_leaf_of(layer->name), MF_SIDECAR_SUFFIX, "");
}

/* Bytes in memory and their sidecar pair up as they would in a folder. */
static const mf_node *read_pair(mf_job *job, const mf_input_file *file)
{
    const mf_layer *layer = file->layer;
    mf_tree tree = {.layer = layer};
    mf_node *node = mf_tree_add(
        job, &tree, &(mf_file){.name = mf_leaf_of(layer->name), .content = layer->bytes});
    if (!node ||
        !mf_tree_add(job, &tree,
                     &(mf_file){.name = sidecar_name(job, layer), .content = file->sidecar}))
        return NULL;
    node->is_asked = true;
    mf_tree_entries(job, &tree, job->options->from, &(mf_records){0});
    return node;
}

/* Reads the file as an entry, with whatever describes it. `unopened` is the format that it is in,
 * if that is kept whole: then it is opened after all, and this is false, unless something describes
 * it or the target takes it whole. */
static bool read_as_entry(mf_job *job, const mf_input_file *file, const mf_format *unopened,
                          mf_records *records)
{
    mf_layer *layer = file->layer;
    mf_records folder = {0};
    const mf_node *node =
        file->path      ? mf_read_with_companions(job, file->path, layer, file->neighbours, &folder)
        : file->sidecar ? read_pair(job, file)
                        : NULL;
    if (mf_stopped(job))
        return true;
    if (unopened && job->options->whole != MF_WHOLE_TRAVELS &&
        !(node && mf_node_is_described(node)))
        return false;
    layer->format = unopened ? (mf_choice){0} : layer->format;
    if (unopened)
        mf_inform(job, "kept-whole", "is taken as one file; --unwrap, or --from %s, opens it as %s",
                  unopened->id, unopened->title);
    if (node && node->format && node->owner == node) {
        layer->format.format = node->format;
        layer->bytes = NULL;
        *records = folder;
    } else if (node && (node->format || node->sidecar)) {
        layer->format.format = node->format ? node->format : mf_neutral_format(job->options);
        const mf_records one = {&(mf_record *){node->record}, 1, 1};
        const mf_records *found = node->members ? node->members : &one;
        for (size_t i = 0; i < found->count; i++)
            MF_PUSH(job, records, found->items[i]);
    } else if (unopened || may_be_plain(job, layer)) {
        take_plain(job, layer, node ? node->record : NULL, records);
    }
    return true;
}

/* As opposed to the file itself. One that is written by hand does not say which it is. */
static bool describes_entries(const mf_sidecar *sidecar, const mf_layer *layer)
{
    if (!sidecar || sidecar->format)
        return sidecar && mf_same_letters(sidecar->format, layer->format.format->id);
    const mf_source *data =
        sidecar->entries.count == 1 ? sidecar->entries.items[0]->forks[MF_DATA] : NULL;
    return !(layer->format.format->flags & MF_KEPT_WHOLE) || sidecar->volume ||
           sidecar->entries.count != 1 || (data && data->size != layer->bytes->size);
}

/* The sidecar of Game.sit.hqx is that of the archive inside the wrapper. */
static bool open_packed_entry(mf_job *job, const mf_format *packer, mf_records *records)
{
    const mf_record *entry = records->count == 1 ? records->items[0] : NULL;
    mf_source *data = entry ? entry->forks[MF_DATA] : NULL;
    if (!packer || !mf_hooks_of(packer)->describe_output || !data ||
        mf_container_of(mf_detect_by_head(job, data, mf_leaf(entry), MF_LARGEST_HEAD)) != packer)
        return false;
    *records = (mf_records){0};
    mf_read_member(job, entry, NULL, (mf_choice){packer, NULL}, records);
    return true;
}

static void apply_sidecar(mf_job *job, const mf_input_file *file, const mf_sidecar *sidecar,
                          mf_records *records)
{
    mf_layer *layer = file->layer;
    mf_sidecar_apply(job, sidecar, records);
    mf_sidecar_restore_volume(job, sidecar, layer);
    if (layer->disk && sidecar->entries.count)
        layer->sidecar = file->sidecar ? file->sidecar : mf_file_open(job, sidecar->name);
}

static void read_as_container(mf_job *job, const mf_input_file *file, const mf_sidecar *sidecar,
                              mf_records *records)
{
    mf_layer *layer = file->layer;
    const bool has_own_sidecar = describes_entries(sidecar, layer);
    mf_warn_of_own_attributes(job, file->path, layer);
    const mf_options *usual = job->options;
    const mf_options options = mf_options_beside(job, sidecar);
    job->options = &options;
    mf_read_container(job, layer, file->span, records);
    job->options = usual;
    if (sidecar && !mf_stopped(job) &&
        (has_own_sidecar ||
         open_packed_entry(job, mf_format_named(job->options, sidecar->format), records)))
        apply_sidecar(job, file, sidecar, records);
}

/* Not of a container that merely has such an archive inside it. */
static bool is_medium_of(mf_job *job, const mf_medium *medium, const mf_format *archive)
{
    return medium->is_archive &&
           mf_has_extension(job, archive, mf_concat(job, "x.", medium->extensions, ""), NULL);
}

/* Such as an Amstrad image, which is named .dsk but is not mere sectors. */
static bool is_foreign_image(mf_job *job, const mf_layer *layer)
{
    mf_identity identity = {0};
    mf_recognise(job, layer->bytes, layer->name, &identity);
    return identity.looks_like && !identity.medium;
}

/* For a target that is a disk, an archive may be a disk too, and a disk needs no file system.
 * True if the file has been opened as such a disk, which has no entries. */
static bool look_for_disk(mf_job *job, mf_layer *layer, const mf_sidecar *sidecar)
{
    const mf_detection found = mf_detect_disk(job, layer->bytes, layer->name);
    if (layer->format.format &&
        !(found.medium && is_medium_of(job, found.medium, layer->format.format)))
        return false;
    if (mf_container_of(found))
        layer->format.format = found.format;
    if (mf_container_of(found) || !found.medium || is_foreign_image(job, layer) ||
        !mf_same(found.medium->drive, job->options->copy_drive))
        return false;
    layer->format.format = NULL;
    mf_read_bare_disk(job, layer, found.medium);
    if (sidecar && sidecar->entries.count == 0)
        mf_sidecar_restore_volume(job, sidecar, layer);
    return true;
}

static bool may_stay_whole(const mf_job *job, const mf_layer *layer, bool is_gzipped,
                           const mf_sidecar *sidecar)
{
    const mf_options *options = job->options;
    const mf_format *format = layer->format.format;
    if (!(format->flags & MF_KEPT_WHOLE || is_gzipped) || options->from.format || options->unwrap)
        return false;
    if (options->whole == MF_WHOLE_TO_DISK || options->whole == MF_WHOLE_TO_TAPE)
        return !is_disk_or_tape(format) && !describes_entries(sidecar, layer);
    return options->whole == MF_WHOLE_TRAVELS || !describes_entries(sidecar, layer);
}

static void read_with_sidecar(mf_job *job, const mf_input_file *file, const mf_sidecar *sidecar,
                              mf_records *records)
{
    mf_layer *layer = file->layer;
    mf_detection found = {0};
    if (!job->options->from.format) {
        found = mf_detect(job, layer->bytes, layer->name);
        layer->format.format = mf_container_of(found);
        /* A sidecar knows better than a probe, as long as the content allows it. */
        const mf_format *written = sidecar ? mf_format_named(job->options, sidecar->format) : NULL;
        if (written && written->read && written != layer->format.format &&
            mf_could_be(job, layer->bytes, layer->name, written)) {
            layer->format.format = written;
            found.is_gzipped = false;
        }
        const bool is_disk = layer->format.format && layer->format.format->flags & MF_DISK;
        if (job->options->whole == MF_WHOLE_TO_DISK && !is_disk &&
            look_for_disk(job, layer, sidecar))
            return;
    }
    const mf_format *format = layer->format.format;
    if (format && format->read) {
        if (!may_stay_whole(job, layer, found.is_gzipped, sidecar) ||
            !read_as_entry(job, file, format, records))
            read_as_container(job, file, sidecar, records);
    } else {
        read_as_entry(job, file, NULL, records);
    }
}

/* NULL if there is none. It is in the memory of `scratch`. */
static const mf_sidecar *sidecar_of(mf_job *job, mf_job *scratch, const mf_input_file *file)
{
    if (!file->sidecar)
        return mf_sidecar_beside(job, scratch, file->path, file->neighbours);
    const mf_sidecar *sidecar =
        mf_sidecar_read(scratch, file->sidecar, sidecar_name(job, file->layer), false);
    mf_job_report(job, scratch);
    return sidecar;
}

void mf_read_input_file(mf_job *job, const mf_input_file *file, mf_records *records)
{
    const mf_choice from = file->layer->format = job->options->from;
    const size_t errors = job->errors;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    const mf_sidecar *sidecar =
        !from.format || from.format->read ? sidecar_of(job, &scratch, file) : NULL;
    /* Beside a file that is no container, a damaged sidecar would only be reported again. */
    if (job->errors == errors || from.format ||
        mf_container_of(mf_detect(job, file->layer->bytes, file->layer->name)))
        read_with_sidecar(job, file, sidecar, records);
    mf_job_free(&scratch);
}
