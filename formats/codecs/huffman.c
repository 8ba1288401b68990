/* Huffman codes that come with their tree: those of Squeeze, and of StuffIt and PackIt. */
#include "formats/codecs/codecs.h"
#include "formats/codecs/history.h"
#include "formats/codecs/prefix.h"
#include "formats/codecs/runs.h"

enum {
    MOST_NODES = 257,
    END_SYMBOL = 256
};

static const char bad_tree[] = "its code tree is cut short or too large";

/* A link with its top bit set is a symbol, complemented; any other is a node. */
static bool read_squeeze_tree(mf_prefix_code *code, mf_bits *bits)
{
    const uint32_t count = mf_lsb(bits, 16);
    if (count > MOST_NODES)
        return false;
    for (uint32_t i = 0; i < 2 * count; i++) {
        const uint32_t link = mf_lsb(bits, 16);
        const uint32_t symbol = (link ^ 0xFFFF) <= END_SYMBOL ? link ^ 0xFFFF : MF_NO_SYMBOL;
        code->nodes[i / 2][i % 2] = (uint16_t)(link < count ? MF_FIRST_NODE + link : symbol);
    }
    code->root = count ? MF_FIRST_NODE : END_SYMBOL;
    mf_prefix_finish(code, MF_LSB_FIRST);
    return !mf_bits_overrun(bits);
}

const char *mf_decode_squeeze(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    mf_prefix_code code;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits bits = mf_bits_open(&in);
    if (!read_squeeze_tree(&code, &bits))
        return bad_tree;

    mf_runs runs = mf_unpacking_runs(out);
    mf_history history = mf_history_open_endless(decoding, &runs.sink);
    uint32_t symbol = END_SYMBOL;
    while (mf_history_wants(&history) && (symbol = mf_lsb_symbol(&bits, &code)) < END_SYMBOL &&
           !mf_bits_overrun(&bits))
        mf_history_put(&history, symbol);
    mf_history_close(history);
    if (mf_bits_overrun(&bits))
        return "it ends before its end mark";
    return symbol == MF_NO_SYMBOL ? "its code tree is not valid" : NULL;
}

const char *mf_decode_huffman(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    mf_prefix_code code;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    mf_bits start = mf_bits_open(&in);
    if (!mf_prefix_from_tree(&code, &start))
        return bad_tree;

    mf_bits bits = start;
    mf_history history = mf_history_open(decoding, out, 0);
    while (mf_history_wants(&history)) {
        const uint32_t byte = mf_msb_symbol(&bits, &code);
        if (mf_bits_overrun(&bits))
            break;
        mf_history_put(&history, byte);
    }
    mf_history_close(history);
    return mf_bits_overrun(&bits) ? MF_CUT_SHORT : NULL;
}
