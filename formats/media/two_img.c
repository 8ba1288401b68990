/* 2IMG: a header, sectors in either order or nibbles, a comment, and data of its creator's own. */
#include "core/disk/mount.h"
#include "core/text/charset.h"
#include "formats/builtin.h"
#include "formats/media/gcr.h"

enum header {
    CREATOR_AT = 4,
    HEADER_SIZE_AT = 8,
    VERSION_AT = 10,
    CONTENT_AT = 12,
    FLAGS_AT = 16,
    BLOCKS_AT = 20,
    DATA_AT = 24, /* each of these three is an offset and a size */
    COMMENT_AT = 32,
    CREATOR_DATA_AT = 40,
    USED_SIZE = 48,
    HEADER_SIZE = 64
};

enum content {
    DOS_ORDER,
    PRODOS_ORDER,
    NIBBLES
};

enum {
    CODE_SIZE = 4,
    HAS_VOLUME_NUMBER = 0x100,
    LONGEST_COMMENT = 1024 * 1024
};

#define LOCKED UINT32_C(0x80000000)

static const char magic[] = "2IMG";
static const char own_creator[] = "MFRY";

static mf_extent range_at(const uint8_t *header, size_t at)
{
    return (mf_extent){mf_le(header + at, 4), mf_le(header + at + 4, 4)};
}

/* Whether a range that may be absent is there. It moves `end` past it. */
static bool has_range(mf_job *job, mf_source *file, mf_extent range, const char *what,
                      uint64_t *end)
{
    if (!range.offset || !range.size)
        return false;
    *end = range.offset + range.size > *end ? range.offset + range.size : *end;
    return mf_source_has(job, file, range.offset, range.size, what);
}

static void read_facts(mf_job *job, mf_source *file, const uint8_t *header, uint64_t end,
                       mf_disk *disk)
{
    const uint32_t flags = mf_le(header + FLAGS_AT, 4);
    const mf_extent comment = range_at(header, COMMENT_AT);
    const mf_extent data = range_at(header, CREATOR_DATA_AT);
    if (flags & LOCKED)
        mf_keep_lock(job, disk);
    if (flags & HAS_VOLUME_NUMBER)
        mf_keep_volume_number(job, disk, (uint8_t)flags);
    if (memcmp(header + CREATOR_AT, own_creator, CODE_SIZE) != 0)
        mf_layout_put(job, &disk->facts, "creator", header + CREATOR_AT, CODE_SIZE);
    if (has_range(job, file, comment, "the comment", &end)) {
        if (comment.size <= LONGEST_COMMENT)
            mf_set_comment(job, &disk->facts, MF_MAC_ROMAN,
                           mf_source_load(job, file, comment.offset, comment.size));
        else
            mf_keep_range(job, &disk->facts, "long_comment", true, file, comment.offset,
                          comment.size);
    }
    if (has_range(job, file, data, "the creator's data", &end))
        mf_keep_range(job, &disk->facts, "creator_data", true, file, data.offset, data.size);
    mf_keep_image_tail(job, disk, file, end);
}

/* That of the likeliest file system. */
static uint32_t confidence_in(mf_job *job, const mf_disk *disk, mf_source *sectors)
{
    const mf_disk trial = {.medium = disk->medium, .name = disk->name, .sectors = sectors};
    uint32_t highest = 0;
    for (size_t i = 0; sectors && i < job->options->formats.count; i++) {
        const mf_verdict verdict = mf_disk_probe(job, &trial, job->options->formats.items[i]);
        highest = verdict.confidence > highest ? verdict.confidence : highest;
    }
    return highest;
}

/* Some programs put the same header on any image, so a file system outweighs it. */
static bool is_in_dos_order(mf_job *job, const mf_disk *disk, mf_source *stored, bool is_stated_so)
{
    mf_source *reordered = mf_dos_reordered(job, stored);
    const uint32_t stated = confidence_in(job, disk, is_stated_so ? reordered : stored);
    const uint32_t other = confidence_in(job, disk, is_stated_so ? stored : reordered);
    if (other < MF_LIKELY || other <= stated)
        return is_stated_so;
    mf_warn(job, "sector-order",
            "its header states %s order, but its file system shows %s order, which is used",
            is_stated_so ? "DOS" : "ProDOS", is_stated_so ? "ProDOS" : "DOS");
    return !is_stated_so;
}

