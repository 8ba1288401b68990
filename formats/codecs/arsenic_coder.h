/* The adaptive arithmetic decoder of StuffIt's method 15. */
#ifndef MF_ARSENIC_CODER_H
#define MF_ARSENIC_CODER_H

#include "formats/codecs/bits.h"

enum {
    MF_ARSENIC_PRECISION = 26,
    MF_LARGEST_MODEL = 128,
    MF_LARGEST_NARROW_MODEL = 11,
    MF_MODEL_LANES = 8 /* a wider model has a multiple of so many symbols */
};

typedef int16_t mf_lanes __attribute__((vector_size(MF_MODEL_LANES * sizeof(int16_t))));

/* A narrow model has each symbol's frequency, and is searched from the start. A wide one has the
 * sum of the frequencies before each symbol, so that one pass with no branches finds and counts it.
 */
typedef struct mf_model {
    union {
        uint32_t frequencies[MF_LARGEST_NARROW_MODEL];
        uint16_t sums[MF_LARGEST_MODEL + 1];
        mf_lanes rows[MF_LARGEST_MODEL / MF_MODEL_LANES];
    };
    uint32_t step, total, limit;
} mf_model;

typedef struct mf_arsenic_coder {
    mf_bits bits;
    uint32_t range, code;
} mf_arsenic_coder;

/* A symbol, and the part of the range that stands for it. */
typedef struct mf_interval {
    uint32_t symbol, low, high;
} mf_interval;

static inline void mf_model_start(mf_model *model, uint32_t count, uint32_t step, uint32_t limit)
{
    *model = (mf_model){.step = step, .total = count * step, .limit = limit};
    for (uint32_t i = 0; i < count; i++) {
        if (count <= MF_LARGEST_NARROW_MODEL)
            model->frequencies[i] = step;
        else
            model->sums[i] = (uint16_t)(i * step);
    }
}

static inline void mf_model_halve(mf_model *model, uint32_t count)
{
    uint32_t total = 0;
    if (count <= MF_LARGEST_NARROW_MODEL) {
        for (uint32_t i = 0; i < count; i++)
            total += model->frequencies[i] = (model->frequencies[i] + 1) / 2;
    } else {
        model->sums[count] = (uint16_t)model->total;
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t frequency = (uint32_t)(model->sums[i + 1] - model->sums[i]);
            model->sums[i] = (uint16_t)total;
            total += (frequency + 1) / 2;
        }
    }
    model->total = total;
}

MF_HOT mf_interval mf_search_narrow(mf_model *model, uint32_t count, uint32_t code, uint32_t unit)
{
    mf_interval found = {0};
#pragma GCC unroll 10
    for (; found.symbol + 1 < count; found.symbol++, found.low = found.high) {
        found.high = found.low + unit * model->frequencies[found.symbol];
        if (code < found.high)
            break;
    }
    model->frequencies[found.symbol] += model->step;
    return found;
}

MF_HOT mf_interval mf_search_wide(mf_model *model, uint32_t count, uint32_t code, uint32_t unit)
{
    const int16_t value = (int16_t)mf_min(code / unit, INT16_MAX);
    const int16_t step = (int16_t)model->step;
    mf_lanes later = {0};
#pragma GCC unroll 16
    for (uint32_t row = 0; row < count / MF_MODEL_LANES; row++) {
        const mf_lanes is_later = model->rows[row] > value; /* -1 or 0 */
        model->rows[row] += is_later & step;
        later -= is_later;
    }
    /* The product has the sum of all four quarters in its highest. */
    uint64_t halves[2];
    memcpy(halves, &later, sizeof halves);
    const uint32_t symbol =
        count - 1 - (uint32_t)((halves[0] + halves[1]) * UINT64_C(0x0001000100010001) >> 48);
    return (mf_interval){symbol, unit * model->sums[symbol],
                         unit * (model->sums[symbol + 1] - model->step)};
}

static inline mf_arsenic_coder mf_arsenic_start(mf_stream *stream)
{
    mf_arsenic_coder coder = {mf_bits_open(stream), 1U << (MF_ARSENIC_PRECISION - 1), 0};
    coder.code = mf_msb(&coder.bits, MF_ARSENIC_PRECISION);
    return coder;
}

/* `count` is the model's. Where it is a constant, the search is unrolled. */
MF_HOT uint32_t mf_arsenic_symbol(mf_arsenic_coder *coder, mf_model *model, uint32_t count)
{
    const uint32_t unit = coder->range / model->total;
    const mf_interval found = count <= MF_LARGEST_NARROW_MODEL
                                  ? mf_search_narrow(model, count, coder->code, unit)
                                  : mf_search_wide(model, count, coder->code, unit);

    /* The last symbol also has what the division left over. */
    const uint32_t range = (found.symbol + 1 == count ? coder->range : found.high) - found.low;
    const uint32_t shift = (uint32_t)__builtin_clz(range - 1) - (33 - MF_ARSENIC_PRECISION);
    coder->range = range << shift;
    coder->code = (coder->code - found.low) << shift | mf_msb(&coder->bits, shift);
    model->total += model->step;
    if (model->total > model->limit)
        mf_model_halve(model, count);
    return found.symbol;
}

#endif
