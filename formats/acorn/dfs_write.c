/* Laying out the sides of a DFS disc. */
#include "core/disk/image.h"
#include "core/disk/mount.h"
#include "formats/acorn/dfs.h"
#include "formats/acorn/disc_title.h"

static const uint64_t usual_sizes[] = {MF_DFS_40_TRACKS, MF_DFS_80_TRACKS, 0};

typedef struct side {
    const mf_volume *volume;
    mf_records files;
    mf_dfs_catalogue catalogue;
} side;

typedef struct disc {
    mf_job *job;
    bool has_sides; /* in the paths */
    side sides[MF_DFS_SIDES];
    size_t count;
} disc;

static bool has_mark(const disc *self, const mf_volume *volume, const char *key)
{
    return mf_own_detail(self->job, &volume->facts, key) != NULL;
}

/* Files that name no side stay on side 2 if that is where the disc had them. */
static void deal(disc *self, const mf_volume *wanted, const mf_records *records)
{
    static const mf_volume blank = {0};
    side *sides = self->sides;
    sides[0].volume = wanted;
    sides[1].volume = wanted->next ? wanted->next : &blank;
    const bool was_on_second = !wanted->directory && has_mark(self, sides[1].volume, MF_DFS_IN_USE);
    for (size_t i = 0; i < records->count; i++) {
        mf_record *record = records->items[i];
        const bool is_on_second =
            self->has_sides ? mf_same(record->path.parts[0], mf_dfs_drives[1]) : was_on_second;
        MF_PUSH(self->job, &sides[is_on_second].files, record);
    }
}

static bool count_sides(disc *self, const mf_medium *medium)
{
    side *sides = self->sides;
    const bool has_second = sides[1].files.count || sides[0].volume->next;
    self->count = medium->sides ? medium->sides : 1U + has_second;
    if (self->count > 1 || sides[1].files.count == 0)
        return true;
    if (sides[0].files.count)
        return mf_fail(self->job, MF_CANNOT_HOLD,
                       "the entries need two sides, and %s has one; a .dsd image would hold "
                       "them, or pick a side with --only '0/*' or --only '2/*'",
                       medium->title);
    sides[0].files = sides[1].files;
    sides[0].volume = sides[0].volume->next ? sides[1].volume : sides[0].volume;
    return true;
}

static bool choose_catalogue(const disc *self, side *one)
{
    mf_job *job = self->job;
    const bool is_watford = job->call->is_variant_named || !one->volume->format
                                ? mf_is_variant(job, MF_DFS_WATFORD)
                                : has_mark(self, one->volume, MF_DFS_WATFORD);
    const size_t both = MF_COUNT(one->catalogue.files);
    const size_t most = is_watford ? both : MF_DFS_FILES;
    one->catalogue.is_watford = is_watford;
    return one->files.count <= most ||
           mf_fail(
               job, MF_CANNOT_HOLD,
               "there are %zu files for one side, and its catalogue holds %zu; %s",
               one->files.count, most,
               one->files.count <= both
                   ? "--to dfs:watford or adfs would hold them, or the sides 0/ and 2/ of a .dsd"
                   : "pick some with --only, or use adfs");
}

/* A disc may keep an odd size, but is never given one. */
static uint64_t needs(const void *subject, uint64_t size)
{
    const disc *self = subject;
    const bool is_possible = size == MF_DFS_40_TRACKS || size == MF_DFS_80_TRACKS ||
                             (self->sides[0].volume->format && size % MF_DFS_SECTOR == 0 &&
                              size / MF_DFS_SECTOR <= MF_DFS_MOST_SECTORS);
    uint64_t most = 0;
    for (const side *one = self->sides; one < self->sides + self->count; one++) {
        uint64_t used = mf_dfs_catalogue_size(&one->catalogue);
        for (size_t i = 0; i < one->files.count; i++)
            used += mf_round_up(mf_source_size(one->files.items[i]->forks[MF_DATA]), MF_DFS_SECTOR);
        most = used > most ? used : most;
    }
    return is_possible ? most : UINT64_MAX;
}

/* Of each side, though that of two sides of 80 tracks can mean nothing else. */
static uint64_t choose_size(const disc *self, const mf_image *image)
{
    uint64_t wanted = self->sides[0].volume->size;
    const uint64_t second = self->count > 1 ? self->sides[1].volume->size : 0;
    if (self->count > 1 && wanted == (uint64_t)MF_DFS_SIDES * MF_DFS_80_TRACKS)
        wanted = MF_DFS_80_TRACKS;
    if (second > wanted && needs(self, wanted) > wanted)
        wanted = second;
    return mf_image_choose_size(image, wanted, &(mf_sizing){usual_sizes, needs, self, "adfs"});
}

