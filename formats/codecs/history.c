#include "formats/codecs/history.h"

#include <stdlib.h>

enum {
    BLOCK_SIZE = 128 * 1024,
    GLIMPSE_SIZE = 256 /* whoever wants only the start should not pay for a whole block */
};

typedef struct mf_history_store {
    mf_sink *out;
    uint64_t size, passed;
    size_t reach;
    uint8_t bytes[]; /* the window, and then what has not been passed on */
} store;

static uint8_t *fresh_bytes(store *self)
{
    return self->bytes + self->reach;
}

mf_history mf_history_open(const mf_decoding *decoding, mf_sink *out, size_t reach)
{
    static uint8_t nowhere;
    store *self = malloc(sizeof *self + reach + BLOCK_SIZE + MF_LONGEST_ITEM + MF_COPY_STEP);
    if (!self) {
        mf_fail_memory(out->job);
        return (mf_history){&nowhere, &nowhere, &nowhere, NULL};
    }
    *self = (store){.out = out, .size = decoding->size, .reach = reach};
    uint8_t *start = fresh_bytes(self);
    const uint64_t first = mf_min(decoding->size, decoding->is_partial ? GLIMPSE_SIZE : BLOCK_SIZE);
    return (mf_history){.at = start, .pause = start + first, .oldest = start, .store = self};
}

mf_history mf_history_open_filled(const mf_decoding *decoding, mf_sink *out, size_t reach,
                                  uint8_t fill)
{
    mf_history history = mf_history_open(decoding, out, reach);
    if (history.store)
        history.oldest = memset(history.store->bytes, fill, reach);
    return history;
}

mf_history mf_history_open_endless(const mf_decoding *decoding, mf_sink *out)
{
    const mf_decoding endless = {.size = UINT64_MAX, .is_partial = decoding->is_partial};
    return mf_history_open(&endless, out, 0);
}

uint64_t mf_history_size(mf_history history)
{
    store *self = history.store;
    return self ? self->passed + (uint64_t)(history.at - fresh_bytes(self)) : 0;
}

mf_history mf_history_passed_on(mf_history history)
{
    store *self = history.store;
    if (!self)
        return history;
    uint8_t *start = fresh_bytes(self);
    const size_t count = (size_t)mf_min((uint64_t)(history.at - start), self->size - self->passed);
    mf_sink_write(self->out, start, count);
    self->passed += count;

    const uint64_t left = self->out->closed ? 0 : self->size - self->passed;
    const size_t kept =
        left ? (size_t)mf_min((uint64_t)(history.at - history.oldest), self->reach) : 0;
    history.oldest = memmove(start - kept, history.at - kept, kept);
    history.at = start;
    history.pause = start + mf_min(left, BLOCK_SIZE);
    return history;
}

void mf_history_close(mf_history history)
{
    free(mf_history_passed_on(history).store);
}
