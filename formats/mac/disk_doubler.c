/* DiskDoubler: a packed file alone, or many in an archive of version 3 (DDAR) or 4 (DDA2). */
#include "formats/codecs/disk_doubler.h"

#include <inttypes.h>

#include "formats/codecs/checksum.h"
#include "formats/mac/archived.h"

#define FILE_MAGIC "\xAB\xCD\x00\x54"

/* Every header starts with a magic number and ends with a CRC. A pair has the data fork's value and
 * then the resource fork's. */
enum {
    MAGIC_SIZE = 4,
    CRC_SIZE = 2,

    FILE_SIZES_AT = 4, /* for each fork, unpacked and packed */
    FILE_METHODS_AT = 20,
    FILE_VERSION_AT = 22,
    FILE_MODIFIED_AT = 24,
    FILE_CREATED_AT = 28,
    FILE_FINDER_AT = 32,
    FILE_CHECKS_AT = 48,
    FILE_FLAGS_AT = 52,
    FILE_FILTERS_AT = 54,
    FILE_HEADER_SIZE = 84,
    METHOD_MASK = 0x7F,
    FIRST_MASKED_VERSION = 0x2A,
    UNMASKED = 0x80,

    DDAR_LENGTH_AT = 8,
    DDAR_HEADER_SIZE = 78,
    DDAR_NAME_AT = 8,
    DDAR_NAME_ROOM = 64,
    DDAR_STARTS_FOLDER_AT = 72,
    DDAR_ENDS_FOLDER_AT = 73,
    DDAR_SIZES_AT = 74,
    DDAR_DATES_AT = 82,
    DDAR_FINDER_AT = 90,
    DDAR_FINDER_FLAGS_AT = 98,
    DDAR_RECORD_SIZE = 124,
    DDAR_PLAIN = 0x20, /* among the Finder flags */

    DDA2_LENGTH_AT = 36,
    DDA2_HEADER_SIZE = 62,
    DDA2_KIND_AT = 4,
    DDA2_NAME_AT = 6,
    DDA2_NAME_ROOM = 32,
    DDA2_DEPTH_AT = 38,
    DDA2_RECORD_LENGTH_AT = 42,
    DDA2_DATES_AT = 54,
    DDA2_PLAIN_FINDER_AT = 62,
    DDA2_FOLDER_FINDER_AT = 66,
    DDA2_SIZES_AT = 78,
    DDA2_CHECK_AT = 86,
    DDA2_PACKED_SIZE = 56,
    DDA2_FOLDER_SIZE = 88,
    DDA2_PLAIN_SIZE = 90,
    DDA2_END = 0xBBBB,
    DDA2_FOLDER = 0x8000,
    DDA2_PACKED = 0x4000,
    DDA2_TOP_DEPTH = 2
};

typedef struct reader {
    mf_job *job;
    mf_source *source;
    mf_records *records;
    mf_path folder;
} reader;

static bool has_right_crc(const uint8_t *header, size_t size)
{
    return mf_be(header + size - CRC_SIZE, CRC_SIZE) == mf_crc16(0, header, size - CRC_SIZE);
}

/* The oldest packed files have no CRC. */
static bool is_sound_file(const uint8_t *header)
{
    return has_right_crc(header, FILE_HEADER_SIZE) ||
           mf_all_zero(header + FILE_HEADER_SIZE - CRC_SIZE, CRC_SIZE);
}

static void report_crc(mf_job *job, uint64_t at)
{
    mf_fail(job, MF_DAMAGED, "the CRC of the header at offset %" PRIu64 " is wrong", at);
}

static bool has_magic(const reader *self, uint64_t at, const char *magic)
{
    uint8_t found[MAGIC_SIZE];
    return mf_source_peek(self->job, self->source, at, found, sizeof found) == sizeof found &&
           memcmp(found, magic, sizeof found) == 0;
}

static bool read_header(const reader *self, uint64_t at, const char *magic, uint8_t *header,
                        size_t size)
{
    return mf_source_has(self->job, self->source, at, size, "a header") &&
           mf_source_read(self->job, self->source, at, header, size) &&
           (memcmp(header, magic, MAGIC_SIZE) == 0 ||
            mf_fail(self->job, MF_DAMAGED, "there is no DiskDoubler header at offset %" PRIu64,
                    at));
}

