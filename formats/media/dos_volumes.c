/* The ways in which DOS 3.3, which knows no disk above 400K, was put on larger ones. */
#include "core/disk/mount.h"
#include "formats/builtin.h"
#include "formats/media/apple_order.h"

enum vtoc {
    VTOC_TRACK = 17,
    PAIRS_AT = 39,
    TRACKS_AT = 52,
    SECTORS_AT = 53,
    PAIRS = 122
};

enum prodos {
    DIRECTORY_BLOCK = 2,
    STORAGE_AT = 4,
    BITMAP_AT = 39,
    TOTAL_AT = 41,
    VOLUME_HEADER = 0xF,

    /* The blocks that ProDOS keeps of a DOS volume that starts where it does. */
    FEWEST_RESERVED = 7,
    MOST_RESERVED = 63
};

typedef struct geometry {
    uint32_t tracks, sectors;
} geometry;

static const geometry largest = {MF_APPLE_MOST_TRACKS, 32};

static uint64_t size_of(geometry shape)
{
    return (uint64_t)shape.tracks * shape.sectors * MF_APPLE_SECTOR;
}

static uint64_t vtoc_offset(geometry shape)
{
    return mf_dos_sector_offset(VTOC_TRACK, 0, shape.sectors);
}

static bool has_vtoc(mf_job *job, const mf_disk *disk, uint64_t offset, geometry shape)
{
    uint8_t vtoc[SECTORS_AT + 1] = {0};
    mf_source_peek(job, disk->sectors, offset, vtoc, sizeof vtoc);
    return vtoc[PAIRS_AT] == PAIRS && vtoc[TRACKS_AT] == shape.tracks &&
           vtoc[SECTORS_AT] == shape.sectors;
}

/* The file system that has the disk as a whole, or NULL. */
static const mf_format *owner_of(mf_job *job, const mf_disk *disk)
{
    for (size_t i = 0; i < job->options->formats.count; i++) {
        const mf_format *format = job->options->formats.items[i];
        if (format->flags & MF_DISK && !mf_file_system_of(format)->shares_disks &&
            mf_disk_probe(job, disk, format).confidence >= MF_LIKELY)
            return format;
    }
    return NULL;
}

/* ---- UniDOS and AmDOS give each volume half of the disk, and OzDOS half of each block. ---- */

static mf_source *half_of(mf_job *job, const mf_disk *disk, uint64_t half, uint64_t piece)
{
    mf_extents pieces = {0};
    for (uint64_t at = half * piece; at < 2 * size_of(largest); at += 2 * piece)
        mf_extents_add(job, &pieces, at, piece);
    return mf_source_of_extents(job, disk->sectors, &pieces, size_of(largest));
}

static void divide_in_halves(mf_job *job, mf_disk *disk)
{
    const uint64_t half = size_of(largest);
    const uint64_t vtoc = vtoc_offset(largest);
    const uint64_t size = disk->sectors->size;
    if (size <= half || size > 2 * half + MF_APPLE_TRACK)
        return;
    const bool is_unidos =
        has_vtoc(job, disk, vtoc, largest) || has_vtoc(job, disk, half + vtoc, largest);
    const bool is_ozdos = has_vtoc(job, disk, 2 * vtoc, largest) ||
                          has_vtoc(job, disk, 2 * vtoc + MF_APPLE_SECTOR, largest);
    /* A disk that was given another file system may still have the old catalogs. */
    if ((!is_unidos && !is_ozdos) || owner_of(job, disk))
        return;
    mf_disk_add_part(job, disk, half_of(job, disk, 0, is_unidos ? half : MF_APPLE_SECTOR), "1");
    mf_disk_add_part(job, disk, half_of(job, disk, 1, is_unidos ? half : MF_APPLE_SECTOR), "2");
    /* Blocks that follow are then reported, unless they are mere padding. */
    if (size > 2 * half)
        mf_disk_add_part(job, disk, mf_source_window(job, disk->sectors, 2 * half, UINT64_MAX),
                         NULL);
}

const mf_medium mf_medium_dos_halves = {
    .id = "dos-halves",
    .title = "a UniDOS, AmDOS or OzDOS disk",
    .drive = MF_APPLE_DRIVE,
    .divide = divide_in_halves,
};

/* ---- DOS MASTER puts volumes of one size at the end of a ProDOS volume, in blocks that are
 * marked as used and belong to no file. ---- */

