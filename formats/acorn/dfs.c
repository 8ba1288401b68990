/* Acorn DFS, the BBC Micro's Disc Filing System: recognising and reading a side. */
#include "formats/acorn/dfs.h"

#include "formats/acorn/disc_title.h"

enum {
    /* Other file systems have their marks where DFS has files, which may hold anything. */
    ABOVE_OTHERS = 96,
    CONFIDENCE = 70,
    ON_REQUEST = 10
};

const char *const mf_dfs_drives[MF_DFS_SIDES] = {"0", "2"};

static bool is_second_side(const mf_disk *side)
{
    return mf_same(side->label, mf_dfs_drives[1]);
}

/* Such discs start with a catalogue like DFS's, but their files lie elsewhere. */
static bool is_double_density(mf_job *job, const mf_disk *side, const mf_dfs_catalogue *catalogue)
{
    enum {
        OPUS_TABLE_AT = 16 * MF_DFS_SECTOR
    };
    uint8_t table[4] = {0}; /* a version, the sectors of the disc, and those of a track */
    mf_source_peek(job, side->sectors, OPUS_TABLE_AT, table, sizeof table);
    const uint32_t opus_sectors = table[3] == 18 ? mf_be(table + 1, 2) : 0;
    const uint32_t sectors = catalogue->sectors;
    if (sectors % 18 == 0 && (opus_sectors == 40 * 18 || opus_sectors == 80 * 18))
        return true;
    /* With only one side, the length of a track makes no difference. */
    return mf_lists_extension("sdd ddd", side->name) ||
           ((sectors == 40 * 16 || sectors == 40 * 18) &&
            !mf_medium_is_named(&mf_medium_ssd, side->name));
}

static void probe(mf_job *job, const mf_disk *side, mf_verdict *verdict)
{
    mf_dfs_catalogue catalogue;
    const mf_dfs_grade grade = mf_dfs_peek(job, side->sectors, &catalogue);
    if (grade == MF_DFS_NONE)
        return;
    /* An empty catalogue has only three bytes to go by. */
    const bool is_evident =
        grade == MF_DFS_SOUND && (catalogue.count || side->sectors->size % MF_DFS_SECTOR == 0);
    const bool is_expected = mf_dfs_is_named(side->name) || is_second_side(side);
    const bool is_foreign = !is_second_side(side) && is_double_density(job, side, &catalogue);
    const bool is_whole_side =
        catalogue.count && side->sectors->size == mf_dfs_whole_side(mf_dfs_side_size(&catalogue));
    const bool is_certain = grade == MF_DFS_SOUND && is_whole_side && !is_second_side(side);
    *verdict = (mf_verdict){.confidence = is_foreign || !(is_evident || is_expected) ? ON_REQUEST
                                          : is_certain                               ? ABOVE_OTHERS
                                                                                     : CONFIDENCE,
                            .basis = is_evident ? "its catalogue"
                                                : "its extension, and an irregular catalogue",
                            .variant = catalogue.is_watford ? MF_DFS_WATFORD : "acorn"};
}

static void read_file(mf_job *job, mf_disk *side, const mf_dfs_catalogue *catalogue, size_t index,
                      mf_records *records)
{
    const mf_dfs_file *file = &catalogue->files[index];
    mf_record *record = mf_record_new(job);
    if (!record || !MF_PUSH(job, records, record))
        return;
    mf_dfs_set_path(job, record, file);
    /* With 18 bits, addresses are never a RISC OS stamp, however much they look like one. */
    mf_set(record, MF_ACORN_LOAD, file->load);
    mf_set(record, MF_ACORN_EXEC, file->exec);
    mf_set(record, MF_ACCESS, file->is_locked ? MF_ACCESS_LOCKED : MF_ACCESS_OPEN);
    if (mf_dfs_overlaps(catalogue, index))
        mf_warn(job, "overlap", "it shares sectors with another file or with the catalogue");
    mf_disk_set_data(job, side, record, (uint64_t)file->start * MF_DFS_SECTOR, file->size,
                     MF_DFS_SECTOR);
    mf_end_entry(job);
}

static void describe(mf_job *job, const mf_disk *side, const mf_dfs_catalogue *catalogue,
                     mf_volume *volume)
{
    uint64_t used = mf_dfs_catalogue_size(catalogue);
    for (size_t i = 0; i < catalogue->count; i++)
        used += mf_round_up(catalogue->files[i].size, MF_DFS_SECTOR);
    volume->size = mf_dfs_side_size(catalogue);
    volume->free = volume->size - mf_min(used, volume->size);
    mf_set_disc_title(job, volume, MF_ASCII,
                      mf_acorn_title((mf_bytes){catalogue->title, MF_DFS_TITLE}));
    mf_set(&volume->facts, MF_ACORN_BOOT, catalogue->boot);
    if (catalogue->is_watford)
        mf_layout_put_number(job, &volume->facts, MF_DFS_WATFORD, 1);
    if (catalogue->count && is_second_side(side))
        mf_layout_put_number(job, &volume->facts, MF_DFS_IN_USE, 1);
}

static void read_side(mf_job *job, mf_disk *side, mf_volume *volume, mf_records *records)
{
    mf_dfs_catalogue catalogue;
    const mf_dfs_grade grade = mf_dfs_peek(job, side->sectors, &catalogue);
    if (grade == MF_DFS_NONE) {
        mf_fail(job, MF_DAMAGED, "the catalogue at offset 0 cannot be read");
        return;
    }
    if (catalogue.is_ragged)
        mf_warn(job, "irregular-catalogue",
                "the count of files on side %s is no whole number; it is rounded up, as DFS does",
                side->label);
    else if (grade == MF_DFS_DOUBTFUL)
        mf_warn(job, "irregular-catalogue",
                "the catalogue of side %s breaks the rules for names, order or size", side->label);
    mf_source_has(job, side->sectors, 0, mf_dfs_catalogue_size(&catalogue), "the catalogue");
    mf_disk_own(job, side, 0, mf_dfs_catalogue_size(&catalogue));
    describe(job, side, &catalogue, volume);
    for (size_t i = 0; i < catalogue.count && !mf_stopped(job); i++)
        read_file(job, side, &catalogue, i, records);
}

static const mf_file_system file_system = {
    .medium = &mf_medium_dfs,
    .probe = probe,
    .read = read_side,
    .build = mf_dfs_build,
    .reshape = mf_dfs_reshape,
};

static const mf_hooks hooks = {.file_system = &file_system, .arrange = mf_dfs_arrange};

const mf_format mf_format_dfs = {
    .size = sizeof(mf_format),
    .id = "dfs",
    .title = "Acorn DFS",
    .extensions = "ssd dsd",
    .variants = "acorn " MF_DFS_WATFORD,
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .flags = MF_DISK | MF_KEPT_WHOLE | MF_EXACT,
    .names = &mf_dfs_names,
    .read = mf_read_disk,
    .write = mf_write_disk,
    .fit = mf_dfs_fit,
    .hooks = &hooks,
};
