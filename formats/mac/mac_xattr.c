/* Metadata and forks in extended attributes, as macOS, Netatalk 3 and Samba keep them. A fork that
 * is in no attribute is in the AppleDouble header ._NAME. */
#include "core/io/joiner.h"
#include "core/io/portable.h"
#include "core/read/precedence.h"
#include "core/sidecar/sidecar.h"
#include "formats/mac/apple_file.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/host_names.h"
#include "formats/mac/macos_header.h"
#include "formats/mac/server_attributes.h"

#define FINDER_INFO "com.apple.FinderInfo"
#define RESOURCE_FORK "com.apple.ResourceFork"
#define NETATALK "org.netatalk.Metadata"

enum {
    LONGEST_METADATA = 4096
};

static const char *const written[] = {MF_MACOS_PATTERN, NULL};

static bool read_finder_info(mf_job *job, mf_bytes value, mf_record *record)
{
    if (value.size != MF_FINDER_SIZE && value.size != MF_FINDER_BASIC_SIZE)
        return false;
    mf_finder_take(job, record, value);
    return true;
}

/* In their order of precedence. The key is that of the extra which keeps one that is not used. */
static const struct metadata {
    const char *name, *key;
    bool (*read)(mf_job *job, mf_bytes value, mf_record *record);
} descriptions[] = {{NETATALK, "netatalk", mf_netatalk_attribute_read},
                    {"DosStream.AFP_AfpInfo:$DATA", "afp_info", mf_afp_info_read},
                    {FINDER_INFO, "finder_info", read_finder_info}};

static const struct fork {
    const char *name, *key;
    uint8_t spare; /* Samba ends a stream with a zero */
} forks[] = {{"org.netatalk.ResourceFork", "netatalk_fork", 0},
             {"DosStream.AFP_Resource:$DATA", "afp_resource", 1},
             {RESOURCE_FORK, "resource_fork", 0}};

static const char *phrase_for(mf_job *job, const char *name)
{
    return mf_concat(job, "its attribute ", name, "");
}

static bool take_metadata(mf_job *job, mf_node *node, const struct metadata *kind)
{
    mf_source *found = mf_node_attribute(job, node, kind->name);
    if (!mf_source_size(found))
        return false;
    mf_record *record = node->record;
    const mf_record before = *record;
    const mf_bytes value = found->size <= LONGEST_METADATA
                               ? mf_source_load(job, found, 0, found->size)
                               : (mf_bytes){0};
    if (!value.data || !kind->read(job, value, record)) {
        mf_warn(job, "malformed-companion", "its attribute %s is malformed, and is kept as it is",
                kind->name);
        mf_keep_range(job, record, kind->key, true, found, 0, found->size);
        return true;
    }
    if (kind->read == mf_netatalk_attribute_read)
        mf_detail_set(job, record,
                      (mf_detail){job->call->format->id, MF_VARIANT_KEY, "netatalk", false});
    mf_keep_earlier(job, node, &before, phrase_for(job, kind->name));
    return !mf_same_metadata(&before, record);
}

static bool take_fork(mf_job *job, mf_node *node, const struct fork *kind)
{
    mf_source *found = mf_node_attribute(job, node, kind->name);
    if (mf_source_size(found) <= kind->spare)
        return false;
    mf_source *fork =
        kind->spare ? mf_source_window(job, found, 0, found->size - kind->spare) : found;
    if (node->file.is_directory)
        mf_warn(job, "malformed-companion", "is a folder, so its attribute %s is kept as it is",
                kind->name);
    if (node->file.is_directory ||
        !mf_offer_fork(job, node, fork, phrase_for(job, kind->name), "is kept as an extra"))
        mf_keep_range(job, node->record, kind->key, true, found, 0, found->size);
    return true;
}

/* Whether they said anything. */
static bool take_attributes(mf_job *job, mf_node *node)
{
    bool has_any = false;
    for (size_t i = 0; i < MF_COUNT(descriptions); i++)
        has_any |= take_metadata(job, node, &descriptions[i]);
    for (size_t i = 0; i < MF_COUNT(forks); i++)
        has_any |= take_fork(job, node, &forks[i]);
    return has_any;
}

/* What the attributes say by themselves, leaving the node as it is. */
static mf_record attributes_alone(mf_job *job, const mf_node *node)
{
    mf_record found = {.path = node->record->path, .is_directory = node->file.is_directory};
    mf_node stand_in = {
        .file = node->file, .location = node->location, .record = &found, .knows_attributes = true};
    take_attributes(job, &stand_in);
    return found;
}

/* A sidecar of another format has the last word, so the attributes are read only to be compared. */
static void compare_with_sidecar(mf_job *job, const mf_node *node)
{
    const mf_sidecar *sidecar =
        mf_node_is_entry_itself(node) ? mf_sidecar_in_full(job, node->sidecar) : NULL;
    if (!sidecar || sidecar->entries.count != 1)
        return;
    const mf_record *stated = sidecar->entries.items[0];
    const mf_record found = attributes_alone(job, node);
    const bool has_other_type =
        mf_has(&found, MF_MAC_TYPE) && !(mf_same_field(&found, stated, MF_MAC_TYPE) &&
                                         mf_same_field(&found, stated, MF_MAC_CREATOR));
    if (has_other_type || found.forks[MF_RESOURCE])
        mf_warn(job, "conventions-disagree",
                "its sidecar describes it, so the %s in its attributes is not used",
                has_other_type ? "type" : "resource fork");
}

