/* Squeeze: a Huffman tree, then bits from the lowest up, over run-length coding. */
#include "core/io/stream.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/runs.h"

enum {
    MOST_NODES = 257,
    NODE_SIZE = 4,
    END_SYMBOL = 256
};

/* A child with its top bit set is a symbol, complemented; any other is a node. */
static const char *follow_tree(mf_stream *in, const uint8_t *nodes, uint32_t count, mf_sink *out)
{
    uint8_t block[4096];
    size_t held = 0;
    size_t node = 0;
    const char *fault = "it ends before its end mark";
    for (uint32_t bits = 1; !out->closed; bits >>= 1) {
        const int32_t byte = bits == 1 ? mf_stream_byte(in) : 0;
        if (byte == MF_STREAM_END)
            break;
        bits = bits == 1 ? 0x100U | (uint32_t)byte : bits;
        const uint32_t child = mf_le(nodes + node * NODE_SIZE + (size_t)(bits & 1) * 2, 2);
        const uint32_t symbol = child ^ 0xFFFF;
        node = child < count ? child : 0;
        if (child < count)
            continue;
        if (symbol >= END_SYMBOL) {
            fault = symbol == END_SYMBOL ? NULL : "its code tree is not valid";
            break;
        }
        block[held++] = (uint8_t)symbol;
        if (held == sizeof block) {
            mf_sink_write(out, block, held);
            held = 0;
        }
    }
    mf_sink_write(out, block, held);
    return fault;
}

const char *mf_decode_squeeze(const mf_decoding *decoding, mf_sink *out)
{
    mf_stream in;
    uint8_t nodes[MOST_NODES * NODE_SIZE];
    mf_stream_open(&in, out->job, decoding->packed, 0);
    const uint32_t count = mf_stream_read(&in, nodes, 2) ? mf_le(nodes, 2) : UINT32_MAX;
    if (count > MOST_NODES || !mf_stream_read(&in, nodes, (size_t)count * NODE_SIZE))
        return "its code tree is cut short or too large";
    mf_runs runs = mf_unpacking_runs(out);
    return count ? follow_tree(&in, nodes, count, &runs.sink) : NULL;
}
