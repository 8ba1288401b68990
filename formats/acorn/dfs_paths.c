/* Between paths and DFS's sides, one-character directories and names. */
#include "formats/acorn/dfs.h"

enum {
    DIRECTORY_AT = MF_DFS_NAME,
    ASCII_COUNT = 128
};

const mf_name_rules mf_dfs_names = {.charset = MF_ASCII,
                                    .longest = MF_DFS_NAME,
                                    .separator = '.',
                                    .dot = '/',
                                    .filler = '_',
                                    .forbidden = " \"#*:",
                                    .swaps = "#?",
                                    .root = "$"};

static const char spelling_key[] = "name";

bool mf_dfs_is_named(const char *image_name)
{
    return mf_lists_extension(mf_format_dfs.extensions, image_name);
}

static bool is_drive(const char *name)
{
    return mf_same(name, mf_dfs_drives[0]) || mf_same(name, mf_dfs_drives[1]);
}

/* ---- Names ---- */

static void put_component(mf_job *job, const char *text, uint8_t *field, size_t size)
{
    const mf_bytes bytes = mf_path_bytes(job, &mf_dfs_names, MF_ASCII, (mf_path){&text, 1});
    memset(field, ' ', size);
    if (bytes.size)
        memcpy(field, bytes.data, (size_t)mf_min(bytes.size, size));
}

static void put_name(mf_job *job, mf_path path, uint8_t name[MF_DFS_NAME + 1])
{
    put_component(job, path.count ? path.parts[path.count - 1] : "", name, MF_DFS_NAME);
    put_component(job, path.count > 1 ? path.parts[path.count - 2] : mf_dfs_names.root,
                  name + DIRECTORY_AT, 1);
}

/* A full stop inside a name separates nothing. */
static const char *component(mf_job *job, const uint8_t *bytes, size_t size)
{
    return mf_swap_characters(job, mf_decode(job, MF_ASCII, (mf_bytes){bytes, size}), "/.", false);
}

void mf_dfs_set_path(mf_job *job, mf_record *record, const mf_dfs_file *file)
{
    size_t size = MF_DFS_NAME;
    while (size > 1 && (file->name[size - 1] == ' ' || file->name[size - 1] == '\0'))
        size--;
    const char *directory = component(job, file->name + DIRECTORY_AT, 1);
    if (!mf_same(directory, mf_dfs_names.root))
        record->path = mf_path_append(job, record->path, directory);
    record->path = mf_path_append(job, record->path, component(job, file->name, size));
    if (is_drive(directory))
        mf_layout_put_number(job, record, MF_DFS_DIRECTORY, 1);

    uint8_t usual[sizeof file->name];
    put_name(job, record->path, usual);
    mf_keep_spelling(job, record, spelling_key, (mf_bytes){file->name, sizeof usual},
                     (mf_bytes){usual, sizeof usual});
}

void mf_dfs_spell(mf_job *job, const mf_record *record, bool has_sides, mf_dfs_file *file)
{
    put_name(job, mf_path_tail(record->path, record->path.count - has_sides), file->name);
    mf_respell(job, record, spelling_key, file->name, sizeof file->name);
}

/* ---- Sides ---- */

static bool names_its_side(const mf_job *job, const mf_record *entry)
{
    return entry->path.count > 1 && is_drive(entry->path.parts[0]) &&
           !(entry->path.count == 2 && mf_own_detail(job, entry, MF_DFS_DIRECTORY));
}

/* 0 and 2 are sides if nothing else is at the top, or if files are being added to such sides. */
bool mf_dfs_has_sides(const mf_job *job, const mf_records *records)
{
    size_t files = 0;
    size_t on_sides = 0;
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        const mf_record *entry = record->original ? record->original : record;
        files += !entry->is_directory;
        on_sides += !entry->is_directory && names_its_side(job, entry);
    }
    const mf_volume *carried = job->call->volume;
    return on_sides && (on_sides == files || (carried && is_drive(carried->directory)));
}

/* ---- Directories ---- */

typedef struct arranger {
    mf_job *job;
    bool has_sides;
    /* For each side, by a character in lower case. */
    bool is_file[MF_DFS_SIDES][ASCII_COUNT];
    const char *directories[MF_DFS_SIDES][ASCII_COUNT];
} arranger;

typedef struct place {
    size_t side;
    const char *directory; /* or NULL for $ */
} place;

static uint8_t folded_initial(const char *name)
{
    return (uint8_t)mf_lower(*name) % ASCII_COUNT;
}

static bool is_one_character(const char *name)
{
    const int32_t c = mf_next_character(&name);
    return c && !*name && (c < ASCII_COUNT || c == MF_NUL_SYMBOL);
}

/* Files in a directory with a longer name go into $. */
static place place_of(const arranger *self, const mf_record *entry)
{
    const bool has_side = self->has_sides && names_its_side(self->job, entry);
    const mf_path path = entry->path;
    const char *parent = path.count > 1U + has_side ? path.parts[path.count - 2] : "";
    return (place){has_side && mf_same(path.parts[0], mf_dfs_drives[1]),
                   is_one_character(parent) && !mf_same(parent, mf_dfs_names.root) ? parent : NULL};
}

/* Directories that differ only in case are one. $.D can lie beside D.X, so the directory goes under
 * a longer name, lest either be renamed. */
static const char *staged_directory(arranger *self, const mf_record *entry, place at)
{
    mf_job *job = self->job;
    if (mf_own_detail(job, entry, MF_IRREGULAR_KEY))
        return at.directory;
    const char *legal = mf_fit_name(job, &mf_dfs_names, MF_ASCII, at.directory, 1, 0);
    const uint8_t initial = folded_initial(legal);
    const char **known = &self->directories[at.side][initial];
    if (!*known)
        *known = self->is_file[at.side][initial] ? mf_concat(job, legal, "{dir}", "") : legal;
    return *known;
}

const mf_path *mf_dfs_arrange(mf_job *job, const mf_records *entries)
{
    arranger self = {.job = job, .has_sides = mf_dfs_has_sides(job, entries)};
    for (size_t i = 0; i < entries->count; i++) {
        const mf_record *entry = entries->items[i];
        const place at = place_of(&self, entry);
        if (!entry->is_directory && !at.directory && is_one_character(mf_leaf(entry)))
            self.is_file[at.side][folded_initial(mf_leaf(entry))] = true;
    }
    mf_path *paths = mf_alloc(job, (entries->count + 1) * sizeof *paths);
    for (size_t i = 0; paths && i < entries->count; i++) {
        const mf_record *entry = entries->items[i];
        const place at = place_of(&self, entry);
        if (self.has_sides)
            paths[i] = (mf_path){&mf_dfs_drives[at.side], 1};
        if (at.directory)
            paths[i] = mf_path_append(job, paths[i], staged_directory(&self, entry, at));
        paths[i] = mf_path_append(job, paths[i], mf_leaf(entry));
    }
    return paths;
}

/* What is read back is tied to a record by its path, which must so be the one that is stored. */
void mf_dfs_fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    const bool has_sides = mf_dfs_has_sides(job, records);
    mf_records stored = {0};
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = mf_record_copy(job, records->items[i]);
        if (!record || !MF_PUSH(job, &stored, record))
            return;
        mf_dfs_file file = {0};
        mf_record named = {.path = {record->path.parts, has_sides}};
        mf_dfs_spell(job, record, has_sides, &file);
        mf_dfs_set_path(job, &named, &file);
        record->path = named.path;
    }
    mf_fit_disk(job, &stored, fitted);
}
