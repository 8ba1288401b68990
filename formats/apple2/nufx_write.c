#include "core/io/joiner.h"
#include "core/io/spool.h"
#include "core/translate/native.h"
#include "formats/apple2/binary2_header.h"
#include "formats/apple2/nufx.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/shrinkit.h"

enum {
    MOST_THREADS = 4,
    NAME_ROOM = 32, /* ShrinkIt renames and comments in place, and expects this much space */
    COMMENT_ROOM = 200,
    LONGEST_COMMENT = 32 * 1024,
    AUX_NUFX = 0x8002
};

typedef struct draft {
    mf_thread threads[MOST_THREADS];
    mf_source *contents[MOST_THREADS];
    size_t count;
} draft;

static void add_text(mf_job *job, draft *self, uint32_t role, mf_bytes text, size_t room)
{
    self->threads[self->count] =
        (mf_thread){.role = role,
                    .size = (uint32_t)text.size,
                    .packed_size = (uint32_t)(text.size > room ? text.size : room)};
    self->contents[self->count++] = mf_source_of_bytes(job, text);
}

static void add_fork(mf_job *job, draft *self, uint32_t role, mf_source *fork, bool packs)
{
    const uint32_t size = (uint32_t)mf_source_size(fork);
    mf_thread thread = {.role = role, .crc = 0xFFFF, .size = size, .packed_size = size};
    if (packs && size) {
        mf_spool spool;
        thread.crc = mf_encode_shrinkit(fork, mf_spool_open(&spool, job));
        mf_source *packed = mf_spool_close(&spool);
        if (packed && (packed->size < size || fork->is_broken)) {
            fork = packed;
            thread.method = MF_THREAD_LZW_2;
            thread.packed_size = (uint32_t)packed->size;
        }
    }
    self->threads[self->count] = thread;
    self->contents[self->count++] = fork;
}

static bool is_disk(const mf_record *record)
{
    return mf_has(record, MF_PRODOS_BLOCK_SIZE) && !record->forks[MF_RESOURCE] &&
           mf_source_size(record->forks[MF_DATA]) % MF_NUFX_DISK_BLOCK == 0;
}

static void put_kept(mf_job *job, const mf_record *record, const char *key, uint8_t *at,
                     size_t size)
{
    const mf_bytes kept = record ? mf_detail_bytes(job, record, key) : (mf_bytes){0};
    if (kept.size == size)
        memcpy(at, kept.data, size);
}

static void lay_out_fixed(mf_job *job, const mf_record *record, uint8_t *fixed)
{
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    uint32_t system = mf_has_finder_info(record) ? MF_NUFX_HFS : MF_NUFX_PRODOS;
    mf_detail_number(job, record, "file_system", &system);
    mf_put_be(fixed, 4, mf_be((const uint8_t *)MF_NUFX_RECORD_MAGIC, 4));
    mf_put_le(fixed + MF_RECORD_VERSION_AT, 2, 3);
    mf_put_le(fixed + MF_RECORD_SYSTEM_AT, 2, system);
    fixed[MF_RECORD_SEPARATOR_AT] = (uint8_t)mf_nufx_names.separator;
    if (is_disk(record)) {
        mf_put_le(fixed + MF_RECORD_ACCESS_AT, 4,
                  mf_has(record, MF_ACCESS) ? mf_prodos_access(record) : 0);
        mf_put_le(fixed + MF_RECORD_AUX_AT, 4, size / MF_NUFX_DISK_BLOCK);
        mf_put_le(fixed + MF_RECORD_STORAGE_AT, 2, MF_NUFX_DISK_BLOCK);
    } else {
        mf_put_le(fixed + MF_RECORD_ACCESS_AT, 4, mf_prodos_access(record));
        mf_put_le(fixed + MF_RECORD_TYPE_AT, 1, mf_number(record, MF_PRODOS_TYPE));
        mf_put_le(fixed + MF_RECORD_AUX_AT, 2, mf_number(record, MF_PRODOS_AUX));
        mf_put_le(fixed + MF_RECORD_STORAGE_AT, 2,
                  record->forks[MF_RESOURCE] ? MF_NUFX_FORKED : mf_prodos_storage_type(size));
    }
    mf_nufx_date_encode(mf_local_time(job, record, MF_CREATED), fixed + MF_RECORD_CREATED_AT);
    mf_nufx_date_encode(mf_local_time(job, record, MF_MODIFIED), fixed + MF_RECORD_MODIFIED_AT);
    mf_respell(job, record, "created", fixed + MF_RECORD_CREATED_AT, MF_NUFX_DATE_SIZE);
    mf_respell(job, record, "modified", fixed + MF_RECORD_MODIFIED_AT, MF_NUFX_DATE_SIZE);
    put_kept(job, record, "archived", fixed + MF_RECORD_ARCHIVED_AT, MF_NUFX_DATE_SIZE);
}

