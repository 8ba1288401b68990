/* CJR archives: a table of 51 offsets, then entries much like Black's. */
#include <inttypes.h>

#include "formats/acorn/acorn.h"

enum {
    SLOTS = 51,
    TABLE_SIZE = SLOTS * MF_BASIC_INTEGER_SIZE,
    LONGEST_HEAD = 2 + MF_BASIC_LONGEST_STRING + 4 * MF_BASIC_INTEGER_SIZE
};

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    uint8_t room[MF_BASIC_LONGEST_STRING];
    mf_cursor in = mf_cursor_over((mf_bytes){sample->head, sample->head_size});
    (void)job;
    if (mf_take_basic_integer(&in) != TABLE_SIZE)
        return;
    for (size_t i = 1; i < SLOTS; i++)
        mf_take_basic_integer(&in);
    if (mf_is_acorn_name(mf_take_basic_string(&in, room)))
        *verdict = (mf_verdict){.confidence = 90, .basis = "its table of offsets"};
}

static void read_entry(mf_job *job, mf_source *source, uint64_t at, mf_records *records)
{
    uint8_t head[LONGEST_HEAD];
    uint8_t room[MF_BASIC_LONGEST_STRING];
    const size_t size = mf_source_peek(job, source, at, head, sizeof head);
    mf_cursor in = mf_cursor_over((mf_bytes){head, size});
    const mf_bytes name = mf_take_basic_string(&in, room);
    const uint32_t load = mf_take_basic_integer(&in);
    const uint32_t exec = mf_take_basic_integer(&in);
    const uint32_t length = mf_take_basic_integer(&in);
    const uint32_t attributes = mf_take_basic_integer(&in);
    mf_end_entry(job);
    if (in.overrun) {
        mf_fail(job, MF_DAMAGED, "there is no whole entry at offset %" PRIu64, at);
        return;
    }
    mf_record *record = mf_records_add(job, records, name.data, name.size);
    if (!record)
        return;
    mf_set_acorn_addresses(job, record, load, exec);
    mf_acorn_set_attributes(job, record, attributes);
    mf_keep_word(job, record, "attributes", attributes, mf_acorn_attributes(job, record));
    mf_record_set_fork(job, record, MF_DATA, source, at + size - in.left, length);
}

static void read_cjr(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t table[TABLE_SIZE];
    if (!mf_source_read(job, source, 0, table, sizeof table))
        return;
    mf_cursor in = mf_cursor_over((mf_bytes){table, sizeof table});
    for (size_t i = 0; i < SLOTS; i++) {
        const uint32_t at = mf_take_basic_integer(&in);
        if (in.overrun)
            mf_fail(job, MF_DAMAGED, "the table has no integer at offset %zu",
                    i * MF_BASIC_INTEGER_SIZE);
        if (at == 0)
            return;
        read_entry(job, source, at, records);
    }
}

const mf_format mf_format_cjr = {
    .size = sizeof(mf_format),
    .id = "cjr",
    .title = "CJR",
    .extensions = "cjr",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .names = &mf_acorn_names,
    .probe = probe,
    .read = read_cjr,
};
