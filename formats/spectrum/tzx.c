#include "formats/spectrum/tzx.h"

#include <inttypes.h>

enum {
    MAJOR_VERSION = 1,
    MINOR_VERSION = 20,
    TAP_LENGTH_SIZE = 2
};

const char *const mf_tzx_others_keys[] = {"blocks_before", "blocks_within", "blocks_after"};
const mf_bytes mf_tzx_usual_timing = {(const uint8_t[]){MF_TZX_STANDARD, 0xE8, 0x03}, 3};

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    const mf_bytes signature = mf_bytes_of(MF_TZX_SIGNATURE);
    (void)job;
    if (mf_bytes_equal((mf_bytes){sample->head, (size_t)mf_min(sample->head_size, signature.size)},
                       signature))
        *verdict = (mf_verdict){.confidence = 100, .basis = "its signature", .puid = "fmt/1000"};
}

/* Writes all that comes before a block's `size` bytes of data. */
static void start_block(mf_sink *sink, const mf_record *record, const char *key, uint64_t size)
{
    mf_job *job = sink->job;
    mf_bytes timing = mf_detail_bytes(job, record, key);
    const mf_tzx_kind *kind = mf_tzx_kind_of(timing.size ? timing.data[0] : 0);
    if (kind->role != MF_TZX_DATA || timing.size != 1U + kind->count_at) {
        timing = mf_tzx_usual_timing;
        kind = mf_tzx_kind_of(MF_TZX_STANDARD);
    }
    const uint64_t most = (UINT64_C(1) << 8 * kind->count_width) - 1;
    const uint64_t content = mf_source_size(record->forks[MF_DATA]);
    if (size > most)
        mf_refuse(job, record,
                  mf_print(job,
                           "a TZX block holds at most %" PRIu64 " bytes, not %" PRIu64
                           "; leave it out with --only, or use zip",
                           most - (size - content), content));
    mf_sink_bytes(sink, timing);
    mf_sink_le(sink, kind->count_width, size);
}

/* Writes the blocks that were at this place in a TZX, or else in a TAP. False if none were. */
static bool write_others(mf_sink *sink, const mf_record *record, mf_tape_place place)
{
    mf_job *job = sink->job;
    const uint64_t start = sink->size;
    const mf_call as_tap = mf_call_as(job, &mf_format_tap);
    mf_bytes scraps = {0};
    mf_sink_bytes(sink, mf_detail_bytes(job, record, mf_tzx_others_keys[place]));
    if (sink->size == start)
        MF_CALLING (job, &as_tap)
            scraps = mf_detail_bytes(job, record, mf_tape_scraps_keys[place]);
    for (mf_cursor in = mf_cursor_over(scraps); in.left;) {
        const mf_bytes scrap = mf_take(&in, mf_take_le(&in, TAP_LENGTH_SIZE));
        mf_sink_bytes(sink, mf_tzx_usual_timing);
        mf_sink_le(sink, TAP_LENGTH_SIZE, scrap.size);
        mf_sink_bytes(sink, scrap);
    }
    return sink->size > start;
}

static void write_pair(mf_sink *sink, const mf_record *record, const mf_record *next)
{
    mf_job *job = sink->job;
    const mf_call as_tap = mf_call_as(job, &mf_format_tap);
    bool lacks_data = false;
    if (mf_tape_has_header(record)) {
        start_block(sink, record, MF_TZX_HEADER_TIMING, MF_TAPE_HEADER_SIZE + MF_TAPE_FRAME);
        MF_CALLING (job, &as_tap) {
            mf_tape_write_header(sink, record);
            lacks_data = mf_tape_lacks_data(job, record, next);
        }
    }
    /* A tape that ended with a header would look cut short. */
    const bool goes_on = write_others(sink, record, MF_TAPE_WITHIN) || next;
    if (lacks_data && goes_on)
        return;
    start_block(sink, record, MF_TZX_DATA_TIMING,
                mf_source_size(record->forks[MF_DATA]) + MF_TAPE_FRAME);
    MF_CALLING (job, &as_tap)
        mf_tape_write_data(sink, record);
}

static void write_tzx(mf_job *job, const mf_records *records, mf_sink *sink)
{
    if (records->count == 0)
        mf_fail(job, MF_CANNOT_HOLD, "a tape needs at least one file; use zip");
    mf_sink_text(sink, MF_TZX_SIGNATURE);
    mf_sink_byte(sink, MAJOR_VERSION);
    mf_sink_byte(sink, MINOR_VERSION);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        const mf_record *record = records->items[i];
        write_others(sink, record, MF_TAPE_BEFORE);
        if (mf_own_detail(job, record, MF_TZX_WHOLE) && !mf_has_group(record, MF_SPECTRUM)) {
            start_block(sink, record, MF_TZX_DATA_TIMING, mf_source_size(record->forks[MF_DATA]));
            mf_sink_copy(sink, record->forks[MF_DATA]);
        } else {
            write_pair(sink, record, mf_records_at(records, i + 1));
        }
        write_others(sink, record, MF_TAPE_AFTER);
    }
}

const mf_format mf_format_tzx = {
    .size = sizeof(mf_format),
    .id = "tzx",
    .title = "TZX",
    .extensions = "tzx",
    .shape = MF_ARCHIVE,
    .platform = MF_SPECTRUM,
    .flags = MF_KEPT_WHOLE | MF_TAPE | MF_EXACT,
    .names = &mf_tape_names,
    .probe = probe,
    .read = mf_tzx_read,
    .write = write_tzx,
    .hooks = &(const mf_hooks){.twin = &mf_format_tap},
};
