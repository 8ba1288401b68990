/* PackIt: members one after another, each stored or in a Huffman code, with no index. */
#include <inttypes.h>

#include "core/io/spool.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/prefix.h"
#include "formats/mac/archived.h"

enum {
    TAG_SIZE = 4,
    METHOD_AT = 3, /* in the tag */
    STORED = 'g',
    HUFFMAN = '4',

    NAME_ROOM = 64,
    FINDER_AT = 64,
    FINDER_SIZE = 10,
    LOCKED_AT = 74,
    DATA_SIZE_AT = 76,
    RESOURCE_SIZE_AT = 80,
    CREATED_AT = 84,
    MODIFIED_AT = 88,
    CRC_AT = 92,
    CRC_SIZE = 2,
    HEADER_SIZE = 94
};

static bool is_member_tag(const uint8_t *tag)
{
    return memcmp(tag, "PMa", METHOD_AT) == 0 &&
           (tag[METHOD_AT] == STORED || mf_is_digit(tag[METHOD_AT]));
}

static bool is_sound(const uint8_t *header)
{
    return header[0] && mf_be(header + CRC_AT, CRC_SIZE) == mf_crc16(0, header, CRC_AT);
}

/* Of the forks and their CRC. */
static uint64_t body_size(const uint8_t *header)
{
    return (uint64_t)mf_be(header + DATA_SIZE_AT, 4) + mf_be(header + RESOURCE_SIZE_AT, 4) +
           CRC_SIZE;
}

typedef struct unpacker {
    mf_stream stream;
    mf_bits bits;
    mf_prefix_code code;
} unpacker;

/* Returns how many bytes there were. */
static size_t unpack(unpacker *self, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)mf_msb_symbol(&self->bits, &self->code);
        if (mf_bits_overrun(&self->bits))
            return i;
    }
    return size;
}

static bool unpack_header(unpacker *self, mf_job *job, mf_source *source, uint64_t offset,
                          uint8_t *header)
{
    mf_stream_open(&self->stream, job, source, offset);
    self->bits = mf_bits_open(&self->stream);
    return mf_prefix_from_tree(&self->code, &self->bits) &&
           unpack(self, header, HEADER_SIZE) == HEADER_SIZE;
}

/* Only decoding finds where a member ends, so the result is kept. */
static mf_source *unpack_body(unpacker *self, mf_job *job, uint64_t size)
{
    mf_spool spool;
    uint8_t block[4096];
    mf_sink *out = mf_spool_open(&spool, job);
    spool.is_counted = true;
    while (out->size < size && !out->closed && !mf_bits_overrun(&self->bits))
        mf_sink_write(out, block,
                      unpack(self, block, (size_t)mf_min(sizeof block, size - out->size)));
    return mf_spool_close(&spool);
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    if (sample->head_size < TAG_SIZE || !is_member_tag(sample->head))
        return;
    const uint8_t method = sample->head[METHOD_AT];
    mf_source head = mf_source_view((mf_bytes){sample->head, sample->head_size});
    uint8_t header[HEADER_SIZE];
    unpacker huffman;
    const bool has_header =
        method == HUFFMAN
            ? unpack_header(&huffman, job, &head, TAG_SIZE, header)
            : mf_source_peek(job, &head, TAG_SIZE, header, sizeof header) == sizeof header;
    if (has_header && is_sound(header))
        *verdict = (mf_verdict){.confidence = 100, .basis = "the first header's CRC"};
    else if (mf_is_named(job, sample) || memchr(sample->head, 0, sample->head_size))
        *verdict = (mf_verdict){.confidence = 55, .basis = "its first tag"};
}

