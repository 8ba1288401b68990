/* ZIP's reduce: matches marked by $90, in bytes that are guessed from the one before. */
#include "formats/codecs/history.h"
#include "formats/codecs/pkzip.h"

enum {
    MOST_FOLLOWERS = 32,
    MARKER = 0x90,
    SHORTEST = 3,
    REACH = 4096
};

typedef struct guesser {
    struct followers {
        uint8_t count, width;
        uint8_t bytes[MOST_FOLLOWERS];
    } sets[UINT8_MAX + 1];
    uint32_t last;
    bool has_failed;
} guesser;

static bool read_sets(guesser *self, mf_bits *bits)
{
    for (size_t byte = MF_COUNT(self->sets); byte--;) {
        struct followers *set = &self->sets[byte];
        set->count = (uint8_t)mf_lsb(bits, 6);
        if (set->count > MOST_FOLLOWERS)
            return false;
        for (set->width = 1; 1 << set->width < set->count;)
            set->width++;
        for (size_t i = 0; i < set->count; i++)
            set->bytes[i] = (uint8_t)mf_lsb(bits, 8);
    }
    return true;
}

static uint32_t next_byte(guesser *self, mf_bits *bits)
{
    const struct followers *set = &self->sets[self->last];
    if (set->count == 0 || mf_lsb(bits, 1))
        return self->last = mf_lsb(bits, 8);
    const uint32_t index = mf_lsb(bits, set->width);
    self->has_failed |= index >= set->count;
    return self->last = set->bytes[index];
}

const char *mf_decode_reduce(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    guesser guess = {0};
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    if (!read_sets(&guess, &bits))
        return MF_BAD_CODES;

    const uint32_t length_bits = 8 - decoding->parameter;
    const uint32_t length_mask = (1U << length_bits) - 1;
    mf_history history = mf_history_open_filled(decoding, out, REACH, 0);
    while (mf_history_wants(&history)) {
        const uint32_t byte = next_byte(&guess, &bits);
        const uint32_t match = byte == MARKER ? next_byte(&guess, &bits) : 0;
        const uint32_t length = match & length_mask;
        const uint32_t more = length == length_mask ? next_byte(&guess, &bits) : 0;
        const uint32_t low = match ? next_byte(&guess, &bits) : 0;
        if (guess.has_failed || mf_bits_overrun(&bits))
            break;
        if (match)
            mf_history_copy(&history, (match >> length_bits << 8) + low + 1,
                            length + more + SHORTEST);
        else
            mf_history_put(&history, byte);
    }
    mf_history_close(history);
    return mf_bits_overrun(&bits) ? MF_CUT_SHORT : guess.has_failed ? MF_NO_SUCH_CODE : NULL;
}
