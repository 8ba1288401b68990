/* Disk Copy 4.2: a header with a name and checksums, the blocks, and their tags. */
#include "formats/media/disk_copy.h"

#include <inttypes.h>

#include "core/disk/mount.h"
#include "core/io/spool.h"
#include "formats/builtin.h"

enum header {
    NAME_SIZE = 64,
    DATA_SIZE_AT = 64,
    TAG_SIZE_AT = 68,
    DATA_SUM_AT = 72,
    TAG_SUM_AT = 76,
    KIND_AT = 80, /* the code of the size, and a byte of the sectors' addresses */
    MAGIC_AT = 82,
    HEADER_SIZE = 84
};

enum {
    MAGIC = 0x0100,
    LARGEST_TAG = 24, /* of the Lisa's hard disks */
    ONE_SIDE = 0x02,
    TWO_SIDES = 0x22,
    APPLE_II_800K = 0x0124 /* a whole kind */
};

static const uint32_t sizes[] = {400 * 1024, 800 * 1024, 720 * 1024, 1440 * 1024}; /* by code */
static const char no_name[] = "Unnamed";

static size_t code_of(uint64_t size)
{
    size_t code = 0;
    while (code < MF_COUNT(sizes) && sizes[code] != size)
        code++;
    return code;
}

static bool holds(uint64_t size)
{
    return code_of(size) < MF_COUNT(sizes);
}

static uint32_t macintosh_kind(uint64_t size)
{
    return (uint32_t)code_of(size) << 8 | (code_of(size) ? TWO_SIDES : ONE_SIDE);
}

static uint32_t checksum_of(mf_job *job, mf_source *source, uint64_t from)
{
    uint8_t block[32 * 1024];
    uint32_t sum = 0;
    for (uint64_t at = from; at < mf_source_size(source); at += sizeof block) {
        const size_t size = mf_source_peek(job, source, at, block, sizeof block);
        for (size_t i = 0; i + 1 < size; i += 2) {
            sum += (uint32_t)block[i] << 8 | block[i + 1];
            sum = sum >> 1 | sum << 31;
        }
    }
    return sum;
}

/* Tags say which file each block is of, so they hold only for sectors with the same checksum. */
void mf_keep_tags(mf_job *job, mf_disk *disk, mf_bytes tags)
{
    const mf_format owner = mf_medium_as_format(&mf_medium_disk_copy);
    const mf_call call = mf_call_as(job, &owner);
    if (mf_all_zero(tags.data, tags.size))
        return;
    MF_CALLING (job, &call) {
        mf_extra_put(job, &disk->facts, "tags", tags);
        mf_layout_put_number(job, &disk->facts, "tags_for", checksum_of(job, disk->sectors, 0));
    }
}

static mf_bytes tags_for(mf_job *job, const mf_disk *disk, uint32_t data_sum)
{
    const size_t size = (size_t)disk->sectors->size / MF_APPLE_BLOCK * MF_TAG_SIZE;
    const mf_bytes tags = mf_detail_bytes(job, &disk->facts, "tags");
    uint32_t sum = 0;
    if (mf_detail_number(job, &disk->facts, "tags_for", &sum) && sum == data_sum)
        return tags;
    if (tags.size)
        mf_warn(job, "tags-dropped",
                "the blocks' tags are left blank, since the blocks have changed");
    const bool is_blank = tags.size || mf_own_detail(job, &disk->facts, "blank_tags");
    const uint8_t *zeros = is_blank ? mf_alloc(job, size) : NULL;
    return (mf_bytes){zeros, zeros ? size : 0};
}

static void lay_out_name(mf_job *job, const mf_record *facts, uint8_t *field)
{
    mf_bytes name = mf_detail_bytes(job, facts, "name");
    name = name.size ? name : mf_bytes_of(no_name);
    field[0] = (uint8_t)mf_min(name.size, NAME_SIZE - 1);
    memcpy(field + 1, name.data, field[0]);
}

static void read_facts(mf_job *job, const uint8_t *header, mf_disk *disk)
{
    const mf_bytes name = {header + 1, (size_t)mf_min(header[0], NAME_SIZE - 1)};
    const uint32_t kind = mf_be(header + KIND_AT, 2);
    uint8_t usual[NAME_SIZE] = {0};
    if (name.size && !mf_bytes_equal(name, mf_bytes_of(no_name)))
        mf_extra_put(job, &disk->facts, "name", name);
    lay_out_name(job, &disk->facts, usual);
    mf_keep_spelling(job, &disk->facts, "name_field", (mf_bytes){header, NAME_SIZE},
                     (mf_bytes){usual, NAME_SIZE});
    if (kind != APPLE_II_800K)
        mf_keep_word(job, &disk->facts, "kind", kind, macintosh_kind(disk->sectors->size));
}

