/* Metadata in a suffix: "name,ttt" for a type, with the host file's date; or "name,load-exec". */
#include <inttypes.h>

#include "core/read/tree.h"
#include "formats/acorn/acorn.h"
#include "formats/mac/appledouble.h"

/* What RISC OS emulators put for the characters that Windows forbids. */
#define HOST_SWAPS "?#<$>^"

typedef enum suffix_kind {
    NO_SUFFIX,
    TYPE,
    ADDRESSES,
    ADDRESSES_IN_DATA /* ",lxa": they are the last eight bytes */
} suffix_kind;

typedef struct suffix {
    suffix_kind kind;
    size_t stem_length;
    uint32_t first, second;
} suffix;

static suffix parse_suffix(const char *name)
{
    const char *comma = strrchr(name, ',');
    if (!comma || comma == name)
        return (suffix){0};
    suffix found = {.stem_length = (size_t)(comma - name)};
    const char *text = comma + 1;
    const size_t length = strlen(text);
    const size_t before_dash = strcspn(text, "-");
    if (length == 3 && mf_parse_hex(text, 3, &found.first))
        found.kind = TYPE;
    else if (mf_same_letters(text, "lxa"))
        found.kind = ADDRESSES_IN_DATA;
    else if (before_dash < length && mf_parse_hex(text, before_dash, &found.first) &&
             mf_parse_hex(text + before_dash + 1, length - before_dash - 1, &found.second))
        found.kind = ADDRESSES;
    else if (length == 8 && found.stem_length > 9 && comma[-9] == ',' &&
             mf_parse_hex(comma - 8, 8, &found.first) && mf_parse_hex(text, 8, &found.second))
        found = (suffix){ADDRESSES, found.stem_length - 9, found.first, found.second};
    return found;
}

static size_t stem_length(const char *name)
{
    const suffix found = parse_suffix(name);
    return found.kind ? found.stem_length : 0;
}

static bool take_addresses_from_data(mf_job *job, mf_record *record, suffix *found)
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

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        mf_record *record = node->record;
        suffix found = parse_suffix(mf_leaf(record));
        if (!found.kind || node->file.is_directory || !mf_node_is_free(job, node) ||
            mf_is_macos_header(job, node) ||
            (found.kind == ADDRESSES_IN_DATA && !take_addresses_from_data(job, record, &found)))
            continue;
        mf_node_claim(job, node, NULL);
        mf_node_set_leaf(job, node,
                         mf_swap_characters(job,
                                            mf_copy_text(job, mf_leaf(record), found.stem_length),
                                            HOST_SWAPS, true));
        if (found.kind == TYPE && node->file.modified)
            mf_set_time(job, record, MF_MODIFIED,
                        mf_time_at(node->file.modified, MF_CENTISECOND, true));
        if (found.kind == TYPE)
            mf_set(record, MF_ACORN_FILETYPE, found.first);
        else
            mf_set_acorn_addresses(job, record, found.first, found.second);
    }
}

const char *mf_acorn_suffix(mf_job *job, const mf_record *record)
{
    if (record->is_directory)
        return "";
    if (mf_has(record, MF_ACORN_FILETYPE))
        return mf_print(job, ",%03" PRIx32, mf_number(record, MF_ACORN_FILETYPE));
    return mf_has(record, MF_ACORN_LOAD) ? mf_print(job, ",%" PRIx32 "-%" PRIx32,
                                                    mf_acorn_load(record), mf_acorn_exec(record))
                                         : "";
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++)
        mf_files_add_main(job, files, records->items[i], mf_acorn_suffix(job, records->items[i]));
}

static const mf_name_rules host_names = {.charset = MF_UTF8,
                                         .flags = MF_NAMES_PORTABLE | MF_NAMES_RELATIVE,
                                         .longest = 220,
                                         .separator = '/',
                                         .filler = '_',
                                         .forbidden = "\"*:<>?\\|#$^",
                                         .swaps = HOST_SWAPS};

static const mf_hooks hooks = {
    .gather = gather, .scatter = scatter, .stem_length = stem_length, .host_names = &host_names};

const mf_format mf_format_acorn_names = {
    .size = sizeof(mf_format),
    .id = "acorn-names",
    .title = "Acorn naming",
    .shape = MF_CONVENTION,
    .platform = MF_ACORN,
    .hooks = &hooks,
};
