/* The LZW of Unix compress, which ARC's "crunched" and "squashed" also are. */
#include <stdlib.h>

#include "formats/codecs/codecs.h"
#include "formats/codecs/lzw.h"
#include "formats/codecs/runs.h"

enum {
    NARROWEST = 9,
    WIDEST = 16,
    WIDTH_MASK = 0x1F,
    GROUP = 8,
    BLOCK_SIZE = 16 * 1024
};

typedef struct workspace {
    mf_lzw_string strings[1 << WIDEST];
    uint8_t block[BLOCK_SIZE + (1 << WIDEST)];
} workspace;

static const char *expand(mf_stream *in, uint32_t widest, workspace *room, mf_sink *out)
{
    mf_lzw lzw = mf_lzw_start(room->strings, 1U << widest);
    const char *fault = NULL;
    size_t held = 0;
    for (uint32_t width = NARROWEST, count = 0; !out->closed && !fault;) {
        const uint32_t code = mf_lzw_read(&lzw, in, width);
        if (code == MF_LZW_NOTHING)
            break;
        count++;
        if (code == MF_LZW_CLEAR) {
            mf_lzw_reset(&lzw);
        } else {
            const size_t length = mf_lzw_accept(&lzw, code);
            mf_lzw_spell(&lzw, code, room->block + held, length);
            held += length;
            fault = length ? NULL : "it has a code that is not defined";
        }
        /* Codes go in groups of eight, and a change of width wastes the rest of a group. */
        if (code == MF_LZW_CLEAR || (lzw.next >> width && width < widest)) {
            for (; count % GROUP; count++)
                mf_lzw_read(&lzw, in, width);
            width = code == MF_LZW_CLEAR ? NARROWEST : width + 1;
        }
        if (held >= BLOCK_SIZE) {
            mf_sink_write(out, room->block, held);
            held = 0;
        }
    }
    mf_sink_write(out, room->block, held);
    return fault;
}

const char *mf_decode_compress(const mf_decoding *decoding, mf_sink *out)
{
    const uint32_t parameter = decoding->parameter;
    mf_stream in;
    mf_stream_open(&in, out->job, decoding->packed, parameter & MF_WIDTH_IN_HEADER ? 2 : 0);
    const bool states_width = parameter & (MF_WIDTH_IN_FIRST_BYTE | MF_WIDTH_IN_HEADER);
    const uint32_t widest = (states_width ? (uint32_t)mf_stream_byte(&in) : parameter) & WIDTH_MASK;
    if (widest < NARROWEST || widest > WIDEST)
        return "its code width is not from 9 to 16 bits";
    workspace *room = malloc(sizeof *room);
    if (!room) {
        mf_fail_memory(out->job);
        return NULL;
    }
    mf_runs runs = mf_unpacking_runs(out);
    const char *fault = expand(&in, widest, room, parameter & MF_THEN_RUNS ? &runs.sink : out);
    free(room);
    return fault;
}