/* ---- Packed files ---- */

static mf_coding lzw_coding(const reader *self, const uint8_t *header, uint64_t at)
{
    const bool is_masked =
        header[FILE_VERSION_AT] >= FIRST_MASKED_VERSION && !(header[FILE_FLAGS_AT] & UNMASKED);
    mf_coding coding = {.decode = mf_decode_dd_lzw,
                        .parameter = is_masked ? MF_DD_LZW_MASK : 0,
                        .checksum = mf_sum16,
                        .is_padded = true};
    uint8_t start[MF_DD_LZW_HEADER_SIZE] = {0};
    mf_source_peek(self->job, self->source, at, start, sizeof start);
    for (size_t i = 0; i < sizeof start; i++)
        coding.checksum_start += start[i] ^ coding.parameter;
    return coding;
}

/* False if the fork, whose bytes are at `at`, cannot be opened, which is reported. */
static bool choose_coding(const reader *self, const uint8_t *header, size_t place, uint64_t at,
                          mf_coding *coding)
{
    static const mf_coding codings[] = {
        [6] = {.decode = mf_decode_dd_auto},
        [8] = {.decode = mf_decode_dd_compact, .checksum = mf_crc16_arc},
        [9] = {.decode = mf_decode_dd_auto},
        [10] = {.decode = mf_decode_dd_pro}};
    const uint32_t method = header[FILE_METHODS_AT + place] & METHOD_MASK;
    const uint32_t filter = mf_be(header + FILE_FILTERS_AT + 2 * place, 2);
    if (method == 1)
        *coding = lzw_coding(self, header, at);
    else if (method < MF_COUNT(codings))
        *coding = codings[method];
    coding->checksum_stated = mf_be(header + FILE_CHECKS_AT + 2 * place, 2);
    return (!filter && (method == 0 || coding->decode)) ||
           mf_fail(self->job, MF_UNSUPPORTED,
                   "is packed by DiskDoubler %s %" PRIu32
                   ", which is not supported; try unar or DiskDoubler Expand",
                   filter ? "filter" : "method", filter ? filter : method);
}

/* Returns where the file ends, or 0 if it has no header. */
static uint64_t read_packed_file(const reader *self, uint64_t at, mf_bytes name)
{
    uint8_t header[FILE_HEADER_SIZE];
    if (!read_header(self, at, FILE_MAGIC, header, sizeof header))
        return 0;
    const mf_archived item = {.folder = self->folder,
                              .name = name,
                              .finder_info = {header + FILE_FINDER_AT, MF_FINDER_BASIC_SIZE},
                              .created = mf_be(header + FILE_CREATED_AT, 4),
                              .modified = mf_be(header + FILE_MODIFIED_AT, 4)};
    mf_record *record = mf_archived_record(self->job, &item);
    if (!is_sound_file(header))
        report_crc(self->job, at);
    mf_packed_fork forks[] = {{.fork = MF_DATA}, {.fork = MF_RESOURCE}};
    uint64_t end = at + sizeof header;
    for (size_t i = 0; i < MF_FORK_COUNT; end += forks[i++].packed_size) {
        forks[i].size = mf_be(header + FILE_SIZES_AT + 8 * i, 4);
        forks[i].packed_size = mf_be(header + FILE_SIZES_AT + 8 * i + 4, 4);
        if (record && forks[i].size && !choose_coding(self, header, i, end, &forks[i].coding))
            record = NULL;
    }
    if (record && MF_PUSH(self->job, self->records, record))
        mf_set_packed_forks(self->job, record, self->source, at + sizeof header, forks, NULL);
    return end;
}

/* A packed file may end with a copy of its header. */
static uint64_t after_spare_header(const reader *self, uint64_t at)
{
    return has_magic(self, at, FILE_MAGIC) ? at + FILE_HEADER_SIZE : at;
}

/* ---- Archives ---- */

