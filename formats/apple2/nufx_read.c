#include <inttypes.h>

#include "core/translate/native.h"
#include "formats/apple2/binary2_header.h"
#include "formats/apple2/nufx.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"

enum {
    MOST_THREADS = 64,
    LONGEST_TEXT = 64 * 1024,
    SEARCHED = 16 * 1024,
    DIRECTORY_STORAGE = 0x0D
};

typedef struct header {
    const uint8_t *fixed;
    mf_bytes options, name;
    mf_thread threads[MOST_THREADS];
    size_t thread_count;
    uint64_t end; /* of its last thread */
    bool has_wrong_crc;
} header;

/* By method number. */
static const mf_coding codings[] = {{.decode = NULL},
                                    {.decode = mf_decode_squeeze},
                                    {.decode = mf_decode_shrinkit, .parameter = 1},
                                    {.decode = mf_decode_shrinkit, .parameter = 2},
                                    {.decode = mf_decode_compress, .parameter = MF_WIDTH_IN_HEADER},
                                    {.decode = mf_decode_compress, .parameter = MF_WIDTH_IN_HEADER},
                                    {.decode = mf_decode_deflate}};

static void parse_threads(mf_cursor *in, header *self)
{
    for (size_t i = 0; i < self->thread_count; i++) {
        mf_thread *thread = &self->threads[i];
        thread->role = mf_take_le(in, 2) << 8;
        thread->method = mf_take_le(in, 2);
        thread->role |= mf_take_le(in, 2) & 0xFF;
        thread->crc = mf_take_le(in, 2);
        thread->size = mf_take_le(in, 4);
        thread->packed_size = mf_take_le(in, 4);
        thread->at = self->end;
        self->end += thread->packed_size;
    }
}

/* The header points into `room`. */
static bool read_header(mf_job *job, mf_source *source, uint64_t at, mf_buffer *room, header *self)
{
    uint8_t start[MF_RECORD_FIXED_SIZE];
    uint8_t name_size[2];
    if (!mf_source_read(job, source, at, start, sizeof start))
        return false;
    const size_t attributes_size = mf_le(start + MF_RECORD_ATTRIBUTES_SIZE_AT, 2);
    self->thread_count = mf_le(start + MF_RECORD_THREADS_AT, 4);
    if (memcmp(start, MF_NUFX_RECORD_MAGIC, 4) != 0 || attributes_size < MF_RECORD_FIXED_SIZE + 2 ||
        self->thread_count > MOST_THREADS) {
        mf_fail(job, MF_DAMAGED, "there is no valid record header at offset %" PRIu64, at);
        return false;
    }
    if (!mf_source_read(job, source, at + attributes_size - 2, name_size, 2))
        return false;
    const size_t size =
        attributes_size + mf_le(name_size, 2) + self->thread_count * MF_NUFX_THREAD_SIZE;
    if (!mf_source_has(job, source, at, size, "a header"))
        return false;
    room->sink.size = 0;
    mf_source_pour(source, at, size, &room->sink);
    const mf_bytes whole = mf_buffer_bytes(room);
    if (whole.size < size)
        return false;
    self->has_wrong_crc =
        mf_le(start + MF_RECORD_CRC_AT, 2) != mf_crc16(0, whole.data + MF_RECORD_ATTRIBUTES_SIZE_AT,
                                                       whole.size - MF_RECORD_ATTRIBUTES_SIZE_AT);
    if (self->has_wrong_crc)
        mf_fail(job, MF_DAMAGED, "the CRC of the record header at offset %" PRIu64 " is wrong", at);

    mf_cursor in = mf_cursor_over(whole);
    self->fixed = whole.data;
    mf_take(&in, MF_RECORD_FIXED_SIZE);
    mf_cursor rest = mf_cursor_over(mf_take(&in, attributes_size - MF_RECORD_FIXED_SIZE - 2));
    self->options = mf_le(start + MF_RECORD_VERSION_AT, 2)
                        ? mf_take_up_to(&rest, mf_take_le(&rest, 2))
                        : (mf_bytes){0};
    self->name = mf_take(&in, mf_take_le(&in, 2));
    self->end = at + whole.size;
    parse_threads(&in, self);
    return true;
}

