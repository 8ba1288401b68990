/* Images of ADFS discs: sectors in order, also behind the header that some emulators give a hard
 * disc; and L discs with their sides interleaved. */
#include "formats/acorn/adfs.h"
#include "formats/media/interleaved.h"
#include "formats/media/raw.h"

enum {
    HEADER_SIZE = 512,
    L_SIDE = MF_ADFS_L / 2
};

static const char drive[] = "adfs";

/* A look at the head spares ordinary files any more reading. */
static bool has_map_at(const mf_sample *sample, size_t offset, mf_adfs_map *map)
{
    if (sample->head_size <= offset)
        return false;
    const mf_bytes head = {sample->head + offset, sample->head_size - offset};
    return mf_adfs_parse_old_map(head, map) || mf_adfs_parse_new_map(head, map);
}

static mf_evidence probe_in_order(const mf_sample *sample)
{
    return has_map_at(sample, 0, &(mf_adfs_map){0}) ? MF_MAY_BE : MF_IS_NOT;
}

static mf_evidence probe_behind_header(const mf_sample *sample)
{
    return has_map_at(sample, HEADER_SIZE, &(mf_adfs_map){0}) ? MF_MAY_BE : MF_IS_NOT;
}

static void open_behind_header(mf_job *job, mf_source *file, mf_disk *disk)
{
    disk->sectors = mf_source_window(job, file, HEADER_SIZE, UINT64_MAX);
}

static mf_evidence probe_adl(const mf_sample *sample)
{
    mf_adfs_map map;
    return has_map_at(sample, 0, &map) &&
                   mf_adfs_may_be_interleaved(&map, sample->size, sample->name)
               ? MF_MAY_BE
               : MF_IS_NOT;
}

static void open_adl(mf_job *job, mf_source *file, mf_disk *disk)
{
    mf_open_interleaved(job, mf_split_off_tail(job, disk, file, MF_ADFS_L), disk, MF_ADFS_TRACK,
                        L_SIDE);
}

static void write_adl(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    (void)job;
    mf_write_interleaved(disk, MF_ADFS_TRACK, L_SIDE, sink);
}

static bool holds_s(uint64_t size)
{
    return size == MF_ADFS_S;
}

static bool holds_m(uint64_t size)
{
    return size == MF_ADFS_M;
}

static bool holds_l(uint64_t size)
{
    return size == MF_ADFS_L;
}

/* Not L, since emulators disagree on the order of its tracks under this name. */
static bool holds_plain_floppy(uint64_t size)
{
    return holds_s(size) || holds_m(size) || size == MF_ADFS_E || size == MF_ADFS_F;
}

const mf_medium mf_medium_adfs = {
    .id = "raw",
    .title = "an ADFS image",
    .drive = drive,
    .probe = probe_in_order,
    .open = mf_open_raw,
    .write = mf_write_raw,
};

const mf_medium mf_medium_adl = {
    .id = "interleaved",
    .title = "an .adl image",
    .drive = drive,
    .extensions = "adl",
    .probe = probe_adl,
    .open = open_adl,
    .holds = holds_l,
    .write = write_adl,
};

const mf_medium mf_medium_hdf = {
    .id = "hdf",
    .title = "a hard disc image with a header",
    .drive = drive,
    .probe = probe_behind_header,
    .open = open_behind_header,
};

/* Names that say what size is to be written. */
#define SIZED_MEDIUM(extension, test)                                     \
    {                                                                     \
        .id = "raw", .title = "an ." extension " image", .drive = drive,  \
        .extensions = (extension), .holds = (test), .write = mf_write_raw \
    }

const mf_medium mf_medium_ads = SIZED_MEDIUM("ads", holds_s);
const mf_medium mf_medium_adm = SIZED_MEDIUM("adm", holds_m);
const mf_medium mf_medium_adf = SIZED_MEDIUM("adf", holds_plain_floppy);