static void write_header(mf_job *job, const mf_record *record, const draft *self, mf_sink *sink)
{
    enum {
        LONGEST_OPTIONS = 128
    };
    uint8_t info[MF_FINDER_SIZE];
    mf_finder_write(record, info);
    mf_bytes options = mf_spelling(job, record, "finder", (mf_bytes){info, sizeof info});
    if (options.data == info && !mf_has_finder_info(record))
        options = mf_detail_bytes(job, record, "option_list");
    options.size = (size_t)mf_min(options.size, LONGEST_OPTIONS);

    uint8_t fixed[MF_RECORD_FIXED_SIZE] = {0};
    const uint64_t padded = mf_round_up(options.size, 2);
    lay_out_fixed(job, record, fixed);
    mf_put_le(fixed + MF_RECORD_ATTRIBUTES_SIZE_AT, 2, sizeof fixed + 2 + padded + 2);
    mf_put_le(fixed + MF_RECORD_THREADS_AT, 4, self->count);

    mf_buffer header;
    mf_sink *out = mf_buffer_open(&header, job);
    mf_sink_write(out, fixed, sizeof fixed);
    mf_sink_le(out, 2, options.size);
    mf_sink_bytes(out, options);
    mf_sink_fill(out, 0, padded - options.size + 2); /* the name is in a thread, and not here */
    for (size_t i = 0; i < self->count; i++) {
        const mf_thread *thread = &self->threads[i];
        mf_sink_le(out, 2, thread->role >> 8);
        mf_sink_le(out, 2, thread->method);
        mf_sink_le(out, 2, thread->role & 0xFF);
        mf_sink_le(out, 2, thread->crc);
        mf_sink_le(out, 4, thread->size);
        mf_sink_le(out, 4, thread->packed_size);
    }
    mf_put_le(header.data + MF_RECORD_CRC_AT, 2,
              mf_crc16(0, header.data + MF_RECORD_ATTRIBUTES_SIZE_AT,
                       (size_t)out->size - MF_RECORD_ATTRIBUTES_SIZE_AT));
    mf_sink_bytes(sink, mf_buffer_bytes(&header));
    mf_buffer_free(&header);
}

static void write_record(mf_job *job, const mf_record *record, bool packs, mf_sink *sink)
{
    draft self = {0};
    add_text(job, &self, MF_THREAD_NAME, mf_name_bytes(job, &mf_nufx_names, record, SIZE_MAX),
             NAME_ROOM);
    if (mf_has(record, MF_COMMENT))
        add_text(job, &self, MF_THREAD_COMMENT,
                 mf_comment_bytes(job, record, mf_writing_charset(job, &mf_nufx_names, record),
                                  LONGEST_COMMENT),
                 COMMENT_ROOM);
    add_fork(job, &self, is_disk(record) ? MF_THREAD_DISK : MF_THREAD_DATA, record->forks[MF_DATA],
             packs);
    if (record->forks[MF_RESOURCE])
        add_fork(job, &self, MF_THREAD_RESOURCE, record->forks[MF_RESOURCE], packs);
    write_header(job, record, &self, sink);
    for (size_t i = 0; i < self.count; i++) {
        mf_sink_copy(sink, self.contents[i]);
        if (self.threads[i].packed_size > mf_source_size(self.contents[i]))
            mf_sink_fill(sink, 0, self.threads[i].packed_size - mf_source_size(self.contents[i]));
    }
}

