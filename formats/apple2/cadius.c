/* Cadius and Merlin 32: a line for each file of a folder in _FileInformation.txt, and a resource
 * fork in NAME_ResourceFork.bin. */
#include "core/read/detect.h"
#include "core/read/precedence.h"
#include "core/text/namer.h"
#include "core/translate/native.h"
#include "formats/apple2/prodos_names.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/finder.h"

#define CATALOGUE "_FileInformation.txt"
#define FORK_PATTERN "*_ResourceFork.bin"

enum key {
    TYPE,
    AUX,
    VERSION,
    MIN_VERSION,
    ACCESS,
    FIRST_INFO,
    SECOND_INFO,
    KEY_COUNT
};

enum {
    INFO_SIZE = 2 + MF_FINDER_BASIC_SIZE, /* its size, which half it is, and that half */
    LARGEST_CATALOGUE = 16 * 1024 * 1024
};

static const struct {
    const char *name;
    uint8_t size;
} keys[KEY_COUNT] = {{"Type", 1},
                     {"AuxType", 2},
                     {"VersionCreate", 1},
                     {"MinVersion", 1},
                     {"Access", 1},
                     {"FolderInfo1", INFO_SIZE},
                     {"FolderInfo2", INFO_SIZE}};

static const char *const patterns[] = {CATALOGUE, FORK_PATTERN, NULL};

typedef struct catalogue {
    mf_node *node;
    const char *flaw; /* the first, or NULL */
    size_t lines, lines_used;
} catalogue;

typedef struct line {
    catalogue *in;
    uint8_t values[KEY_COUNT][INFO_SIZE];
    bool has[KEY_COUNT];
    bool is_used;
} line;

static mf_bytes trimmed(mf_bytes text)
{
    while (text.size && mf_is_one_of(text.data[text.size - 1], " \t"))
        text.size--;
    while (text.size && mf_is_one_of(text.data[0], " \t,"))
        text = (mf_bytes){text.data + 1, text.size - 1};
    return text;
}

/* The bytes before the next `end`, or all that are left. */
static mf_bytes take_to(mf_cursor *in, uint8_t end)
{
    return in->left && memchr(in->at, end, in->left) ? mf_take_until(in, end)
                                                     : mf_take(in, in->left);
}

static bool take_value(line *self, mf_bytes key, mf_bytes digits)
{
    for (size_t i = 0; i < KEY_COUNT; i++)
        if (key.size == strlen(keys[i].name) &&
            mf_starts_with_letters((const char *)key.data, keys[i].name))
            return self->has[i] =
                       digits.size == (size_t)2 * keys[i].size &&
                       mf_unhex(self->values[i], (const char *)digits.data, keys[i].size);
    return false;
}

/* Takes what it can of "Key(hex),Key(hex)...". False if anything is left. */
static bool parse_values(mf_bytes text, line *found)
{
    bool is_sound = !text.size || text.data[text.size - 1] == ')';
    for (mf_cursor in = mf_cursor_over(text); in.left;) {
        const mf_bytes key = trimmed(take_to(&in, '('));
        is_sound &= take_value(found, key, take_to(&in, ')'));
    }
    return is_sound;
}

/* Adds the catalogue's lines to a map of all of them by host path. */
static void read_catalogue(mf_job *job, catalogue *self, mf_map *lines)
{
    mf_source *content = self->node->file.content;
    const char *folder = mf_folder_of(job, self->node->file.name);
    bool is_unicode = false;
    mf_cursor text = mf_cursor_over(
        mf_plain_text(job, mf_source_load(job, content, 0, content->size), &is_unicode));
    for (size_t number = 1; text.left && !mf_stopped(job); number++) {
        const mf_bytes whole = trimmed(mf_take_line(&text));
        mf_cursor in = mf_cursor_over(whole);
        const mf_bytes name = trimmed(take_to(&in, '='));
        line found = {.in = self};
        const bool has_name = name.size && memchr(whole.data, '=', whole.size) &&
                              !memchr(name.data, '/', name.size) &&
                              !memchr(name.data, 0, name.size);
        const bool is_sound = has_name && parse_values(mf_take(&in, in.left), &found);
        if (whole.size && !is_sound && !self->flaw)
            self->flaw =
                mf_print(job, "has a line, number %zu, that is not NAME=Key(hex),...", number);
        if (!memchr(found.has, true, sizeof found.has))
            continue;
        const char *path = mf_join(job, folder, mf_copy_text(job, name.data, name.size));
        line *kept = mf_map_get(lines, path) ? NULL : mf_alloc(job, sizeof *kept);
        self->lines++;
        if (kept) {
            *kept = found;
            mf_map_put(job, lines, path, kept);
        }
    }
}

static void take_finder_info(mf_job *job, const line *found, mf_record *record)
{
    uint8_t info[MF_FINDER_SIZE] = {0};
    for (size_t key = FIRST_INFO; key <= SECOND_INFO; key++) {
        const uint8_t *value = found->values[key];
        if (found->has[key] && (value[1] == 1 || value[1] == 2))
            memcpy(info + (value[1] == 1 ? 0 : MF_FINDER_BASIC_SIZE), value + 2,
                   MF_FINDER_BASIC_SIZE);
        else if (found->has[key] && !mf_all_zero(value, INFO_SIZE))
            mf_extra_put(job, record, key == FIRST_INFO ? "folder_info_1" : "folder_info_2",
                         (mf_bytes){value, INFO_SIZE});
    }
    mf_finder_take(job, record, (mf_bytes){info, sizeof info});
}