/* A folder, or a file that is not packed. NULL on failure. */
static mf_record *add_item(reader *self, mf_bytes name, const uint8_t *dates, const uint8_t *info,
                           bool is_directory)
{
    const mf_archived item = {
        self->folder,        name,        {info, MF_FINDER_BASIC_SIZE}, mf_be(dates, 4),
        mf_be(dates + 4, 4), is_directory};
    mf_record *record = mf_archived_record(self->job, &item);
    if (!record || !MF_PUSH(self->job, self->records, record))
        return NULL;
    if (is_directory)
        self->folder = record->path;
    return record;
}

/* Returns where they end. */
static uint64_t set_plain_forks(const reader *self, mf_record *record, const uint8_t *sizes,
                                uint64_t at, mf_coding data_coding)
{
    const uint32_t data = mf_be(sizes, 4);
    const uint32_t resource = mf_be(sizes + 4, 4);
    const mf_packed_fork forks[] = {{MF_DATA, data, data, data_coding},
                                    {MF_RESOURCE, resource, resource, {0}}};
    if (record)
        mf_set_packed_forks(self->job, record, self->source, at, forks, NULL);
    return at + data + resource;
}

/* Each of these returns where the next record is, 0 if that is not known, or UINT64_MAX after the
 * last. */
typedef uint64_t record_fn(reader *self, uint64_t at);

static uint64_t read_ddar_record(reader *self, uint64_t at)
{
    uint8_t header[DDAR_RECORD_SIZE];
    if (!read_header(self, at, "DDAR", header, sizeof header))
        return 0;
    const mf_bytes name = mf_counted_name(header + DDAR_NAME_AT, DDAR_NAME_ROOM);
    const bool is_directory = header[DDAR_STARTS_FOLDER_AT];
    uint64_t end = at + sizeof header;
    if (header[DDAR_ENDS_FOLDER_AT]) {
        self->folder = mf_path_parent(self->folder);
    } else if (is_directory || mf_be(header + DDAR_FINDER_FLAGS_AT, 2) & DDAR_PLAIN) {
        mf_record *record =
            add_item(self, name, header + DDAR_DATES_AT, header + DDAR_FINDER_AT, is_directory);
        if (!is_directory)
            end = set_plain_forks(self, record, header + DDAR_SIZES_AT, end, (mf_coding){0});
    } else {
        end = read_packed_file(self, end, name);
    }
    if (!has_right_crc(header, sizeof header))
        report_crc(self->job, at);
    return end ? after_spare_header(self, end) : 0;
}

static void read_dda2_item(reader *self, const uint8_t *header, size_t size, uint64_t at)
{
    const mf_bytes name = mf_counted_name(header + DDA2_NAME_AT, DDA2_NAME_ROOM);
    const uint8_t *dates = header + DDA2_DATES_AT;
    const uint32_t depth = mf_be(header + DDA2_DEPTH_AT, 4);
    /* The archive itself is a folder above the top. */
    if (depth < DDA2_TOP_DEPTH && size == DDA2_FOLDER_SIZE)
        return;
    self->folder.count =
        depth < DDA2_TOP_DEPTH ? 0 : (size_t)mf_min(self->folder.count, depth - DDA2_TOP_DEPTH);
    if (size == DDA2_FOLDER_SIZE)
        add_item(self, name, dates, header + DDA2_FOLDER_FINDER_AT, true);
    else if (size == DDA2_PACKED_SIZE)
        read_packed_file(self, at + size, name);
    else
        set_plain_forks(self, add_item(self, name, dates, header + DDA2_PLAIN_FINDER_AT, false),
                        header + DDA2_SIZES_AT, at + size,
                        (mf_coding){.checksum = mf_xor8, .checksum_stated = header[DDA2_CHECK_AT]});
}

