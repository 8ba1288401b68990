/* PC Exchange and File Exchange: on a DOS disk, each folder's FINDER.DAT has a record for each of
 * its files, and RESOURCE.FRK has their resource forks under their short names. */
#include "core/read/precedence.h"
#include "formats/mac/finder.h"

#define CATALOGUE "FINDER.DAT"
#define FORKS "RESOURCE.FRK"

enum {
    LONGEST_NAME = 31,
    FINDER_AT = 32,
    DATES_AT = 64,
    NUMBER_AT = 76,
    STEM_AT = 80,
    EXTENSION_AT = 88,
    SHORT_NAME_END = 91,
    RECORD_SIZE = 92,
    NUMBER_START = 0x7F,
    SMALLEST_CLUSTER = 512,
    LARGEST_CLUSTER = 64 * 1024,
    LARGEST_CATALOGUE = 16 * 1024 * 1024
};

/* Hosts show short names in either case. */
static const char *const patterns[] = {CATALOGUE,        "finder.dat",     "RESOURCE.FRK/*",
                                       "resource.frk/*", "Resource.frk/*", NULL};

static const mf_field dates[] = {MF_CREATED, MF_MODIFIED, MF_BACKED_UP};

/* Steps through the records, none of which crosses a cluster. */
typedef struct walk {
    mf_cursor in;
    size_t cluster, used;
} walk;

/* The next record that has a name. It is short if the file ends inside it, and absent after it. */
static mf_bytes next_record(walk *self)
{
    mf_bytes record = {0};
    while (self->in.left && (!record.size || record.data[0] == 0)) {
        if (self->used + RECORD_SIZE > self->cluster) {
            mf_take_up_to(&self->in, self->cluster - self->used);
            self->used = 0;
        }
        record = mf_take_up_to(&self->in, RECORD_SIZE);
        self->used += RECORD_SIZE;
    }
    return record.size && record.data[0] ? record : (mf_bytes){0};
}

static bool is_sound(mf_bytes record)
{
    return record.size == RECORD_SIZE && record.data[0] <= LONGEST_NAME &&
           record.data[NUMBER_AT] == NUMBER_START;
}

typedef struct reading {
    size_t cluster, sound, unsound;
} reading;

/* The size of a cluster is not stored. A wrong one can skip records without meeting a bad one. */
static reading best_reading(mf_bytes file)
{
    reading best = {0};
    for (size_t cluster = SMALLEST_CLUSTER; cluster <= LARGEST_CLUSTER; cluster *= 2) {
        reading this = {.cluster = cluster};
        walk records = {mf_cursor_over(file), cluster, 0};
        for (mf_bytes record; (record = next_record(&records)).size;)
            ++*(is_sound(record) ? &this.sound : &this.unsound);
        if (!best.cluster || this.sound > best.sound ||
            (this.sound == best.sound && this.unsound < best.unsound))
            best = this;
    }
    return best;
}

static const char *unpadded(mf_job *job, const uint8_t *field, size_t size)
{
    while (size && field[size - 1] == ' ')
        size--;
    return mf_copy_text(job, field, size);
}

static const char *short_name(mf_job *job, const uint8_t *record)
{
    const char *extension = unpadded(job, record + EXTENSION_AT, SHORT_NAME_END - EXTENSION_AT);
    return mf_concat(job, unpadded(job, record + STEM_AT, EXTENSION_AT - STEM_AT),
                     *extension ? "." : "", extension);
}

typedef struct gatherer {
    mf_job *job;
    mf_tree *tree;
    const mf_node *catalogue;
    const char *folder;
    mf_map described; /* by host path */
} gatherer;

/* A host may show a name's bytes as they are, or as the characters that they are in `charset`. */
static mf_node *find(gatherer *self, const char *folder, const char *name, const char *charset)
{
    mf_job *job = self->job;
    const char *spellings[] = {mf_decode(job, charset, mf_bytes_of(name)), name};
    mf_node *node = NULL;
    for (size_t i = 0; i < MF_COUNT(spellings) && !node && *name && !strchr(name, '/'); i++) {
        const char *path = mf_join(job, folder, spellings[i]);
        node = mf_tree_find_loosely(job, self->tree, path);
        node = node ? node : mf_tree_folder(job, self->tree, path);
    }
    return node;
}

static mf_node *find_by_mac_name(gatherer *self, const uint8_t *record)
{
    return find(self, self->folder, mf_copy_text(self->job, record + 1, record[0]),
                mf_reading_charset(self->job, &mf_mac_names));
}

static mf_node *find_by_short_name(gatherer *self, const uint8_t *record)
{
    return find(self, self->folder, short_name(self->job, record), MF_CP437);
}

static mf_node *fork_of(gatherer *self, const uint8_t *record)
{
    mf_job *job = self->job;
    mf_node *fork =
        find(self, mf_join(job, self->folder, FORKS), short_name(job, record), MF_CP437);
    return fork && mf_node_may_be_companion(job, fork) ? fork : NULL;
}

