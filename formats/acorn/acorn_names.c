/* Metadata in a suffix: "name,ttt" for a type, with the host file's date; or "name,load-exec". */
#include "core/read/suffixes.h"
#include "core/sidecar/sidecar.h"
#include "formats/acorn/acorn_suffix.h"
#include "formats/builtin.h"
#include "formats/mac/typed_header.h"

/* What RISC OS emulators put for the characters that Windows forbids. */
#define HOST_SWAPS "?#<$>^"
#define SWAPPED_ON_HOST " #$^"
#define HOST_FORBIDDEN "\"*:<>?\\|#$^"

enum {
    TEXT_FILETYPE = 0xFFF
};

typedef struct gatherer {
    mf_suffix_judge judge;
    /* The folders that have sidecars in or below them, and those that have some of release 1.0.0.
     * All that is in one folder must be read as it was when they were written. */
    mf_map tied, first_read;
} gatherer;

static size_t stem_length(const char *name)
{
    const mf_comma_suffix found = mf_parse_comma_suffix(name);
    return found.kind ? found.stem_length : 0;
}

static bool has_sure_suffix(const char *name)
{
    const mf_comma_suffix found = mf_parse_comma_suffix(name);
    return found.kind && !found.is_doubtful;
}

static bool take_addresses_from_data(mf_job *job, mf_record *record, mf_comma_suffix *found)
{
    uint8_t words[8];
    mf_source *data = record->forks[MF_DATA];
    if (mf_source_size(data) < sizeof words ||
        !mf_source_read(job, data, data->size - sizeof words, words, sizeof words))
        return false;
    found->first = mf_le(words, 4);
    found->second = mf_le(words + 4, 4);
    record->forks[MF_DATA] = mf_source_window(job, data, 0, data->size - sizeof words);
    return true;
}

static bool has_swaps(const char *host)
{
    return strpbrk(host, SWAPPED_ON_HOST) != NULL;
}

/* The name that RISC OS sees. */
static const char *acorn_name(mf_job *job, const char *host)
{
    if (!has_swaps(host))
        return host;
    mf_buffer name;
    mf_sink *out = mf_buffer_open(&name, job);
    for (const char *rest = mf_swap_characters(job, host, HOST_SWAPS, true); *rest;) {
        const int32_t c = mf_next_character(&rest);
        mf_sink_character(out, c == ' ' ? MF_HARD_SPACE : c);
    }
    return mf_buffer_keep_text(&name);
}

/* HostFS passes bytes as they are, so those that are not UTF-8 are in the RISC OS set. */
static void name_node(gatherer *self, mf_node *node, size_t suffix_length)
{
    mf_job *job = self->judge.job;
    const char *leaf = mf_leaf(node->record);
    const mf_bytes host = mf_bytes_of(mf_leaf_of(node->file.name));
    const bool is_native = !job->options->charset && !mf_is_utf8(host);
    const char *stem =
        is_native ? mf_decode(job, MF_RISC_OS, (mf_bytes){host.data, host.size - suffix_length})
                  : mf_copy_text(job, leaf, strlen(leaf) - suffix_length);
    if (is_native)
        mf_mark_path_revised(node->record);
    const bool keeps_spaces = job->options->first_reading ||
                              (self->first_read.count &&
                               mf_map_get(&self->first_read, mf_folder_of(job, node->file.name)));
    mf_node_set_leaf(job, node,
                     keeps_spaces ? mf_swap_characters(job, stem, HOST_SWAPS, true)
                                  : acorn_name(job, stem));
}

static bool is_meant(mf_suffix_judge *judge, mf_node *node, const mf_comma_suffix *found)
{
    mf_suffix_claim claim =
        mf_claim_of_suffix(mf_leaf(node->record), found, mf_source_size(node->file.content));
    if (found->is_doubtful && mf_has_typed_header(judge->job, judge->tree, node))
        claim.odds = MF_SUFFIX_RULED_OUT;
    return mf_suffix_is_meant(judge, node, claim);
}

/* The node's suffix, if it really is one. Where the user says that this is the format, a file with
 * none is Text, as it is to HostFS. */
static mf_comma_suffix suffix_of(mf_suffix_judge *judge, mf_node *node)
{
    const char *leaf = mf_leaf(node->record);
    mf_comma_suffix found = mf_parse_comma_suffix(leaf);
    if (!found.kind && judge->tree->from == judge->format && !node->sidecar)
        return (mf_comma_suffix){
            .kind = MF_TYPE_SUFFIX, .stem_length = strlen(leaf), .first = TEXT_FILETYPE};
    if (((found.is_doubtful || found.may_yield) && !is_meant(judge, node, &found)) ||
        (found.kind == MF_DATA_SUFFIX &&
         !take_addresses_from_data(judge->job, node->record, &found)))
        found.kind = MF_NO_SUFFIX;
    return found;
}

