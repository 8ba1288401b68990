#include "formats/media/apple_order.h"

#include "core/io/spool.h"
#include "formats/builtin.h"
#include "formats/media/raw.h"

enum {
    LONG_FLOPPY_TRACKS = 40,
    LARGE_FLOPPY = 800 * 1024
};

/* Which sector of a stored track is wanted at a place. */
typedef uint32_t order_fn(uint32_t place);

typedef struct reordered {
    mf_source source;
    mf_source *parent;
    order_fn *order;
} reordered;

bool mf_has_sixteen_sectors(uint64_t size)
{
    return size % MF_APPLE_TRACK == 0 && size >= MF_APPLE_FLOPPY &&
           size / MF_APPLE_TRACK <= MF_APPLE_MOST_TRACKS;
}

bool mf_holds_counted_blocks(uint64_t size)
{
    return size % MF_APPLE_BLOCK == 0 && size <= (uint64_t)INT32_MAX + 1;
}

/* What follows the last whole track is no track, and stays as it is. */
static uint64_t stored_at(const reordered *self, uint64_t offset)
{
    const uint64_t track = offset - offset % MF_APPLE_TRACK;
    const uint64_t sector = self->order((uint32_t)(offset - track) / MF_APPLE_SECTOR);
    return track + MF_APPLE_TRACK > self->source.size
               ? offset
               : track + sector * MF_APPLE_SECTOR + offset % MF_APPLE_SECTOR;
}

static void pour_reordered(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    const reordered *self = (const reordered *)source;
    while (size && !sink->closed) {
        const uint64_t part = mf_min(size, MF_APPLE_SECTOR - offset % MF_APPLE_SECTOR);
        const uint64_t from = stored_at(self, offset);
        const uint64_t present = self->parent->size - mf_min(from, self->parent->size);
        mf_source_pour(self->parent, from, part, sink);
        mf_sink_fill(sink, 0, part - mf_min(part, present));
        offset += part;
        size -= part;
    }
}

static reordered *reorder(mf_job *job, mf_source *source, order_fn *order)
{
    mf_source *parent = mf_source_spooled(job, source);
    reordered *self = parent ? mf_alloc(job, sizeof *self) : NULL;
    if (self)
        *self = (reordered){{.pour = pour_reordered, .size = parent->size}, parent, order};
    return self;
}

mf_source *mf_dos_reordered(mf_job *job, mf_source *sectors)
{
    return (mf_source *)reorder(job, sectors, mf_dos_skew);
}

void mf_open_dos_order(mf_job *job, mf_source *file, mf_disk *disk)
{
    reordered *self = reorder(job, file, mf_dos_skew);
    if (!self)
        return;
    disk->sectors = &self->source;
    const uint64_t size = self->source.size;
    if (size >= MF_APPLE_FLOPPY)
        return;
    /* The sectors that a cut took from the last track lie between those that it left. */
    self->source.size = mf_round_up(size, MF_APPLE_TRACK);
    for (uint64_t at = size - size % MF_APPLE_TRACK; at < self->source.size; at += MF_APPLE_SECTOR)
        if (stored_at(self, at) + MF_APPLE_SECTOR > size)
            mf_disk_add_flaw(job, disk, at, MF_APPLE_SECTOR,
                             "cut short: the image ends inside a track");
}

static bool has_blocks_or_old_tracks(uint64_t size)
{
    return size % MF_APPLE_BLOCK == 0 ||
           size % ((uint64_t)MF_APPLE_OLD_SECTORS * MF_APPLE_SECTOR) == 0;
}

static uint64_t in_whole_tracks(uint64_t size)
{
    return size - size % MF_APPLE_TRACK;
}

/* In a file of blocks, whole ones may all be the volume's, and so may those of a larger disk that
 * was cut short. */
static uint64_t without_tail(uint64_t size)
{
    const uint64_t tracks = size / MF_APPLE_TRACK;
    const bool is_floppy = tracks == MF_APPLE_TRACKS || tracks == LONG_FLOPPY_TRACKS ||
                           in_whole_tracks(size) == LARGE_FLOPPY;
    return is_floppy && !has_blocks_or_old_tracks(size) ? in_whole_tracks(size) : size;
}