static const mf_thread *thread_for(const header *self, uint32_t role)
{
    for (size_t i = 0; i < self->thread_count; i++)
        if (self->threads[i].role == role)
            return &self->threads[i];
    return NULL;
}

/* Names and comments have room to spare after their text. */
static mf_bytes text_of(mf_job *job, mf_source *source, const mf_thread *thread)
{
    const uint64_t size =
        thread ? mf_min(mf_min(thread->size, thread->packed_size), LONGEST_TEXT) : 0;
    return size && thread->at + size <= source->size ? mf_source_load(job, source, thread->at, size)
                                                     : (mf_bytes){0};
}

static void read_name(mf_job *job, const header *self, mf_bytes name, mf_record *record)
{
    mf_name_rules rules = mf_nufx_names;
    rules.separator = (char)(self->fixed[MF_RECORD_SEPARATOR_AT] & 0x7F);
    /* One Mac archiver states a question mark, and uses colons. */
    if (rules.separator == '?' && self->fixed[MF_RECORD_SYSTEM_AT] == MF_NUFX_HFS)
        rules.separator = ':';
    bool is_all_high = mf_le(self->fixed + MF_RECORD_VERSION_AT, 2) < 3;
    for (size_t i = 0; i < name.size; i++)
        is_all_high &= name.data[i] >= 0xA0;
    if (name.size)
        mf_set_name(job, record, &rules, is_all_high ? MF_ASCII : NULL, name);
    else
        record->path = mf_path_append(job, (mf_path){0}, "UNKNOWN");
}

static void read_date(mf_job *job, mf_record *record, mf_field field, const uint8_t *date)
{
    static const uint8_t none[MF_NUFX_DATE_SIZE] = {0};
    mf_set_time(job, record, field, mf_nufx_date_decode(date));
    if (!mf_has(record, field))
        mf_keep_spelling(job, record, field == MF_CREATED ? "created" : "modified",
                         (mf_bytes){date, sizeof none}, (mf_bytes){none, sizeof none});
}

static void read_types(mf_job *job, const header *self, mf_record *record)
{
    const uint32_t type = mf_le(self->fixed + MF_RECORD_TYPE_AT, 4);
    const uint32_t aux = mf_le(self->fixed + MF_RECORD_AUX_AT, 4);
    const uint32_t system = mf_le(self->fixed + MF_RECORD_SYSTEM_AT, 2);
    if (thread_for(self, MF_THREAD_DISK) && !thread_for(self, MF_THREAD_DATA)) {
        mf_set(record, MF_PRODOS_BLOCK_SIZE, MF_NUFX_DISK_BLOCK);
    } else if (type > UINT8_MAX || aux > UINT16_MAX) {
        mf_set(record, MF_MAC_TYPE, type);
        mf_set(record, MF_MAC_CREATOR, aux);
    } else {
        mf_set(record, MF_PRODOS_TYPE, type);
        mf_set(record, MF_PRODOS_AUX, aux);
    }
    uint8_t info[MF_FINDER_SIZE];
    if (self->options.size == MF_FINDER_SIZE || self->options.size == MF_FINDER_SIZE + 4) {
        mf_finder_read(record, self->options);
        mf_finder_write(record, info);
        mf_keep_spelling(job, record, "finder", self->options, (mf_bytes){info, sizeof info});
    } else if (self->options.size) {
        mf_extra_put(job, record, "option_list", self->options);
    }
    if (system != (mf_has_finder_info(record) ? MF_NUFX_HFS : MF_NUFX_PRODOS))
        mf_layout_put_number(job, record, "file_system", system);
}

