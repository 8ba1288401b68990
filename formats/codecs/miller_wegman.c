/* StuffIt's method 8: like LZW, but each new string is the last two joined. */
#include "formats/codecs/history.h"
#include "formats/codecs/stuffit.h"

enum {
    FIRST_FREE = 256,
    NARROWEST = 9,
    MOST_CODES = 16385
};

/* The string of code n is that of seen[n - 1] and then that of seen[n], which are both below n. */
static void spell(const uint16_t *seen, uint32_t code, mf_history *history)
{
    uint16_t waiting[MOST_CODES];
    waiting[0] = (uint16_t)code;
    for (size_t count = 1; count && mf_history_wants(history);) {
        for (code = waiting[--count]; code >= FIRST_FREE; code = seen[code - 1])
            waiting[count++] = seen[code];
        mf_history_put(history, code);
    }
}

const char *mf_decode_miller_wegman(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    mf_history history = mf_history_open(decoding, out, 0);
    const char *fault = NULL;
    uint16_t seen[MOST_CODES] = {0};
    uint32_t next = FIRST_FREE;
    bool is_first = true;
    for (uint32_t width = NARROWEST; !fault && mf_history_wants(&history);) {
        const uint32_t code = mf_lsb(&bits, width);
        if (mf_bits_overrun(&bits)) {
            fault = MF_CUT_SHORT;
        } else if (code > next) {
            break;
        } else if (code == next) {
            next = FIRST_FREE;
            width = NARROWEST;
            is_first = true;
        } else if (next == MOST_CODES) {
            fault = "it defines too many codes";
        } else {
            next += !is_first;
            seen[next - 1] = (uint16_t)code;
            width += next >> width;
            is_first = false;
            spell(seen, code, &history);
        }
    }
    mf_history_close(history);
    return fault;
}
