/* The LZW of Unix compress, which ARC's "crunched" and "squashed" also are. */
#include <stdlib.h>

#include "formats/codecs/codecs.h"
#include "formats/codecs/history.h"
#include "formats/codecs/lzw.h"
#include "formats/codecs/runs.h"

enum {
    NARROWEST = 9,
    WIDEST = 16,
    WIDTH_MASK = 0x1F,
    GROUP = 8
};

static const char *expand(mf_bits bits, mf_lzw lzw, mf_history history)
{
    const char *fault = NULL;
    for (uint32_t width = NARROWEST, count = 0; mf_history_wants(&history);) {
        const uint32_t code = mf_lsb(&bits, width);
        if (mf_bits_overrun(&bits))
            break;
        count++;
        if (code == MF_LZW_CLEAR) {
            mf_lzw_reset(&lzw);
        } else {
            const size_t length = mf_lzw_accept(&lzw, code);
            if (length == 0) {
                fault = MF_NO_SUCH_CODE;
                break;
            }
            mf_lzw_spell(&lzw, code, mf_history_extend(&history, length), length);
        }
        /* Codes go in groups of eight, and a change of width wastes the rest of a group. */
        if (code == MF_LZW_CLEAR || (lzw.next >> width && lzw.next < lzw.capacity)) {
            for (; count % GROUP; count++)
                mf_lsb(&bits, width);
            width = code == MF_LZW_CLEAR ? NARROWEST : width + 1;
        }
    }
    mf_history_close(history);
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
    mf_lzw_string *strings = malloc(sizeof *strings << widest);
    if (!strings) {
        mf_fail_memory(out->job);
        return NULL;
    }
    mf_runs runs = mf_unpacking_runs(out);
    const char *fault =
        expand(mf_bits_open(&in), mf_lzw_start(strings, 1U << widest),
               mf_history_open_endless(decoding, parameter & MF_THEN_RUNS ? &runs.sink : out));
    free(strings);
    return fault;
}
