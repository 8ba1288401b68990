/* MacBinary I, II and III: a header, then each part padded to 128 bytes. */
#include <inttypes.h>

#include "formats/mac/macbinary_header.h"

enum {
    BLOCK = 128,
    LONGEST_COMMENT = UINT16_MAX,
    MOST_SLACK = 8192,

    /* Folder streams: MacBinary II+ has version 1 headers; macutils marks the name length. */
    FOLDER_VERSION = 1,
    MACUTILS_FOLDER = 0x80
};

static const char *const padding_keys[MF_PART_COUNT] = {"secondary_padding", "data_padding",
                                                        "resource_padding", "comment_padding"};

typedef enum marker {
    NO_MARKER,
    OPENS_FOLDER,
    CLOSES_FOLDER
} marker;

static marker marker_in(const uint8_t *header)
{
    const uint32_t creator = mf_be(header + MF_MACBINARY_CREATOR_AT, 4);
    const uint32_t length = header[MF_MACBINARY_NAME_LENGTH_AT];
    if (header[0] == FOLDER_VERSION && memcmp(header + MF_MACBINARY_TYPE_AT, "fold", 4) == 0)
        return creator == UINT32_MAX       ? OPENS_FOLDER
               : creator == UINT32_MAX - 1 ? CLOSES_FOLDER
                                           : NO_MARKER;
    if (header[0] != 0 || length < MACUTILS_FOLDER ||
        length > MACUTILS_FOLDER + MF_LONGEST_MAC_NAME)
        return NO_MARKER;
    return length == MACUTILS_FOLDER ? CLOSES_FOLDER : OPENS_FOLDER;
}

/* macutils' marker is too weak to go by alone, so its stream must lead to a file. */
static bool is_folder_stream(const mf_sample *sample)
{
    const uint8_t *head = sample->head;
    if (marker_in(head) != OPENS_FOLDER || head[0] == FOLDER_VERSION)
        return marker_in(head) == OPENS_FOLDER;
    size_t at = 0;
    while (at + BLOCK <= sample->head_size && marker_in(head + at) != NO_MARKER)
        at += BLOCK;
    return at + BLOCK <= sample->head_size && mf_macbinary_look_at(head + at).is_legible;
}

static bool is_convincing(const uint8_t *header)
{
    const mf_macbinary_look look = mf_macbinary_look_at(header);
    return look.variant && (look.has_right_crc || (look.is_tidy && look.is_legible));
}

/* Whether a stream goes on with another file or folder, rather than with trailing bytes. */
static bool has_item_at(mf_job *job, mf_source *source, uint64_t at)
{
    uint8_t blocks[2 * BLOCK];
    const size_t size = mf_source_peek(job, source, at, blocks, sizeof blocks);
    if (size == sizeof blocks && marker_in(blocks) == OPENS_FOLDER)
        return blocks[0] == FOLDER_VERSION || marker_in(blocks + BLOCK) != NO_MARKER ||
               is_convincing(blocks + BLOCK);
    return size >= BLOCK && is_convincing(blocks);
}

