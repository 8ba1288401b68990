#include <inttypes.h>

#include "formats/spectrum/tzx.h"

enum {
    HEADER_SIZE = 10 /* the signature, and a version that is often wrong */
};

/* A block that makes a file or half of one, and the blocks before it that do not. */
typedef struct step {
    uint64_t others_start, others_end;
    mf_bytes scraps; /* the standard ones among those, as TAP has them */
    bool has_block;
    bool is_framed; /* it is a flag, a payload and a checksum */
    mf_tzx_block block;
    mf_tape_block framed;
} step;

typedef struct reader {
    mf_job *job;
    mf_source *source;
    uint64_t at;
    size_t others[UINT8_MAX + 1]; /* by id */
    size_t data_count, turbo_count, whole_count, pause_count;
} reader;

/* A standard block is as TAP has it, whatever its checksum. For others, that is the only sign. */
static void frame(reader *self, step *next)
{
    const mf_tzx_block *block = &next->block;
    mf_tape_block *framed = &next->framed;
    *framed = (mf_tape_block){.source = self->source,
                              .start = block->start,
                              .at = block->at + 1,
                              .size = (size_t)block->size - MF_TAPE_FRAME,
                              .may_be_wrong = true};
    mf_source_peek(self->job, self->source, block->at, &framed->flag, 1);
    next->is_framed = block->kind->id == MF_TZX_STANDARD ||
                      (mf_tzx_has_whole_bytes(block) && !mf_tape_checksum_error(self->job, framed));
    self->data_count++;
    if (block->kind->id != MF_TZX_STANDARD)
        self->turbo_count++;
    else if (!mf_bytes_equal(mf_tzx_timing(block), mf_tzx_usual_timing))
        self->pause_count++;
    self->whole_count += !next->is_framed;
}

static bool is_fill(const reader *self)
{
    return self->source->size % 128 == 0 && mf_is_transfer_fill(self->job, self->source, self->at);
}

static step advance(reader *self)
{
    mf_job *job = self->job;
    mf_source *source = self->source;
    step next = {.others_start = self->at, .others_end = self->at};
    const mf_tzx_block *block = &next.block;
    mf_buffer scraps;
    mf_buffer_open(&scraps, job);
    mf_end_entry(job);
    while (self->at < source->size && !is_fill(self) && !mf_stopped(job)) {
        const bool has_head = mf_tzx_read_block(job, source, self->at, &next.block);
        self->at = block->at + block->size;
        next.has_block =
            has_head && block->kind->role == MF_TZX_DATA && block->size >= MF_TAPE_FRAME;
        if (next.has_block || !has_head ||
            !mf_source_has(job, source, block->at, block->size, "a block"))
            break;
        if (block->kind->id == MF_TZX_STANDARD) {
            const size_t width = block->kind->count_width;
            mf_source_pour(source, block->at - width, width + block->size, &scraps.sink);
        }
        self->others[block->head[0]]++;
        next.others_end = self->at;
    }
    next.scraps = mf_buffer_keep(&scraps);
    if (next.has_block)
        frame(self, &next);
    return next;
}

static void keep_others(const reader *self, const step *from, mf_record *record,
                        mf_tape_place place)
{
    mf_job *job = self->job;
    const mf_call as_tap = mf_call_as(job, &mf_format_tap);
    if (from->others_start < from->others_end)
        mf_keep_range(job, record, mf_tzx_others_keys[place], true, self->source,
                      from->others_start, from->others_end - from->others_start);
    if (from->scraps.size)
        MF_CALLING (job, &as_tap)
            mf_extra_put(job, record, mf_tape_scraps_keys[place], from->scraps);
}

/* The length of a pause is no loss, but without its own speed a loader cannot read a block. */
static void keep_timing(mf_job *job, const step *from, mf_record *record, const char *key)
{
    const mf_bytes timing = mf_tzx_timing(&from->block);
    if (from->block.kind->id != MF_TZX_STANDARD)
        mf_extra_put(job, record, key, timing);
    else if (!mf_bytes_equal(timing, mf_tzx_usual_timing))
        mf_layout_put(job, record, key, timing.data, timing.size);
}

static mf_record *read_whole(const reader *self, const step *from, mf_records *records)
{
    mf_job *job = self->job;
    mf_record *record = mf_tape_add_headerless(job, records);
    if (!record)
        return NULL;
    mf_record_set_fork(job, record, MF_DATA, self->source, from->block.at, from->block.size);
    mf_layout_put(job, record, MF_TZX_WHOLE, "", 0);
    keep_timing(job, from, record, MF_TZX_DATA_TIMING);
    return record;
}

