#include "formats/media/gcr.h"

enum {
    PROLOGUE_FIRST = 0xD5,
    PROLOGUE_SECOND = 0xAA,
    PROLOGUE_SIZE = 3,
    LONGEST_GAP = 48
};

static mf_nibble_code code_of(const uint8_t *nibbles, size_t count)
{
    mf_nibble_code code;
    memset(code.values, MF_NO_VALUE, sizeof code.values);
    for (size_t i = 0; i < count; i++)
        code.values[nibbles[i]] = (uint8_t)i;
    return code;
}

mf_nibble_code mf_six_bit_code(void)
{
    static const uint8_t nibbles[] = {
        0x96, 0x97, 0x9A, 0x9B, 0x9D, 0x9E, 0x9F, 0xA6, 0xA7, 0xAB, 0xAC, 0xAD, 0xAE,
        0xAF, 0xB2, 0xB3, 0xB4, 0xB5, 0xB6, 0xB7, 0xB9, 0xBA, 0xBB, 0xBC, 0xBD, 0xBE,
        0xBF, 0xCB, 0xCD, 0xCE, 0xCF, 0xD3, 0xD6, 0xD7, 0xD9, 0xDA, 0xDB, 0xDC, 0xDD,
        0xDE, 0xDF, 0xE5, 0xE6, 0xE7, 0xE9, 0xEA, 0xEB, 0xEC, 0xED, 0xEE, 0xEF, 0xF2,
        0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF};
    return code_of(nibbles, sizeof nibbles);
}

mf_nibble_code mf_five_bit_code(void)
{
    static const uint8_t nibbles[] = {0xAB, 0xAD, 0xAE, 0xAF, 0xB5, 0xB6, 0xB7, 0xBA,
                                      0xBB, 0xBD, 0xBE, 0xBF, 0xD6, 0xD7, 0xDA, 0xDB,
                                      0xDD, 0xDE, 0xDF, 0xEA, 0xEB, 0xED, 0xEE, 0xEF,
                                      0xF5, 0xF6, 0xF7, 0xFA, 0xFB, 0xFD, 0xFE, 0xFF};
    return code_of(nibbles, sizeof nibbles);
}

bool mf_take_values(mf_cursor *nibbles, const mf_nibble_code *code, uint8_t *values, size_t count)
{
    const uint8_t *taken = mf_take(nibbles, count).data;
    if (!taken)
        return false;
    uint32_t all = 0;
    for (size_t i = 0; i < count; i++) {
        values[i] = code->values[taken[i]];
        all |= values[i];
    }
    return !(all & MF_NO_VALUE);
}

uint8_t mf_take_mark(mf_cursor *nibbles)
{
    while (!nibbles->overrun) {
        mf_take_until(nibbles, PROLOGUE_FIRST);
        mf_cursor ahead = *nibbles;
        const bool is_prologue = mf_take_be(&ahead, 1) == PROLOGUE_SECOND;
        const uint8_t mark = (uint8_t)mf_take_be(&ahead, 1);
        if (is_prologue && mark && mark != PROLOGUE_FIRST) {
            *nibbles = ahead;
            return mark;
        }
    }
    return 0;
}

mf_cursor mf_data_field_after(mf_cursor nibbles)
{
    mf_cursor gap = {nibbles.at, (size_t)mf_min(nibbles.left, LONGEST_GAP + PROLOGUE_SIZE), false};
    const bool is_there = mf_take_mark(&gap) == MF_MARK_DATA;
    mf_take(&nibbles, is_there ? (size_t)(gap.at - nibbles.at) : SIZE_MAX);
    return nibbles;
}
