#define ZLIB_CONST

#include "formats/codecs/deflate.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <zlib.h>

#include "core/io/stream.h"
#include "formats/codecs/codecs.h"

enum {
    LEVEL = 6,
    QUICK_LEVEL = 5, /* at which libdeflate packs about as well as zlib does at 6 */
    RAW_WINDOW = -15,
    MEMORY_LEVEL = 8,
    BLOCK_SIZE = 32 * 1024
};

/* False if that did not work; the stream decoder then finds out why, and saves what it can. */
static bool inflate_whole(const mf_decoding *decoding, mf_sink *out)
{
    mf_source *packed = decoding->packed;
    const size_t size = (size_t)decoding->size;
    const size_t packed_size = (size_t)packed->size;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    uint8_t *room = malloc(size + packed_size + 1);
    const bool is_done =
        inflater && room && mf_source_read(out->job, packed, 0, room + size, packed_size) &&
        libdeflate_deflate_decompress(inflater, room + size, packed_size, room, size, NULL) ==
            LIBDEFLATE_SUCCESS;
    if (is_done)
        mf_sink_write(out, room, size);
    free(room);
    libdeflate_free_decompressor(inflater);
    return is_done;
}

static const char *inflate_stream(const mf_decoding *decoding, mf_sink *out)
{
    z_stream z = {0};
    mf_stream in;
    uint8_t block[BLOCK_SIZE];
    mf_stream_open(&in, out->job, decoding->packed, 0);
    int state = inflateInit2(&z, RAW_WINDOW);
    /* Whoever wants only the start should not pay for a whole block. */
    for (uInt room = decoding->is_partial ? 256 : sizeof block; state == Z_OK && !out->closed;
         room = sizeof block) {
        mf_stream_fill(&in);
        z.next_in = in.next;
        z.avail_in = (uInt)mf_min((uint64_t)(in.end - in.next), UINT32_MAX);
        z.next_out = block;
        z.avail_out = room;
        state = inflate(&z, Z_NO_FLUSH);
        in.next = z.next_in;
        mf_sink_write(out, block, room - z.avail_out);
    }
    inflateEnd(&z);
    if (state == Z_MEM_ERROR)
        mf_fail_memory(out->job);
    return state == Z_BUF_ERROR    ? "it is cut short"
           : state == Z_DATA_ERROR ? "it is not valid deflate data"
                                   : NULL;
}

const char *mf_decode_deflate(const mf_decoding *decoding, mf_sink *out)
{
    const bool is_small =
        decoding->size <= MF_LARGEST_WHOLE && decoding->packed->size <= MF_LARGEST_WHOLE;
    if (is_small && !decoding->is_partial && inflate_whole(decoding, out))
        return NULL;
    return inflate_stream(decoding, out);
}

static void free_deflater(void *deflater)
{
    libdeflate_free_compressor(deflater);
}

mf_deflater *mf_deflater_new(mf_job *job)
{
    mf_deflater *deflater = libdeflate_alloc_compressor(QUICK_LEVEL);
    if (!deflater)
        mf_fail_memory(job);
    return deflater && mf_defer(job, free_deflater, deflater) ? deflater : NULL;
}

static uint32_t deflate_whole(mf_deflater *deflater, mf_source *source, mf_sink *out)
{
    mf_buffer whole;
    mf_sink_copy(mf_buffer_open(&whole, out->job), source);
    const mf_bytes bytes = mf_buffer_bytes(&whole);
    const size_t room = libdeflate_deflate_compress_bound(deflater, bytes.size);
    uint8_t *packed = malloc(room);
    if (packed)
        mf_sink_write(out, packed,
                      libdeflate_deflate_compress(deflater, bytes.data, bytes.size, packed, room));
    else
        mf_fail_memory(out->job);
    const uint32_t sum = mf_crc32(0, bytes.data, bytes.size);
    free(packed);
    mf_buffer_free(&whole);
    return sum;
}

typedef struct streamer {
    mf_sink sink;
    mf_sink *out;
    z_stream z;
} streamer;

static void pump(streamer *self, int flush)
{
    uint8_t block[BLOCK_SIZE];
    do {
        self->z.next_out = block;
        self->z.avail_out = sizeof block;
        (void)deflate(&self->z, flush);
        mf_sink_write(self->out, block, sizeof block - self->z.avail_out);
    } while (self->z.avail_out == 0 && !self->out->closed);
}

static bool take(mf_sink *sink, const uint8_t *bytes, size_t size)
{
    streamer *self = (streamer *)sink;
    for (size_t done = 0; done < size && !self->out->closed; done += BLOCK_SIZE) {
        self->z.next_in = bytes + done;
        self->z.avail_in = (uInt)mf_min(size - done, BLOCK_SIZE);
        pump(self, Z_NO_FLUSH);
    }
    return !self->out->closed;
}

uint32_t mf_encode_deflate(mf_deflater *deflater, mf_source *source, mf_sink *out)
{
    static const mf_sink_type type = {.write = take};
    if (source->size <= MF_LARGEST_WHOLE)
        return deflate_whole(deflater, source, out);
    streamer self = {.sink = {.type = &type, .job = out->job}, .out = out};
    if (deflateInit2(&self.z, LEVEL, Z_DEFLATED, RAW_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK)
        return mf_fail_memory(out->job);
    mf_summer summer = mf_summing(out->job, &self.sink, mf_crc32, 0);
    mf_sink_copy(&summer.sink, source);
    pump(&self, Z_FINISH);
    deflateEnd(&self.z);
    return summer.sum;
}
