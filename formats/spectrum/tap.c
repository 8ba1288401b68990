/* TAP: tape blocks, each a length, a flag, a payload and a checksum. A file is a header block and
 * a data block, or a data block alone. */
#include <inttypes.h>

#include "core/record/translate.h"
#include "formats/builtin.h"
#include "formats/codecs/checksum.h"

enum {
    HEADER_FLAG = 0x00,
    DATA_FLAG = 0xFF,
    FRAME = 2, /* the flag and the checksum, which the length counts */
    LARGEST_PAYLOAD = UINT16_MAX - FRAME,

    /* A header's payload. */
    NAME_AT = 1,
    NAME_SIZE = 10,
    LENGTH_AT = 11,
    PARAM1_AT = 13,
    PARAM2_AT = 15,
    HEADER_SIZE = 17
};

static const mf_name_rules names = {
    .charset = MF_SPECTRUM_SET, .flags = MF_NAMES_TRIMMED, .longest = NAME_SIZE, .filler = '_'};

typedef struct block {
    uint64_t at; /* of its payload */
    size_t size;
    uint8_t flag;
} block;

static uint64_t end_of(const block *self)
{
    return self->at + self->size + 1;
}

static bool is_header(const block *self)
{
    return self->flag == HEADER_FLAG && self->size == HEADER_SIZE;
}

static bool peek_block(mf_job *job, mf_source *source, uint64_t at, block *found)
{
    uint8_t start[3];
    if (mf_source_peek(job, source, at, start, sizeof start) < sizeof start ||
        mf_le(start, 2) < FRAME)
        return false;
    *found = (block){at + sizeof start, mf_le(start, 2) - FRAME, start[2]};
    return true;
}

/* Zero if the checksum is right. */
static uint32_t checksum_error(mf_job *job, mf_source *source, const block *self)
{
    mf_summer summer = mf_summing(job, NULL, mf_xor8, self->flag);
    mf_source_pour(source, self->at, self->size + 1, &summer.sink);
    return summer.sum;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_source head = mf_source_view((mf_bytes){sample->head, sample->head_size});
    block first;
    if (!peek_block(job, &head, 0, &first) || end_of(&first) > sample->size)
        return;
    const bool is_named = mf_has_extension(job, job->focus.format, sample->name, NULL);
    /* Almost any large file is a chain of blocks, so one that nothing vouches for is soon left. */
    size_t patience = is_header(&first) || first.flag == DATA_FLAG || is_named ? SIZE_MAX : 64;
    block last = first;
    while (sample->source && end_of(&last) < sample->size && --patience &&
           peek_block(job, sample->source, end_of(&last), &last))
        continue;
    const bool is_whole = sample->source && end_of(&last) == sample->size;
    if (!is_whole && !is_header(&first)) {
        verdict->confidence = first.flag == DATA_FLAG || !patience ? 10 : 0;
        return;
    }
    const bool is_right = checksum_error(job, sample->source ? sample->source : &head, &first) == 0;
    if (is_header(&first))
        *verdict = (mf_verdict){is_right               ? 90
                                : is_whole || is_named ? 70
                                                       : 10,
                                "a tape header", NULL, "fmt/801", false};
    else
        *verdict =
            (mf_verdict){.confidence = is_named || (is_right && first.flag == DATA_FLAG) ? 60 : 10,
                         .basis = "tape blocks that end with the file"};
}

/* Some loaders want a bad checksum, so it is kept as well as reported. */
static void check_block(mf_job *job, mf_source *source, const block *self, const char *key,
                        mf_record *record)
{
    if (!mf_source_has(job, source, self->at, self->size + 1, "a block"))
        return;
    const uint32_t error = checksum_error(job, source, self);
    if (error == 0)
        return;
    mf_fail(job, MF_DAMAGED, "the checksum of the block at offset %" PRIu64 " is wrong",
            self->at - 3);
    mf_set_text(record, MF_DAMAGE, "a tape checksum is wrong");
    mf_layout_put_number(job, record, key, error);
}

static void read_data(mf_job *job, mf_source *source, const block *self, mf_record *record)
{
    if (self->flag != DATA_FLAG || !mf_has(record, MF_SPECTRUM_TYPE))
        mf_set(record, MF_SPECTRUM_FLAG, self->flag);
    if (mf_record_set_fork(job, record, MF_DATA, source, self->at, self->size))
        check_block(job, source, self, "data_checksum_error", record);
}

/* Returns where the next file starts. */
static uint64_t read_pair(mf_job *job, mf_source *source, const block *self, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, self->at, header, sizeof header))
        return source->size;
    size_t length = NAME_SIZE;
    while (length && header[NAME_AT + length - 1] == ' ')
        length--;
    mf_record *record = mf_records_add(job, records, header + NAME_AT, length);
    if (!record)
        return source->size;
    mf_set(record, MF_SPECTRUM_TYPE, header[0]);
    mf_set(record, MF_SPECTRUM_PARAM1, mf_le(header + PARAM1_AT, 2));
    mf_set(record, MF_SPECTRUM_PARAM2, mf_le(header + PARAM2_AT, 2));
    check_block(job, source, self, "header_checksum_error", record);

    block data = {0};
    if (!peek_block(job, source, end_of(self), &data)) {
        if (end_of(self) <= source->size)
            mf_fail(job, MF_DAMAGED, "cut short: its header has no data block at offset %" PRIu64,
                    end_of(self));
        return source->size;
    }
    if (is_header(&data))
        mf_layout_put(job, record, "no_data", "", 0);
    else
        read_data(job, source, &data, record);
    uint8_t usual[2];
    mf_put_le(usual, 2, mf_source_size(record->forks[MF_DATA]));
    mf_keep_spelling(job, record, "length", (mf_bytes){header + LENGTH_AT, 2},
                     (mf_bytes){usual, 2});
    return is_header(&data) ? end_of(self) : end_of(&data);
}

