/* NAME#ttaaaa, as NuLib2 and CiderPress name files: the type and aux type, or a Mac's type and
 * creator, then r for a resource fork or i for a disk image. */
#include <inttypes.h>

#include "formats/mac/appledouble.h"
#include "formats/mac/finder.h"

enum {
    DISK_BLOCK = 512
};

typedef struct suffix {
    size_t stem_length;
    size_t length; /* from the name's start to the end of the digits */
    uint32_t type, aux;
    char part; /* 'r', 'i' or 0 */
} suffix;

static bool parse_suffix(const char *name, suffix *found)
{
    const char *mark = strrchr(name, '#');
    if (!mark || mark == name)
        return false;
    const size_t digits = strspn(mark + 1, "0123456789abcdefABCDEF");
    const size_t type_digits = digits == 6 ? 2 : 8;
    const char *rest = mark + 1 + digits;
    *found = (suffix){.stem_length = (size_t)(mark - name), .length = (size_t)(rest - name)};
    if (mf_is_one_of(*rest, "rRiI"))
        found->part = mf_lower(*rest++);
    return (digits == 6 || digits == 16) && (!*rest || *rest == '.') &&
           mf_parse_hex(mark + 1, type_digits, &found->type) &&
           mf_parse_hex(mark + 1 + type_digits, digits - type_digits, &found->aux);
}

static size_t stem_length(const char *name)
{
    suffix found;
    return parse_suffix(name, &found) ? found.stem_length : 0;
}

static void name_node(mf_job *job, mf_node *node, const char *name, size_t length)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = (uint8_t)name[i];
        if (byte == '%' && i + 1 < length && name[i + 1] == '%')
            i++;
        else if (byte == '%' && i + 2 < length && mf_unhex(&byte, name + i + 1, 1))
            i += 2;
        if (byte)
            mf_sink_byte(out, byte);
    }
    const mf_bytes bytes = mf_buffer_keep(&text);
    mf_node_set_name(job, node, &mf_mac_names, mf_is_utf8(bytes) ? MF_UTF8 : NULL, bytes);
}

static void describe(mf_job *job, mf_node *node, const suffix *found)
{
    mf_record *record = node->record;
    const bool is_mac = found->type > UINT8_MAX || found->aux > UINT16_MAX;
    mf_node_claim(job, node, NULL);
    name_node(job, node, mf_leaf_of(node->file.name), found->stem_length);
    if (found->part == 'i') {
        mf_set(record, MF_PRODOS_BLOCK_SIZE, DISK_BLOCK);
    } else {
        mf_set(record, is_mac ? MF_MAC_TYPE : MF_PRODOS_TYPE, found->type);
        mf_set(record, is_mac ? MF_MAC_CREATOR : MF_PRODOS_AUX, found->aux);
    }
    if (node->file.is_locked)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
}

/* Data forks go first, so that resource forks can find them whatever extensions they have. */
static void gather_part(mf_job *job, mf_tree *tree, mf_map *data_forks, bool wants_resources)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        const char *leaf = mf_leaf_of(node->file.name);
        suffix found;
        if (node->file.is_directory || !parse_suffix(leaf, &found) || !mf_node_is_free(job, node) ||
            (found.part == 'r') != wants_resources || mf_is_macos_header(job, node))
            continue;
        const char *key =
            mf_copy_text(job, node->file.name, (size_t)(leaf - node->file.name) + found.length);
        mf_node *partner = wants_resources ? mf_map_get(data_forks, key) : NULL;
        if (partner && !partner->record->forks[MF_RESOURCE]) {
            node->owner = partner;
            partner->record->forks[MF_RESOURCE] = node->file.content;
            continue;
        }
        describe(job, node, &found);
        if (wants_resources) {
            node->record->forks[MF_RESOURCE] = node->file.content;
            node->record->forks[MF_DATA] = NULL;
        } else {
            mf_map_put(job, data_forks, key, node);
        }
    }
}

static void gather(mf_job *job, mf_tree *tree)
{
    mf_map data_forks = {0};
    gather_part(job, tree, &data_forks, false);
    gather_part(job, tree, &data_forks, true);
}

/* There is room for one kind of type. ProDOS's is used if it is stated, or gives the Mac's back. */
static const char *suffix_for(mf_job *job, const mf_record *record)
{
    const mf_record *original = record->original;
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    mf_record back = {0};
    mf_copy_field(&back, record, MF_PRODOS_TYPE);
    mf_copy_field(&back, record, MF_PRODOS_AUX);
    mf_translate(job, &back, MF_MAC);
    if (mf_has(record, MF_PRODOS_BLOCK_SIZE) && !record->forks[MF_RESOURCE])
        return mf_print(job, "#00%04" PRIx64 "i", size / DISK_BLOCK & 0xFFFF);
    if (mf_has(record, MF_MAC_TYPE) && !mf_has(original, MF_PRODOS_TYPE) &&
        !(mf_same_field(&back, record, MF_MAC_TYPE) &&
          mf_same_field(&back, record, MF_MAC_CREATOR)))
        return mf_print(job, "#%08" PRIx32 "%08" PRIx32, mf_number(record, MF_MAC_TYPE),
                        mf_number(record, MF_MAC_CREATOR));
    return mf_print(job, "#%02" PRIx32 "%04" PRIx32, mf_number(record, MF_PRODOS_TYPE) & 0xFF,
                    mf_number(record, MF_PRODOS_AUX) & 0xFFFF);
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        const char *ending = record->is_directory ? "" : suffix_for(job, record);
        mf_file *file = mf_files_add_main(job, files, record, ending);
        if (!file || record->is_directory)
            continue;
        file->is_locked = mf_is_locked(record);
        mf_files_add_companion(job, files, record, mf_concat(job, "*", ending, "r"),
                               record->forks[MF_RESOURCE]);
    }
}

static const mf_name_rules host_names = {.charset = MF_UTF8,
                                         .flags = MF_NAMES_PORTABLE | MF_NAMES_RELATIVE |
                                                  MF_NAMES_ESCAPED,
                                         .longest = 220,
                                         .separator = '/',
                                         .filler = '_',
                                         .forbidden = "\"*:<>?\\|"};

static const mf_hooks hooks = {
    .gather = gather, .scatter = scatter, .stem_length = stem_length, .host_names = &host_names};

const mf_format mf_format_prodos_names = {
    .size = sizeof(mf_format),
    .id = "prodos-names",
    .title = "ProDOS naming",
    .shape = MF_CONVENTION,
    .platform = MF_PRODOS,
    .flags = MF_HOLDS_RESOURCE,
    .hooks = &hooks,
};
