#include "formats/codecs/bits.h"

enum {
    ENOUGH_ZEROS = 128 /* more than can be held, so an overrun stays one */
};

mf_bits mf_bits_filled_slowly(mf_bits bits, mf_bit_order order)
{
    bits.stream->next = bits.next;
    for (; bits.count < MF_FILLED_BITS; bits.count += 8) {
        const int32_t byte = bits.zeros ? MF_STREAM_END : mf_stream_byte(bits.stream);
        if (byte == MF_STREAM_END)
            bits.zeros = (uint32_t)mf_min(bits.zeros + 8, ENOUGH_ZEROS);
        else
            bits.held |= (uint64_t)byte << (order == MF_MSB_FIRST ? 56 - bits.count : bits.count);
    }
    bits.next = bits.stream->next;
    bits.end = bits.stream->end;
    return bits;
}

void mf_bits_close(mf_bits bits)
{
    mf_stream *stream = bits.stream;
    const uint64_t offset = mf_bits_offset(&bits);
    const uint64_t unread = stream->fetched - offset;
    if (!stream->source->bytes && unread <= (uint64_t)(stream->end - stream->block))
        stream->next = stream->end - unread;
    else
        mf_stream_open(stream, stream->job, stream->source, offset);
}