static void open_2img(mf_job *job, mf_source *file, mf_disk *disk)
{
    uint8_t header[USED_SIZE];
    if (!mf_source_read(job, file, 0, header, sizeof header))
        return;
    const uint32_t content = mf_le(header + CONTENT_AT, 4);
    mf_extent data = range_at(header, DATA_AT);
    /* Sweet16 leaves the size out. */
    data.size = data.size ? data.size : (uint64_t)mf_le(header + BLOCKS_AT, 4) * MF_APPLE_BLOCK;
    if (content > NIBBLES || data.offset < USED_SIZE || data.size == 0) {
        mf_fail(job, MF_DAMAGED, "the 2IMG header at offset 0 states %s",
                content > NIBBLES ? "an unknown kind of content" : "no place for the disk");
        return;
    }
    mf_source_has(job, file, data.offset, data.size, "the disk");
    mf_source *stored = mf_source_window(job, file, data.offset, data.size);
    if (!stored)
        return;
    /* Larger disks have no order but that of blocks, whatever the header says. */
    if (content != NIBBLES && mf_has_sixteen_sectors(data.size) &&
        is_in_dos_order(job, disk, stored, content == DOS_ORDER)) {
        mf_open_dos_order(job, stored, disk);
        mf_layout_put_number(job, &disk->facts, "content", DOS_ORDER);
    } else if (content == NIBBLES) {
        mf_open_nibbles(job, stored, disk);
    } else {
        disk->sectors = stored;
    }
    read_facts(job, file, header, data.offset + data.size, disk);
}

static uint32_t flags_for(const mf_job *job, const mf_record *facts)
{
    uint32_t flags = 0;
    if (mf_detail_number(job, facts, MF_VOLUME_NUMBER_KEY, &flags))
        flags = (flags & UINT8_MAX) | HAS_VOLUME_NUMBER;
    return mf_own_detail(job, facts, MF_LOCK_KEY) ? flags | LOCKED : flags;
}

/* Gives the offset after it. */
static uint64_t put_range(uint8_t *at, uint64_t offset, uint64_t size)
{
    mf_put_le(at, 4, size ? offset : 0);
    mf_put_le(at + 4, 4, size);
    return offset + size;
}

static void write_2img(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    const mf_record *facts = &disk->facts;
    const uint64_t size = disk->sectors->size;
    const mf_bytes creator = mf_detail_bytes(job, facts, "creator");
    const mf_bytes creator_data = mf_detail_bytes(job, facts, "creator_data");
    mf_bytes comment = mf_detail_bytes(job, facts, "long_comment");
    if (!comment.size)
        comment = mf_comment_bytes(job, facts, MF_MAC_ROMAN, LONGEST_COMMENT);
    uint32_t content = PRODOS_ORDER;
    mf_detail_number(job, facts, "content", &content);
    const bool is_dos_order = content == DOS_ORDER && mf_has_sixteen_sectors(size);

    uint8_t header[HEADER_SIZE] = {0};
    memcpy(header, magic, CODE_SIZE);
    memcpy(header + CREATOR_AT,
           creator.size == CODE_SIZE ? creator.data : (const uint8_t *)own_creator, CODE_SIZE);
    mf_put_le(header + HEADER_SIZE_AT, 2, HEADER_SIZE);
    mf_put_le(header + VERSION_AT, 2, 1);
    mf_put_le(header + CONTENT_AT, 4, is_dos_order ? DOS_ORDER : PRODOS_ORDER);
    mf_put_le(header + FLAGS_AT, 4, flags_for(job, facts));
    mf_put_le(header + BLOCKS_AT, 4, size / MF_APPLE_BLOCK);
    uint64_t end = put_range(header + DATA_AT, HEADER_SIZE, size);
    end = put_range(header + COMMENT_AT, end, comment.size);
    put_range(header + CREATOR_DATA_AT, end, creator_data.size);

    mf_sink_write(sink, header, sizeof header);
    mf_sink_copy(sink, is_dos_order ? mf_dos_reordered(job, disk->sectors) : disk->sectors);
    mf_sink_bytes(sink, comment);
    mf_sink_bytes(sink, creator_data);
    mf_write_image_tail(disk, sink);
}

static mf_evidence probe(const mf_sample *sample)
{
    return sample->head_size > HEADER_SIZE_AT + 1 && memcmp(sample->head, magic, CODE_SIZE) == 0 &&
                   sample->head[HEADER_SIZE_AT + 1] == 0
               ? MF_IS
               : MF_IS_NOT;
}

const mf_medium mf_medium_2img = {
    .id = "2img",
    .title = "a 2IMG disk image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "2mg 2img",
    .holds_comment = true,
    .probe = probe,
    .open = open_2img,
    .holds = mf_holds_counted_blocks,
    .write = write_2img,
};
