/* A ShrinkIt disk: a NuFX archive whose one record has a thread of blocks. The medium has the id of
 * the format, so that the details of that record serve as the disk's. */
#include "core/io/spool.h"
#include "core/translate/native.h"
#include "formats/apple2/binary2_header.h"
#include "formats/apple2/nufx.h"
#include "formats/builtin.h"
#include "formats/media/apple_order.h"

static const struct {
    mf_field field;
    const char *key;
} dates[] = {{MF_CREATED, "disk_created"}, {MF_MODIFIED, "disk_modified"}};

static bool has_disk_thread(mf_cursor record)
{
    const uint8_t *fixed = mf_take(&record, MF_RECORD_FIXED_SIZE).data;
    if (!fixed)
        return false;
    mf_take(&record,
            (size_t)mf_le(fixed + MF_RECORD_ATTRIBUTES_SIZE_AT, 2) - MF_RECORD_FIXED_SIZE - 2);
    mf_take(&record, mf_take_le(&record, 2));
    for (uint32_t left = mf_le(fixed + MF_RECORD_THREADS_AT, 4); left && !record.overrun; left--) {
        mf_cursor thread = mf_cursor_over(mf_take(&record, MF_NUFX_THREAD_SIZE));
        const uint32_t class = mf_take_le(&thread, 2);
        mf_take(&thread, 2);
        if ((class << 8 | mf_take_le(&thread, 2)) == MF_THREAD_DISK)
            return true;
    }
    return false;
}

/* Any other container or disk that holds the archive has more in it. */
static bool is_whole_file(mf_bytes head, size_t start)
{
    const bool is_wrapped = mf_is_binary2_header(head) && head.data[MF_BINARY2_FOLLOWING_AT] == 0;
    const size_t first = is_wrapped ? MF_BINARY2_BLOCK : 0;
    return start == first || start == first + MF_NUFX_EXTRACTOR_SIZE;
}

static mf_evidence probe(const mf_sample *sample)
{
    const mf_bytes head = {sample->head, sample->head_size};
    const size_t start = mf_nufx_find_master(head);
    mf_cursor in = mf_cursor_over(head);
    mf_take(&in, start);
    const uint8_t *master = mf_take(&in, MF_MASTER_SIZE).data;
    return master && is_whole_file(head, start) && mf_le(master + MF_MASTER_COUNT_AT, 4) == 1 &&
                   has_disk_thread(in)
               ? MF_IS
               : MF_IS_NOT;
}

/* The record needs a name, and takes the file's. */
static const char *usual_name(mf_job *job, const char *file)
{
    const char *stem = mf_copy_text(job, file, strcspn(file, "."));
    return mf_fit_name(job, &mf_prodos_names, MF_ASCII, stem, mf_prodos_names.longest, 0);
}

static void keep_facts(mf_job *job, const mf_record *record, mf_disk *disk)
{
    const char *name = mf_path_text(job, record->path);
    mf_copy_field(&disk->facts, record, MF_COMMENT);
    /* Extras, such as a self-extractor, are not written again, and so must not seem to be ours. */
    for (size_t i = 0; i < record->detail_count; i++) {
        mf_detail detail = record->details[i];
        detail.format = detail.is_extra ? "nufx-archive" : detail.format;
        mf_detail_set(job, &disk->facts, detail);
    }
    if (!mf_same(name, usual_name(job, disk->name)))
        mf_extra_put(job, &disk->facts, "name", mf_bytes_of(name));
    if (mf_has(record, MF_ACCESS))
        mf_layout_put_number(job, &disk->facts, "access", mf_prodos_access(record));
    for (size_t i = 0; i < MF_COUNT(dates); i++) {
        uint8_t date[MF_NUFX_DATE_SIZE];
        mf_nufx_date_encode(mf_get_time(record, dates[i].field), date);
        if (mf_has(record, dates[i].field))
            mf_extra_put(job, &disk->facts, dates[i].key, (mf_bytes){date, sizeof date});
    }
}

static void open_shrinkit(mf_job *job, mf_source *file, mf_disk *disk)
{
    mf_layer layer = {0};
    const mf_call call = {.format = &mf_format_nufx, .name = disk->name, .layer = &layer};
    mf_records records = {0};
    MF_CALLING (job, &call)
        mf_nufx_read(job, file, &records);
    const mf_record *record = mf_records_at(&records, 0);
    if (!record || !mf_charge(job, mf_source_size(record->forks[MF_DATA])))
        return;
    if (record->forks[MF_RESOURCE] || !mf_has(record, MF_PRODOS_BLOCK_SIZE)) {
        mf_fail(job, MF_UNSUPPORTED,
                "the record of the disk has a file's forks too; use --from nufx");
        return;
    }
    keep_facts(job, record, disk);
    disk->sectors = mf_source_spooled(job, record->forks[MF_DATA]);
}

static mf_record record_of(mf_job *job, const mf_disk *disk)
{
    mf_record record = {.forks[MF_DATA] = disk->sectors};
    const mf_bytes name = mf_detail_bytes(job, &disk->facts, "name");
    uint32_t access = 0;
    record.path = mf_path_append(job, record.path,
                                 name.size ? mf_copy_text(job, name.data, name.size)
                                           : usual_name(job, disk->name));
    mf_add_missing_facts(job, &record, &disk->facts);
    mf_set(&record, MF_PRODOS_BLOCK_SIZE, MF_NUFX_DISK_BLOCK);
    if (mf_detail_number(job, &disk->facts, "access", &access))
        mf_set_prodos_access(&record, access);
    for (size_t i = 0; i < MF_COUNT(dates); i++) {
        const mf_bytes date = mf_detail_bytes(job, &disk->facts, dates[i].key);
        if (date.size == MF_NUFX_DATE_SIZE)
            mf_set_time(job, &record, dates[i].field, mf_nufx_date_decode(date.data));
    }
    return record;
}

static void write_shrinkit(mf_job *job, const mf_disk *disk, mf_sink *sink)
{
    mf_record record = record_of(job, disk);
    const mf_call call = {.format = &mf_format_nufx, .name = disk->name};
    MF_CALLING (job, &call)
        mf_nufx_write_one(job, &record, sink);
}

const mf_medium mf_medium_shrinkit = {
    .id = "nufx",
    .title = "a ShrinkIt disk",
    .drive = MF_APPLE_DRIVE,
    .extensions = "sdk",
    .holds_comment = true,
    .is_archive = true,
    .probe = probe,
    .open = open_shrinkit,
    .holds = mf_holds_counted_blocks,
    .write = write_shrinkit,
};
