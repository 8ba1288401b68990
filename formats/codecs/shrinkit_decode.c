#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/lzw.h"
#include "formats/codecs/shrinkit.h"

static const char *expand_codes(mf_lzw *shared, mf_stream *in, uint8_t *out, size_t size)
{
    /* A local copy stays in registers. */
    mf_lzw lzw = *shared;
    mf_bits bits = mf_bits_open(in);
    for (size_t done = 0; done < size;) {
        const uint32_t code = mf_lsb(&bits, mf_shrinkit_width(lzw.next));
        if (mf_bits_overrun(&bits))
            return MF_CUT_SHORT;
        if (code == MF_LZW_CLEAR) {
            mf_lzw_reset(&lzw);
            continue;
        }
        const size_t length = mf_lzw_accept(&lzw, code);
        if (length == 0 || length > size - done)
            return MF_NO_SUCH_CODE;
        mf_lzw_spell(&lzw, code, out + done, length);
        done += length;
    }
    mf_bits_close(bits);
    *shared = lzw;
    return NULL;
}

/* A run is the escape, the byte, and one less than the count. */
static const char *expand_runs(mf_bytes packed, uint8_t escape, uint8_t *out)
{
    mf_cursor in = mf_cursor_over(packed);
    size_t done = 0;
    while (in.left) {
        const uint8_t *found = memchr(in.at, escape, in.left);
        const mf_bytes plain = mf_take(&in, found ? (size_t)(found - in.at) : in.left);
        const mf_bytes run = mf_take(&in, found ? 3 : 0);
        const size_t copies = run.size ? run.data[2] + 1U : 0;
        if (in.overrun || plain.size + copies > MF_CHUNK_SIZE - done)
            return "its runs overflow a chunk";
        memcpy(out + done, plain.data, plain.size);
        memset(out + done + plain.size, run.size ? run.data[1] : 0, copies);
        done += plain.size + copies;
    }
    return done == MF_CHUNK_SIZE ? NULL : "its runs do not fill a chunk";
}

static const char *expand_chunk(mf_lzw *lzw, mf_stream *in, bool is_first_kind, uint8_t escape,
                                uint8_t *out)
{
    enum {
        SIZE_MASK = 0x1FFF
    };
    uint8_t header[4];
    if (!mf_stream_read(in, header, is_first_kind ? 3 : 2))
        return MF_CUT_SHORT;
    const size_t size = mf_le(header, 2) & SIZE_MASK;
    const bool has_codes =
        is_first_kind ? header[2] != 0 : (mf_le(header, 2) & MF_CHUNK_HAS_LZW) != 0;
    if (size > MF_CHUNK_SIZE)
        return "it has a chunk that is too large";
    /* LZW/2 gives the packed size next, which some writers get wrong. */
    if (is_first_kind || !has_codes)
        mf_lzw_reset(lzw);
    else if (!mf_stream_read(in, header + 2, 2))
        return MF_CUT_SHORT;

    uint8_t runs[MF_CHUNK_SIZE + MF_LZW_STEP];
    uint8_t *first_stage = size == MF_CHUNK_SIZE ? out : runs;
    if (!has_codes && !mf_stream_read(in, first_stage, size))
        return MF_CUT_SHORT;
    const char *fault = has_codes ? expand_codes(lzw, in, first_stage, size) : NULL;
    return fault || size == MF_CHUNK_SIZE ? fault
                                          : expand_runs((mf_bytes){runs, size}, escape, out);
}

const char *mf_decode_shrinkit(const mf_decoding *decoding, mf_sink *out)
{
    const bool is_first_kind = decoding->parameter == 1;
    const size_t header_size = is_first_kind ? 4 : 2;
    uint8_t header[4];
    mf_stream in;
    mf_stream_open(&in, out->job, decoding->packed, 0);
    if (!mf_stream_read(&in, header, header_size))
        return MF_CUT_SHORT;

    mf_lzw_string strings[MF_CHUNK_CODES];
    mf_lzw lzw = mf_lzw_start(strings, MF_CHUNK_CODES);
    uint32_t sum = 0;
    for (uint64_t left = decoding->size; left && !out->closed;) {
        uint8_t chunk[MF_CHUNK_SIZE + MF_LZW_STEP];
        const char *fault = expand_chunk(&lzw, &in, is_first_kind, header[header_size - 1], chunk);
        if (fault)
            return fault;
        const size_t wanted = (size_t)mf_min(left, MF_CHUNK_SIZE);
        sum = is_first_kind ? mf_crc16(sum, chunk, MF_CHUNK_SIZE) : 0;
        mf_sink_write(out, chunk, wanted);
        left -= wanted;
    }
    return is_first_kind && sum != mf_le(header, 2) ? "its LZW/1 checksum is wrong" : NULL;
}