static uint32_t confidence_in_first_version(mf_job *job, const mf_macbinary_look *look,
                                            const mf_sample *sample)
{
    const uint64_t size = sample->size;
    const uint64_t data = look->sizes[MF_PART_DATA];
    const uint64_t resource = look->sizes[MF_PART_RESOURCE];
    const uint64_t least = BLOCK + (resource ? mf_round_up(data, BLOCK) + resource : data);
    const uint64_t padded = mf_round_up(least, BLOCK);
    const uint64_t whole = padded + mf_round_up(look->sizes[MF_PART_COMMENT], BLOCK);
    if (data > INT32_MAX || resource > INT32_MAX)
        return 0;
    if (data + resource > 0 && size >= least &&
        (look->is_tidy ? size <= whole + MOST_SLACK : size == least || size == padded))
        return 70;
    if (look->is_tidy && size > whole && sample->source && has_item_at(job, sample->source, whole))
        return 70;
    /* Empty or cut short, it must look exactly like a header to be taken for one. */
    return look->is_tidy && look->is_legible && size <= whole ? 55 : look->is_tidy ? 10 : 0;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    if (sample->head_size < BLOCK)
        return;
    const mf_macbinary_look look = mf_macbinary_look_at(sample->head);
    const char *puid = mf_same(look.variant, "3") ? "fmt/1763" : "fmt/1762";
    if (is_folder_stream(sample))
        *verdict = (mf_verdict){.confidence = 90, .basis = "a folder header", .variant = "2"};
    else if (mf_same(look.variant, "1"))
        *verdict = (mf_verdict){confidence_in_first_version(job, &look, sample),
                                "a plausible header, and its fork sizes", "1", "fmt/1761", false};
    else if (look.variant && look.has_right_crc)
        *verdict = (mf_verdict){98, "the header's CRC", look.variant, puid, false};
    else if (look.variant)
        *verdict = (mf_verdict){80, "its version marks, though the CRC is wrong", look.variant,
                                puid, false};
    /* A header alone under this name is the first of MacTerminal's three parts. */
    if (sample->size == BLOCK && mf_ends_with(sample->name, ".info"))
        verdict->confidence = (uint32_t)mf_min(verdict->confidence, 10);
}

static void report_wrong_crc(mf_job *job, const uint8_t *header, uint64_t at)
{
    uint8_t mended[BLOCK];
    for (size_t i = 0; i < BLOCK; i++)
        mended[i] = header[i] == '\n' ? '\r' : header[i];
    mf_fail(job, MF_DAMAGED, "the CRC of the header at offset %" PRIu64 " is wrong%s", at,
            mf_macbinary_look_at(mended).has_right_crc
                ? ": its line ends were converted (CR became LF), as by a transfer in text mode"
                : "");
}

static bool read_part(mf_job *job, mf_record *record, size_t part, mf_source *source, uint64_t at,
                      uint64_t size)
{
    if (part == MF_PART_DATA || part == MF_PART_RESOURCE)
        return mf_record_set_fork(job, record, part == MF_PART_DATA ? MF_DATA : MF_RESOURCE, source,
                                  at, size);
    if (!mf_source_has(job, source, at, size,
                       part == MF_PART_COMMENT ? "the comment" : "the secondary header"))
        return false;
    const mf_bytes bytes = mf_source_load(job, source, at, size);
    if (part == MF_PART_COMMENT)
        mf_set_comment(job, record, mf_mac_charset(job, record), bytes);
    else
        mf_extra_put(job, record, "secondary_header", bytes);
    return true;
}

/* Returns where the next header would be. */
static uint64_t read_parts(mf_job *job, const char *variant, mf_record *record, mf_source *source,
                           uint64_t at, uint64_t *sizes)
{
    for (size_t part = 0; part < MF_PART_COUNT; part++) {
        const uint64_t size = sizes[part];
        if (part == MF_PART_COMMENT && size && (at >= source->size || mf_same(variant, "1")) &&
            at + size > source->size) {
            mf_warn(job, "no-comment", "its header announces a comment that is not there");
            sizes[part] = 0;
        } else if (size || (part == MF_PART_DATA && !record->is_directory)) {
            if (read_part(job, record, part, source, at, size))
                mf_keep_padding(job, record, padding_keys[part], source, at + size,
                                (size_t)(mf_round_up(size, BLOCK) - size));
            at += mf_round_up(size, BLOCK);
        }
    }
    return at;
}

static uint64_t read_file(mf_job *job, mf_source *source, uint64_t at, const uint8_t *header,
                          mf_record *record)
{
    const mf_macbinary_look look = mf_macbinary_look_at(header);
    uint64_t sizes[MF_PART_COUNT];
    mf_found_variant(job, look.variant);
    mf_macbinary_decode(job, look.variant, header, record, sizes);
    if (!look.has_right_crc && !mf_same(look.variant, "1"))
        report_wrong_crc(job, header, at);
    const uint64_t end = read_parts(job, look.variant, record, source, at + BLOCK, sizes);
    mf_macbinary_keep_oddities(job, look.variant, record, header, sizes);
    return end;
}