static void read_tap(mf_job *job, mf_source *source, mf_records *records)
{
    uint64_t at = 0;
    while (at < source->size && !mf_stopped(job)) {
        mf_record *last = records->count ? records->items[records->count - 1] : NULL;
        block next;
        job->focus.entry = NULL;
        if (last && source->size % 128 == 0 && mf_is_transfer_fill(job, source, at)) {
            mf_keep_tail(job, last, source, at);
            return;
        }
        if (!peek_block(job, source, at, &next)) {
            mf_fail(job, MF_DAMAGED, "the block at offset %" PRIu64 " is cut short", at);
            return;
        }
        if (is_header(&next)) {
            at = read_pair(job, source, &next, records);
            continue;
        }
        const char *name = mf_print(job, "block%zu", records->count + 1);
        mf_record *record = mf_records_add(job, records, name, strlen(name));
        if (record)
            read_data(job, source, &next, record);
        at = end_of(&next);
    }
}

static void start_block(mf_sink *sink, uint64_t size, uint32_t flag)
{
    mf_sink_le(sink, 2, size + FRAME);
    mf_sink_byte(sink, (uint8_t)flag);
}

static void end_block(mf_sink *sink, const mf_record *record, const char *key, uint32_t checksum)
{
    uint32_t error = 0;
    if (mf_has(record, MF_DAMAGE))
        mf_detail_number(sink->job, record, key, &error);
    mf_sink_byte(sink, (uint8_t)(checksum ^ error));
}

static void write_data(mf_job *job, const mf_record *record, mf_sink *sink)
{
    mf_source *data = record->forks[MF_DATA];
    uint32_t flag = mf_number_or(record, MF_SPECTRUM_FLAG, DATA_FLAG);
    /* Data that looked like a header would be read as one. */
    if (flag == HEADER_FLAG && mf_source_size(data) == HEADER_SIZE)
        flag = DATA_FLAG;
    start_block(sink, mf_source_size(data), flag);
    mf_sink_copy(sink, data);
    end_block(sink, record, "data_checksum_error", mf_source_checksum(job, data, mf_xor8, flag));
}

static void write_header(mf_job *job, const mf_record *record, mf_sink *sink)
{
    const mf_bytes name = mf_name_bytes(job, &names, record, NAME_SIZE);
    uint8_t header[HEADER_SIZE];
    header[0] = (uint8_t)mf_number_or(record, MF_SPECTRUM_TYPE, MF_SPECTRUM_CODE);
    memset(header + NAME_AT, ' ', NAME_SIZE);
    memcpy(header + NAME_AT, name.data, name.size);
    mf_put_le(header + LENGTH_AT, 2, mf_source_size(record->forks[MF_DATA]));
    mf_put_le(header + PARAM1_AT, 2, mf_number_or(record, MF_SPECTRUM_PARAM1, MF_SPECTRUM_UNUSED));
    mf_put_le(header + PARAM2_AT, 2, mf_number_or(record, MF_SPECTRUM_PARAM2, MF_SPECTRUM_UNUSED));
    mf_respell(job, record, "length", header + LENGTH_AT, 2);
    start_block(sink, sizeof header, HEADER_FLAG);
    mf_sink_write(sink, header, sizeof header);
    end_block(sink, record, "header_checksum_error", mf_xor8(HEADER_FLAG, header, sizeof header));
}

static bool has_header(const mf_record *record)
{
    return mf_has(record, MF_SPECTRUM_TYPE) || !mf_has(record, MF_SPECTRUM_FLAG);
}

static void write_tap(mf_job *job, const mf_records *records, mf_sink *sink)
{
    if (records->count == 0)
        mf_fail(job, MF_CANNOT_HOLD, "a tape needs at least one file; use zip");
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        const mf_record *record = records->items[i];
        const uint64_t size = mf_source_size(record->forks[MF_DATA]);
        job->focus.entry = &record->path;
        if (size > LARGEST_PAYLOAD) {
            mf_fail(job, MF_CANNOT_HOLD,
                    "a TAP block holds at most %d bytes, not %" PRIu64
                    "; leave it out with --only, or use zip",
                    LARGEST_PAYLOAD, size);
            return;
        }
        if (has_header(record))
            write_header(job, record, sink);
        const bool may_omit =
            i + 1 < records->count && has_header(records->items[i + 1]) && has_header(record);
        if (record->forks[MF_DATA] || !may_omit || !mf_detail_bytes(job, record, "no_data").data)
            write_data(job, record, sink);
        if (i + 1 == records->count)
            mf_write_tail(sink, record);
    }
}

const mf_format mf_format_tap = {
    .size = sizeof(mf_format),
    .id = "tap",
    .title = "TAP",
    .extensions = "tap",
    .shape = MF_ARCHIVE,
    .platform = MF_SPECTRUM,
    .flags = MF_EXACT,
    .names = &names,
    .probe = probe,
    .read = read_tap,
    .write = write_tap,
};