static bool is_marked_used(mf_job *job, const mf_disk *disk, uint64_t bitmap, mf_extent range)
{
    uint8_t bits[MF_APPLE_BLOCK] = {0};
    const uint64_t first = range.offset / MF_APPLE_BLOCK;
    mf_source_peek(job, disk->sectors, bitmap + first / 8, bits, sizeof bits);
    for (uint64_t bit = first % 8; bit < first % 8 + range.size / MF_APPLE_BLOCK; bit++)
        if (bits[bit / 8] & 0x80 >> bit % 8)
            return false;
    return true;
}

/* Where the last thing that the disk's own file system accounts for ends. */
static uint64_t end_of_files(mf_job *job, const mf_disk *disk)
{
    const mf_format *format = owner_of(job, disk);
    if (!format)
        return UINT64_MAX;
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const mf_extents all = mf_try_volume(&quiet, disk, format);
    uint64_t end = 0;
    for (size_t i = 0; i < all.count; i++) {
        const mf_extent owned = all.items[i];
        end = owned.offset + owned.size > end ? owned.offset + owned.size : end;
    }
    mf_job_free(&quiet);
    return end;
}

/* Where the first of the volumes that reach to `end` starts; `end` if there are none. */
static uint64_t start_of_volumes(mf_job *job, const mf_disk *disk, uint64_t bitmap, uint64_t end,
                                 geometry shape)
{
    const uint64_t size = size_of(shape);
    uint64_t start = end;
    while (start >= size && has_vtoc(job, disk, start - size + vtoc_offset(shape), shape)) {
        const uint64_t reserved = start == size ? MOST_RESERVED * MF_APPLE_BLOCK : 0;
        if (!is_marked_used(job, disk, bitmap,
                            (mf_extent){start - size + reserved, size - reserved}))
            break;
        start -= size;
    }
    /* A file can be the image of a DOS disk. */
    const uint64_t files = start < end ? end_of_files(job, disk) : 0;
    while (start < end && files > (start ? start : (uint64_t)MOST_RESERVED * MF_APPLE_BLOCK))
        start += size;
    return start;
}

/* One that starts where ProDOS does must not be taken for ProDOS too. */
static mf_source *volume_at(mf_job *job, const mf_disk *disk, uint64_t offset, geometry shape)
{
    const uint64_t hidden = offset ? 0 : FEWEST_RESERVED * MF_APPLE_BLOCK;
    mf_extents pieces = {0};
    mf_extents_add(job, &pieces, MF_HOLE, hidden);
    mf_extents_add(job, &pieces, offset + hidden, size_of(shape) - hidden);
    mf_source *stored = mf_source_of_extents(job, disk->sectors, &pieces, size_of(shape));
    return shape.sectors == MF_APPLE_SECTORS ? mf_dos_reordered(job, stored) : stored;
}

static void add_volumes(mf_job *job, mf_disk *disk, mf_extent range, geometry shape)
{
    mf_disk_add_part(job, disk, disk->sectors, NULL);
    if (disk->parts.count)
        mf_disk_own(job, disk->parts.items[0], range.offset, range.size);
    for (uint64_t at = 0; at < range.size; at += size_of(shape))
        mf_disk_add_part(job, disk, volume_at(job, disk, range.offset + at, shape), NULL);
}

static void divide_dos_master(mf_job *job, mf_disk *disk)
{
    const geometry shapes[] = {{MF_APPLE_TRACKS, MF_APPLE_SECTORS},
                               {40, MF_APPLE_SECTORS},
                               {MF_APPLE_MOST_TRACKS, MF_APPLE_SECTORS},
                               largest};
    uint8_t header[TOTAL_AT + 2] = {0};
    mf_source_peek(job, disk->sectors, (uint64_t)DIRECTORY_BLOCK * MF_APPLE_BLOCK, header,
                   sizeof header);
    const uint64_t bitmap = (uint64_t)mf_le(header + BITMAP_AT, 2) * MF_APPLE_BLOCK;
    const uint64_t end = (uint64_t)mf_le(header + TOTAL_AT, 2) * MF_APPLE_BLOCK;
    /* On a 5.25 inch disk the two would be a hybrid. */
    if (header[STORAGE_AT] >> 4 != VOLUME_HEADER || end <= size_of(largest))
        return;
    for (size_t i = 0; i < MF_COUNT(shapes) && disk->parts.count == 0; i++) {
        const uint64_t start = start_of_volumes(job, disk, bitmap, end, shapes[i]);
        if (start < end)
            add_volumes(job, disk, (mf_extent){start, end - start}, shapes[i]);
    }
}

const mf_medium mf_medium_dos_master = {
    .id = "dos-master",
    .title = "a ProDOS disk with DOS MASTER volumes",
    .drive = MF_APPLE_DRIVE,
    .divide = divide_dos_master,
};
