/* StuffIt's method 15, Arsenic. From the outside in: arithmetic coding, runs of zeros, move to
 * front, the Burrows-Wheeler transform, flipped bits, and runs of four bytes and a count. */
#include <stdlib.h>

#include "formats/codecs/arsenic_coder.h"
#include "formats/codecs/burrows_wheeler.h"
#include "formats/codecs/history.h"
#include "formats/codecs/stuffit.h"
#include "formats/codecs/stuffit_tables.h"

enum {
    SIGNATURE = 'A' | 's' << 8,
    FEWEST_BLOCK_BITS = 9,
    FIRST_ROOM = 16 * 1024,
    LARGEST_BLOCK = 8 * 1024 * 1024,

    /* Selectors below these are the digits of a run's length. */
    SECOND_PLACE = 2,
    FIRST_GROUP,
    GROUPS = 7,
    END_OF_BLOCK = FIRST_GROUP + GROUPS,
    SELECTORS,

    BIT_LIMIT = 256,
    MODEL_LIMIT = 1024,
    RUN_BEFORE_COUNT = 4
};

static const char overflow[] = "it has a block that is too large";

typedef struct decoder {
    mf_job *job;
    mf_arsenic_coder coder;
    mf_model bit;
    uint32_t block_bits;

    /* The block in hand. The room grows with what is decoded. */
    uint8_t *bytes;
    size_t size, room;
    uint32_t uses[256];
} decoder;

static uint32_t read_number(decoder *self, uint32_t width)
{
    uint32_t number = 0;
    for (uint32_t i = 0; i < width; i++)
        number |= mf_arsenic_symbol(&self->coder, &self->bit, 2) << i;
    return number;
}

static bool make_room(decoder *self, size_t size)
{
    const size_t most = (size_t)mf_min(1U << self->block_bits, LARGEST_BLOCK);
    if (size > most)
        return false;
    const size_t room = (size_t)mf_min(2 * size + FIRST_ROOM, most);
    uint8_t *bytes = realloc(self->bytes, room);
    if (!bytes)
        return mf_fail_memory(self->job);
    self->bytes = bytes;
    self->room = room;
    return true;
}

static const char *read_block(decoder *self)
{
    static const uint8_t steps[GROUPS] = {8, 4, 4, 4, 2, 2, 1};
    mf_model selectors;
    mf_model groups[GROUPS];
    mf_model_start(&selectors, SELECTORS, 8, MODEL_LIMIT);
    for (uint32_t i = 0; i < GROUPS; i++)
        mf_model_start(&groups[i], 2U << i, steps[i], MODEL_LIMIT);
    uint8_t recent[256];
    for (size_t i = 0; i < sizeof recent; i++)
        recent[i] = (uint8_t)i;
    memset(self->uses, 0, sizeof self->uses);

    mf_arsenic_coder coder = self->coder;
    size_t size = 0;
    for (uint32_t weight = 1; !mf_bits_overrun(&coder.bits);) {
        const uint32_t selector = mf_arsenic_symbol(&coder, &selectors, SELECTORS);
        if (selector == END_OF_BLOCK)
            break;
        const uint32_t copies = selector < SECOND_PLACE ? weight << selector : 1;
        if (size + copies > self->room && !make_room(self, size + copies))
            return overflow;
        if (selector < SECOND_PLACE) {
            memset(self->bytes + size, recent[0], copies);
            weight *= 2;
        } else {
            uint32_t place = 1U << (selector - SECOND_PLACE);
            if (selector >= FIRST_GROUP)
                place += mf_arsenic_symbol(&coder, &groups[selector - FIRST_GROUP], place);
            const uint8_t byte = recent[place];
            memmove(recent + 1, recent, place);
            self->bytes[size] = recent[0] = byte;
            weight = 1;
        }
        self->uses[recent[0]] += copies;
        size += copies;
    }
    self->coder = coder;
    self->size = size;
    return mf_bits_overrun(&coder.bits) ? MF_CUT_SHORT : NULL;
}

static void flip_bits(uint8_t *block, size_t size)
{
    for (size_t at = 0, i = 0; (at += mf_arsenic_gaps[i % MF_ARSENIC_GAPS]) < size; i++)
        block[at] ^= 1;
}

static bool starts_run(const uint8_t *bytes)
{
    uint32_t four = 0;
    memcpy(&four, bytes, sizeof four);
    return (four ^ four >> 8) << 8 == 0;
}

static mf_history expand_runs(const uint8_t *block, size_t size, mf_history history)
{
    for (size_t at = 0; at < size && mf_history_wants(&history);) {
        if (size - at > RUN_BEFORE_COUNT && starts_run(block + at)) {
            const size_t length = (size_t)RUN_BEFORE_COUNT + block[at + RUN_BEFORE_COUNT];
            memset(mf_history_extend(&history, length), block[at], length);
            at += RUN_BEFORE_COUNT + 1;
        } else {
            mf_history_put(&history, block[at++]);
        }
    }
    return history;
}

static const char *expand_blocks(decoder *self, mf_history *history)
{
    if (read_number(self, 16) != SIGNATURE)
        return "it lacks the signature of method 15";
    self->block_bits = FEWEST_BLOCK_BITS + read_number(self, 4);
    while (mf_history_wants(history) && read_number(self, 1) == 0) {
        const bool has_flips = read_number(self, 1);
        const uint32_t start = read_number(self, self->block_bits);
        const char *fault = read_block(self);
        if (fault || start >= self->size)
            return fault ? fault : "it has a block that starts outside itself";
        if (!mf_undo_burrows_wheeler(self->bytes, (uint32_t)self->size, start, self->uses)) {
            mf_fail_memory(self->job);
            break;
        }
        if (has_flips)
            flip_bits(self->bytes, self->size);
        *history = expand_runs(self->bytes, self->size, *history);
    }
    return NULL;
}

const char *mf_decode_arsenic(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    decoder self = {.job = out->job, .coder = mf_arsenic_start(&in)};
    mf_model_start(&self.bit, 2, 1, BIT_LIMIT);

    mf_summer summer = mf_summing(out->job, out, mf_crc32, 0);
    mf_history history = mf_history_open_endless(decoding, &summer.sink);
    const char *fault = expand_blocks(&self, &history);
    mf_history_close(history);
    free(self.bytes);
    if (!fault && !out->closed && read_number(&self, 32) != summer.sum)
        fault = "its CRC-32 is wrong";
    return fault && mf_bits_overrun(&self.coder.bits) ? MF_CUT_SHORT : fault;
}
