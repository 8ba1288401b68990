/* NAME#ttaaaa, as NuLib2 and CiderPress name files: the type and aux type, or a Mac's type and
 * creator, then r for a resource fork or i for a disk image. */
#include "formats/apple2/prodos_names.h"

#include <inttypes.h>

#include "core/read/suffixes.h"
#include "core/translate/type_names.h"
#include "formats/builtin.h"
#include "formats/mac/finder.h"
#include "formats/mac/typed_header.h"

enum {
    DISK_BLOCK = 512,
    SHORT_DIGITS = 6,
    LONG_DIGITS = 16,
    SHORTEST_WORD = 3,
    TYPE_BAD = 0x01,
    TYPE_GS_TEXT = 0x50,
    AUX_TEACH = 0x5445,
    FIRST_ASSIGNED_AUX = 0x8000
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
    const size_t type_digits = digits == SHORT_DIGITS ? 2 : 8;
    const char *rest = mark + 1 + digits;
    *found = (suffix){.stem_length = (size_t)(mark - name), .length = (size_t)(rest - name)};
    if (mf_is_one_of(*rest, "rRiI"))
        found->part = mf_lower(*rest++);
    return (digits == SHORT_DIGITS || digits == LONG_DIGITS) && (!*rest || *rest == '.') &&
           mf_parse_hex(mark + 1, type_digits, &found->type) &&
           mf_parse_hex(mark + 1 + type_digits, digits - type_digits, &found->aux);
}

size_t mf_prodos_stem_length(const char *name)
{
    suffix found;
    return parse_suffix(name, &found) ? found.stem_length : 0;
}

static bool is_mac_suffix(const suffix *found)
{
    return found->type > UINT8_MAX || found->aux > UINT16_MAX;
}

static bool is_legible_code(uint32_t code)
{
    for (; code; code >>= 8)
        if ((code & 0xFF) < ' ' || (code & 0xFF) == 0x7F)
            return false;
    return true;
}

static bool repeats_extension(const char *name, const suffix *found)
{
    const char *extension = name + found->length;
    const size_t length = strlen(extension);
    return length < found->stem_length &&
           mf_starts_with_letters(name + found->stem_length - length, extension);
}

/* As a ProDOS name does, it starts with a letter and has only capitals, digits and full stops. */
static bool has_prodos_stem(const char *name, const suffix *found)
{
    return mf_is_in_capitals(name, found->stem_length, ".");
}

/* Whether a type and an aux type that are all decimal digits are a usual pair. */
static bool is_usual(const char *name, const suffix *found)
{
    if (!mf_prodos_type_name(found->type) || found->type <= TYPE_BAD)
        return found->type == 0 && found->aux == 0;
    return found->type == MF_TYPE_BIN || (found->aux & 0xFF) == 0 ||
           found->aux >= FIRST_ASSIGNED_AUX ||
           (found->type == TYPE_GS_TEXT && found->aux == AUX_TEACH) ||
           (found->type == MF_TYPE_TXT && found->aux <= UINT8_MAX) || has_prodos_stem(name, found);
}

/* An order's number or a colour can look the same: "Order#100234", "Red #ff0000", "bg#ffffff.png".
 */
static bool is_sure(const char *name, const suffix *found)
{
    const char *digits = name + found->stem_length + 1;
    const size_t count = found->length - found->stem_length - 1;
    const bool is_decimal = strspn(digits, "0123456789") == count;
    if (found->part)
        return true;
    if (count == LONG_DIGITS)
        return !is_decimal || !is_mac_suffix(found) ||
               (is_legible_code(found->type) && is_legible_code(found->aux));
    const bool is_likely = !is_decimal || is_usual(name, found);
    if (!name[found->length])
        return is_likely && name[found->stem_length - 1] != ' ';
    /* NuLib2 adds the name's own extension again, or else the name of the type. */
    const char *type = mf_prodos_type_name(found->type);
    return repeats_extension(name, found) ||
           (type && is_likely && mf_same_letters(name + found->length + 1, type)) ||
           (type && !is_decimal && has_prodos_stem(name, found));
}

static bool has_sure_suffix(const char *name)
{
    suffix found;
    return parse_suffix(name, &found) && is_sure(name, &found);
}

/* Well-known content outweighs a suffix such as that of "Order#061234" or "BG#FFFFFF.png". It does
 * not that of "PIC#061234", "a.gif#061234" or "Pic#062000": on ProDOS, anything may be BIN. */