static mf_record *read_framed(mf_job *job, const step *header, const step *data,
                              mf_records *records)
{
    const mf_call as_tap = mf_call_as(job, &mf_format_tap);
    mf_record *record = NULL;
    MF_CALLING (job, &as_tap)
        record = mf_tape_read_file(job, header ? &header->framed : NULL,
                                   data ? &data->framed : NULL, records);
    if (record && header)
        keep_timing(job, header, record, MF_TZX_HEADER_TIMING);
    if (record && data)
        keep_timing(job, data, record, MF_TZX_DATA_TIMING);
    return record;
}

static bool is_header(const step *each)
{
    return each->is_framed && mf_is_tape_header(&each->framed);
}

static void report_no_data(const reader *self, const step *next, const mf_record *record)
{
    mf_job *job = self->job;
    MF_ABOUT_ENTRY (job, record) {
        if (next->has_block || next->others_start < next->others_end)
            mf_warn(job, "no-data", "its header has no data block of the usual form after it");
        else if (self->at == next->others_start && self->at <= self->source->size)
            mf_fail(job, MF_DAMAGED, "cut short: its header has no data block at offset %" PRIu64,
                    self->at);
    }
}

/* Reads the file that starts with `*next`, and moves that on to the one after. */
static mf_record *read_file(reader *self, step *next, mf_records *records)
{
    const step first = *next;
    *next = advance(self);
    const bool has_data = is_header(&first) && next->is_framed && !is_header(next);
    mf_record *record = !first.is_framed ? read_whole(self, &first, records)
                        : is_header(&first)
                            ? read_framed(self->job, &first, has_data ? next : NULL, records)
                            : read_framed(self->job, NULL, &first, records);
    if (!record)
        return NULL;
    keep_others(self, &first, record, MF_TAPE_BEFORE);
    if (!is_header(&first))
        return record;
    keep_others(self, next, record, MF_TAPE_WITHIN);
    if (has_data) {
        *next = advance(self);
    } else {
        report_no_data(self, next, record);
        next->others_start = next->others_end;
        next->scraps.size = 0;
    }
    return record;
}

/* "2 tone, 1 text": the blocks that yield no file, and have content or do not. */
static const char *list_others(const reader *self, bool have_content)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, self->job);
    for (size_t id = 0; id < MF_COUNT(self->others); id++) {
        const mf_tzx_kind *kind = self->others[id] ? mf_tzx_kind_of((uint8_t)id) : NULL;
        if (kind && (kind->role != MF_TZX_OTHER) == have_content)
            mf_sink_print(out, "%s%zu %s (%02zX)", out->size ? ", " : "", self->others[id],
                          kind->name, id);
    }
    return mf_buffer_keep_text(&text);
}

static void report(const reader *self)
{
    mf_job *job = self->job;
    const char *content = list_others(self, true);
    const char *rest = list_others(self, false);
    if (self->data_count == 0) {
        mf_fail(job, MF_UNSUPPORTED, "none of its blocks yields a file%s%s%s%s; Fuse may load it",
                *content || *rest ? ": " : "", content, *content && *rest ? ", " : "", rest);
        return;
    }
    if (*content)
        mf_warn(job, "not-a-file",
                "only TZX or a sidecar keeps the content of blocks that yield no file: %s",
                content);
    if (*rest)
        mf_inform(job, "other-blocks", "blocks that yield no file go with the one beside them: %s",
                  rest);
    if (self->whole_count)
        mf_warn(job, "whole-block",
                "blocks that are not a flag, data and a checksum are taken whole: %zu of %zu",
                self->whole_count, self->data_count);
    if (self->turbo_count)
        mf_warn(job, "tape-timings",
                "only TZX or a sidecar keeps the timings of blocks that have their own: %zu of %zu",
                self->turbo_count, self->data_count);
    else if (self->pause_count)
        mf_inform(job, "tape-timings", "only TZX or a sidecar keeps the lengths of its pauses");
}

void mf_tzx_read(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    if (!mf_source_read(job, source, 0, header, sizeof header))
        return;
    if (memcmp(header, MF_TZX_SIGNATURE, strlen(MF_TZX_SIGNATURE)) != 0) {
        mf_fail(job, MF_DAMAGED, "it does not start with \"ZXTape!\"");
        return;
    }
    reader self = {.job = job, .source = source, .at = HEADER_SIZE};
    mf_record *last = NULL;
    step next = advance(&self);
    while (next.has_block && !mf_stopped(job))
        last = read_file(&self, &next, records);
    mf_end_entry(job);
    if (last)
        keep_others(&self, &next, last, MF_TAPE_AFTER);
    mf_keep_tail(job, last, source, self.at);
    report(&self);
}
