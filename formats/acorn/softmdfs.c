/* SoftMDFS: one catalogue in each folder, with a line for each object: its name, a tab, and eight
 * words in hex. The first four are load, exec, length and attributes; the rest are unknown. */
#include <inttypes.h>

#include "core/read/tree.h"
#include "formats/acorn/acorn.h"

enum {
    LOAD,
    EXEC,
    LENGTH,
    ATTRIBUTES,
    WORD_COUNT = 8,
    DIGITS = 8 * WORD_COUNT,
    ACCESS_AT = 4 * ATTRIBUTES + 3,
    LARGEST_CATALOGUE = 64 * 1024 * 1024
};

/* The second name starts with the byte A0, which a host may have turned into UTF-8. */
static const char *const catalogues[] = {"!!Metadata", "\xA0Metadata", "\xC2\xA0Metadata", NULL};
static const char *const written[] = {"!!Metadata", NULL};

typedef struct line {
    mf_bytes name;
    uint8_t words[4 * WORD_COUNT];
} line;

static bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

/* Takes the next line that is not blank, trimmed. */
static mf_bytes take_line(mf_cursor *text)
{
    while (text->left && (is_blank(*text->at) || *text->at == '\r' || *text->at == '\n'))
        mf_take(text, 1);
    mf_bytes taken = mf_take_line(text);
    while (taken.size && is_blank(taken.data[taken.size - 1]))
        taken.size--;
    return taken;
}

static bool parse_line(mf_bytes text, line *found)
{
    if (text.size < DIGITS + 2)
        return false;
    size_t end = text.size - DIGITS;
    const bool is_hex = mf_unhex(found->words, (const char *)text.data + end, sizeof found->words);
    end -= text.data[end - 1] == '&';
    found->name = (mf_bytes){text.data, end};
    while (found->name.size && is_blank(text.data[found->name.size - 1]))
        found->name.size--;
    return is_hex && found->name.size < end && mf_is_acorn_name(found->name);
}

static uint32_t word_of(const line *self, size_t index)
{
    return mf_be(self->words + 4 * index, 4);
}

/* A name may be given as the host has it or as the Acorn does. */
static mf_node *node_for(mf_job *job, mf_tree *tree, const char *folder, mf_bytes name)
{
    const char *text = mf_decode(job, mf_is_utf8(name) ? MF_UTF8 : MF_RISC_OS, name);
    const char *leaf = mf_swap_characters(job, text, "/.", false);
    const char *spellings[] = {
        leaf, mf_swap_characters(job, leaf, MF_ACORN_SWAPS, true),
        mf_swap_characters(job, mf_copy_text(job, name.data, name.size), "/.", false)};
    for (size_t i = 0; i < MF_COUNT(spellings); i++) {
        mf_node *node = mf_tree_find_loosely(job, tree, mf_join(job, folder, spellings[i]));
        if (node) {
            mf_node_set_leaf(job, node, leaf);
            return node;
        }
    }
    mf_node *missing = mf_tree_add(job, tree, &(mf_file){.name = mf_join(job, folder, leaf)});
    if (missing) {
        MF_ABOUT_ENTRY (job, missing->record)
            mf_warn(job, "no-data-file", "the catalogue lists it, but there is no such file");
    }
    return missing;
}

static void describe(mf_job *job, mf_tree *tree, mf_node *node, const line *found)
{
    mf_record *record = node->record;
    mf_record stated = {.is_directory = record->is_directory};
    mf_node_claim(job, node, NULL);
    mf_set_acorn_addresses(job, &stated, word_of(found, LOAD), word_of(found, EXEC));
    mf_set_acorn_access(&stated, found->words[ACCESS_AT]);
    mf_node_describe(tree, node, &stated);

    line rest = *found;
    const size_t from = (size_t)4 * ATTRIBUTES;
    rest.words[ACCESS_AT] = 0;
    if (!mf_all_zero(rest.words + from, sizeof rest.words - from))
        mf_extra_put(job, record, "words", (mf_bytes){rest.words + from, sizeof rest.words - from});
    if (record->forks[MF_DATA] && record->forks[MF_DATA]->size != word_of(found, LENGTH))
        mf_warn(job, "wrong-length",
                "the catalogue gives a length of %" PRIu32 ", but it has %" PRIu64 " bytes",
                word_of(found, LENGTH), record->forks[MF_DATA]->size);
}

