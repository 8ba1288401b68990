/* TAP: the blocks of a tape, each after its length. */
#include <inttypes.h>

#include "formats/spectrum/tape.h"

enum {
    LENGTH_SIZE = 2,
    LARGEST_PAYLOAD = UINT16_MAX - MF_TAPE_FRAME,
    FEW = 64
};

/* A run of blocks too short for a flag and a checksum. They are kept with the file beside them. */
typedef struct scraps {
    uint64_t start, end;
} scraps;

static bool peek_block(mf_job *job, mf_source *source, uint64_t at, mf_tape_block *found)
{
    uint8_t start[LENGTH_SIZE + 1];
    if (mf_source_peek(job, source, at, start, sizeof start) < sizeof start ||
        mf_le(start, LENGTH_SIZE) < MF_TAPE_FRAME)
        return false;
    *found = (mf_tape_block){.source = source,
                             .start = at,
                             .at = at + sizeof start,
                             .size = mf_le(start, LENGTH_SIZE) - MF_TAPE_FRAME,
                             .flag = start[LENGTH_SIZE]};
    return true;
}

static scraps peek_scraps(mf_job *job, mf_source *source, uint64_t at, size_t most)
{
    scraps found = {at, at};
    for (uint8_t length[LENGTH_SIZE];
         most-- && mf_source_peek(job, source, found.end, length, LENGTH_SIZE) == LENGTH_SIZE;) {
        const uint32_t size = mf_le(length, LENGTH_SIZE);
        if (size >= MF_TAPE_FRAME || found.end + LENGTH_SIZE + size > source->size)
            break;
        found.end += LENGTH_SIZE + size;
    }
    return found;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_source head = mf_source_view((mf_bytes){sample->head, sample->head_size});
    mf_tape_block first;
    if (!peek_block(job, &head, peek_scraps(job, &head, 0, FEW).end, &first) ||
        mf_tape_block_end(&first) > sample->size)
        return;
    const bool is_named = mf_is_named(job, sample);
    const bool is_header = mf_is_tape_header(&first);
    /* Zeros are empty blocks, and almost any large file is a chain of blocks, so one that nothing
     * vouches for may have none of those and is soon left. */
    const size_t most_scraps = is_header || is_named ? FEW : 0;
    size_t patience = most_scraps || first.flag == MF_TAPE_DATA_FLAG ? SIZE_MAX : FEW;
    if (first.start && !most_scraps)
        return;
    uint64_t at = first.start;
    for (mf_tape_block next; sample->source && at < sample->size && --patience &&
                             peek_block(job, sample->source, at, &next);)
        at = peek_scraps(job, sample->source, mf_tape_block_end(&next), most_scraps).end;
    const bool is_whole = at == sample->size;
    if (!is_whole && !is_header) {
        verdict->confidence = first.flag == MF_TAPE_DATA_FLAG || !patience ? 10 : 0;
        return;
    }
    first.source = sample->source ? sample->source : &head;
    const bool is_right = mf_tape_checksum_error(job, &first) == 0;
    if (is_header)
        *verdict = (mf_verdict){is_right && (!first.start || is_whole) ? 90
                                : is_whole || is_named                 ? 70
                                                                       : 10,
                                "a tape header", NULL, "fmt/801", false};
    else
        *verdict = (mf_verdict){
            .confidence = is_named || (is_right && first.flag == MF_TAPE_DATA_FLAG) ? 60 : 10,
            .basis = "tape blocks that end with the file"};
}

static void keep_scraps(mf_job *job, mf_record *record, mf_tape_place place, mf_source *source,
                        scraps found)
{
    if (found.start == found.end)
        return;
    mf_warn(job, "short-block",
            "the %" PRIu64 " bytes at offset %" PRIu64
            " are blocks too short to hold data; they are kept with this file",
            found.end - found.start, found.start);
    mf_keep_range(job, record, mf_tape_scraps_keys[place], true, source, found.start,
                  found.end - found.start);
}

static bool is_fill(mf_job *job, mf_source *source, uint64_t at)
{
    return source->size % 128 == 0 && mf_is_transfer_fill(job, source, at);
}