static bool may_yield(const char *name, const suffix *found)
{
    const char *extension = name + found->length + (found->part != 0);
    if (found->length - found->stem_length - 1 == LONG_DIGITS ||
        memchr(name, '.', found->stem_length))
        return false;
    return *extension || !(has_prodos_stem(name, found) || (found->aux & 0xFF) == 0);
}

/* "GAME#421234" looks native, but in "PO#123456" two capitals are an abbreviation. */
static bool is_meant(mf_suffix_judge *judge, mf_node *node, const suffix *found)
{
    const char *name = mf_leaf_of(node->file.name);
    mf_suffix_claim claim = {MF_PRODOS_TYPE, found->type, MF_SUFFIX_UNLIKELY};
    if (is_sure(name, found) && !may_yield(name, found))
        return true;
    if (is_sure(name, found))
        claim.odds = MF_SUFFIX_ALL_BUT_SURE;
    else if (mf_has_typed_header(judge->job, judge->tree, node))
        claim.odds = MF_SUFFIX_RULED_OUT;
    else if (has_prodos_stem(name, found) && found->stem_length >= SHORTEST_WORD &&
             !name[found->length] && !is_mac_suffix(found))
        claim.odds = MF_SUFFIX_IF_BINARY;
    return mf_suffix_is_meant(judge, node, claim);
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
    const bool is_mac = is_mac_suffix(found);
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

void mf_take_prodos_suffix(mf_job *job, mf_node *node)
{
    suffix found;
    if (parse_suffix(mf_leaf_of(node->file.name), &found) && !found.part &&
        mf_node_is_free(job, node) && !mf_is_header_of_another(job, node))
        describe(job, node, &found);
}

static bool has_resource_file(mf_job *job, const mf_tree *tree, const char *typed,
                              const char *extension)
{
    return mf_tree_find_any_form(job, tree, mf_concat(job, typed, "r", "")) ||
           mf_tree_find_any_form(job, tree, mf_concat(job, typed, "r", extension));
}

/* Data forks go first, so that resource forks can find them whatever extensions they have. */
static void gather_part(mf_suffix_judge *judge, mf_map *data_forks, bool wants_resources)
{
    mf_job *job = judge->job;
    const mf_tree *tree = judge->tree;
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        const char *leaf = mf_leaf_of(node->file.name);
        suffix found;
        if (node->file.is_directory || !parse_suffix(leaf, &found) || !mf_node_is_free(job, node) ||
            (found.part == 'r') != wants_resources || mf_is_header_of_another(job, node))
            continue;
        const char *key =
            mf_host_form(job, mf_copy_text(job, node->file.name,
                                           (size_t)(leaf - node->file.name) + found.length));
        const bool has_other_half = wants_resources
                                        ? mf_map_get(data_forks, key) != NULL
                                        : has_resource_file(job, tree, key, leaf + found.length);
        if (!has_other_half && !is_meant(judge, node, &found))
            continue;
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
    mf_suffix_judge judge = {.job = job, .tree = tree, .format = &mf_format_prodos_names};
    gather_part(&judge, &data_forks, false);
    gather_part(&judge, &data_forks, true);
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
    const bool is_mac = mf_has(record, MF_MAC_TYPE) && !mf_has(original, MF_PRODOS_TYPE) &&
                        !(mf_same_field(&back, record, MF_MAC_TYPE) &&
                          mf_same_field(&back, record, MF_MAC_CREATOR));
    const uint32_t type =
        is_mac ? mf_number(record, MF_MAC_TYPE) : mf_number(record, MF_PRODOS_TYPE) & 0xFF;
    const uint32_t aux =
        is_mac ? mf_number(record, MF_MAC_CREATOR) : mf_number(record, MF_PRODOS_AUX) & 0xFFFF;
    const char *brief = is_mac ? "" : mf_print(job, "#%02" PRIx32 "%04" PRIx32, type, aux);
    /* The long form serves too where the short one would pass for a part of the name. */
    return !is_mac && has_sure_suffix(mf_concat(job, mf_leaf_of(record->host), brief, ""))
               ? brief
               : mf_print(job, "#%08" PRIx32 "%08" PRIx32, type, aux);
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

static const mf_hooks hooks = {.gather = gather,
                               .scatter = scatter,
                               .stem_length = mf_prodos_stem_length,
                               .has_sure_suffix = has_sure_suffix,
                               .host_names = &host_names};

const mf_format mf_format_prodos_names = {
    .size = sizeof(mf_format),
    .id = "prodos-names",
    .title = "ProDOS naming",
    .shape = MF_CONVENTION,
    .platform = MF_PRODOS,
    .flags = MF_HOLDS_RESOURCE,
    .hooks = &hooks,
};