/* NuLib2 wraps deflate in zlib's header. No encoder starts a raw stream with these bits. */
static uint32_t zlib_header_size(mf_job *job, mf_source *source, const mf_thread *thread)
{
    uint8_t head[2];
    const bool is_wrapped = thread->packed_size >= sizeof head &&
                            mf_source_peek(job, source, thread->at, head, 2) == sizeof head &&
                            (head[0] & 0x8F) == 0x08 && mf_be(head, 2) % 31 == 0;
    return is_wrapped ? sizeof head : 0;
}

static bool read_fork(mf_job *job, mf_source *source, const header *self, const mf_thread *thread,
                      mf_source **fork)
{
    /* A disk image's own length is wrong in most archives. */
    const uint64_t size =
        thread->role == MF_THREAD_DISK
            ? (uint64_t)mf_le(self->fixed + MF_RECORD_AUX_AT, 4) * MF_NUFX_DISK_BLOCK
            : thread->size;
    if (size && thread->method >= MF_COUNT(codings))
        return mf_fail(job, MF_UNSUPPORTED,
                       "is packed by NuFX method %" PRIu32 "%s, which is not supported",
                       thread->method,
                       thread->method == 7   ? " (bzip2)"
                       : thread->method == 8 ? " (ZX0)"
                                             : "");
    mf_coding coding = codings[size ? thread->method : MF_THREAD_STORED];
    if (size && mf_le(self->fixed + MF_RECORD_VERSION_AT, 2) >= 3) {
        coding.checksum = mf_crc16;
        coding.checksum_start = 0xFFFF;
        coding.checksum_stated = thread->crc;
    }
    const uint32_t skipped =
        coding.decode == mf_decode_deflate ? zlib_header_size(job, source, thread) : 0;
    *fork = mf_source_decoded(job, source, thread->at + skipped, thread->packed_size - skipped,
                              size, &coding);
    return true;
}

static bool read_forks(mf_job *job, mf_source *source, const header *self, mf_record *record)
{
    const mf_thread *data = thread_for(self, MF_THREAD_DATA);
    const mf_thread *resource = thread_for(self, MF_THREAD_RESOURCE);
    const uint32_t storage = mf_le(self->fixed + MF_RECORD_STORAGE_AT, 2);
    data = data ? data : thread_for(self, MF_THREAD_DISK);
    record->is_directory = !data && !resource &&
                           (thread_for(self, MF_THREAD_DIRECTORY) || storage == DIRECTORY_STORAGE);
    if (!data && !record->is_directory)
        record->forks[MF_DATA] = mf_source_empty(job);
    if (!resource && storage == MF_NUFX_FORKED && !mf_has(record, MF_PRODOS_BLOCK_SIZE))
        record->forks[MF_RESOURCE] = mf_source_empty(job);
    return (!data || read_fork(job, source, self, data, &record->forks[MF_DATA])) &&
           (!resource || read_fork(job, source, self, resource, &record->forks[MF_RESOURCE]));
}

static void keep_other_threads(mf_job *job, mf_source *source, const header *self,
                               const mf_thread *comment, mf_record *record)
{
    for (size_t i = 0; i < self->thread_count; i++) {
        const mf_thread *thread = &self->threads[i];
        const bool is_known =
            thread->role == MF_THREAD_NAME || thread->role == MF_THREAD_DIRECTORY ||
            (thread->role >= MF_THREAD_DATA && thread->role <= MF_THREAD_RESOURCE);
        if (thread != comment && thread->size && thread->at + thread->packed_size <= source->size &&
            (!is_known || thread != thread_for(self, thread->role)))
            mf_keep_range(job, record, mf_print(job, "thread_%zu_%03" PRIX32, i, thread->role),
                          true, source, thread->at, thread->packed_size);
    }
}

