/* The packages of AppleLink Personal Edition (ACU): ProDOS files, stored or squeezed. */
#include <inttypes.h>

#include "formats/apple2/binary2_header.h"
#include "formats/apple2/prodos_fields.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"

enum {
    MAGIC_AT = 4,
    HEADER_SIZE = 20,

    /* A pair has the resource fork's value and then the data fork's. */
    METHODS_AT = 0,
    CHECKS_AT = 2,
    PACKED_SIZES_AT = 14,
    ACCESS_AT = 22,
    TYPE_AT = 24,
    AUX_AT = 26,
    STORAGE_AT = 32,
    SIZES_AT = 34,
    DATES_AT = 42,
    PATH_SIZE_AT = 50,
    CRC_AT = 52,
    RECORD_SIZE = 54,

    STORED = 0,
    SQUEEZED = 3,
    SUBDIRECTORY = 0x0D,
    LONGEST_PATH = 1024,
    LONGEST_CHECKED = 256 /* the archiver's CRC of a longer fork is wrong */
};

static const char magic[] = "fZink";

static bool has_magic(const uint8_t *header)
{
    return memcmp(header + MAGIC_AT, magic, strlen(magic)) == 0;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    (void)job;
    if (sample->head_size >= HEADER_SIZE && has_magic(sample->head) &&
        memchr(sample->head, 0, HEADER_SIZE))
        *verdict = (mf_verdict){.confidence = 100, .basis = "its magic number"};
}

static uint32_t packed_size(const uint8_t *header, size_t place)
{
    return mf_le(header + PACKED_SIZES_AT + 4 * place, 4);
}

/* False if one cannot be opened, which is reported. */
static bool set_forks(mf_job *job, mf_record *record, const uint8_t *header, mf_source *source,
                      uint64_t at)
{
    mf_source_has(job, source, at, (uint64_t)packed_size(header, 0) + packed_size(header, 1),
                  "its data");
    record->forks[MF_DATA] = mf_source_empty(job);
    for (size_t i = 0; i < MF_FORK_COUNT; at += packed_size(header, i++)) {
        const uint32_t size = mf_le(header + SIZES_AT + 4 * i, 4);
        const uint8_t method = header[METHODS_AT + i];
        if (size == 0)
            continue;
        if (method != STORED && method != SQUEEZED)
            return mf_fail(job, MF_UNSUPPORTED,
                           "is packed by AppleLink method %d, which is not supported; try the "
                           "AppleLink Conversion Utility",
                           method);
        const mf_coding coding = {.decode = method == SQUEEZED ? mf_decode_squeeze : NULL,
                                  .checksum = size <= LONGEST_CHECKED ? mf_crc16 : NULL,
                                  .checksum_stated = mf_le(header + CHECKS_AT + 2 * i, 2)};
        record->forks[i ? MF_DATA : MF_RESOURCE] =
            mf_source_decoded(job, source, at, packed_size(header, i), size, &coding);
    }
    return true;
}

static bool is_sound_record(mf_job *job, mf_source *source, uint64_t at)
{
    uint8_t header[RECORD_SIZE + LONGEST_PATH];
    const size_t size = mf_source_peek(job, source, at, header, sizeof header);
    const size_t path_size = size > RECORD_SIZE ? mf_le(header + PATH_SIZE_AT, 2) : 0;
    return path_size && path_size <= size - RECORD_SIZE &&
           mf_le(header + CRC_AT, 2) ==
               mf_crc16(mf_crc16(0, header, CRC_AT), header + RECORD_SIZE, path_size);
}

/* Returns where the record ends, or 0 if there is none. */
static uint64_t read_record(mf_job *job, mf_source *source, uint64_t at, bool *was_sound,
                            mf_records *records)
{
    uint8_t header[RECORD_SIZE];
    uint8_t path[LONGEST_PATH];
    if (!mf_source_has(job, source, at, sizeof header, "a header") ||
        !mf_source_read(job, source, at, header, sizeof header))
        return 0;
    const size_t path_size = mf_le(header + PATH_SIZE_AT, 2);
    const bool has_path = path_size && path_size <= sizeof path;
    if (has_path && !mf_source_read(job, source, at + sizeof header, path, path_size))
        return 0;
    const bool is_sound = is_sound_record(job, source, at);
    /* One bad header may still lead to the next. Two in a row are no headers at all. */
    if (!has_path || (!is_sound && !*was_sound))
        return mf_fail(job, MF_DAMAGED, "there is no header at offset %" PRIu64, at);
    *was_sound = is_sound;

    mf_record *record = mf_record_new(job);
    if (!record)
        return 0;
    mf_set_name(job, record, &mf_prodos_names, NULL, (mf_bytes){path, path_size});
    if (!is_sound)
        mf_fail(job, MF_DAMAGED, "the CRC of the header at offset %" PRIu64 " is wrong", at);
    mf_set_prodos_fields(job, record,
                         (mf_prodos_fields){mf_le(header + ACCESS_AT, 2),
                                            mf_le(header + TYPE_AT, 2), mf_le(header + AUX_AT, 4),
                                            header + DATES_AT});
    record->is_directory = mf_le(header + STORAGE_AT, 2) == SUBDIRECTORY;
    at += sizeof header + path_size;
    if (record->is_directory || set_forks(job, record, header, source, at))
        MF_PUSH(job, records, record);
    return at + packed_size(header, 0) + packed_size(header, 1);
}

static void read_package(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    if (!has_magic(header)) {
        mf_fail(job, MF_DAMAGED, "there is no AppleLink header at offset 0");
        return;
    }
    uint64_t at = sizeof header;
    bool was_sound = true;
    const uint32_t count = mf_le(header, 2);
    /* No CRC covers the count. */
    for (uint32_t i = 0; at && !mf_stopped(job) && (i < count || is_sound_record(job, source, at));
         i++) {
        if (i == count)
            mf_fail(job, MF_DAMAGED,
                    "its header counts %" PRIu32 " record%s, but another is at offset %" PRIu64,
                    count, mf_plural(count), at);
        at = read_record(job, source, at, &was_sound, records);
        mf_end_entry(job);
    }
    if (at && records->count)
        mf_keep_tail(job, records->items[records->count - 1], source, at);
    else if (at == sizeof header && at < source->size && !mf_is_transfer_fill(job, source, at))
        mf_fail(job, MF_DAMAGED, "it states no records, but goes on at offset %" PRIu64, at);
}

const mf_format mf_format_applelink = {
    .size = sizeof(mf_format),
    .id = "applelink",
    .title = "AppleLink package",
    .extensions = "acu",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_KEPT_WHOLE,
    .names = &mf_prodos_names,
    .probe = probe,
    .read = read_package,
};
