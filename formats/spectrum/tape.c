#include "formats/spectrum/tape.h"

#include <inttypes.h>

#include "core/translate/translate.h"
#include "formats/codecs/checksum.h"

/* A header's payload. */
enum {
    NAME_AT = 1,
    NAME_SIZE = 10,
    LENGTH_AT = 11,
    PARAM1_AT = 13,
    PARAM2_AT = 15
};

const mf_name_rules mf_tape_names = {
    .charset = MF_SPECTRUM_SET, .flags = MF_NAMES_TRIMMED, .longest = NAME_SIZE, .filler = '_'};

const char *const mf_tape_scraps_keys[] = {"short_blocks_before", "short_blocks_within",
                                           "short_blocks_after"};

/* Where a wrong checksum is kept. */
typedef struct checksum_keys {
    const char *damage, *meant;
} checksum_keys;

static const checksum_keys header_keys = {"header_checksum_error", "header_checksum"};
static const checksum_keys data_keys = {"data_checksum_error", "checksum"};

uint32_t mf_tape_checksum_error(mf_job *job, const mf_tape_block *block)
{
    mf_summer summer = mf_summing(job, NULL, mf_xor8, block->flag);
    mf_source_pour(block->source, block->at, block->size + 1, &summer.sink);
    return summer.sum;
}

static uint32_t error_in(mf_job *job, const mf_tape_block *block)
{
    return mf_source_has(job, block->source, block->at, block->size + 1, "a block")
               ? mf_tape_checksum_error(job, block)
               : 0;
}

/* A wrong checksum is kept as well as reported, so that salvage can write it back. */
static void check_block(mf_job *job, const mf_tape_block *block, const checksum_keys *keys,
                        mf_record *record)
{
    const uint32_t error = error_in(job, block);
    uint8_t found = 0;
    if (error == 0)
        return;
    /* A block with no header is read by a program's own loader, which may well ignore it. */
    const bool is_header_but_for_its_flag =
        block->size == MF_TAPE_HEADER_SIZE && error == block->flag;
    if (block->may_be_wrong || !(mf_has(record, MF_SPECTRUM_TYPE) || is_header_but_for_its_flag)) {
        mf_warn(job, block->may_be_wrong ? "wrong-parity" : "wrong-checksum",
                "the checksum of the block at offset %" PRIu64
                " is wrong, which is usual for a loader's own; it is kept as it is",
                block->start);
        mf_source_read(job, block->source, block->at + block->size, &found, 1);
        mf_keep_word(job, record, keys->meant, found, found ^ error);
        return;
    }
    mf_fail(job, MF_DAMAGED, "the checksum of the block at offset %" PRIu64 " is wrong",
            block->start);
    mf_set_text(record, MF_DAMAGE, "a tape checksum is wrong");
    mf_layout_put_number(job, record, keys->damage, error);
}

static void read_data(mf_job *job, const mf_tape_block *block, mf_record *record)
{
    if (block->flag != MF_TAPE_DATA_FLAG || !mf_has(record, MF_SPECTRUM_TYPE))
        mf_set(record, MF_SPECTRUM_FLAG, block->flag);
    if (mf_record_set_fork(job, record, MF_DATA, block->source, block->at, block->size))
        check_block(job, block, &data_keys, record);
}

mf_record *mf_tape_add_headerless(mf_job *job, mf_records *records)
{
    const char *name = mf_print(job, "block%zu", records->count + 1);
    return mf_records_add(job, records, name, strlen(name));
}

static mf_record *read_headerless(mf_job *job, const mf_tape_block *data, mf_records *records)
{
    mf_record *record = mf_tape_add_headerless(job, records);
    if (record)
        read_data(job, data, record);
    return record;
}

