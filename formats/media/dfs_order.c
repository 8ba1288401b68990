/* The first track is the same in either order, and where one order has the catalogue of side 2,
 * the other has what may be part of a file. So a catalogue alone proves little. A disc that was
 * built afresh has nothing but its catalogues and files, and that does show the order. */
#include "formats/media/dfs_order.h"

#include "core/disk/mount.h"

typedef struct image {
    mf_job *job;
    mf_source *file;
    bool is_named_ssd, is_named_dsd;
    mf_dfs_catalogue first;
    uint64_t side_size;   /* in whole, going by that catalogue */
    uint64_t second_side; /* where a catalogue follows that side, or 0 */
    mf_dfs_grade second_grade;

    /* What lies where an interleaved image has the catalogue of side 2. */
    mf_dfs_catalogue rival;
    mf_dfs_grade rival_grade;
} image;

static mf_dfs_grade catalogue_at(const image *self, uint64_t offset, mf_dfs_catalogue *catalogue)
{
    mf_window rest = mf_window_on(self->file, offset, UINT64_MAX);
    return mf_dfs_peek(self->job, &rest.source, catalogue);
}

/* A disc of 40 tracks may have been imaged as 80. */
static void find_second_side(image *self)
{
    const uint64_t places[] = {self->side_size, MF_DFS_80_TRACKS};
    mf_dfs_catalogue second;
    for (size_t i = 0; i < MF_COUNT(places) && !self->second_side; i++) {
        self->second_grade =
            places[i] >= self->side_size ? catalogue_at(self, places[i], &second) : MF_DFS_NONE;
        self->second_side = self->second_grade == MF_DFS_NONE ? 0 : places[i];
    }
}

static bool has_file_at(const mf_dfs_catalogue *catalogue, uint32_t sector)
{
    for (size_t i = 0; i < catalogue->count; i++)
        if (catalogue->files[i].start == sector)
            return true;
    return false;
}

static bool has_file_in(const mf_dfs_catalogue *catalogue, uint32_t from, uint32_t to)
{
    for (const mf_dfs_file *file = catalogue->files; file < catalogue->files + catalogue->count;
         file++)
        if (file->size && file->start < to && mf_dfs_end(file) > from)
            return true;
    return false;
}

/* A disc of another system, such as CP/M, has one file that covers the side, to keep DFS off it. */
static bool is_placeholder(const mf_dfs_catalogue *catalogue)
{
    return catalogue->count == 1 && catalogue->files[0].is_locked &&
           catalogue->files[0].size + MF_DFS_CATALOGUE == mf_dfs_side_size(catalogue);
}

static bool has_leftovers(const image *self, mf_disk *whole)
{
    return mf_disk_has_leftovers(self->job, &(mf_disk){.parts = {&whole, 1, 1}});
}

/* For a side whose tracks lie `stride` apart. False if the image ends before its files do. */
static bool own_side(const image *self, mf_disk *whole, uint64_t start, uint64_t stride)
{
    mf_dfs_catalogue catalogue;
    bool is_complete = true;
    if (catalogue_at(self, start, &catalogue) == MF_DFS_NONE)
        return true;
    mf_disk_own(self->job, whole, start, mf_dfs_catalogue_size(&catalogue));
    for (const mf_dfs_file *file = catalogue.files; file < catalogue.files + catalogue.count;
         file++)
        for (uint64_t sector = file->start; sector < mf_dfs_end(file); sector++) {
            const uint64_t logical = sector * MF_DFS_SECTOR;
            const uint64_t at = start + logical / MF_DFS_TRACK * stride + logical % MF_DFS_TRACK;
            mf_disk_own(self->job, whole, at, MF_DFS_SECTOR);
            is_complete &= at < self->file->size;
        }
    return is_complete;
}

/* Whether an order finds all of every file, and leaves nothing over. */
static bool explains_all(const image *self, uint64_t second_side, uint64_t stride)
{
    mf_disk whole = {.sectors = self->file};
    return own_side(self, &whole, 0, stride) &&
           (!second_side || own_side(self, &whole, second_side, stride)) &&
           !has_leftovers(self, &whole);
}

/* As when the second side of an interleaved image was formatted, but given no catalogue. */
static bool has_blank_odd_tracks(const image *self)
{
    mf_disk whole = {.sectors = self->file};
    for (uint64_t at = 0; at < self->file->size; at += MF_DFS_CYLINDER)
        mf_disk_own(self->job, &whole, at, MF_DFS_TRACK);
    return !has_leftovers(self, &whole);
}

