/* SCL: the catalogue entries of a TR-DOS disc, their sectors, and a sum of it all. */
#include <inttypes.h>

#include "core/io/digest.h"
#include "core/io/joiner.h"
#include "formats/spectrum/trdos_entry.h"

enum {
    COUNT_AT = 8,
    HEADER_SIZE = 9,
    SUM_SIZE = 4
};

static const char signature[] = "SINCLAIR";

static uint32_t sum32(uint32_t sum, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    return sum;
}

/* A text may start with the same word, so the catalogue must bear it out. */
static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_cursor in = mf_cursor_over((mf_bytes){sample->head, sample->head_size});
    if (!mf_bytes_equal(mf_take(&in, COUNT_AT), mf_bytes_of(signature)))
        return;
    uint64_t size = HEADER_SIZE;
    for (uint32_t count = mf_take_le(&in, 1); count && !in.overrun; count--) {
        const mf_bytes entry = mf_take(&in, MF_TRDOS_ENTRY_SIZE);
        size += entry.data ? entry.size + mf_trdos_span(entry.data) : 0;
    }
    const size_t seen = sample->head_size - in.left;
    bool is_text = true;
    for (size_t i = 0; i < seen; i++)
        is_text &= sample->head[i] >= ' ' || mf_is_one_of(sample->head[i], "\t\n\f\r");
    if (!in.overrun && size + SUM_SIZE == sample->size)
        *verdict = (mf_verdict){.confidence = 100, .basis = "its signature and its size"};
    else
        *verdict = (mf_verdict){.confidence = is_text && !mf_is_named(job, sample) ? 10 : 70,
                                .basis = "its signature"};
}

static void check_sum(mf_job *job, mf_source *source, uint64_t at)
{
    uint8_t stated[SUM_SIZE];
    if (!mf_source_has(job, source, at, sizeof stated, "the checksum") ||
        !mf_source_read(job, source, at, stated, sizeof stated))
        return;
    mf_window summed = mf_window_on(source, 0, at);
    const uint32_t sum = mf_source_checksum(job, &summed.source, sum32, 0);
    if (sum != mf_le(stated, sizeof stated))
        mf_fail(job, MF_DAMAGED,
                "its checksum at offset %" PRIu64 " is %08" PRIX32 ", not %08" PRIX32
                ", so any of its files may be damaged",
                at, mf_le(stated, sizeof stated), sum);
}

static void read_scl(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    if (memcmp(header, signature, COUNT_AT) != 0) {
        mf_fail(job, MF_DAMAGED, "it does not start with \"%s\"", signature);
        return;
    }
    const size_t count = header[COUNT_AT];
    uint64_t at = HEADER_SIZE + count * MF_TRDOS_ENTRY_SIZE;
    if (!mf_source_has(job, source, HEADER_SIZE, at - HEADER_SIZE, "the catalogue"))
        return;
    mf_record *last = NULL;
    for (size_t i = 0; i < count && !mf_stopped(job); i++) {
        uint8_t entry[MF_TRDOS_ENTRY_SIZE];
        if (!mf_source_read(job, source, HEADER_SIZE + i * sizeof entry, entry, sizeof entry))
            return;
        last = mf_trdos_read_file(job, entry, source, at, records);
        at += mf_trdos_span(entry);
    }
    mf_end_entry(job);
    mf_trdos_note_repeats(job, records);
    check_sum(job, source, at);
    if (!last && source->size > at + SUM_SIZE)
        mf_fail(job, MF_DAMAGED, "it lists no file, but goes on after offset %" PRIu64, at);
    mf_keep_tail(job, last, source, at + SUM_SIZE);
}

static void write_scl(mf_job *job, const mf_records *records, mf_sink *sink)
{
    if (records->count > UINT8_MAX) {
        mf_fail(job, MF_CANNOT_HOLD,
                "an SCL file holds at most %d files, not %zu; choose some with --only, or use tap",
                UINT8_MAX, records->count);
        return;
    }
    const mf_trdos_file *files = mf_trdos_lay_out(job, records);
    if (!files)
        return;
    mf_joiner joiner;
    mf_sink *out = mf_joiner_open(&joiner, job);
    mf_sink_text(out, signature);
    mf_sink_byte(out, (uint8_t)records->count);
    for (size_t i = 0; i < records->count; i++)
        mf_sink_write(out, files[i].entry, sizeof files[i].entry);
    for (size_t i = 0; i < records->count; i++)
        mf_sink_copy(out, files[i].sectors);
    mf_source *summed = mf_joiner_close(&joiner);
    mf_sink_copy(sink, summed);
    mf_sink_le(sink, SUM_SIZE, mf_source_checksum(job, summed, sum32, 0));
    if (records->count)
        mf_write_tail(sink, records->items[records->count - 1]);
}

const mf_format mf_format_scl = {
    .size = sizeof(mf_format),
    .id = "scl",
    .title = "SCL",
    .extensions = "scl",
    .shape = MF_ARCHIVE,
    .platform = MF_SPECTRUM,
    .flags = MF_KEPT_WHOLE | MF_DISK_LIKE,
    .names = &mf_trdos_names,
    .probe = probe,
    .read = read_scl,
    .write = write_scl,
};
