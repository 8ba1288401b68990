#include "core/write/add_to_disk.h"

#include "core/base/map.h"
#include "core/record/volume.h"
#include "core/text/name.h"

/* Finds the first of a disk's paths that a new path means. */
typedef struct path_index {
    mf_map exact;
    mf_map listed; /* in any case that the file system takes for the same */
    mf_map stored; /* likewise, where a sidecar lists another name than the disk can hold */
} path_index;

typedef struct catalogue {
    mf_job *job;
    const mf_format *format;
    const mf_layer *disk;
    path_index slots;       /* where each entry is in the list */
    path_index directories; /* an entry in or of each, which has its spelling */
} catalogue;

/* The Spectrum alone tells capitals from small letters. */
static const char *key_of(const catalogue *self, mf_path parent, const char *name)
{
    mf_buffer key;
    mf_sink *out = mf_buffer_open(&key, self->job);
    for (size_t i = 0; i <= parent.count; i++) {
        const char *part = i < parent.count ? parent.parts[i] : name;
        if (self->format->platform == MF_SPECTRUM)
            mf_sink_text(out, part);
        else
            mf_sink_folded(out, part);
        mf_sink_byte(out, '\n');
    }
    return mf_buffer_keep_text(&key);
}

static const char *listed_key(const catalogue *self, mf_path path)
{
    return key_of(self, mf_path_parent(path), path.parts[path.count - 1]);
}

/* Of a path whose last name is made legal, in at most `most` bytes. One that came from this file
 * system is written as it is. */
static const char *fitted_key(const catalogue *self, const mf_record *entry, mf_path path,
                              size_t most)
{
    if (mf_detail_find(entry, self->format->id, MF_IRREGULAR_KEY))
        return listed_key(self, path);
    const mf_name_rules *rules = self->format->names;
    const char *charset = mf_name_charset(self->job, rules, entry);
    return key_of(self, mf_path_parent(path),
                  mf_fit_name(self->job, rules, charset, path.parts[path.count - 1], most, 0));
}

static void put_if_first(mf_job *job, mf_map *map, const char *key, void *value)
{
    if (!mf_map_get(map, key))
        mf_map_put(job, map, key, value);
}

static void put(const catalogue *self, path_index *index, const mf_record *entry, mf_path path,
                void *value)
{
    mf_job *job = self->job;
    const char *exact = mf_path_key(job, path);
    if (mf_map_get(&index->exact, exact))
        return;
    mf_map_put(job, &index->exact, exact, value);
    put_if_first(job, &index->listed, listed_key(self, path), value);
    put_if_first(job, &index->stored, fitted_key(self, entry, path, self->format->names->longest),
                 value);
}

/* A new name is not cut short to make it match, since CHAPTER2 is hardly meant for CHAPTER. */
static void *find(const catalogue *self, const path_index *index, const mf_record *entry,
                  mf_path path)
{
    const char *key = listed_key(self, path);
    void *found = mf_map_get(&index->exact, mf_path_key(self->job, path));
    found = found ? found : mf_map_get(&index->listed, key);
    found = found ? found : mf_map_get(&index->stored, key);
    return found ? found : mf_map_get(&index->listed, fitted_key(self, entry, path, UINT8_MAX));
}

static void enter(catalogue *self, mf_record **slot)
{
    mf_record *entry = *slot;
    put(self, &self->slots, entry, entry->path, slot);
    for (mf_path path = entry->is_directory ? entry->path : mf_path_parent(entry->path); path.count;
         path = mf_path_parent(path))
        put(self, &self->directories, entry, path, entry);
}

/* A new entry goes on the first volume that has files, unless it names another. */
static void choose_volume(const catalogue *self, mf_record *entry)
{
    const mf_volume *home = NULL;
    for (const mf_volume *volume = self->disk->volume; volume; volume = volume->next) {
        if (mf_same(volume->directory, entry->path.parts[0]))
            return;
        const mf_path top = {&volume->directory, 1};
        const bool has_files =
            !volume->directory || mf_map_get(&self->directories.exact, mf_path_key(self->job, top));
        home = !home && has_files ? volume : home;
    }
    if (home && home->directory)
        mf_place_in(self->job, entry, (mf_path){&home->directory, 1});
}

static void respell_directories(const catalogue *self, mf_record *entry)
{
    for (size_t depth = 1; depth < entry->path.count; depth++) {
        const mf_record *within =
            find(self, &self->directories, entry, (mf_path){entry->path.parts, depth});
        if (!within)
            return;
        entry->path = mf_path_join(self->job, (mf_path){within->path.parts, depth},
                                   mf_path_tail(entry->path, entry->path.count - depth));
    }
}

/* False if the entry needs a place of its own in the list. */
static bool takes_a_place(const catalogue *self, mf_record *entry)
{
    mf_job *job = self->job;
    mf_record **slot = find(self, &self->slots, entry, entry->path);
    if (!slot || mf_origin_of(*slot) != self->disk || (*slot)->is_directory != entry->is_directory)
        return false;
    if (entry->is_directory)
        return true;
    /* What excused the old name from the rules excuses the new one, if that is the same. */
    const mf_detail *excuse = mf_detail_find(*slot, self->format->id, MF_IRREGULAR_KEY);
    if (excuse && mf_same_path((*slot)->path, entry->path))
        mf_detail_set(job, entry, *excuse);
    MF_ABOUT_ENTRY (job, entry)
        mf_inform(job, "replaced", "it replaces the disk's %s", mf_path_text(job, (*slot)->path));
    *slot = entry;
    return true;
}

void mf_add_to_disk(mf_job *job, const mf_layer *disk, const mf_format *format, mf_records *entries)
{
    catalogue self = {.job = job, .format = format, .disk = disk};
    size_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        mf_record *entry = entries->items[i];
        if (self.slots.exact.count && mf_origin_of(entry) != disk) {
            choose_volume(&self, entry);
            respell_directories(&self, entry);
            if (takes_a_place(&self, entry))
                continue;
        }
        entries->items[kept++] = entry;
        if (mf_origin_of(entry) == disk)
            enter(&self, &entries->items[kept - 1]);
    }
    entries->count = kept;
}