/* A type suffix is a part of this convention too. */
static void claim(mf_job *job, mf_node *node, mf_node *companion)
{
    mf_take_prodos_suffix(job, node);
    if (node->format == &mf_format_prodos_names)
        node->format = NULL;
    mf_node_join(job, node, companion);
}

static void describe(mf_job *job, mf_node *node, line *found)
{
    claim(job, node, NULL);
    mf_record *record = node->record;
    const mf_record before = *record;
    if (found->has[TYPE])
        mf_set(record, MF_PRODOS_TYPE, found->values[TYPE][0]);
    if (found->has[AUX] || (found->has[TYPE] && !mf_has(record, MF_PRODOS_AUX)))
        mf_set(record, MF_PRODOS_AUX, found->has[AUX] ? mf_be(found->values[AUX], 2) : 0);
    if (found->has[AUX] && !mf_has(record, MF_PRODOS_TYPE))
        mf_set(record, MF_PRODOS_TYPE, 0);
    if (found->has[ACCESS])
        mf_set_prodos_access(record, found->values[ACCESS][0]);
    if (found->has[VERSION])
        mf_keep_word(job, record, "version", found->values[VERSION][0], 0);
    if (found->has[MIN_VERSION])
        mf_keep_word(job, record, "min_version", found->values[MIN_VERSION][0], 0);
    take_finder_info(job, found, record);
    mf_keep_earlier(job, node, &before, "its line in " CATALOGUE);
    found->in->lines_used += !found->is_used;
    found->is_used = true;
}

static line *line_for(mf_job *job, const mf_map *lines, const char *name)
{
    const char *leaf = mf_leaf_of(name);
    const size_t stem = mf_prodos_stem_length(leaf);
    line *found = mf_map_get(lines, name);
    return found || !stem
               ? found
               : mf_map_get(lines, mf_copy_text(job, name, (size_t)(leaf - name) + stem));
}

/* One that describes nothing stays a file. */
static void close_catalogue(mf_job *job, const catalogue *self)
{
    mf_node *node = self->node;
    const size_t spare = self->lines - self->lines_used;
    if (self->flaw) {
        mf_keep_malformed_catalogue(job, node, self->flaw, self->lines_used > 0);
    } else if (self->lines_used) {
        node->owner = node;
        node->format = job->call->format;
        if (spare)
            MF_ABOUT_ENTRY (job, node->record)
                mf_inform(job, "not-kept", "has %zu line%s for no file that is there, left out",
                          spare, mf_plural(spare));
    }
}

/* Returns the lines of them all. */
static mf_map gather_catalogues(mf_job *job, mf_tree *tree)
{
    MF_LIST(catalogue *) all = {0};
    mf_map lines = {.ignores_case = true};
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (!mf_node_is_named(node, CATALOGUE) || !mf_node_may_be_companion(job, node) ||
            !node->file.content || node->file.content->size > LARGEST_CATALOGUE)
            continue;
        catalogue *found = mf_alloc(job, sizeof *found);
        if (!found || !MF_PUSH(job, &all, found))
            return lines;
        found->node = node;
        read_catalogue(job, found, &lines);
    }
    for (size_t i = 0; lines.count && i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        line *found = node->file.is_directory ? NULL : line_for(job, &lines, node->file.name);
        if (found && node != found->in->node && mf_node_may_be_described(job, node))
            describe(job, node, found);
    }
    for (size_t i = 0; i < all.count; i++)
        close_catalogue(job, all.items[i]);
    return lines;
}

/* A MacBinary file may happen to be named so. */
static void gather_fork(mf_job *job, mf_tree *tree, const mf_map *lines, mf_node *fork)
{
    const char *name = NULL;
    mf_source *content = fork->file.content;
    mf_node *node = mf_tree_partner(job, tree, fork, FORK_PATTERN, &name);
    if (!node && name && line_for(job, lines, name))
        mf_keep_unpaired(job, fork);
    if (!node || !content || node->file.is_directory || !mf_node_may_be_described(job, node) ||
        mf_is_macos_header(job, fork) ||
        mf_container_of(mf_detect_by_head(job, content, fork->file.name, MF_LARGEST_HEAD)))
        return;
    if (mf_offer_fork(job, node, content, "its _ResourceFork.bin", MF_STAYS_A_FILE))
        claim(job, node, fork);
}

static void gather(mf_job *job, mf_tree *tree)
{
    const mf_map lines = gather_catalogues(job, tree);
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (mf_ends_with(node->file.name, &FORK_PATTERN[1]) && mf_node_may_be_companion(job, node))
            gather_fork(job, tree, &lines, node);
    }
    for (size_t i = 0; tree->from && i < tree->nodes.count; i++)
        if (!tree->nodes.items[i]->file.is_directory)
            mf_take_prodos_suffix(job, tree->nodes.items[i]);
    mf_end_entry(job);
}

static const mf_hooks hooks = {.gather = gather, .companions = patterns};

const mf_format mf_format_cadius = {
    .size = sizeof(mf_format),
    .id = "cadius",
    .title = "Cadius",
    .shape = MF_CONVENTION,
    .platform = MF_PRODOS,
    .flags = MF_HOLDS_RESOURCE,
    .hooks = &hooks,
};