static void check_sum(mf_job *job, const char *what, uint32_t found, const uint8_t *stated)
{
    if (found != mf_be(stated, 4))
        mf_warn(job, "wrong-checksum", "the checksum of the %s is %08" PRIX32 ", not %08" PRIX32,
                what, found, mf_be(stated, 4));
}

static void read_tags(mf_job *job, mf_source *file, const uint8_t *header, mf_disk *disk)
{
    const uint64_t at = HEADER_SIZE + disk->sectors->size;
    const uint64_t size = mf_be(header + TAG_SIZE_AT, 4);
    if (!mf_source_has(job, file, at, size, "the table of tags"))
        return;
    const mf_bytes tags =
        mf_charge(job, size) ? mf_source_load(job, file, at, size) : (mf_bytes){0};
    if (tags.size)
        check_sum(job, "tags", checksum_of(job, mf_source_of_bytes(job, tags), MF_TAG_SIZE),
                  header + TAG_SUM_AT);
    if (tags.size && mf_all_zero(tags.data, tags.size))
        mf_layout_put_number(job, &disk->facts, "blank_tags", 1);
    mf_keep_tags(job, disk, tags);
    mf_keep_image_tail(job, disk, file, at + size);
}

static void open_disk_copy(mf_job *job, mf_source *given, mf_disk *disk)
{
    mf_source *file = mf_source_spooled(job, given);
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, file, 0, header, sizeof header))
        return;
    const uint64_t size = mf_be(header + DATA_SIZE_AT, 4);
    disk->sectors = mf_source_window(job, file, HEADER_SIZE, size);
    if (!disk->sectors)
        return;
    read_facts(job, header, disk);
    if (!mf_source_has(job, file, HEADER_SIZE, size, "the disk"))
        return;
    check_sum(job, "blocks", checksum_of(job, disk->sectors, 0), header + DATA_SUM_AT);
    read_tags(job, file, header, disk);
}

static uint32_t kind_for(mf_job *job, const mf_disk *disk)
{
    const uint32_t usual = macintosh_kind(disk->sectors->size);
    const uint32_t kept = mf_kept_word(job, &disk->facts, "kind", usual);
    const bool is_apple_ii = disk->format && disk->format->platform == MF_PRODOS;
    return is_apple_ii && kept == usual && usual >> 8 == APPLE_II_800K >> 8 ? APPLE_II_800K : kept;
}

static void write_disk_copy(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    mf_source *sectors = mf_source_spooled(job, disk->sectors);
    const uint32_t sum = checksum_of(job, sectors, 0);
    const mf_bytes tags = tags_for(job, disk, sum);
    uint8_t header[HEADER_SIZE] = {0};
    lay_out_name(job, &disk->facts, header);
    mf_respell(job, &disk->facts, "name_field", header, NAME_SIZE);
    mf_put_be(header + DATA_SIZE_AT, 4, disk->sectors->size);
    mf_put_be(header + TAG_SIZE_AT, 4, tags.size);
    mf_put_be(header + DATA_SUM_AT, 4, sum);
    mf_put_be(header + TAG_SUM_AT, 4, checksum_of(job, mf_source_of_bytes(job, tags), MF_TAG_SIZE));
    mf_put_be(header + KIND_AT, 2, kind_for(job, disk));
    mf_put_be(header + MAGIC_AT, 2, MAGIC);
    mf_sink_write(sink, header, sizeof header);
    mf_sink_copy(sink, sectors);
    mf_sink_bytes(sink, tags);
    mf_write_image_tail(disk, sink);
}

/* A file that is cut short must state the size of a floppy disk. */
static mf_evidence probe(const mf_sample *sample)
{
    const uint8_t *header = sample->head;
    if (sample->head_size < HEADER_SIZE || header[0] >= NAME_SIZE ||
        mf_be(header + MAGIC_AT, 2) != MAGIC)
        return MF_IS_NOT;
    const uint64_t size = mf_be(header + DATA_SIZE_AT, 4);
    const bool is_plausible = size && size % MF_APPLE_BLOCK == 0 &&
                              mf_be(header + TAG_SIZE_AT, 4) <= size / MF_APPLE_BLOCK * LARGEST_TAG;
    return is_plausible && (HEADER_SIZE + size <= sample->size || holds(size)) ? MF_IS : MF_IS_NOT;
}

const mf_medium mf_medium_disk_copy = {
    .id = "diskcopy42",
    .title = "a Disk Copy 4.2 image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "image dc42",
    .probe = probe,
    .open = open_disk_copy,
    .holds = holds,
    .write = write_disk_copy,
};