/* Moves `*at` to where the next file starts. */
static mf_record *read_pair(mf_job *job, const mf_tape_block *header, mf_records *records,
                            uint64_t *at)
{
    mf_source *source = header->source;
    const uint64_t end = mf_tape_block_end(header);
    const scraps within = peek_scraps(job, source, end, is_fill(job, source, end) ? 0 : SIZE_MAX);
    mf_tape_block next;
    const bool goes_on = peek_block(job, source, within.end, &next);
    const bool has_data = goes_on && !mf_is_tape_header(&next);
    mf_record *record = mf_tape_read_file(job, header, has_data ? &next : NULL, records);
    *at = has_data ? mf_tape_block_end(&next) : goes_on ? within.end : source->size;
    if (record)
        keep_scraps(job, record, MF_TAPE_WITHIN, source, within);
    if (!goes_on && end <= source->size && (within.end == end || within.end < source->size))
        mf_fail(job, MF_DAMAGED, "cut short: its header has no data block at offset %" PRIu64,
                within.end);
    return record;
}

static void read_tap(mf_job *job, mf_source *source, mf_records *records)
{
    mf_record *last = NULL;
    for (uint64_t at = 0; at < source->size && !mf_stopped(job);) {
        if (last && is_fill(job, source, at)) {
            mf_keep_tail(job, last, source, at);
            return;
        }
        const scraps before = peek_scraps(job, source, at, SIZE_MAX);
        mf_tape_block next;
        const bool has_block = peek_block(job, source, before.end, &next);
        if (last && (!has_block || is_fill(job, source, before.end))) {
            keep_scraps(job, last, MF_TAPE_AFTER, source, before);
            at = before.end;
            if (before.start < before.end)
                continue;
        }
        mf_end_entry(job);
        if (!has_block) {
            mf_fail(job, MF_DAMAGED, "the block at offset %" PRIu64 " is cut short", before.end);
            return;
        }
        at = mf_tape_block_end(&next);
        last = mf_is_tape_header(&next) ? read_pair(job, &next, records, &at)
                                        : mf_tape_read_file(job, NULL, &next, records);
        if (!last)
            return;
        keep_scraps(job, last, MF_TAPE_BEFORE, source, before);
    }
}

static void write_file(mf_sink *sink, const mf_record *record, const mf_record *next)
{
    mf_job *job = sink->job;
    const mf_bytes within = mf_detail_bytes(job, record, mf_tape_scraps_keys[MF_TAPE_WITHIN]);
    mf_sink_bytes(sink, mf_detail_bytes(job, record, mf_tape_scraps_keys[MF_TAPE_BEFORE]));
    if (mf_tape_has_header(record)) {
        mf_sink_le(sink, LENGTH_SIZE, MF_TAPE_HEADER_SIZE + MF_TAPE_FRAME);
        mf_tape_write_header(sink, record);
    }
    mf_sink_bytes(sink, within);
    /* A tape that ended with a header would look cut short. */
    if (!mf_tape_lacks_data(job, record, next) || (!next && !within.size)) {
        mf_sink_le(sink, LENGTH_SIZE, mf_source_size(record->forks[MF_DATA]) + MF_TAPE_FRAME);
        mf_tape_write_data(sink, record);
    }
    mf_sink_bytes(sink, mf_detail_bytes(job, record, mf_tape_scraps_keys[MF_TAPE_AFTER]));
    if (!next)
        mf_write_tail(sink, record);
}

static void write_tap(mf_job *job, const mf_records *records, mf_sink *sink)
{
    if (records->count == 0)
        mf_fail(job, MF_CANNOT_HOLD, "a tape needs at least one file; use zip");
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        const mf_record *record = records->items[i];
        const uint64_t size = mf_source_size(record->forks[MF_DATA]);
        if (size > LARGEST_PAYLOAD) {
            MF_ABOUT_ENTRY (job, record)
                mf_fail(job, MF_CANNOT_HOLD,
                        "a TAP block holds at most %d bytes, not %" PRIu64
                        "; leave it out with --only, or use zip",
                        LARGEST_PAYLOAD, size);
            return;
        }
        write_file(sink, record, mf_records_at(records, i + 1));
    }
}

const mf_format mf_format_tap = {
    .size = sizeof(mf_format),
    .id = "tap",
    .title = "TAP",
    .extensions = "tap",
    .shape = MF_ARCHIVE,
    .platform = MF_SPECTRUM,
    .flags = MF_TAPE | MF_EXACT,
    .names = &mf_tape_names,
    .probe = probe,
    .read = read_tap,
    .write = write_tap,
    .hooks = &(const mf_hooks){.twin = &mf_format_tzx},
};
