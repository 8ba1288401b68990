/* Images of DFS discs: one side, two in sequence, or two interleaved. They have no header, so only
 * the places of the catalogues tell them from each other, and from ordinary files. */
#include "formats/acorn/dfs.h"
#include "formats/media/interleaved.h"
#include "formats/media/raw.h"

enum {
    CYLINDER = 2 * MF_DFS_TRACK,
    LARGEST_SIDE = 103 * MF_DFS_TRACK, /* the last track that a catalogue can reach */
    LARGEST_IMAGE = 2 * LARGEST_SIDE
};

static const char drive[] = "dfs";

typedef struct first_tracks {
    bool may_be_disc;
    bool has_second_catalogue; /* where an interleaved image has that of side 2 */
    bool has_file_there;       /* so that what lies there may be a stored image */
} first_tracks;

static first_tracks look_at(const mf_sample *sample)
{
    mf_cursor in = mf_cursor_over((mf_bytes){sample->head, sample->head_size});
    mf_dfs_catalogue catalogue;
    first_tracks found = {0};
    if (sample->size < MF_DFS_CATALOGUE || sample->size > LARGEST_IMAGE)
        return found;
    if (mf_dfs_parse(mf_take_up_to(&in, MF_DFS_TRACK), sample->size, &catalogue) == MF_DFS_NONE) {
        found.may_be_disc = mf_dfs_is_named(sample->name);
        return found;
    }
    found.may_be_disc = true;
    for (size_t i = 0; i < catalogue.count; i++)
        found.has_file_there |= catalogue.files[i].start == MF_DFS_TRACK / MF_DFS_SECTOR;
    found.has_second_catalogue =
        mf_dfs_parse(mf_take_up_to(&in, MF_DFS_TRACK), sample->size, &catalogue) == MF_DFS_SOUND;
    return found;
}

static mf_evidence probe_in_sequence(const mf_sample *sample)
{
    const first_tracks found = look_at(sample);
    return found.may_be_disc && (!found.has_second_catalogue || found.has_file_there) ? MF_MAY_BE
                                                                                      : MF_IS_NOT;
}

static mf_evidence probe_ssd(const mf_sample *sample)
{
    return mf_medium_is_named(&mf_medium_ssd, sample->name) ? probe_in_sequence(sample) : MF_IS_NOT;
}

/* As when the second side of an interleaved image was formatted, but given no catalogue. */
static bool has_blank_odd_tracks(const mf_sample *sample)
{
    for (size_t at = MF_DFS_TRACK; at + MF_DFS_TRACK <= sample->head_size; at += CYLINDER)
        if (memcmp(sample->head + at, sample->head + at + 1, MF_DFS_TRACK - 1) != 0)
            return false;
    return true;
}

static bool looks_interleaved(const mf_sample *sample, first_tracks found)
{
    const bool has_two_sides = sample->size > LARGEST_SIDE;
    if (found.has_second_catalogue)
        return has_two_sides || !found.has_file_there;
    return has_two_sides && !mf_medium_is_named(&mf_medium_ssd, sample->name) &&
           has_blank_odd_tracks(sample);
}

static mf_evidence probe_dsd(const mf_sample *sample)
{
    const first_tracks found = look_at(sample);
    return found.may_be_disc && (mf_medium_is_named(&mf_medium_dsd, sample->name) ||
                                 looks_interleaved(sample, found))
               ? MF_MAY_BE
               : MF_IS_NOT;
}

/* A disc of another system, such as CP/M, has one file that covers the side, to keep DFS off it. */
static bool is_placeholder(const mf_dfs_catalogue *catalogue)
{
    return catalogue->count == 1 && catalogue->files[0].is_locked &&
           catalogue->files[0].size + MF_DFS_CATALOGUE == mf_dfs_side_size(catalogue);
}

/* A second catalogue of real files outweighs the extension .dsd. */
static void open_in_sequence(mf_job *job, mf_source *file, mf_disk *disk)
{
    mf_dfs_catalogue first;
    mf_dfs_catalogue second;
    disk->sectors = file;
    if (mf_dfs_peek(job, file, &first) == MF_DFS_NONE ||
        (is_placeholder(&first) && mf_medium_is_named(&mf_medium_dsd, disk->name)))
        return;
    for (uint64_t at = MF_DFS_40_TRACKS; at <= MF_DFS_80_TRACKS; at += MF_DFS_40_TRACKS) {
        mf_window rest = mf_window_on(file, at, UINT64_MAX);
        if (!disk->side_size && mf_dfs_side_size(&first) <= at &&
            mf_dfs_peek(job, &rest.source, &second) != MF_DFS_NONE)
            disk->side_size = at;
    }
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

static void open_dsd(mf_job *job, mf_source *file, mf_disk *disk)
{
    mf_dfs_catalogue first;
    const uint64_t half = mf_round_up(file->size, CYLINDER) / 2;
    const uint64_t stated =
        mf_dfs_peek(job, file, &first) == MF_DFS_NONE ? 0 : mf_dfs_side_size(&first);
    if (stated)
        check_for_second_side(job, file);
    mf_open_interleaved(job, file, disk, MF_DFS_TRACK,
                        mf_dfs_whole_side(stated > half ? stated : half));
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
    .open = open_in_sequence,
    .write = mf_write_raw,
};

const mf_medium mf_medium_dsd = {
    .id = "interleaved",
    .title = "a double-sided DFS image",
    .drive = drive,
    .extensions = "dsd",
    .sides = 2,
    .probe = probe_dsd,
    .open = open_dsd,
    .write = write_dsd,
};

const mf_medium mf_medium_dfs = {
    .id = "raw",
    .title = "a DFS image",
    .drive = drive,
    .probe = probe_in_sequence,
    .open = open_in_sequence,
    .write = mf_write_raw,
};

const mf_medium mf_medium_dfs_sides = {
    .id = "sides",
    .title = "the sides of a DFS disc",
    .drive = drive,
    .divide = divide_into_sides,
};
