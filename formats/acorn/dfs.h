/* What the parts of Acorn DFS share. Each side of a disc is a volume, with a catalogue in its first
 * two sectors, or in four on a Watford disc. Files are in one piece. */
#ifndef MF_DFS_H
#define MF_DFS_H

#include "formats/acorn/acorn.h"

enum {
    MF_DFS_SECTOR = 256,
    MF_DFS_TRACK_SECTORS = 10,
    MF_DFS_TRACK = MF_DFS_TRACK_SECTORS * MF_DFS_SECTOR,
    MF_DFS_40_TRACKS = 40 * MF_DFS_TRACK,
    MF_DFS_80_TRACKS = 80 * MF_DFS_TRACK,
    MF_DFS_MOST_SECTORS = 0x3FF,
    MF_DFS_SIDES = 2,

    MF_DFS_CATALOGUE = 2 * MF_DFS_SECTOR,
    MF_DFS_FILES = 31, /* in one catalogue */
    MF_DFS_TITLE = 12,
    MF_DFS_NAME = 7
};

#define MF_DFS_WATFORD "watford" /* the variant, and the layout key of such a volume */

/* Layout keys for what paths alone leave open. */
#define MF_DFS_IN_USE "in_use"       /* of side 2: it has files */
#define MF_DFS_DIRECTORY "directory" /* of a file: its parent is named like a side, but is none */

extern const char *const mf_dfs_drives[MF_DFS_SIDES]; /* the names of the sides */

/* ---- dfs_catalogue.c ---- */

typedef struct mf_dfs_file {
    uint8_t name[MF_DFS_NAME + 1]; /* padded with spaces; then the directory */
    bool is_locked;
    uint32_t load, exec, size;
    uint32_t start; /* a sector */
} mf_dfs_file;

typedef struct mf_dfs_catalogue {
    uint8_t title[MF_DFS_TITLE];
    uint32_t boot;
    uint32_t sectors; /* as stated; it may be 0 */
    bool is_watford;
    bool is_ragged; /* the count of files was no whole number, and is rounded up as DFS does */
    size_t count;
    mf_dfs_file files[2 * MF_DFS_FILES]; /* from the start of the disc, so the reverse of *INFO */
} mf_dfs_catalogue;

typedef enum mf_dfs_grade {
    MF_DFS_NONE,
    MF_DFS_DOUBTFUL, /* it breaks rules, so it takes more evidence to make it a catalogue */
    MF_DFS_SOUND
} mf_dfs_grade;

/* These fill the catalogue in unless there is none. `start` is the first bytes of a side. */
mf_dfs_grade mf_dfs_parse(mf_bytes start, uint64_t image_size, mf_dfs_catalogue *catalogue);
mf_dfs_grade mf_dfs_peek(mf_job *job, mf_source *side, mf_dfs_catalogue *catalogue);

/* Fills mf_dfs_catalogue_size zeroed bytes. */
void mf_dfs_encode(const mf_dfs_catalogue *catalogue, uint8_t *bytes);

static inline uint32_t mf_dfs_catalogue_size(const mf_dfs_catalogue *catalogue)
{
    return catalogue->is_watford ? 2 * MF_DFS_CATALOGUE : MF_DFS_CATALOGUE;
}

/* The sector after a file's last. */
static inline uint32_t mf_dfs_end(const mf_dfs_file *file)
{
    return file->start + (file->size + MF_DFS_SECTOR - 1) / MF_DFS_SECTOR;
}

/* Whether a file has sectors of the catalogue, or of a file before it. */
bool mf_dfs_overlaps(const mf_dfs_catalogue *catalogue, size_t index);

/* The size that the catalogue states, unless its files show that to be wrong. */
uint64_t mf_dfs_side_size(const mf_dfs_catalogue *catalogue);

/* The size of the side of a real disc that holds this many bytes. */
uint64_t mf_dfs_whole_side(uint64_t size);

/* ---- dfs_paths.c ---- */

extern const mf_name_rules mf_dfs_names;

bool mf_dfs_is_named(const char *image_name);
void mf_dfs_set_path(mf_job *job, mf_record *record, const mf_dfs_file *file);

/* The `arrange` hook. It gives paths of a side if there are sides, a directory unless that is $,
 * and a name. Only the first character of the directory counts. */
const mf_path *mf_dfs_arrange(mf_job *job, const mf_records *entries);

/* These take staged records. */
bool mf_dfs_has_sides(const mf_job *job, const mf_records *records);
void mf_dfs_spell(mf_job *job, const mf_record *record, bool has_sides, mf_dfs_file *file);
void mf_dfs_fit(mf_job *job, const mf_records *records, mf_records *fitted);

/* ---- dfs_write.c ---- */

void mf_dfs_build(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image);
bool mf_dfs_reshape(mf_job *job, mf_disk *copy, const mf_medium *medium);

#endif