static void gather_one(mf_job *job, mf_tree *tree, mf_node *node, bool is_expected)
{
    const bool has_attributes = mf_node_has_attributes(job, node);
    if (!mf_node_may_be_described(job, node)) {
        if (has_attributes)
            compare_with_sidecar(job, node);
        return;
    }
    if (!node->sidecar && mf_is_macos_header(job, node))
        return;
    const bool has_said = has_attributes && take_attributes(job, node);
    if (!has_said && !is_expected)
        return;
    if (has_said)
        mf_node_join(job, node, NULL);
    mf_take_fork_header(job, tree, node);
    if (node->format && !node->stated.count)
        mf_name_from_host(job, node, node->file.name, MF_SPELT_BY_MACOS);
}

static void gather(mf_job *job, mf_tree *tree)
{
    const mf_format *self = job->call->format;
    mf_mac_folders folders = {0};
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        const bool is_expected =
            tree->from == self || (node->sidecar && mf_same(node->sidecar->format, self->id));
        if (!is_expected && !mf_node_has_attributes(job, node))
            continue;
        MF_ABOUT_ENTRY (job, node->record)
            gather_one(job, tree, node, is_expected);
        const char *name = node->file.name;
        if (node->format == self && mf_may_be_respelt(name, MF_SPELT_BY_MACOS))
            mf_mac_folders_add(job, &folders,
                               node->file.is_directory ? name : mf_folder_of(job, name),
                               MF_SPELT_BY_MACOS);
    }
    mf_mac_folders_rename(job, &folders, tree);
}

static void warn_of_unused(mf_job *job, const mf_node *node)
{
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const mf_record found = attributes_alone(&quiet, node);
    if (found.forks[MF_RESOURCE] || mf_has_finder_info(&found))
        mf_warn(job, "not-kept", "is %s, so the %s in its own attributes is left out",
                node->owner ? "a companion" : "opened as a container",
                found.forks[MF_RESOURCE] ? "resource fork" : "Finder information");
    mf_job_report_stop(job, &quiet);
    mf_job_free(&quiet);
}

/* Only now is it known which files are no entries, and so have no place for their attributes. */
static void gather_last(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (!mf_node_is_entry_itself(node) && mf_node_has_attributes(job, node))
            MF_ABOUT_ENTRY (job, node->record)
                warn_of_unused(job, node);
    }
}

/* The two entries of macOS's header, but with Netatalk's name in it. */
static mf_source *netatalk_header(mf_job *job, const mf_record *record)
{
    static const char filler[] = "Netatalk        ";
    mf_record bare = *record;
    bare.detail_count = 0;
    mf_layout_put(job, &bare, "filler", filler, MF_APPLE_FILLER_SIZE);
    mf_vouch_for_fork(job, &bare);
    mf_joiner joiner;
    mf_apple_write(mf_joiner_open(&joiner, job), &bare, MF_APPLE_DOUBLE_MACOS, 2);
    return mf_joiner_close(&joiner);
}

static void add(mf_job *job, mf_file *file, const char *name, mf_bytes value)
{
    mf_attribute_add(job, &file->attributes, name, mf_source_of_bytes(job, value));
}

/* Both of these give the header that the file needs as well, or NULL. */
static mf_source *describe_for_netatalk(mf_job *job, mf_file *file, const mf_record *record)
{
    add(job, file, MF_USER_ATTRIBUTE NETATALK, mf_netatalk_attribute(job, record));
    return mf_source_size(record->forks[MF_RESOURCE]) ? netatalk_header(job, record) : NULL;
}

static mf_source *describe_for_apple(mf_job *job, mf_file *file, const mf_record *record)
{
    const mf_bytes info = mf_finder_bytes(job, record);
    mf_source *fork = record->forks[MF_RESOURCE];
    if (!mf_all_zero(info.data, info.size))
        add(job, file, MF_USER_ATTRIBUTE FINDER_INFO, info);
    if (mf_source_size(fork) > MF_LONGEST_FORK_ATTRIBUTE)
        return mf_macos_header(job, record);
    if (mf_source_size(fork))
        mf_attribute_add(job, &file->attributes, MF_USER_ATTRIBUTE RESOURCE_FORK, fork);
    return NULL;
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        mf_file *file = mf_files_add_main(job, files, record, "");
        if (!file)
            return;
        mf_files_add_companion(job, files, record, written[0],
                               mf_is_variant(job, "netatalk")
                                   ? describe_for_netatalk(job, file, record)
                                   : describe_for_apple(job, file, record));
    }
}

/* Only a file with an attribute is known for a Macintosh's when it is read again. */
static void adapt_names(const mf_job *job, const mf_record *file, mf_name_rules *rules)
{
    if (!job->options->portable_names &&
        (!file || file->forks[MF_RESOURCE] || mf_has_finder_info(file)))
        mf_use_unix_names(file, rules);
}

static const mf_hooks hooks = {.gather = gather,
                               .gather_last = gather_last,
                               .scatter = scatter,
                               .written = written,
                               .adapt_names = adapt_names,
                               .may_respell = mf_macos_may_respell};

const mf_format mf_format_mac_xattr = {
    .size = sizeof(mf_format),
    .id = "mac-xattr",
    .title = "Macintosh attributes",
    .variants = "apple netatalk",
    .shape = MF_CONVENTION,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES,
    .hooks = &hooks,
};