static void put_catalogue(mf_image *image, uint64_t offset, const mf_dfs_catalogue *catalogue)
{
    uint8_t *bytes = mf_image_bytes(image, offset, mf_dfs_catalogue_size(catalogue));
    if (bytes)
        mf_dfs_encode(catalogue, bytes);
}

static void put_side(const disc *self, side *one, uint64_t size, mf_image *image, uint64_t offset)
{
    mf_dfs_catalogue *catalogue = &one->catalogue;
    const mf_bytes title = mf_disc_title(self->job, one->volume, MF_ASCII, MF_DFS_TITLE);
    if (title.size)
        memcpy(catalogue->title, title.data, title.size);
    catalogue->boot = mf_number(&one->volume->facts, MF_ACORN_BOOT);
    /* An empty catalogue is known by nothing but a usual size. */
    size = one->files.count ? size : mf_min(mf_dfs_whole_side(size), MF_DFS_80_TRACKS);
    catalogue->sectors = (uint32_t)(size / MF_DFS_SECTOR);

    uint32_t next = mf_dfs_catalogue_size(catalogue) / MF_DFS_SECTOR;
    for (size_t i = 0; i < one->files.count; i++) {
        const mf_record *record = one->files.items[i];
        mf_dfs_file *file = &catalogue->files[catalogue->count++];
        *file = (mf_dfs_file){.is_locked = mf_is_locked(record),
                              .load = mf_acorn_load(record),
                              .exec = mf_acorn_exec(record),
                              .size = (uint32_t)mf_source_size(record->forks[MF_DATA]),
                              .start = next};
        mf_dfs_spell(self->job, record, self->has_sides, file);
        mf_image_put(image, offset + (uint64_t)next * MF_DFS_SECTOR, record->forks[MF_DATA], 0,
                     file->size);
        next = mf_dfs_end(file);
    }
    put_catalogue(image, offset, catalogue);
}

void mf_dfs_build(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image)
{
    disc self = {.job = job, .has_sides = mf_dfs_has_sides(job, records)};
    deal(&self, wanted, records);
    if (!count_sides(&self, image->medium))
        return;
    for (size_t i = 0; i < self.count; i++)
        if (!choose_catalogue(&self, &self.sides[i]))
            return;
    const uint64_t size = choose_size(&self, image);
    const uint64_t whole = mf_dfs_whole_side(size);
    for (size_t i = 0; size && i < self.count; i++)
        put_side(&self, &self.sides[i], size, image, i * whole);
    image->size = self.count * whole;
    image->side_size = self.count > 1 ? whole : 0;
}

/* ---- Sector copies ---- */

/* Not to a damaged one, since filling it up would pass zeros off as what a cut has taken. */
static bool add_empty_side(mf_job *job, mf_disk *copy)
{
    mf_dfs_catalogue first;
    if (job->errors || mf_dfs_peek(job, copy->sectors, &first) == MF_DFS_NONE)
        return false;
    const uint64_t stated = mf_dfs_side_size(&first);
    const uint64_t present = copy->sectors->size;
    const uint64_t whole = mf_dfs_whole_side(stated > present ? stated : present);
    if (whole > MF_DFS_80_TRACKS)
        return false;
    mf_image image = {.job = job, .size = MF_DFS_SIDES * whole};
    mf_image_put(&image, 0, copy->sectors, 0, present);
    put_catalogue(&image, whole, &(mf_dfs_catalogue){.sectors = (uint32_t)(whole / MF_DFS_SECTOR)});
    copy->sectors = mf_image_close(&image);
    copy->side_size = whole;
    return copy->sectors != NULL;
}

/* Only if there is nothing at all on it. */
static bool drop_second_side(mf_job *job, mf_disk *copy)
{
    mf_window rest = mf_window_on(copy->sectors, copy->side_size, UINT64_MAX);
    mf_disk second = {.sectors = &rest.source};
    mf_dfs_catalogue catalogue;
    if (mf_dfs_peek(job, second.sectors, &catalogue) != MF_DFS_NONE) {
        if (catalogue.count || catalogue.boot ||
            mf_acorn_title((mf_bytes){catalogue.title, MF_DFS_TITLE}).size)
            return false;
        mf_disk_own(job, &second, 0, mf_dfs_catalogue_size(&catalogue));
    }
    if (mf_disk_has_leftovers(job, &(mf_disk){.parts = {&(mf_disk *){&second}, 1, 1}}))
        return false;
    copy->sectors = mf_source_window(job, copy->sectors, 0, copy->side_size);
    copy->side_size = 0;
    return copy->sectors != NULL;
}

bool mf_dfs_reshape(mf_job *job, mf_disk *copy, const mf_medium *medium)
{
    if (medium->sides == 1 && copy->side_size)
        return drop_second_side(job, copy);
    return medium->sides < MF_DFS_SIDES || copy->side_size || add_empty_side(job, copy);
}
