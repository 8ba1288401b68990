/* A decoder's output, and the sliding window of it that matches copy from. It passes on large
 * blocks, and never more than the stated size. Like a bit reader, it is best a local variable:
 *
 *     mf_history history = mf_history_open(decoding, out, REACH);
 *     while (mf_history_wants(&history))
 *         ... add one item ...
 *     mf_history_close(history);
 */
#ifndef MF_HISTORY_H
#define MF_HISTORY_H

#include "core/io/decoded.h"
#include "formats/codecs/bits.h"

enum {
    MF_LONGEST_ITEM = 65 * 1024, /* what may be added after each mf_history_wants */
    MF_COPY_STEP = 16            /* so much more may be scribbled on */
};

typedef struct mf_history {
    uint8_t *at;    /* where the next byte goes */
    uint8_t *pause; /* where mf_history_wants next passes bytes on */
    uint8_t *oldest;
    struct mf_history_store *store;
} mf_history;

/* `reach` is the greatest distance, or 0. A size of UINT64_MAX leaves the end to the sink. If
 * memory runs out, that is reported, and the history wants nothing. */
mf_history mf_history_open(const mf_decoding *decoding, mf_sink *out, size_t reach);

/* The same, with `reach` bytes of `fill` before the start, at `oldest`, for matches to copy. */
mf_history mf_history_open_filled(const mf_decoding *decoding, mf_sink *out, size_t reach,
                                  uint8_t fill);

/* With no window, for data that has an end of its own, so that the sink can tell if it is late. */
mf_history mf_history_open_endless(const mf_decoding *decoding, mf_sink *out);

/* Passes on the rest. */
void mf_history_close(mf_history history);

/* How many bytes have been added. */
uint64_t mf_history_size(mf_history history);

mf_history mf_history_passed_on(mf_history history);

/* False once the stated size is reached or the sink has closed. */
MF_HOT bool mf_history_wants(mf_history *history)
{
    if (__builtin_expect(history->at < history->pause, true))
        return true;
    *history = mf_history_passed_on(*history);
    return history->at < history->pause;
}

MF_HOT void mf_history_put(mf_history *history, uint32_t byte)
{
    *history->at++ = (uint8_t)byte;
}

/* Adds bytes for the caller to fill in. */
MF_HOT uint8_t *mf_history_extend(mf_history *history, size_t length)
{
    history->at += length;
    return history->at - length;
}

/* False, with nothing added, if the distance is 0 or leads to before the oldest byte. */
MF_HOT bool mf_history_copy(mf_history *history, size_t distance, size_t length)
{
    if (distance - 1 >= (size_t)(history->at - history->oldest))
        return false;
    uint8_t *to = mf_history_extend(history, length);
    const uint8_t *from = to - distance;
    if (distance >= MF_COPY_STEP) {
        memcpy(to, from, MF_COPY_STEP);
        for (size_t done = MF_COPY_STEP; done < length; done += MF_COPY_STEP)
            memcpy(to + done, from + done, MF_COPY_STEP);
    } else if (distance == 1) {
        memset(to, *from, length);
    } else {
        for (size_t done = 0; done < length; done++)
            to[done] = from[done];
    }
    return true;
}

#endif