static void read_record(mf_job *job, mf_source *source, const header *self, mf_records *records)
{
    mf_record *record = mf_record_new(job);
    if (!record)
        return;
    const mf_thread *name = thread_for(self, MF_THREAD_NAME);
    const mf_thread *comment = thread_for(self, MF_THREAD_COMMENT);
    comment = comment ? comment : thread_for(self, MF_THREAD_OLD_COMMENT);
    read_name(job, self, name ? text_of(job, source, name) : self->name, record);
    if (self->has_wrong_crc)
        mf_set_text(record, MF_DAMAGE, "the CRC of its header is wrong");
    read_types(job, self, record);
    const uint32_t access = mf_le(self->fixed + MF_RECORD_ACCESS_AT, 4);
    if (access || !mf_has(record, MF_PRODOS_BLOCK_SIZE))
        mf_set_prodos_access(record, access);
    read_date(job, record, MF_CREATED, self->fixed + MF_RECORD_CREATED_AT);
    read_date(job, record, MF_MODIFIED, self->fixed + MF_RECORD_MODIFIED_AT);
    if (!mf_all_zero(self->fixed + MF_RECORD_ARCHIVED_AT, MF_NUFX_DATE_SIZE))
        mf_layout_put(job, record, "archived", self->fixed + MF_RECORD_ARCHIVED_AT,
                      MF_NUFX_DATE_SIZE);
    mf_set_comment(job, record, mf_mac_charset(job, record), text_of(job, source, comment));
    keep_other_threads(job, source, self, comment, record);
    if (self->thread_count)
        mf_source_has(job, source, self->threads[0].at, self->end - self->threads[0].at,
                      "its data");
    if (read_forks(job, source, self, record))
        MF_PUSH(job, records, record);
}

void mf_nufx_read(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t head[SEARCHED];
    mf_bytes seen = {head, mf_source_peek(job, source, 0, head, MF_MASTER_SIZE)};
    if (mf_nufx_find_master(seen) != 0)
        seen.size = mf_source_peek(job, source, 0, head, sizeof head);
    const size_t start = mf_nufx_find_master(seen);
    if (start == SIZE_MAX) {
        mf_fail(job, MF_DAMAGED, "there is no NuFX master header at offset 0 or soon after it");
        return;
    }
    const uint8_t *master = head + start;
    if (!mf_source_has(job, source, start, MF_MASTER_SIZE, "the master header") ||
        seen.size < MF_MASTER_SIZE)
        return;
    if (mf_le(master + MF_MASTER_CRC_AT, 2) !=
        mf_crc16(0, master + MF_MASTER_COUNT_AT, MF_MASTER_SIZE - MF_MASTER_COUNT_AT))
        mf_fail(job, MF_DAMAGED, "the CRC of the master header at offset %zu is wrong", start);
    const bool is_wrapped = start == MF_BINARY2_BLOCK && mf_is_binary2_header(seen);
    if (is_wrapped)
        mf_found_variant(job, "bxy");

    const size_t errors = job->errors;
    header next = {.end = start + MF_MASTER_SIZE};
    mf_buffer room;
    mf_buffer_open(&room, job);
    for (uint32_t left = mf_le(master + MF_MASTER_COUNT_AT, 4);
         left && next.end <= source->size && !mf_stopped(job); left--) {
        mf_end_entry(job);
        if (!read_header(job, source, next.end, &room, &next))
            break;
        read_record(job, source, &next, records);
    }
    mf_buffer_free(&room);
    mf_keep_prefix(job, records, source, is_wrapped ? 0 : start);
    if (records->count && job->errors == errors && next.end < source->size &&
        !mf_is_transfer_fill(job, source, next.end))
        mf_keep_tail(job, records->items[records->count - 1], source, next.end);
    if (records->count && !mf_all_zero(master + MF_MASTER_DATES_AT, (size_t)2 * MF_NUFX_DATE_SIZE))
        mf_layout_put(job, records->items[0], "archive_dates", master + MF_MASTER_DATES_AT,
                      (size_t)2 * MF_NUFX_DATE_SIZE);
}
