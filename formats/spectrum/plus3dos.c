/* The 128-byte header of the Spectrum +3, esxDOS and the Next, then the data. It has no name. */
#include <inttypes.h>

#include "core/translate/translate.h"
#include "formats/builtin.h"
#include "formats/codecs/checksum.h"

enum {
    ISSUE_AT = 0x09,
    FILE_SIZE_AT = 0x0B, /* with the header */
    TYPE_AT = 0x0F,
    LENGTH_AT = 0x10,
    PARAM1_AT = 0x12,
    PARAM2_AT = 0x14,
    CHECKSUM_AT = 0x7F,
    HEADER_SIZE = 0x80
};

static const char signature[] = "PLUS3DOS\x1A";
static const char tape_mark[] = "TAPEFILE"; /* in place of BASIC's header, if the data is a TAP */
static const char tape_key[] = "tape_file";

static bool has_text(const uint8_t *at, const char *text)
{
    return memcmp(at, text, strlen(text)) == 0;
}

static uint8_t checksum_of(const uint8_t *header)
{
    return (uint8_t)mf_sum16(0, header, CHECKSUM_AT);
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    (void)job;
    if (sample->head_size < HEADER_SIZE || !has_text(sample->head, signature))
        return;
    *verdict = sample->head[CHECKSUM_AT] == checksum_of(sample->head)
                   ? (mf_verdict){.confidence = 100, .basis = "its signature and checksum"}
                   : (mf_verdict){.confidence = 80, .basis = "its signature"};
}

static void lay_out(const mf_job *job, const mf_record *record, uint8_t *header)
{
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    memset(header, 0, HEADER_SIZE);
    memcpy(header, signature, sizeof signature - 1);
    header[ISSUE_AT] = 1;
    mf_put_le(header + FILE_SIZE_AT, 4, HEADER_SIZE + size);
    if (mf_own_detail(job, record, tape_key) && !mf_has(record, MF_SPECTRUM_TYPE)) {
        memcpy(header + TYPE_AT, tape_mark, sizeof tape_mark - 1);
    } else {
        header[TYPE_AT] = (uint8_t)mf_number_or(record, MF_SPECTRUM_TYPE, MF_SPECTRUM_CODE);
        mf_put_le(header + LENGTH_AT, 2, mf_min(size, UINT16_MAX));
        mf_put_le(header + PARAM1_AT, 2,
                  mf_number_or(record, MF_SPECTRUM_PARAM1, MF_SPECTRUM_UNUSED));
        mf_put_le(header + PARAM2_AT, 2,
                  mf_number_or(record, MF_SPECTRUM_PARAM2, MF_SPECTRUM_UNUSED));
    }
    header[CHECKSUM_AT] = checksum_of(header);
}

static void read_fields(mf_job *job, const uint8_t *header, mf_record *record)
{
    if (has_text(header + TYPE_AT, tape_mark)) {
        mf_extra_put(job, record, tape_key, mf_bytes_of("yes"));
    } else {
        mf_set(record, MF_SPECTRUM_TYPE, header[TYPE_AT]);
        mf_set(record, MF_SPECTRUM_PARAM1, mf_le(header + PARAM1_AT, 2));
        mf_set(record, MF_SPECTRUM_PARAM2, mf_le(header + PARAM2_AT, 2));
    }
    if (header[CHECKSUM_AT] != checksum_of(header)) {
        mf_fail(job, MF_DAMAGED, "its header's checksum is %02X, not %02X", header[CHECKSUM_AT],
                checksum_of(header));
        mf_set_text(record, MF_DAMAGE, "its header's checksum is wrong");
    }
}

static void read_plus3dos(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    if (!has_text(header, signature)) {
        mf_fail(job, MF_DAMAGED, "it does not start with \"PLUS3DOS\"");
        return;
    }
    mf_record *record = mf_records_add_nameless(job, records);
    if (!record)
        return;
    read_fields(job, header, record);
    uint64_t end = mf_le(header + FILE_SIZE_AT, 4);
    if (end < HEADER_SIZE) {
        mf_warn(job, "wrong-length",
                "its stated length of %" PRIu64 " is less than the header's; all its data is taken",
                end);
        end = source->size;
    }
    mf_record_set_fork(job, record, MF_DATA, source, HEADER_SIZE, end - HEADER_SIZE);

    uint8_t usual[HEADER_SIZE];
    lay_out(job, record, usual);
    if (!mf_has(record, MF_DAMAGE))
        mf_keep_spelling(job, record, "header", (mf_bytes){header, sizeof header},
                         (mf_bytes){usual, sizeof usual});
    mf_keep_tail(job, record, source, end);
}

static void write_plus3dos(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = records->items[0];
    if (mf_source_size(record->forks[MF_DATA]) > UINT32_MAX - HEADER_SIZE)
        mf_fail(job, MF_CANNOT_HOLD, "a +3DOS file holds less than 4 GiB; use zip");
    uint8_t header[HEADER_SIZE];
    lay_out(job, record, header);
    mf_respell(job, record, "header", header, sizeof header);
    mf_sink_write(sink, header, sizeof header);
    mf_sink_copy(sink, record->forks[MF_DATA]);
    mf_write_tail(sink, record);
}

/* It stores no name, so only the host's rules apply. */
const mf_format mf_format_plus3dos = {
    .size = sizeof(mf_format),
    .id = "plus3dos",
    .title = "+3DOS",
    .extensions = "p3d",
    .shape = MF_WRAPPER,
    .platform = MF_SPECTRUM,
    .flags = MF_KEPT_WHOLE,
    .names = &mf_host_names,
    .probe = probe,
    .read = read_plus3dos,
    .write = write_plus3dos,
};