static void lay_out_master(mf_job *job, const mf_records *records, uint64_t length, uint8_t *master)
{
    memset(master, 0, MF_MASTER_SIZE);
    memcpy(master, MF_NUFX_MASTER_MAGIC, sizeof MF_NUFX_MASTER_MAGIC - 1);
    mf_put_le(master + MF_MASTER_COUNT_AT, 4, records->count);
    put_kept(job, mf_records_at(records, 0), "archive_dates", master + MF_MASTER_DATES_AT,
             (size_t)2 * MF_NUFX_DATE_SIZE);
    mf_put_le(master + MF_MASTER_VERSION_AT, 2, 2);
    mf_put_le(master + MF_MASTER_LENGTH_AT, 4, length);
    mf_put_le(master + MF_MASTER_CRC_AT, 2,
              mf_crc16(0, master + MF_MASTER_COUNT_AT, MF_MASTER_SIZE - MF_MASTER_COUNT_AT));
}

/* The archive is named inside Binary II as the output is outside. */
static void wrap_in_binary2(mf_job *job, uint64_t length, mf_sink *sink)
{
    const char *name = job->call->name;
    const char *stem = mf_copy_text(job, name, strcspn(name, "."));
    const char *fitted =
        mf_fit_name(job, &mf_prodos_names, MF_ASCII, stem, mf_prodos_names.longest - 4, 0);
    const mf_binary2_place place = {.name = mf_bytes_of(mf_concat(job, fitted, ".SHK", "")),
                                    .size = length,
                                    .disk_space = mf_prodos_blocks(length)};
    mf_record record = {0};
    uint8_t header[MF_BINARY2_BLOCK];
    mf_set(&record, MF_PRODOS_TYPE, MF_TYPE_LBR);
    mf_set(&record, MF_PRODOS_AUX, AUX_NUFX);
    mf_binary2_encode(job, "v1", &record, &place, header);
    mf_sink_fill(sink, 0, mf_round_up(length, MF_BINARY2_BLOCK) - length);
    mf_sink_rewrite(sink, 0, header, sizeof header);
}

static bool is_within_size(mf_job *job, uint64_t length)
{
    return length <= UINT32_MAX ||
           mf_fail(job, MF_CANNOT_HOLD, "NuFX holds under 4 GiB in all; use zip");
}

void mf_nufx_write(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const uint64_t start = mf_is_variant(job, "bxy") ? MF_BINARY2_BLOCK : 0;
    mf_sink_fill(sink, 0, start + MF_MASTER_SIZE);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        /* Each record's packed forks are let go before the next is packed. */
        mf_job packer;
        mf_job_branch(&packer, job);
        write_record(&packer, records->items[i], true, sink);
        mf_job_report(job, &packer);
        mf_job_free(&packer);
    }
    uint8_t master[MF_MASTER_SIZE];
    const uint64_t length = sink->size - start;
    if (!is_within_size(job, length))
        return;
    lay_out_master(job, records, length, master);
    mf_sink_rewrite(sink, start, master, sizeof master);
    if (start)
        wrap_in_binary2(job, length, sink);
}

void mf_nufx_write_one(mf_job *job, mf_record *record, mf_sink *sink)
{
    uint8_t master[MF_MASTER_SIZE];
    mf_joiner joiner;
    write_record(job, record, true, mf_joiner_open(&joiner, job));
    mf_source *body = mf_joiner_close(&joiner);
    lay_out_master(job, &(mf_records){&record, 1, 1}, sizeof master + mf_source_size(body), master);
    mf_sink_write(sink, master, sizeof master);
    mf_sink_copy(sink, body);
}

/* Packing changes nothing that a listing shows, so the forks are left stored. */
void mf_nufx_fit(mf_job *job, const mf_records *records, mf_records *fitted)
{
    uint8_t master[MF_MASTER_SIZE];
    mf_joiner joiner;
    mf_sink *sink = mf_joiner_open(&joiner, job);
    lay_out_master(job, records, 0, master);
    mf_sink_write(sink, master, sizeof master);
    for (size_t i = 0; i < records->count && sink->size <= UINT32_MAX; i++)
        write_record(job, records->items[i], false, sink);
    mf_source *bytes = mf_joiner_close(&joiner);
    if (bytes && is_within_size(job, bytes->size))
        mf_nufx_read(job, bytes, fitted);
}
