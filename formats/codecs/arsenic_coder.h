/* The adaptive arithmetic decoder of StuffIt's method 15. */
#ifndef MF_ARSENIC_CODER_H
#define MF_ARSENIC_CODER_H

#include "formats/codecs/bits.h"

enum {
    MF_ARSENIC_PRECISION = 26,
    MF_MODEL_LANES = 8,
    MF_LARGEST_MODEL = 128
};

typedef int16_t mf_lanes __attribute__((vector_size(MF_MODEL_LANES * sizeof(int16_t))));

/* Frequencies are kept as running sums, so that one pass with no branches both finds a symbol and
 * counts it. */
typedef struct mf_model {
    /* Symbol n's sum is at MF_MODEL_LANES + n. Zeros come before them, and the total after. */
    union {
        uint16_t each[MF_MODEL_LANES + MF_LARGEST_MODEL];
        mf_lanes rows[1 + MF_LARGEST_MODEL / MF_MODEL_LANES];
    } sums;
    uint32_t count, step, total, limit;
} mf_model;

typedef struct mf_arsenic_coder {
    mf_bits bits;
    uint32_t range, code;
} mf_arsenic_coder;

static inline void mf_model_start(mf_model *model, uint32_t count, uint32_t step, uint32_t limit)
{
    *model = (mf_model){.count = count, .step = step, .total = count * step, .limit = limit};
    for (uint32_t i = 0; i < mf_round_up(count, MF_MODEL_LANES); i++)
        model->sums.each[MF_MODEL_LANES + i] = (uint16_t)(mf_min(i + 1, count) * step);
}

static inline void mf_model_halve(mf_model *model)
{
    uint16_t *sums = model->sums.each + MF_MODEL_LANES;
    int32_t before = 0;
    int32_t total = 0;
    for (uint32_t i = 0; i < mf_round_up(model->count, MF_MODEL_LANES); i++) {
        total += (sums[i] - before + 1) / 2;
        before = sums[i];
        sums[i] = (uint16_t)total;
    }
    model->total = (uint32_t)total;
}

/* Counts the first symbol whose sum is above `value`, and says which that is. */
MF_HOT uint32_t mf_model_count(mf_model *model, uint32_t rows, uint32_t value)
{
    mf_lanes passed = {0};
    for (uint32_t row = 1; row <= rows; row++) {
        const mf_lanes is_above = model->sums.rows[row] > (int16_t)value; /* -1 or 0 */
        model->sums.rows[row] += is_above & (int16_t)model->step;
        passed += is_above + 1;
    }
    model->total += model->step;
    uint64_t halves[2];
    memcpy(halves, &passed, sizeof halves);
    return (uint32_t)((halves[0] + halves[1]) * UINT64_C(0x0001000100010001) >> 48);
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
    const uint32_t value = (uint32_t)mf_min(coder->code / unit, model->total - 1);
    const uint32_t symbol =
        mf_model_count(model, (count + MF_MODEL_LANES - 1) / MF_MODEL_LANES, value);

    /* The last symbol also has what the division left over. */
    const uint16_t *sums = model->sums.each + MF_MODEL_LANES + symbol;
    const uint32_t low = unit * sums[-1];
    const uint32_t high = unit * (sums[0] - model->step);
    const uint32_t range = (symbol + 1 == count ? coder->range : high) - low;

    const uint32_t shift = (uint32_t)__builtin_clz(range - 1) - (33 - MF_ARSENIC_PRECISION);
    mf_bits_fill(&coder->bits, MF_MSB_FIRST);
    coder->range = range << shift;
    coder->code = (coder->code - low) << shift | mf_msb(&coder->bits, shift);
    if (model->total > model->limit)
        mf_model_halve(model);
    return symbol;
}

#endif