static uint64_t read_folder(mf_job *job, mf_source *source, uint64_t at, uint8_t *header,
                            mf_record *record)
{
    uint64_t sizes[MF_PART_COUNT];
    header[MF_MACBINARY_NAME_LENGTH_AT] %= MACUTILS_FOLDER;
    record->is_directory = true;
    const char *variant = header[0] == FOLDER_VERSION ? "2" : "1";
    mf_found_variant(job, variant);
    mf_macbinary_decode(job, variant, header, record, sizes);
    sizes[MF_PART_DATA] = sizes[MF_PART_RESOURCE] = 0;
    return read_parts(job, variant, record, source, at + BLOCK, sizes);
}

static void read_macbinary(mf_job *job, mf_source *source, mf_records *records)
{
    mf_path folder = {0};
    mf_record *record = NULL;
    uint64_t at = 0;
    do {
        uint8_t header[BLOCK];
        mf_end_entry(job);
        if (!mf_source_read(job, source, at, header, sizeof header))
            return;
        const marker kind = marker_in(header);
        if (kind == CLOSES_FOLDER && folder.count) {
            folder = mf_path_parent(folder);
            at += BLOCK;
            continue;
        }
        if (kind != OPENS_FOLDER && !mf_macbinary_look_at(header).variant) {
            mf_fail(job, MF_DAMAGED, "there is no MacBinary header at offset %" PRIu64, at);
            return;
        }
        record = mf_record_new(job);
        if (!record || !MF_PUSH(job, records, record))
            return;
        at = kind == OPENS_FOLDER ? read_folder(job, source, at, header, record)
                                  : read_file(job, source, at, header, record);
        if (!mf_place_in(job, record, folder))
            return;
        folder = record->is_directory ? record->path : folder;
    } while (folder.count || has_item_at(job, source, at));
    mf_keep_tail(job, record, source, at);
}

static void write_macbinary(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = records->items[0];
    mf_bytes secondary = mf_detail_bytes(job, record, "secondary_header");
    if (mf_is_variant(job, "1") || secondary.size > UINT16_MAX)
        secondary.size = 0;
    const mf_bytes comment = mf_comment_bytes(
        job, record, mf_writing_charset(job, &mf_mac_names, record), LONGEST_COMMENT);
    mf_source *parts[MF_PART_COUNT] = {mf_source_of_bytes(job, secondary), record->forks[MF_DATA],
                                       record->forks[MF_RESOURCE],
                                       mf_source_of_bytes(job, comment)};
    uint64_t sizes[MF_PART_COUNT];
    size_t last = 0;
    for (size_t part = 0; part < MF_PART_COUNT; part++) {
        sizes[part] = mf_source_size(parts[part]);
        last = sizes[part] ? part : last;
    }

    uint8_t header[BLOCK];
    if (!mf_macbinary_encode(job, job->call->variant, record, sizes, header))
        return;
    mf_sink_write(sink, header, sizeof header);
    for (size_t part = 0; part <= last; part++) {
        mf_sink_copy(sink, parts[part]);
        mf_write_padding(sink, record, padding_keys[part],
                         (size_t)(mf_round_up(sizes[part], BLOCK) - sizes[part]), part == last);
    }
    mf_write_tail(sink, record);
}

const mf_format mf_format_macbinary = {
    .size = sizeof(mf_format),
    .id = "macbinary",
    .title = "MacBinary",
    .extensions = "bin macbin mb",
    .variants = "3 2 1",
    .shape = MF_WRAPPER,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_EXACT,
    .names = &mf_mac_names,
    .probe = probe,
    .read = read_macbinary,
    .write = write_macbinary,
};