/* The body is at `offset` in `source`. */
static void add_member(mf_job *job, const uint8_t *header, mf_source *source, uint64_t offset,
                       mf_records *records)
{
    mf_record *record =
        mf_archived_record(job, &(mf_archived){.name = mf_counted_name(header, NAME_ROOM),
                                               .finder_info = {header + FINDER_AT, FINDER_SIZE},
                                               .created = mf_be(header + CREATED_AT, 4),
                                               .modified = mf_be(header + MODIFIED_AT, 4)});
    if (!record || !MF_PUSH(job, records, record))
        return;
    if (mf_be(header + LOCKED_AT, 2))
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    const uint32_t data = mf_be(header + DATA_SIZE_AT, 4);
    const uint32_t resource = mf_be(header + RESOURCE_SIZE_AT, 4);
    const mf_packed_fork forks[] = {{MF_DATA, data, data, {0}},
                                    {MF_RESOURCE, resource, resource, {0}}};
    uint8_t crc[CRC_SIZE] = {0};
    const bool has_crc =
        mf_source_peek(job, source, offset + data + resource, crc, sizeof crc) == sizeof crc;
    const mf_coding joint = {.checksum = mf_crc16, .checksum_stated = mf_be(crc, sizeof crc)};
    mf_set_packed_forks(job, record, source, offset, forks, has_crc ? &joint : NULL);
    if (!has_crc && offset + data + resource <= source->size)
        mf_fail(job, MF_DAMAGED, "cut short: its CRC is missing");
}

/* Returns where the member ends, or 0 if that is not known. */
static uint64_t read_member(mf_job *job, mf_source *source, uint64_t at, uint8_t method,
                            mf_records *records)
{
    uint8_t header[HEADER_SIZE];
    unpacker huffman;
    if (method != STORED && method != HUFFMAN)
        return mf_fail(job, MF_UNSUPPORTED,
                       "the member at offset %" PRIu64
                       " (PMa%c) is encrypted; open it with its password in unar or PackIt",
                       at, method);
    const uint64_t start = at + TAG_SIZE;
    const bool has_header = method == HUFFMAN ? unpack_header(&huffman, job, source, start, header)
                                              : mf_source_peek(job, source, start, header,
                                                               sizeof header) == sizeof header;
    if (!has_header || !is_sound(header))
        return mf_fail(job, MF_DAMAGED, "the header at offset %" PRIu64 " %s", at,
                       has_header ? "has a wrong CRC" : "is cut short or damaged");
    if (method == STORED) {
        add_member(job, header, source, start + HEADER_SIZE, records);
        return start + HEADER_SIZE + body_size(header);
    }
    mf_source *body = unpack_body(&huffman, job, body_size(header));
    if (body)
        add_member(job, header, body, 0, records);
    return mf_bits_offset(&huffman.bits);
}

/* The next tag of a member that can be read, or the end of the file. */
static uint64_t find_member(mf_job *job, mf_source *source, uint64_t from)
{
    mf_stream in;
    mf_stream_open(&in, job, source, from);
    uint32_t tag = 0;
    for (int32_t byte = 0; (byte = mf_stream_byte(&in)) != MF_STREAM_END;) {
        tag = tag << 8 | (uint32_t)byte;
        if (tag == MF_CODE('P', 'M', 'a', STORED) || tag == MF_CODE('P', 'M', 'a', HUFFMAN))
            return mf_stream_offset(&in) - TAG_SIZE;
    }
    return source->size;
}

static void read_archive(mf_job *job, mf_source *source, mf_records *records)
{
    for (uint64_t at = 0; !mf_stopped(job);) {
        uint8_t tag[TAG_SIZE];
        mf_end_entry(job);
        if (mf_source_peek(job, source, at, tag, sizeof tag) < sizeof tag) {
            mf_fail(job, MF_DAMAGED,
                    "cut short: it ends at offset %" PRIu64
                    " with no end mark; if it was split, join its parts first",
                    source->size);
            return;
        }
        if (memcmp(tag, "PEnd", sizeof tag) == 0) {
            if (records->count)
                mf_keep_tail(job, records->items[records->count - 1], source, at + TAG_SIZE);
            return;
        }
        const uint64_t end =
            is_member_tag(tag)
                ? read_member(job, source, at, tag[METHOD_AT], records)
                : mf_fail(job, MF_DAMAGED, "there is no PackIt tag at offset %" PRIu64, at);
        at = end ? end : find_member(job, source, at + 1);
        if (!end && at == source->size)
            return;
    }
}

const mf_format mf_format_packit = {
    .size = sizeof(mf_format),
    .id = "packit",
    .title = "PackIt",
    .extensions = "pit",
    .shape = MF_ARCHIVE,
    .platform = MF_MAC,
    .flags = MF_HOLDS_RESOURCE | MF_KEPT_WHOLE,
    .names = &mf_mac_names,
    .probe = probe,
    .read = read_archive,
};