static bool has_tail(uint64_t size)
{
    return without_tail(size) < size;
}

static void open_blocks(mf_job *job, mf_source *file, mf_disk *disk)
{
    disk->sectors = mf_split_off_tail(job, disk, file, without_tail(file->size));
}

const mf_medium mf_medium_blocks = {
    .id = "raw",
    .title = "a raw disk image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "po hdv hfs img d13",
    .probe = mf_probe_raw,
    .open = open_blocks,
    .has_tail = has_tail,
    .holds = has_blocks_or_old_tracks,
    .write = mf_write_raw,
};

/* An image that is cut short inside a track needs its name to speak for it, or else its VTOC,
 * which shows in the order of blocks too. */
static mf_evidence probe_dos_order(const mf_sample *sample)
{
    if (sample->size < MF_APPLE_TRACK || sample->size / MF_APPLE_TRACK > MF_APPLE_MOST_TRACKS)
        return MF_IS_NOT;
    return sample->size >= MF_APPLE_FLOPPY || sample->size % MF_APPLE_TRACK == 0 ||
                   mf_lists_extension("do dsk po img", sample->name)
               ? MF_MAY_BE
               : MF_MAY_BE_INSTEAD;
}

static void open_dos_order(mf_job *job, mf_source *file, mf_disk *disk)
{
    const uint64_t end = file->size < MF_APPLE_FLOPPY ? file->size : in_whole_tracks(file->size);
    mf_open_dos_order(job, mf_split_off_tail(job, disk, file, end), disk);
}

static void write_dos_order(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    mf_sink_copy(sink, mf_dos_reordered(job, disk->sectors));
}

const mf_medium mf_medium_dos_order = {
    .id = "dos-order",
    .title = "a disk image in DOS order",
    .drive = MF_APPLE_DRIVE,
    .extensions = "do",
    .probe = probe_dos_order,
    .open = open_dos_order,
    .has_tail = has_tail,
    .holds = mf_has_sixteen_sectors,
    .write = write_dos_order,
};

/* A .dsk is one of those two. Where no file system tells which, emulators go by its size. */
static const mf_medium *usual_dsk(uint64_t size)
{
    return mf_has_sixteen_sectors(size) && size / MF_APPLE_TRACK <= LONG_FLOPPY_TRACKS
               ? &mf_medium_dos_order
               : &mf_medium_blocks;
}

static mf_evidence probe_dsk(const mf_sample *sample)
{
    return mf_medium_is_named(&mf_medium_dsk, sample->name) ? mf_probe_raw(sample) : MF_IS_NOT;
}

static void open_dsk(mf_job *job, mf_source *file, mf_disk *disk)
{
    disk->medium = usual_dsk(without_tail(file->size));
    disk->medium->open(job, file, disk);
}

static void write_dsk(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    usual_dsk(disk->sectors->size)->write(job, disk, sink);
}

const mf_medium mf_medium_dsk = {
    .id = "dsk",
    .title = "a raw disk image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "dsk",
    .probe = probe_dsk,
    .open = open_dsk,
    .has_tail = has_tail,
    .holds = has_blocks_or_old_tracks,
    .write = write_dsk,
};

static uint32_t physical_sector_at(uint32_t place)
{
    const uint32_t half = MF_APPLE_SECTORS / 2;
    return place % half * 2 + place / half;
}

static mf_evidence probe_physical_order(const mf_sample *sample)
{
    return without_tail(sample->size) == MF_APPLE_FLOPPY ? MF_MAY_BE : MF_IS_NOT;
}

static void open_physical_order(mf_job *job, mf_source *file, mf_disk *disk)
{
    disk->sectors = (mf_source *)reorder(
        job, mf_split_off_tail(job, disk, file, without_tail(file->size)), physical_sector_at);
}

/* Copy II Plus stores sectors as they lie on the track. */
const mf_medium mf_medium_physical_order = {
    .id = "physical-order",
    .title = "a disk image in physical order",
    .drive = MF_APPLE_DRIVE,
    .probe = probe_physical_order,
    .open = open_physical_order,
};