static void take_fields(mf_job *job, const uint8_t *bytes, mf_record *record)
{
    static const uint8_t no_type[] = "TEXTdosa"; /* what any PC file or folder is given */
    uint8_t info[MF_FINDER_SIZE];
    memcpy(info, bytes + FINDER_AT, sizeof info);
    if (memcmp(info, no_type, sizeof no_type - 1) == 0)
        memset(info, 0, sizeof no_type - 1);
    mf_finder_take(job, record, (mf_bytes){info, sizeof info});
    for (size_t i = 0; i < MF_COUNT(dates); i++) {
        const mf_time time = mf_time_from_mac(mf_be(bytes + DATES_AT + 4 * i, 4));
        if (time.precision)
            mf_set_time(job, record, dates[i], time);
        record->is_host_dated &= !time.precision || dates[i] != MF_MODIFIED;
    }
}

static void describe(gatherer *self, mf_node *node, const uint8_t *record)
{
    mf_job *job = self->job;
    const mf_record before = *node->record;
    mf_node_join(job, node, NULL);
    take_fields(job, record, node->record);
    mf_keep_earlier(job, node, &before, "its record in " CATALOGUE);
    mf_node_set_name(job, node, &mf_mac_names, mf_mac_charset(job, node->record),
                     (mf_bytes){record + 1, record[0]});
    mf_node *fork = node->file.is_directory ? NULL : fork_of(self, record);
    if (fork &&
        (!mf_source_size(fork->file.content) ||
         mf_offer_fork(job, node, fork->file.content, "its file in " FORKS, MF_STAYS_A_FILE)))
        fork->owner = node;
}

/* A deleted file's record may have the short name that another has since been given. So the
 * Macintosh's names are tried first. */
static void pair_records(gatherer *self, mf_bytes file, size_t cluster, bool by_short_name)
{
    mf_job *job = self->job;
    walk records = {mf_cursor_over(file), cluster, 0};
    for (mf_bytes record; (record = next_record(&records)).size && !mf_stopped(job);) {
        if (!is_sound(record))
            continue;
        mf_node *node = find_by_mac_name(self, record.data);
        if (by_short_name)
            node = node ? NULL : find_by_short_name(self, record.data);
        if (node && node != self->catalogue && mf_node_may_be_described(job, node) &&
            !mf_node_is_named(node, FORKS) && mf_map_add(job, &self->described, node->file.name))
            describe(self, node, record.data);
    }
    mf_end_entry(job);
}

/* Names the forks that have a record but no data file. */
static void report_lone_forks(gatherer *self, mf_bytes file, size_t cluster)
{
    walk records = {mf_cursor_over(file), cluster, 0};
    for (mf_bytes record; (record = next_record(&records)).size && !mf_stopped(self->job);) {
        const mf_node *fork = is_sound(record) ? fork_of(self, record.data) : NULL;
        if (fork && !find_by_mac_name(self, record.data) && !find_by_short_name(self, record.data))
            mf_keep_unpaired(self->job, fork);
    }
}

/* One that describes nothing stays a file. */
static void gather_catalogue(mf_job *job, mf_tree *tree, mf_node *catalogue)
{
    gatherer self = {job, tree, catalogue, mf_folder_of(job, catalogue->file.name), {0}};
    mf_source *content = catalogue->file.content;
    const mf_bytes file = mf_source_load(job, content, 0, content->size);
    const reading found = best_reading(file);
    pair_records(&self, file, found.cluster, false);
    pair_records(&self, file, found.cluster, true);
    report_lone_forks(&self, file, found.cluster);
    mf_node *forks = mf_tree_find_loosely(job, tree, mf_join(job, self.folder, FORKS));
    if (forks && forks->file.is_directory && self.described.count)
        forks->is_implied = true;
    const size_t spare = found.sound - self.described.count;
    if (found.unsound) {
        mf_keep_malformed_catalogue(job, catalogue,
                                    "has a record that is cut short or is not PC Exchange's",
                                    self.described.count > 0);
    } else if (self.described.count) {
        catalogue->owner = catalogue;
        catalogue->format = job->call->format;
        if (spare)
            MF_ABOUT_ENTRY (job, catalogue->record)
                mf_inform(job, "not-kept", "has %zu record%s for no file that is there, left out",
                          spare, mf_plural(spare));
    }
}

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        const uint64_t size = mf_source_size(node->file.content);
        if (size && size <= LARGEST_CATALOGUE && mf_node_is_named(node, CATALOGUE) &&
            mf_node_may_be_companion(job, node))
            gather_catalogue(job, tree, node);
    }
}

static const mf_hooks hooks = {.gather = gather, .companions = patterns};

const mf_format mf_format_pc_exchange = {
    .size = sizeof(mf_format),
    .id = "pc-exchange",
    .title = "PC Exchange",
    .shape = MF_CONVENTION,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES,
    .hooks = &hooks,
};