mf_record *mf_tape_read_file(mf_job *job, const mf_tape_block *header, const mf_tape_block *data,
                             mf_records *records)
{
    uint8_t fields[MF_TAPE_HEADER_SIZE];
    if (!header)
        return read_headerless(job, data, records);
    if (!mf_source_read(job, header->source, header->at, fields, sizeof fields))
        return NULL;
    size_t length = NAME_SIZE;
    while (length && fields[NAME_AT + length - 1] == ' ')
        length--;
    mf_record *record = mf_records_add(job, records, fields + NAME_AT, length);
    if (!record)
        return NULL;
    mf_set(record, MF_SPECTRUM_TYPE, fields[0]);
    mf_set(record, MF_SPECTRUM_PARAM1, mf_le(fields + PARAM1_AT, 2));
    mf_set(record, MF_SPECTRUM_PARAM2, mf_le(fields + PARAM2_AT, 2));
    check_block(job, header, &header_keys, record);
    if (data)
        read_data(job, data, record);
    else
        mf_layout_put(job, record, "no_data", "", 0);
    uint8_t usual[2];
    mf_put_le(usual, 2, mf_source_size(record->forks[MF_DATA]));
    mf_keep_spelling(job, record, "length", (mf_bytes){fields + LENGTH_AT, 2},
                     (mf_bytes){usual, 2});
    return record;
}

bool mf_tape_has_header(const mf_record *record)
{
    return mf_has(record, MF_SPECTRUM_TYPE) || !mf_has(record, MF_SPECTRUM_FLAG);
}

bool mf_tape_lacks_data(mf_job *job, const mf_record *record, const mf_record *next)
{
    return !record->forks[MF_DATA] && mf_tape_has_header(record) &&
           (!next || mf_tape_has_header(next)) && mf_detail_bytes(job, record, "no_data").data;
}

static void write_checksum(mf_sink *sink, const mf_record *record, const checksum_keys *keys,
                           uint32_t right)
{
    uint32_t error = 0;
    if (mf_has(record, MF_DAMAGE))
        mf_detail_number(sink->job, record, keys->damage, &error);
    mf_sink_byte(sink, (uint8_t)(mf_kept_word(sink->job, record, keys->meant, right) ^ error));
}

void mf_tape_write_header(mf_sink *sink, const mf_record *record)
{
    const mf_bytes name = mf_name_bytes(sink->job, &mf_tape_names, record, NAME_SIZE);
    uint8_t fields[MF_TAPE_HEADER_SIZE];
    fields[0] = (uint8_t)mf_number_or(record, MF_SPECTRUM_TYPE, MF_SPECTRUM_CODE);
    memset(fields + NAME_AT, ' ', NAME_SIZE);
    memcpy(fields + NAME_AT, name.data, name.size);
    mf_put_le(fields + LENGTH_AT, 2, mf_source_size(record->forks[MF_DATA]));
    mf_put_le(fields + PARAM1_AT, 2, mf_number_or(record, MF_SPECTRUM_PARAM1, MF_SPECTRUM_UNUSED));
    mf_put_le(fields + PARAM2_AT, 2, mf_number_or(record, MF_SPECTRUM_PARAM2, MF_SPECTRUM_UNUSED));
    mf_respell(sink->job, record, "length", fields + LENGTH_AT, 2);
    mf_sink_byte(sink, MF_TAPE_HEADER_FLAG);
    mf_sink_write(sink, fields, sizeof fields);
    write_checksum(sink, record, &header_keys, mf_xor8(MF_TAPE_HEADER_FLAG, fields, sizeof fields));
}

void mf_tape_write_data(mf_sink *sink, const mf_record *record)
{
    mf_job *job = sink->job;
    mf_source *data = record->forks[MF_DATA];
    uint32_t flag = mf_number_or(record, MF_SPECTRUM_FLAG, MF_TAPE_DATA_FLAG);
    /* Data that looked like a header would be read as one. */
    if (flag == MF_TAPE_HEADER_FLAG && mf_source_size(data) == MF_TAPE_HEADER_SIZE)
        flag = MF_TAPE_DATA_FLAG;
    mf_sink_byte(sink, (uint8_t)flag);
    mf_sink_copy(sink, data);
    write_checksum(sink, record, &data_keys, mf_source_checksum(job, data, mf_xor8, flag));
}
