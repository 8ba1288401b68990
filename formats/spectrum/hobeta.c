/* Hobeta: one TR-DOS file, as its catalogue entry, a check word and its sectors. */
#include <inttypes.h>

#include "formats/codecs/checksum.h"
#include "formats/spectrum/trdos_entry.h"

enum {
    ZERO_AT = 13, /* the low byte of the sectors' size */
    SECTORS_AT = 14,
    CHECK_AT = 15,
    HEADER_SIZE = 17
};

static uint32_t check_of(const uint8_t *header)
{
    return (257 * mf_sum16(0, header, CHECK_AT) + 105) & UINT16_MAX;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    const uint8_t *header = sample->head;
    if (sample->head_size < HEADER_SIZE || header[ZERO_AT] != 0)
        return;
    const bool fits = mf_round_up(sample->size - HEADER_SIZE, MF_TRDOS_SECTOR_SIZE) ==
                      (uint64_t)header[SECTORS_AT] * MF_TRDOS_SECTOR_SIZE;
    const bool is_right = mf_le(header + CHECK_AT, 2) == check_of(header);
    const bool is_named =
        mf_extension_of(sample->name)[0] == '$' || ((fits || is_right) && mf_is_named(job, sample));
    if (is_right && fits)
        *verdict = (mf_verdict){.confidence = 90, .basis = "its check word and its size"};
    else if (is_named && (is_right || fits))
        *verdict = (mf_verdict){.confidence = 60, .basis = "its extension and a plausible header"};
}

static void read_hobeta(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    uint8_t entry[MF_TRDOS_ENTRY_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    memcpy(entry, header, MF_TRDOS_SECTORS_AT);
    entry[MF_TRDOS_SECTORS_AT] = header[SECTORS_AT];
    mf_record *record = mf_trdos_read_file(job, entry, source, HEADER_SIZE, records);
    if (!record)
        return;
    if (mf_le(header + CHECK_AT, 2) != check_of(header)) {
        mf_fail(job, MF_DAMAGED, "its header's check word is %04" PRIX32 ", not %04" PRIX32,
                mf_le(header + CHECK_AT, 2), check_of(header));
        mf_set_text(record, MF_DAMAGE, "its header's check word is wrong");
    }
    mf_keep_word(job, record, "zero", header[ZERO_AT], 0);
    mf_keep_tail(job, record, source, HEADER_SIZE + mf_trdos_span(entry));
}

static void write_hobeta(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_trdos_file *file = mf_trdos_lay_out(job, records);
    if (!file)
        return;
    uint8_t header[HEADER_SIZE];
    memcpy(header, file->entry, MF_TRDOS_SECTORS_AT);
    header[ZERO_AT] = (uint8_t)mf_kept_word(job, records->items[0], "zero", 0);
    header[SECTORS_AT] = file->entry[MF_TRDOS_SECTORS_AT];
    mf_put_le(header + CHECK_AT, 2, check_of(header));
    mf_sink_write(sink, header, sizeof header);
    mf_sink_copy(sink, file->sectors);
    if (mf_source_size(file->sectors) == mf_trdos_span(file->entry))
        mf_write_tail(sink, records->items[0]);
}

const mf_format mf_format_hobeta = {
    .size = sizeof(mf_format),
    .id = "hobeta",
    .title = "Hobeta",
    .extensions = "hob $b $c $d $#",
    .shape = MF_WRAPPER,
    .platform = MF_SPECTRUM,
    .flags = MF_KEPT_WHOLE,
    .names = &mf_trdos_names,
    .probe = probe,
    .read = read_hobeta,
    .write = write_hobeta,
};
