#include "core/io/decoded.h"

#include <inttypes.h>

/* Enough for a probe, so that asking what a member is costs no second decoding. Past the first
 * entries, memory matters more. */
enum {
    HEAD_SIZE = 128,
    MOST_HEADS = 16384
};

typedef struct decoded {
    mf_source source;
    mf_source *container;
    uint64_t offset, packed_size;
    mf_coding coding;
    mf_topic topic;
    uint8_t head_size, head_room;
    uint8_t head[];
} decoded;

/* Stands between a decoder and its customer: passes on the wanted range, and no more than the
 * stated size. */
typedef struct gate {
    mf_sink sink;
    decoded *source;
    mf_sink *next;
    uint64_t start, end;
    uint32_t sum;
    uint64_t produced;
    bool is_abandoned;
} gate;

static bool admit(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    gate *self = (gate *)sink;
    decoded *source = self->source;
    const uint64_t at = sink->size;
    self->produced = at + size;
    size = (size_t)mf_min(size, source->source.size - at);

    if (at == source->head_size && at < source->head_room) {
        const size_t part = (size_t)mf_min(size, source->head_room - at);
        memcpy(source->head + at, bytes, part);
        source->head_size = (uint8_t)(at + part);
    }
    if (source->coding.checksum)
        self->sum = source->coding.checksum(self->sum, bytes, size);

    const uint64_t from = self->start > at ? self->start : at;
    const uint64_t to = mf_min(self->end, at + size);
    if (from < to)
        mf_sink_write(self->next, bytes + (from - at), (size_t)(to - from));
    const bool has_enough = self->end < source->source.size && at + size >= self->end;
    self->is_abandoned = has_enough || self->next->closed || mf_stopped(sink->job);
    return self->produced <= source->source.size && !self->is_abandoned;
}

static void judge(mf_job *job, const gate *out, const char *fault)
{
    const decoded *self = out->source;
    if (out->is_abandoned)
        return;
    if (self->coding.is_padded && out->produced >= self->source.size)
        fault = NULL;
    if (!self->coding.is_padded && out->produced > self->source.size)
        fault = mf_print(job, "it expands beyond its stated %" PRIu64 " bytes", self->source.size);
    else if (!fault && out->produced < self->source.size)
        fault = mf_print(job, "it gives only %" PRIu64 " of its %" PRIu64 " bytes", out->produced,
                         self->source.size);
    else if (!fault && self->coding.checksum && out->sum != self->coding.checksum_stated)
        fault = mf_print(job, "its checksum is %04" PRIX32 ", not %04" PRIX32, out->sum,
                         self->coding.checksum_stated);
    if (!fault)
        return;
    const char *other = self->coding.other_cause;
    MF_ABOUT (job, self->topic)
        mf_fail(job, MF_DAMAGED, "the data at offset %" PRIu64 " is damaged: %s%s%s", self->offset,
                fault, other ? "; " : "", other ? other : "");
}

static void pour_decoded(mf_source *source, uint64_t offset, uint64_t size, mf_sink *sink)
{
    static const mf_sink_type type = {.write = admit};
    decoded *self = (decoded *)source;
    const bool is_partial = offset + size < source->size;
    if (offset + size <= self->head_size && (is_partial || source->has_digest)) {
        mf_sink_write(sink, self->head + offset, (size_t)size);
        return;
    }
    gate out = {.sink = {.type = &type, .job = sink->job},
                .source = self,
                .next = sink,
                .start = offset,
                .end = offset + size,
                .sum = self->coding.checksum_start};
    mf_window packed = mf_window_on(self->container, self->offset, self->packed_size);
    const mf_decoding decoding = {&packed.source, source->size, self->coding.parameter, is_partial};
    const char *fault = NULL;
    if (self->coding.decode)
        fault = self->coding.decode(&decoding, &out.sink);
    else
        mf_source_pour(&packed.source, 0, is_partial ? offset + size : source->size, &out.sink);
    judge(sink->job, &out, fault);
}

mf_source *mf_source_decoded(mf_job *job, mf_source *container, uint64_t offset,
                             uint64_t packed_size, uint64_t size, const mf_coding *coding)
{
    const uint8_t room = job->entries_read <= MOST_HEADS ? (uint8_t)mf_min(size, HEAD_SIZE) : 0;
    decoded *self = container ? mf_alloc(job, sizeof *self + room) : NULL;
    if (!self)
        return NULL;
    self->head_room = room;
    self->source = (mf_source){.pour = pour_decoded, .size = size, .is_stream = true};
    self->container = container;
    self->packed_size = packed_size;
    self->offset = offset;
    self->coding = *coding;
    self->topic = job->topic;
    return &self->source;
}
