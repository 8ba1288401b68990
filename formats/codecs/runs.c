#include "formats/codecs/runs.h"

#include "formats/codecs/codecs.h"

enum {
    MARKER = 0x90,
    LONGEST_RUN = 255,
    BLOCK_SIZE = 8192
};

static bool unpack(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_runs *self = (mf_runs *)sink;
    uint8_t block[2 * BLOCK_SIZE];
    size_t held = 0;
    for (const uint8_t *end = bytes + size; bytes < end && !self->next->closed;) {
        if (self->follows_marker) {
            /* A count includes the byte before; a count of 0 is the marker itself. */
            const size_t copies = *bytes ? *bytes - 1U : 1;
            self->last = *bytes++ ? self->last : MARKER;
            self->follows_marker = false;
            memset(block + held, self->last, copies);
            held += copies;
        } else {
            const size_t most = (size_t)mf_min((uint64_t)(end - bytes), BLOCK_SIZE);
            const uint8_t *marker = memchr(bytes, MARKER, most);
            const size_t plain = marker ? (size_t)(marker - bytes) : most;
            memcpy(block + held, bytes, plain);
            self->last = plain ? bytes[plain - 1] : self->last;
            self->follows_marker = marker != NULL;
            held += plain;
            bytes += plain + self->follows_marker;
        }
        if (held >= BLOCK_SIZE || bytes == end) {
            mf_sink_write(self->next, block, held);
            held = 0;
        }
    }
    return !self->next->closed;
}

mf_runs mf_unpacking_runs(mf_sink *next)
{
    static const mf_sink_type type = {.write = unpack};
    return (mf_runs){.sink = {.type = &type, .job = next->job}, .next = next};
}

const char *mf_decode_runs(const mf_decoding *decoding, mf_sink *out)
{
    mf_runs runs = mf_unpacking_runs(out);
    mf_source_pour(decoding->packed, 0, decoding->packed->size, &runs.sink);
    return NULL;
}

/* Decoders disagree about a run of markers, so none is ever written. */
static size_t spell_run(const mf_runs *self, uint8_t *out)
{
    if (self->count == 0)
        return 0;
    out[0] = self->last;
    out[1] = self->last == MARKER ? 0 : self->count == 2 ? self->last : MARKER;
    out[2] = (uint8_t)self->count;
    return self->last == MARKER ? 2 : (size_t)mf_min(self->count, 3);
}

static bool pack(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    mf_runs *self = (mf_runs *)sink;
    uint8_t block[BLOCK_SIZE + 3];
    size_t held = 0;
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] != self->last || bytes[i] == MARKER || self->count == LONGEST_RUN) {
            held += spell_run(self, block + held);
            self->last = bytes[i];
            self->count = 0;
        }
        self->count++;
        if (held >= BLOCK_SIZE || i + 1 == size) {
            mf_sink_write(self->next, block, held);
            held = 0;
        }
    }
    return !self->next->closed;
}

mf_runs mf_packing_runs(mf_sink *next)
{
    static const mf_sink_type type = {.write = pack};
    return (mf_runs){.sink = {.type = &type, .job = next->job}, .next = next};
}

void mf_finish_packing(mf_runs *runs)
{
    uint8_t run[3];
    mf_sink_write(runs->next, run, spell_run(runs, run));
    runs->count = 0;
}