static void gather_catalogue(mf_job *job, mf_tree *tree, mf_node *catalogue)
{
    mf_source *content = catalogue->file.content;
    bool is_unicode = false;
    const mf_bytes text =
        mf_plain_text(job, mf_source_load(job, content, 0, content->size), &is_unicode);
    const char *folder = mf_folder_of(job, catalogue->file.name);
    mf_cursor in = mf_cursor_over(text);
    line found;
    for (mf_bytes next = take_line(&in); next.size && !mf_stopped(job); next = take_line(&in)) {
        if (!parse_line(next, &found)) {
            /* If not even its first line is one, it is no catalogue. */
            if (!catalogue->owner)
                return;
            MF_ABOUT_ENTRY (job, catalogue->record)
                mf_fail(job, MF_DAMAGED, "the line at offset %zu is not a name and %d hex digits",
                        (size_t)(next.data - text.data), DIGITS);
            continue;
        }
        catalogue->owner = catalogue;
        catalogue->format = job->call->format;
        mf_node *node = node_for(job, tree, folder, found.name);
        if (node && mf_node_is_free(job, node))
            describe(job, tree, node, &found);
    }
}

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        for (const char *const *name = catalogues; *name && node->file.content; name++)
            if (mf_same_letters(mf_leaf_of(node->file.name), *name) && mf_node_is_free(job, node) &&
                node->file.content->size <= LARGEST_CATALOGUE)
                gather_catalogue(job, tree, node);
    }
}

static void write_line(mf_sink *out, const mf_record *record)
{
    const mf_bytes rest = mf_detail_bytes(out->job, record, "words");
    const size_t from = (size_t)4 * ATTRIBUTES;
    uint8_t words[4 * WORD_COUNT] = {0};
    char digits[DIGITS + 1];
    if (rest.size == sizeof words - from)
        memcpy(words + from, rest.data, rest.size);
    mf_put_be(words + (size_t)4 * LOAD, 4, mf_acorn_load(record));
    mf_put_be(words + (size_t)4 * EXEC, 4, mf_acorn_exec(record));
    mf_put_be(words + (size_t)4 * LENGTH, 4, mf_source_size(record->forks[MF_DATA]));
    words[ACCESS_AT] = (uint8_t)mf_acorn_access(record);
    mf_hex(digits, words, sizeof words, true);
    mf_sink_print(out, "%s\t%s\n", mf_leaf_of(record->host), digits);
}

typedef struct catalogue {
    const char *folder;
    mf_records records;
} catalogue;

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    mf_map by_folder = {0};
    MF_LIST(catalogue *) all = {0};
    for (size_t i = 0; i < records->count; i++) {
        const char *folder = mf_folder_of(job, records->items[i]->host);
        catalogue *its = mf_map_get(&by_folder, folder);
        if (!its) {
            its = mf_alloc(job, sizeof *its);
            if (!its || !MF_PUSH(job, &all, its))
                return;
            its->folder = folder;
            mf_map_put(job, &by_folder, folder, its);
        }
        MF_PUSH(job, &its->records, records->items[i]);
        mf_files_add_main(job, files, records->items[i], "");
    }
    for (size_t i = 0; i < all.count; i++) {
        mf_buffer text;
        mf_sink *out = mf_buffer_open(&text, job);
        for (size_t r = 0; r < all.items[i]->records.count; r++)
            write_line(out, all.items[i]->records.items[r]);
        MF_PUSH(job, files,
                ((mf_file){.name = mf_join(job, all.items[i]->folder, written[0]),
                           .content = mf_source_of_bytes(job, mf_buffer_keep(&text))}));
    }
}

/* The server shows host files under their own names, so those must suit both. */
static const mf_name_rules host_names = {.charset = MF_ASCII,
                                         .flags = MF_NAMES_PORTABLE | MF_NAMES_RELATIVE,
                                         .longest = 10,
                                         .separator = '/',
                                         .filler = '_',
                                         .forbidden = MF_ACORN_FORBIDDEN "<>?"};

static const mf_hooks hooks = {.gather = gather,
                               .scatter = scatter,
                               .companions = catalogues,
                               .written = written,
                               .host_names = &host_names};

const mf_format mf_format_softmdfs = {
    .size = sizeof(mf_format),
    .id = "softmdfs",
    .title = "SoftMDFS",
    .shape = MF_CONVENTION,
    .platform = MF_ACORN,
    .flags = MF_HOLDS_DIRECTORIES,
    .hooks = &hooks,
};