static void describe(gatherer *self, mf_node *node, const mf_comma_suffix *found)
{
    mf_job *job = self->judge.job;
    mf_record *record = node->record;
    mf_node_claim(job, node, NULL);
    name_node(self, node, strlen(mf_leaf(record)) - found->stem_length);
    if (found->kind == MF_TYPE_SUFFIX && node->file.modified)
        mf_set_time(job, record, MF_MODIFIED,
                    mf_time_at(node->file.modified, MF_CENTISECOND, true));
    if (found->kind == MF_TYPE_SUFFIX)
        mf_set(record, MF_ACORN_FILETYPE, found->first);
    else
        mf_set_acorn_addresses(job, record, found->first, found->second);
}

static const char *nearest_folder(mf_job *job, const mf_node *node)
{
    return node->file.is_directory ? node->file.name : mf_folder_of(job, node->file.name);
}

static void add_with_parents(mf_job *job, mf_map *folders, const char *folder)
{
    while (mf_map_add(job, folders, folder) && *folder && !mf_stopped(job))
        folder = mf_folder_of(job, folder);
}

static void note_sidecar(gatherer *self, const mf_node *node)
{
    mf_job *job = self->judge.job;
    if (!node->sidecar || !mf_same(node->sidecar->format, self->judge.format->id))
        return;
    add_with_parents(job, &self->tied, nearest_folder(job, node));
    if (mf_node_has_first_reading(job, node))
        add_with_parents(job, &self->first_read, nearest_folder(job, node));
}

/* A folder has no suffix, and is known for RISC OS's by those of the files in it. */
static bool is_acorn_folder(gatherer *self, const char *folder)
{
    mf_suffix_judge *judge = &self->judge;
    return !mf_map_get(&self->first_read, folder) &&
           ((judge->tree->from == judge->format && !mf_map_get(&self->tied, folder)) ||
            mf_folder_has_suffixes(judge, folder));
}

static void rename_folders_of(gatherer *self, const mf_node *node)
{
    mf_job *job = self->judge.job;
    mf_record *record = node->record;
    const char **parts = NULL;
    const char *folder = nearest_folder(job, node);
    for (size_t i = record->path.count - !record->is_directory; i-- > 0 && has_swaps(folder);
         folder = mf_folder_of(job, folder)) {
        const char *part = record->path.parts[i];
        if (!has_swaps(part) || mf_same(part, mf_acorn_names.root) ||
            !is_acorn_folder(self, folder))
            continue;
        if (!parts && !(parts = mf_path_parts_copy(job, record->path)))
            return;
        parts[i] = acorn_name(job, part);
        record->path.parts = parts;
        mf_mark_path_revised(record);
    }
}

static void gather_file(gatherer *self, mf_node *node)
{
    mf_suffix_judge *judge = &self->judge;
    const bool may_be_typed =
        judge->tree->from == judge->format || stem_length(mf_leaf(node->record));
    if (!may_be_typed || !mf_node_is_free(judge->job, node) ||
        mf_is_header_of_another(judge->job, node))
        return;
    const mf_comma_suffix found = suffix_of(judge, node);
    if (found.kind)
        describe(self, node, &found);
}

static void gather(mf_job *job, mf_tree *tree)
{
    gatherer self = {.judge = {.job = job, .tree = tree, .format = &mf_format_acorn_names}};
    for (size_t i = 0; i < tree->nodes.count; i++)
        note_sidecar(&self, tree->nodes.items[i]);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        if (!node->file.is_directory)
            gather_file(&self, node);
        if (!node->owner && has_swaps(node->file.name) && !job->options->first_reading)
            rename_folders_of(&self, node);
    }
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++)
        mf_files_add_main(job, files, records->items[i], mf_acorn_suffix(job, records->items[i]));
}

static void adapt_names(const mf_job *job, const mf_record *file, mf_name_rules *rules)
{
    (void)job;
    (void)file;
    rules->flags |= MF_NAMES_SOFT_SPACES;
    rules->forbidden = HOST_FORBIDDEN;
    rules->swaps = HOST_SWAPS;
}

/* Naming the format makes Text of an untyped file, and respells folders with no suffix in them. */
static bool is_ambiguous(const char *host, bool is_directory)
{
    if (is_directory)
        return has_swaps(host);
    const char *leaf = mf_leaf_of(host);
    const char *swapped = strpbrk(host, SWAPPED_ON_HOST);
    const char *slash = swapped ? strchr(swapped, '/') : NULL;
    const bool is_typed = has_sure_suffix(leaf) || mf_parse_comma_suffix(leaf).is_usual;
    return !is_typed || (slash && slash + 1 < leaf);
}

static const mf_hooks hooks = {.gather = gather,
                               .scatter = scatter,
                               .stem_length = stem_length,
                               .has_sure_suffix = has_sure_suffix,
                               .adapt_names = adapt_names,
                               .is_ambiguous = is_ambiguous};

const mf_format mf_format_acorn_names = {
    .size = sizeof(mf_format),
    .id = "acorn-names",
    .title = "Acorn naming",
    .shape = MF_CONVENTION,
    .platform = MF_ACORN,
    .hooks = &hooks,
};
