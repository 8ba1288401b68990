/* Finding members with no central directory to go by. */
#include "core/io/stream.h"
#include "formats/codecs/codecs.h"
#include "formats/zip/zip.h"

enum {
    MAGIC_SIZE = 4,
    CRC_SIZE = 4,
    LONGEST_PREFIX = 1024 * 1024
};

static const uint32_t descriptor_magic = 0x08074B50;

/* The last four bytes that were read, as a number. */
static uint32_t shift_in(uint32_t word, int32_t byte)
{
    return word >> 8 | (uint32_t)byte << 24;
}

static bool find_local(mf_job *job, mf_source *archive, uint64_t from, uint64_t to,
                       uint64_t *offset)
{
    mf_stream in;
    mf_stream_open(&in, job, archive, from);
    uint32_t word = 0;
    for (int32_t byte;
         mf_stream_offset(&in) < to && (byte = mf_stream_byte(&in)) != MF_STREAM_END;) {
        word = shift_in(word, byte);
        if (word != MF_ZIP_LOCAL_MAGIC)
            continue;
        /* A self-extractor has the magic number in its code, but no small version after it. */
        uint8_t needed[2];
        const uint64_t at = mf_stream_offset(&in);
        if (mf_source_peek(job, archive, at, needed, 2) == 2 && needed[0] < 100 && needed[1] < 32) {
            *offset = at - MAGIC_SIZE;
            return true;
        }
    }
    return false;
}

bool mf_zip_find_first_local(mf_job *job, mf_source *archive, uint64_t *offset)
{
    return find_local(job, archive, 0, LONGEST_PREFIX, offset);
}

uint64_t mf_zip_find_next_local(mf_job *job, mf_source *archive, uint64_t after)
{
    uint64_t offset = 0;
    return after < archive->size && find_local(job, archive, after + 1, archive->size, &offset)
               ? offset
               : 0;
}

/* What follows a member is another header, or as much of one as is left. */
static bool starts_header(mf_cursor in)
{
    const mf_bytes next = mf_take_up_to(&in, MAGIC_SIZE);
    if (next.size < MAGIC_SIZE)
        return next.size == 0 || next.data[0] == 'P';
    const uint32_t magic = mf_le(next.data, MAGIC_SIZE);
    return magic == MF_ZIP_LOCAL_MAGIC || magic == MF_ZIP_CENTRAL_MAGIC;
}

/* A descriptor may lack its magic number, and its sizes have four bytes or eight. Returns where it
 * ends, or 0 if there is none after this many bytes of data. */
static uint64_t try_descriptor(mf_job *job, mf_source *archive, uint64_t data_at,
                               uint64_t packed_size, bool has_magic, mf_zip_found *found)
{
    uint8_t room[MAGIC_SIZE + CRC_SIZE + 2 * sizeof(uint64_t) + MAGIC_SIZE];
    const uint64_t at = data_at + packed_size;
    const mf_bytes bytes = {room, mf_source_peek(job, archive, at, room, sizeof room)};
    for (size_t width = sizeof(uint32_t); width <= sizeof(uint64_t); width *= 2) {
        const bool is_wide = width == sizeof(uint64_t);
        mf_cursor in = mf_cursor_over(bytes);
        if (has_magic && mf_take_le(&in, MAGIC_SIZE) != descriptor_magic)
            return 0;
        const uint32_t crc = mf_take_le(&in, CRC_SIZE);
        const uint64_t stated = is_wide ? mf_take_le64(&in) : mf_take_le(&in, width);
        const uint64_t size = is_wide ? mf_take_le64(&in) : mf_take_le(&in, width);
        /* The next header may be damaged. Read as narrow, a wide descriptor has a size of 0. */
        const bool is_evident = starts_header(in) || (has_magic && size);
        if (in.overrun || stated != packed_size || !is_evident)
            continue;
        found->crc = crc;
        found->packed_size = packed_size;
        found->size = size;
        return at + bytes.size - in.left;
    }
    return 0;
}

/* Whatever the method, a descriptor is known by stating its own distance from the data's start. */
uint64_t mf_zip_read_descriptor(mf_job *job, mf_source *archive, uint64_t data_at,
                                mf_zip_found *found)
{
    mf_stream in;
    mf_stream_open(&in, job, archive, data_at);
    uint32_t word = 0;
    uint64_t end = 0;
    uint64_t count = 0;
    for (int32_t byte; !end && (byte = mf_stream_byte(&in)) != MF_STREAM_END;) {
        word = shift_in(word, byte);
        if (++count < CRC_SIZE + sizeof word)
            continue;
        const uint64_t before_crc = count - CRC_SIZE - sizeof word;
        if (word == (uint32_t)before_crc)
            end = try_descriptor(job, archive, data_at, before_crc, false, found);
        else if (before_crc >= MAGIC_SIZE && word == (uint32_t)(before_crc - MAGIC_SIZE))
            end = try_descriptor(job, archive, data_at, before_crc - MAGIC_SIZE, true, found);
    }
    return end;
}

void mf_zip_measure_rest(mf_job *job, mf_source *archive, uint64_t data_at, mf_zip_found *found)
{
    mf_window rest = mf_window_on(archive, data_at, archive->size - data_at);
    mf_summer summer = mf_summing(job, NULL, mf_crc32, 0);
    if (found->method == MF_ZIP_DEFLATED)
        (void)mf_decode_deflate(&(mf_decoding){.packed = &rest.source, .is_partial = true},
                                &summer.sink);
    else
        mf_sink_copy(&summer.sink, &rest.source);
    found->packed_size = rest.source.size;
    found->size = summer.sink.size;
    found->crc = summer.sum;
}
