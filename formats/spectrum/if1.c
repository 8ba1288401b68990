/* The Interface 1's nine-byte header, then the data. It has no name. */
#include <inttypes.h>

#include "core/translate/translate.h"
#include "formats/builtin.h"

enum {
    LENGTH_AT = 1,
    ADDRESS_AT = 3,
    SECOND_AT = 5, /* a program's length without its variables, or an array's name */
    LINE_AT = 7,
    HEADER_SIZE = 9,

    BASIC = 0,
    UNUSED = 0xFFFF,
    PROGRAM_START = 0x5D05, /* on a Spectrum with an Interface 1 */
    LOWEST_START = 0x5CCB
};

static bool is_array(uint32_t type)
{
    return type == 1 || type == 2;
}

static bool is_typical(const uint8_t *header)
{
    const uint32_t address = mf_le(header + ADDRESS_AT, 2);
    if (header[0] == BASIC)
        return address >= LOWEST_START && address < LOWEST_START + 0x1000 &&
               mf_le(header + SECOND_AT, 2) <= mf_le(header + LENGTH_AT, 2);
    return header[0] <= MF_SPECTRUM_CODE && mf_le(header + LINE_AT, 2) == UNUSED;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    if (sample->head_size < HEADER_SIZE)
        return;
    const uint64_t size = HEADER_SIZE + mf_le(sample->head + LENGTH_AT, 2);
    const bool is_named = mf_is_named(job, sample);
    if (size == sample->size)
        *verdict = (mf_verdict){.confidence = is_named || is_typical(sample->head) ? 65 : 10,
                                .basis = "a header that gives the file's length"};
    else if (is_named && sample->head[0] <= MF_SPECTRUM_CODE)
        *verdict = (mf_verdict){.confidence = is_typical(sample->head) ? 50 : 10,
                                .basis = "its extension and a plausible header"};
}

static void lay_out(const mf_record *record, uint8_t *header)
{
    const uint32_t type = mf_number_or(record, MF_SPECTRUM_TYPE, MF_SPECTRUM_CODE);
    const uint32_t first = mf_number_or(record, MF_SPECTRUM_PARAM1, MF_SPECTRUM_UNUSED);
    const uint32_t second = mf_number_or(record, MF_SPECTRUM_PARAM2, MF_SPECTRUM_UNUSED);
    const uint32_t spare = second == MF_SPECTRUM_UNUSED ? UNUSED : second;
    header[0] = (uint8_t)type;
    mf_put_le(header + LENGTH_AT, 2, mf_source_size(record->forks[MF_DATA]));
    mf_put_le(header + ADDRESS_AT, 2, type < MF_SPECTRUM_CODE ? PROGRAM_START : first);
    mf_put_le(header + SECOND_AT, 2,
              type == BASIC    ? second
              : is_array(type) ? 0xFF00 | first >> 8
                               : spare);
    mf_put_le(header + LINE_AT, 2, type == BASIC ? first : UNUSED);
}

static void read_if1(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    mf_record *record = mf_source_read(job, source, 0, header, sizeof header)
                            ? mf_records_add_nameless(job, records)
                            : NULL;
    if (!record)
        return;
    const uint32_t type = header[0];
    const uint32_t second = mf_le(header + SECOND_AT, 2);
    const uint32_t size = mf_le(header + LENGTH_AT, 2);
    mf_set(record, MF_SPECTRUM_TYPE, type);
    mf_set(record, MF_SPECTRUM_PARAM1,
           is_array(type) ? (uint32_t)header[SECOND_AT] << 8
                          : mf_le(header + (type == BASIC ? LINE_AT : ADDRESS_AT), 2));
    /* Where a tape header says "unused" with 8000, this one says it with FFFF. */
    mf_set(record, MF_SPECTRUM_PARAM2,
           type != BASIC && (is_array(type) || second == UNUSED) ? MF_SPECTRUM_UNUSED : second);
    mf_record_set_fork(job, record, MF_DATA, source, HEADER_SIZE, size);

    uint8_t usual[HEADER_SIZE];
    lay_out(record, usual);
    if (!mf_has(record, MF_DAMAGE))
        mf_keep_spelling(job, record, "header", (mf_bytes){header, sizeof header},
                         (mf_bytes){usual, sizeof usual});
    mf_keep_tail(job, record, source, HEADER_SIZE + size);
}

static void write_if1(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = records->items[0];
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    if (size > UINT16_MAX)
        mf_fail(job, MF_CANNOT_HOLD,
                "an Interface 1 file holds at most %d bytes, not %" PRIu64
                "; leave it out with --only, or use zip",
                UINT16_MAX, size);
    uint8_t header[HEADER_SIZE];
    lay_out(record, header);
    mf_respell(job, record, "header", header, sizeof header);
    mf_sink_write(sink, header, sizeof header);
    mf_sink_copy(sink, record->forks[MF_DATA]);
    mf_write_tail(sink, record);
}

static const mf_name_rules names = {.charset = MF_SPECTRUM_SET, .longest = 10, .filler = '_'};

const mf_format mf_format_if1 = {
    .size = sizeof(mf_format),
    .id = "if1",
    .title = "Interface 1",
    .extensions = "if1",
    .shape = MF_WRAPPER,
    .platform = MF_SPECTRUM,
    .names = &names,
    .probe = probe,
    .read = read_if1,
    .write = write_if1,
};