/* Whether the files go on in every other track, where in sequence they would have gaps. */
static bool skips_odd_tracks(const image *self)
{
    mf_disk whole = {.sectors = self->file};
    mf_disk_own(self->job, &whole, 0, MF_DFS_TRACK);
    return has_file_in(&self->first, MF_DFS_TRACK_SECTORS, 2 * MF_DFS_TRACK_SECTORS) &&
           has_blank_odd_tracks(self) && has_leftovers(self, &whole);
}

static mf_dfs_order interleaved(bool is_guess)
{
    return (mf_dfs_order){.is_interleaved = true, .is_guess = is_guess};
}

/* A placeholder explains any bytes at all. */
static mf_dfs_order in_sequence(const image *self, bool is_guess)
{
    is_guess |= self->second_side && is_placeholder(&self->first);
    return (mf_dfs_order){.is_guess = is_guess, .second_side = self->second_side};
}

/* An image of one side's size is seldom two sides that were cut short, and a file that starts with
 * the rival catalogue is a stored image. */
static mf_dfs_order order_of_one_side(const image *self, bool both_explain_all)
{
    const bool is_credible = self->rival_grade == MF_DFS_SOUND &&
                             (self->rival.count || self->rival.sectors == self->first.sectors);
    if (both_explain_all || self->rival_grade == MF_DFS_NONE)
        return in_sequence(self, false);
    if (is_credible && !self->is_named_ssd && !has_file_at(&self->first, MF_DFS_TRACK_SECTORS))
        return interleaved(true);
    return in_sequence(self, is_credible || !self->is_named_ssd);
}

/* For when both orders explain all, or neither does. */
static mf_dfs_order likelier_order(const image *self, bool both_explain_all)
{
    const uint64_t size = self->file->size;
    const bool has_rival = self->rival_grade != MF_DFS_NONE;
    const bool exceeds_a_side = size > self->side_size + MF_DFS_TRACK;
    const bool has_sound_second = self->second_grade == MF_DFS_SOUND;
    if (!both_explain_all && skips_odd_tracks(self))
        return interleaved(self->is_named_ssd);
    if (self->is_named_dsd)
        return has_sound_second ? in_sequence(self, false) : interleaved(self->second_side != 0);
    if (self->second_side)
        return in_sequence(self, !has_sound_second || self->rival_grade == MF_DFS_SOUND);
    if (size == self->side_size)
        return order_of_one_side(self, both_explain_all);
    /* An empty catalogue is only three bytes, which a program may happen to have. */
    if (self->rival_grade == MF_DFS_SOUND && (self->rival.count || exceeds_a_side))
        return interleaved(self->is_named_ssd && size <= MF_DFS_80_TRACKS);
    if (both_explain_all || !exceeds_a_side)
        return in_sequence(self, has_rival && !both_explain_all);
    if (has_rival || has_blank_odd_tracks(self))
        return interleaved(has_rival || self->is_named_ssd);
    return in_sequence(self, (!self->is_named_ssd || size > MF_DFS_80_TRACKS) &&
                                 has_file_in(&self->first, MF_DFS_TRACK_SECTORS, UINT32_MAX));
}

static mf_dfs_order order_of(image *self)
{
    if (catalogue_at(self, 0, &self->first) == MF_DFS_NONE)
        return (mf_dfs_order){.is_interleaved = self->is_named_dsd};
    const uint64_t size = self->file->size;
    self->side_size = mf_dfs_whole_side(mf_dfs_side_size(&self->first));
    self->rival_grade = catalogue_at(self, MF_DFS_TRACK, &self->rival);
    const bool has_rival = self->rival_grade != MF_DFS_NONE;
    if (self->is_named_dsd && (has_rival || size < self->side_size || is_placeholder(&self->first)))
        return interleaved(false);

    find_second_side(self);
    const bool fits_sequence = explains_all(self, self->second_side, MF_DFS_TRACK);
    if (fits_sequence != explains_all(self, MF_DFS_TRACK, MF_DFS_CYLINDER))
        return fits_sequence ? in_sequence(self, false) : interleaved(false);
    const uint32_t rival_end = (MF_DFS_TRACK + MF_DFS_CATALOGUE) / MF_DFS_SECTOR;
    if (self->rival_grade == MF_DFS_SOUND && size != self->side_size &&
        !has_file_in(&self->first, MF_DFS_TRACK_SECTORS, rival_end))
        return interleaved(false);
    return likelier_order(self, fits_sequence);
}

mf_dfs_order mf_dfs_find_order(mf_job *job, mf_source *file, const char *name)
{
    mf_job trial;
    mf_job_branch(&trial, job);
    const mf_dfs_order order =
        order_of(&(image){.job = &trial,
                          .file = file,
                          .is_named_ssd = mf_medium_is_named(&mf_medium_ssd, name),
                          .is_named_dsd = mf_medium_is_named(&mf_medium_dsd, name)});
    mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    return order;
}