static uint64_t read_dda2_record(reader *self, uint64_t at)
{
    uint8_t header[DDA2_PLAIN_SIZE];
    if (!read_header(self, at, "DDA2", header, DDA2_NAME_AT))
        return 0;
    const uint32_t kind = mf_be(header + DDA2_KIND_AT, 2);
    if (kind == DDA2_END)
        return UINT64_MAX;
    const size_t size = kind & DDA2_FOLDER   ? DDA2_FOLDER_SIZE
                        : kind & DDA2_PACKED ? DDA2_PACKED_SIZE
                                             : DDA2_PLAIN_SIZE;
    if (!read_header(self, at, "DDA2", header, size))
        return 0;
    read_dda2_item(self, header, size, at);
    if (!has_right_crc(header, size))
        report_crc(self->job, at);
    const uint32_t length = mf_be(header + DDA2_RECORD_LENGTH_AT, 4);
    return at + (length > size ? length : size);
}

typedef struct archive_kind {
    const char *magic, *basis;
    size_t header_size, length_at;
    record_fn *read_record;
} archive_kind;

static const archive_kind kinds[] = {{"DDAR", "the header of an archive of version 3",
                                      DDAR_HEADER_SIZE, DDAR_LENGTH_AT, read_ddar_record},
                                     {"DDA2", "the header of an archive of version 4",
                                      DDA2_HEADER_SIZE, DDA2_LENGTH_AT, read_dda2_record}};

/* Returns where the archive ends, or 0 if that is not known. */
static uint64_t read_records(reader *self, const archive_kind *kind)
{
    mf_job *job = self->job;
    uint8_t header[DDAR_HEADER_SIZE];
    if (!read_header(self, 0, kind->magic, header, kind->header_size))
        return 0;
    if (!has_right_crc(header, kind->header_size))
        report_crc(job, 0);
    const uint64_t length = mf_be(header + kind->length_at, 4);
    const uint64_t size = self->source->size;
    uint64_t at = kind->header_size;
    while (at && at < size && (at < length || has_magic(self, at, kind->magic)) &&
           !mf_stopped(job)) {
        at = kind->read_record(self, at);
        mf_end_entry(job);
    }
    if (length > size)
        mf_fail(job, MF_DAMAGED,
                "cut short: it ends at offset %" PRIu64 " of %" PRIu64
                "; if it was split, join its parts in DiskDoubler",
                size, length);
    /* An index follows the end mark. */
    return at == UINT64_MAX ? length : at;
}

static void read_archive(mf_job *job, mf_source *source, mf_records *records)
{
    reader self = {.job = job, .source = source, .records = records};
    const archive_kind *kind = NULL;
    for (size_t i = 0; i < MF_COUNT(kinds); i++)
        kind = has_magic(&self, 0, kinds[i].magic) ? &kinds[i] : kind;
    job->call->layer->is_wrapper = !kind;
    const uint64_t end =
        kind ? read_records(&self, kind) : read_packed_file(&self, 0, (mf_bytes){0});
    if (end && records->count)
        mf_keep_tail(job, records->items[records->count - 1], source,
                     kind ? end : after_spare_header(&self, end));
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    const uint8_t *head = sample->head;
    if (sample->head_size < DDA2_HEADER_SIZE)
        return;
    if (memcmp(head, FILE_MAGIC, MAGIC_SIZE) == 0 && sample->head_size >= FILE_HEADER_SIZE)
        *verdict = (mf_verdict){.confidence = has_right_crc(head, FILE_HEADER_SIZE) ? 100 : 60,
                                .basis = "the header of a packed file"};
    for (const archive_kind *kind = kinds; kind < kinds + MF_COUNT(kinds); kind++) {
        if (memcmp(head, kind->magic, MAGIC_SIZE) != 0 || sample->head_size < kind->header_size)
            continue;
        if (has_right_crc(head, kind->header_size))
            *verdict = (mf_verdict){.confidence = 100, .basis = kind->basis};
        else if (mf_is_named(job, sample) || mf_be(head + kind->length_at, 4) == sample->size)
            *verdict = (mf_verdict){.confidence = 60, .basis = kind->basis};
    }
}

const mf_format mf_format_diskdoubler = {
    .size = sizeof(mf_format),
    .id = "diskdoubler",
    .title = "DiskDoubler",
    .extensions = "dd",
    .shape = MF_ARCHIVE,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_KEPT_WHOLE,
    .names = &mf_mac_names,
    .probe = probe,
    .read = read_archive,
};
