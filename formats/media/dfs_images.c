/* Images of DFS discs: one side, two in sequence, or two interleaved. They have no header, so only
 * a catalogue tells them from ordinary files. */
#include "formats/media/dfs_order.h"
#include "formats/media/interleaved.h"
#include "formats/media/raw.h"

enum {
    LARGEST_SIDE = 103 * MF_DFS_TRACK, /* the last track that a catalogue can reach */
    LARGEST_IMAGE = 2 * LARGEST_SIDE
};

static const char drive[] = "dfs";

static mf_evidence probe_named(const mf_medium *medium, const mf_sample *sample)
{
    return sample->size >= MF_DFS_CATALOGUE && sample->size <= LARGEST_IMAGE &&
                   mf_medium_is_named(medium, sample->name)
               ? MF_MAY_BE
               : MF_IS_NOT;
}

static mf_evidence probe_ssd(const mf_sample *sample)
{
    return probe_named(&mf_medium_ssd, sample);
}

static mf_evidence probe_dsd(const mf_sample *sample)
{
    return probe_named(&mf_medium_dsd, sample);
}

static mf_evidence probe_unnamed(const mf_sample *sample)
{
    const mf_bytes head = {sample->head, sample->head_size};
    mf_dfs_catalogue catalogue;
    return sample->size <= LARGEST_IMAGE && !mf_dfs_is_named(sample->name) &&
                   mf_dfs_parse(head, sample->size, &catalogue) != MF_DFS_NONE
               ? MF_MAY_BE
               : MF_IS_NOT;
}

/* Nothing else would show that side 2 is missing. */
static void check_for_second_side(mf_job *job, mf_source *file)
{
    uint8_t start[MF_DFS_CATALOGUE];
    if (file->size >= MF_DFS_TRACK + sizeof start)
        return;
    const size_t size = mf_source_peek(job, file, MF_DFS_TRACK, start, sizeof start);
    if (mf_all_zero(start, size))
        mf_warn(job, "short-image",
                "it ends without a catalogue for side 2, and so may have been cut short");
    else
        mf_source_has(job, file, MF_DFS_TRACK, sizeof start, "the catalogue of side 2");
}

static void open_interleaved(mf_job *job, mf_source *file, mf_disk *disk)
{
    mf_dfs_catalogue first;
    const uint64_t half = mf_round_up(file->size, MF_DFS_CYLINDER) / 2;
    const uint64_t stated =
        mf_dfs_peek(job, file, &first) == MF_DFS_NONE ? 0 : mf_dfs_side_size(&first);
    if (stated)
        check_for_second_side(job, file);
    mf_open_interleaved(job, file, disk, MF_DFS_TRACK,
                        mf_dfs_whole_side(stated > half ? stated : half));
}

/* Whichever medium the name suggests, the disk gets the one that its content shows. */
static void open_image(mf_job *job, mf_source *file, mf_disk *disk)
{
    const mf_dfs_order order = mf_dfs_find_order(job, file, disk->name);
    if (order.is_guess)
        mf_warn(job, "side-order", "nothing shows in which order the image has its tracks; %s",
                order.is_interleaved
                    ? "the sides are taken to alternate, as in a .dsd file"
                    : "they are taken in sequence; if its sides alternate, name it .dsd");
    if (order.is_interleaved) {
        disk->medium = &mf_medium_dsd;
        open_interleaved(job, file, disk);
        return;
    }
    disk->medium = disk->medium == &mf_medium_dsd ? &mf_medium_dfs : disk->medium;
    disk->sectors = file;
    disk->side_size = order.second_side;
}

static void write_dsd(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    (void)job;
    mf_write_interleaved(disk, MF_DFS_TRACK,
                         disk->side_size ? disk->side_size : mf_dfs_whole_side(disk->sectors->size),
                         sink);
}

/* A side ends where the file does. */
static void add_side(mf_job *job, mf_disk *disk, uint64_t start, uint64_t end, const char *label)
{
    for (size_t i = 0; i < disk->flaws.count; i++)
        if (!disk->flaws.items[i].cause && disk->flaws.items[i].offset >= start)
            end = mf_min(end, disk->flaws.items[i].offset);
    mf_disk_add_part(job, disk, mf_source_window(job, disk->sectors, start, end - start), label);
}

static void divide_into_sides(mf_job *job, mf_disk *disk)
{
    add_side(job, disk, 0, disk->side_size ? disk->side_size : UINT64_MAX, mf_dfs_drives[0]);
    if (disk->side_size)
        add_side(job, disk, disk->side_size, UINT64_MAX, mf_dfs_drives[1]);
}

const mf_medium mf_medium_ssd = {
    .id = "raw",
    .title = "a single-sided DFS image",
    .drive = drive,
    .extensions = "ssd",
    .sides = 1,
    .probe = probe_ssd,
    .open = open_image,
    .write = mf_write_raw,
};

const mf_medium mf_medium_dsd = {
    .id = "interleaved",
    .title = "a double-sided DFS image",
    .drive = drive,
    .extensions = "dsd",
    .sides = 2,
    .probe = probe_dsd,
    .open = open_image,
    .write = write_dsd,
};

const mf_medium mf_medium_dfs = {
    .id = "raw",
    .title = "a DFS image",
    .drive = drive,
    .probe = probe_unnamed,
    .open = open_image,
    .write = mf_write_raw,
};

const mf_medium mf_medium_dfs_sides = {
    .id = "sides",
    .title = "the sides of a DFS disc",
    .drive = drive,
    .divide = divide_into_sides,
};
