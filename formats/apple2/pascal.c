/* The file system of Apple Pascal: one directory, of files that are each in one piece. */
#include <inttypes.h>

#include "core/translate/translate.h"
#include "formats/apple2/volumes.h"

enum {
    DIRECTORY_AT = 2 * MF_APPLE_BLOCK,
    ENTRY_SIZE = 26,
    FIRST_AT = 0,
    END_AT = 2,
    KIND_AT = 4,
    NAME_AT = 6,
    LAST_BYTES_AT = 22,
    DATE_AT = 24,

    /* The first entry is the volume's. */
    TOTAL_AT = 14,
    COUNT_AT = 16,
    VOLUME_DATE_AT = 20,

    DIRECTORY_END = 6,
    DUPLICATE_END = 10, /* where a copy of the directory follows it */
    LONGEST_VOLUME_NAME = 7,
    LONGEST_NAME = 15,
    MOST_FILES = 77,
    KIND_MASK = 0x0F,
    OS_PASCAL = 4
};

/* The kinds whose numbers are ProDOS types too. */
enum {
    CODE = 2,
    TEXT = 3,
    DATA = 5
};

static bool is_volume_entry(const uint8_t *entry)
{
    const uint32_t end = mf_le(entry + END_AT, 2);
    if (mf_le(entry + FIRST_AT, 2) != 0 || (end != DIRECTORY_END && end != DUPLICATE_END) ||
        (entry[KIND_AT] & KIND_MASK) != 0 || entry[NAME_AT] == 0 ||
        entry[NAME_AT] > LONGEST_VOLUME_NAME || mf_le(entry + COUNT_AT, 2) > MOST_FILES)
        return false;
    for (size_t i = 1; i <= entry[NAME_AT]; i++)
        if (!mf_is_printable(entry[NAME_AT + i]))
            return false;
    return true;
}

static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    uint8_t entry[ENTRY_SIZE];
    if (mf_source_peek(job, disk->sectors, DIRECTORY_AT, entry, sizeof entry) == sizeof entry &&
        is_volume_entry(entry))
        *verdict = (mf_verdict){.confidence = MF_BLOCK_CONFIDENCE,
                                .basis = "the first entry of its directory"};
}

/* Unlike ProDOS's, a date has its month in the lowest bits. */
static void read_date(mf_job *job, mf_record *record, const uint8_t *at)
{
    const uint32_t word = mf_le(at, 2);
    const uint32_t month = word & 0x0F;
    if (month == 0)
        return;
    mf_time date = mf_time_from_prodos(((word & 0xFE00) | month << 5 | (word >> 4 & 0x1F)) << 16);
    date.precision = MF_DAY;
    mf_set_time(job, record, MF_MODIFIED, date);
    if (!mf_has(record, MF_MODIFIED))
        mf_layout_put_number(job, record, "modified", word);
}

static uint64_t size_of(mf_job *job, const uint8_t *entry, uint32_t blocks)
{
    const uint32_t last = mf_le(entry + LAST_BYTES_AT, 2);
    if (blocks == 0)
        return 0;
    if (last >= 1 && last <= MF_APPLE_BLOCK)
        return mf_block_offset(blocks - 1) + last;
    mf_warn(job, "odd-size", "it is said to use %" PRIu32 " bytes of its last block; all are read",
            last);
    return mf_block_offset(blocks);
}

/* Returns the blocks that it takes. */
static uint32_t read_file(mf_job *job, mf_disk *disk, const uint8_t *entry, mf_records *records)
{
    const uint32_t first = mf_le(entry + FIRST_AT, 2);
    const uint32_t end = mf_le(entry + END_AT, 2);
    const uint32_t kind = entry[KIND_AT] & KIND_MASK;
    mf_record *record = mf_records_add(job, records, entry + NAME_AT + 1,
                                       (size_t)mf_min(entry[NAME_AT], LONGEST_NAME));
    if (!record)
        return 0;
    mf_set(record, MF_PRODOS_OS_TYPE, OS_PASCAL);
    mf_set(record, MF_PRODOS_NATIVE_TYPE, kind);
    if (kind == CODE || kind == TEXT || kind == DATA)
        mf_set(record, MF_PRODOS_TYPE, kind);
    read_date(job, record, entry + DATE_AT);
    if (first < DIRECTORY_END || end < first) {
        mf_fail_entry(job, record,
                      mf_print(job, "no file can lie from offset %" PRIu64 " to offset %" PRIu64,
                               mf_block_offset(first), mf_block_offset(end)));
        return 0;
    }
    mf_disk_set_data(job, disk, record, mf_block_offset(first), size_of(job, entry, end - first),
                     MF_APPLE_BLOCK);
    return end - first;
}

/* False if it cannot be read, which is reported. */
static bool read_entry(mf_job *job, mf_disk *disk, uint32_t number, uint8_t entry[ENTRY_SIZE])
{
    const char *fault = mf_read_structure(job, disk, DIRECTORY_AT + (uint64_t)number * ENTRY_SIZE,
                                          entry, ENTRY_SIZE, "the directory's entry");
    return !fault || mf_fail(job, MF_DAMAGED, "%s", fault);
}

static void read_pascal(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    uint8_t header[ENTRY_SIZE] = {0};
    if (!read_entry(job, disk, 0, header))
        return;
    uint32_t used = mf_le(header + END_AT, 2);
    volume->name = mf_copy_text(job, header + NAME_AT + 1, header[NAME_AT]);
    volume->size = mf_block_offset(mf_le(header + TOTAL_AT, 2));
    read_date(job, &volume->facts, header + VOLUME_DATE_AT);
    mf_keep_boot_code(job, disk, volume, MF_APPLE_BOOT_SIZE);
    mf_disk_own(job, disk, 0, mf_block_offset(used));
    for (uint32_t i = 1; i <= mf_le(header + COUNT_AT, 2) && !mf_stopped(job); i++) {
        uint8_t entry[ENTRY_SIZE] = {0};
        if (read_entry(job, disk, i, entry))
            used += read_file(job, disk, entry, records);
        mf_end_entry(job);
    }
    volume->free = volume->size - mf_min(volume->size, mf_block_offset(used));
}

static const mf_name_rules names = {.charset = MF_ASCII, .longest = LONGEST_NAME, .filler = '.'};

static const mf_file_system file_system = {
    .medium = &mf_medium_blocks, .probe = probe, .read = read_pascal};

static const mf_hooks hooks = {.file_system = &file_system};

const mf_format mf_format_pascal = {
    .size = sizeof(mf_format),
    .id = "pascal",
    .title = "Apple Pascal",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_DISK | MF_KEPT_WHOLE,
    .names = &names,
    .read = mf_read_disk,
    .hooks = &hooks,
};
