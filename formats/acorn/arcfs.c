/* ArcFS: a table of entries in which directories open and close, and then the data. */
#include "formats/acorn/arc_methods.h"

enum {
    TABLE_SIZE_AT = 8,
    DATA_OFFSET_AT = 12,
    HEADER_SIZE = 96,

    NAME_AT = 1,
    NAME_SIZE = 11,
    SIZE_AT = 12,
    LOAD_AT = 16,
    EXEC_AT = 20,
    ACCESS_AT = 24,
    WIDTH_AT = 25,
    CRC_AT = 26,
    PACKED_SIZE_AT = 28,
    OFFSET_AT = 32, /* its top bit marks a directory */
    ENTRY_SIZE = 36,

    END_OF_DIRECTORY = 0,
    DELETED = 1
};

static const char magic[] = "Archive";

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    (void)job;
    if (sample->head_size >= DATA_OFFSET_AT + 4 && memcmp(sample->head, magic, sizeof magic) == 0 &&
        mf_le(sample->head + TABLE_SIZE_AT, 4) % ENTRY_SIZE == 0)
        *verdict = (mf_verdict){.confidence = 100, .basis = "its magic number"};
}

static bool read_data(mf_job *job, mf_source *source, uint64_t data_start, const uint8_t *entry,
                      mf_record *record)
{
    const uint64_t at = data_start + mf_le(entry + OFFSET_AT, 4);
    const uint32_t packed_size = mf_le(entry + PACKED_SIZE_AT, 4);
    mf_coding coding;
    if (!mf_arc_coding(job, entry[0], entry[WIDTH_AT] % MF_WIDTH_IN_FIRST_BYTE, &coding))
        return false;
    /* Some versions of ArcFS store no CRC. */
    coding.checksum_stated = mf_le(entry + CRC_AT, 2);
    coding.checksum = coding.checksum_stated ? coding.checksum : NULL;
    if (packed_size)
        mf_source_has(job, source, at, packed_size, "its data");
    record->forks[MF_DATA] =
        mf_source_decoded(job, source, at, packed_size, mf_le(entry + SIZE_AT, 4), &coding);
    return true;
}

static void read_arcfs(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    const uint64_t table_end = HEADER_SIZE + (uint64_t)mf_le(header + TABLE_SIZE_AT, 4);
    mf_path folder = {0};
    for (uint64_t at = HEADER_SIZE; at + ENTRY_SIZE <= table_end; at += ENTRY_SIZE) {
        uint8_t entry[ENTRY_SIZE];
        mf_end_entry(job);
        if (!mf_source_read(job, source, at, entry, sizeof entry) ||
            (entry[0] == END_OF_DIRECTORY && !folder.count))
            return;
        if (entry[0] == END_OF_DIRECTORY)
            folder = mf_path_parent(folder);
        if (entry[0] == END_OF_DIRECTORY || entry[0] == DELETED)
            continue;
        mf_record *record = mf_record_new(job);
        if (!record)
            return;
        mf_set_name(job, record, &mf_arc_names, NULL,
                    (mf_bytes){entry + NAME_AT, strnlen((const char *)entry + NAME_AT, NAME_SIZE)});
        mf_place_in(job, record, folder);
        record->is_directory = mf_le(entry + OFFSET_AT, 4) >> 31;
        mf_set_acorn_addresses(job, record, mf_le(entry + LOAD_AT, 4), mf_le(entry + EXEC_AT, 4));
        mf_set_acorn_access(record, entry[ACCESS_AT]);
        if (record->is_directory)
            folder = record->path;
        if (record->is_directory ||
            read_data(job, source, mf_le(header + DATA_OFFSET_AT, 4), entry, record))
            MF_PUSH(job, records, record);
    }
}

const mf_format mf_format_arcfs = {
    .size = sizeof(mf_format),
    .id = "arcfs",
    .title = "ArcFS",
    .extensions = "arcfs arc",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .names = &mf_arc_names,
    .probe = probe,
    .read = read_arcfs,
};
