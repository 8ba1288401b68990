/* UEF: an Acorn tape as chunks of bytes, tones and gaps, usually gzipped. */
#include "formats/acorn/uef.h"

#include <inttypes.h>

#include "core/io/gzip.h"
#include "core/io/spool.h"
#include "core/io/stream.h"
#include "formats/acorn/cassette.h"

enum {
    HEADER_SIZE = 12,
    WRITTEN_VERSION = 10, /* the minor, and then a major of 0 */
    CHUNK_HEADER_SIZE = 6,
    FRAMING_SIZE = 3, /* data bits, parity and stop bits */
    LONGEST_TIMING = 4,
    PROBED_SIZE = 1024,

    /* In cycles. The machine does not find a block that has no carrier before it. */
    LEADER = 4800,
    BLOCK_CARRIER = 600,
    FILE_GAP = 2400
};

enum chunk_id {
    ORIGIN = 0x0000,
    BYTES = 0x0100,
    BITS = 0x0102,
    FRAMED_BYTES = 0x0104,
    CARRIER = 0x0110,
    GAP = 0x0112,
    SECURITY_CYCLES = 0x0114, /* the only timing of no fixed size */
    BAUD_RATE = 0x0117        /* the last of the timings, which start with CARRIER */
};

static const char signature[] = "UEF File!"; /* with its NUL */
static const char atom_sync[] = "****";
static const char others_key[] = "other_chunks";

static bool has_signature(mf_bytes head)
{
    return head.size >= sizeof signature && memcmp(head.data, signature, sizeof signature) == 0;
}

static mf_bytes plain_head(const mf_sample *sample, uint8_t *room, size_t size)
{
    const mf_bytes head = {sample->head, sample->head_size};
    return mf_is_gzip(head) ? (mf_bytes){room, mf_gunzip_head(head, room, size)}
                            : (mf_bytes){head.data, (size_t)mf_min(head.size, size)};
}

static bool starts_atom_block(mf_cursor bytes)
{
    return mf_bytes_equal(mf_take(&bytes, strlen(atom_sync)), mf_bytes_of(atom_sync));
}

/* A BBC block may be named with stars too, but its name ends in NUL, and an Atom's in CR. */
static bool is_atom_header(mf_cursor bytes)
{
    if (!starts_atom_block(bytes))
        return false;
    const mf_bytes name = mf_take_until(&bytes, '\r');
    return name.data && !memchr(name.data, 0, name.size);
}

bool mf_is_atom_tape(const mf_sample *sample)
{
    uint8_t room[PROBED_SIZE];
    /* Other gzipped files are not worth expanding so far. */
    if (!has_signature(plain_head(sample, room, sizeof signature)))
        return false;
    mf_cursor in = mf_cursor_over(plain_head(sample, room, sizeof room));
    if (!has_signature(mf_take(&in, HEADER_SIZE)))
        return false;
    while (in.left) {
        const uint32_t id = mf_take_le(&in, 2);
        mf_cursor body = mf_cursor_over(mf_take_up_to(&in, mf_take_le(&in, 4)));
        mf_take(&body, id == FRAMED_BYTES ? FRAMING_SIZE : 0);
        if ((id == BYTES || id == FRAMED_BYTES) && body.left > strlen(atom_sync))
            return is_atom_header(body);
    }
    return false;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    uint8_t room[sizeof signature];
    const mf_bytes head = plain_head(sample, room, sizeof room);
    (void)job;
    if (has_signature(head) && !mf_is_atom_tape(sample))
        *verdict = (mf_verdict){.confidence = 100, .basis = "its signature"};
    else if (head.size < sizeof signature && sample->head_size < sample->size)
        verdict->confidence = 10;
}

typedef struct reader {
    mf_job *job;
    mf_source *image;
    mf_spool tape;
    mf_buffer others; /* whole chunks that are not sound: titles, instructions, inlays... */
    size_t timing_count, other_count;
} reader;

/* Each byte is a start bit of 0, eight bits from the lowest, and a stop bit; 1s are carrier. */
static void read_bits(reader *self, mf_source *body)
{
    mf_stream in;
    mf_stream_open(&in, self->job, body, 0);
    const uint32_t unused = (uint32_t)mf_stream_byte(&in) % 8;
    uint32_t frame = 0;
    uint32_t length = 0;
    for (int32_t byte; (byte = mf_stream_byte(&in)) != MF_STREAM_END;)
        for (uint32_t i = 0; i < (mf_stream_offset(&in) < body->size ? 8 : 8 - unused); i++) {
            const uint32_t bit = (uint32_t)byte >> i & 1;
            frame = frame >> 1 | bit << 8;
            length += length || !bit;
            if (length == 10) {
                mf_sink_byte(&self->tape.sink, (uint8_t)frame);
                length = 0;
            }
        }
}

static void read_chunk(reader *self, uint32_t id, uint64_t at, uint64_t size)
{
    mf_window body = mf_window_on(self->image, at + CHUNK_HEADER_SIZE, size);
    if (id == BYTES || id == FRAMED_BYTES) {
        mf_source_pour(&body.source, id == BYTES ? 0 : FRAMING_SIZE, size, &self->tape.sink);
    } else if (id == BITS) {
        read_bits(self, &body.source);
    } else if (mf_holds_cassette_block(self->job, &body.source)) {
        mf_fail(self->job, MF_DAMAGED,
                "the chunk at offset %" PRIu64 " holds a block of a file, but its id is %04" PRIX32,
                at, id);
        mf_source_pour(&body.source, 0, size, &self->tape.sink);
    } else if (id >= CARRIER && id <= BAUD_RATE) {
        self->timing_count++;
        if (id != SECURITY_CYCLES && size > LONGEST_TIMING + CHUNK_HEADER_SIZE) {
            mf_fail(self->job, MF_DAMAGED,
                    "the tone or gap at offset %" PRIu64 " has %" PRIu64
                    " bytes, which must be those of other chunks",
                    at, size);
            mf_source_pour(&body.source, 0, size, &self->tape.sink);
        }
    } else if (id != ORIGIN && body.source.size == size) {
        mf_source_pour(self->image, at, CHUNK_HEADER_SIZE + size, &self->others.sink);
        self->other_count++;
    }
}

/* Returns where the chunks end. */
static uint64_t read_chunks(reader *self)
{
    mf_job *job = self->job;
    uint64_t at = HEADER_SIZE;
    for (uint8_t header[CHUNK_HEADER_SIZE]; at < self->image->size && !mf_stopped(job);) {
        if ((self->image->size % 128 == 0 && mf_is_transfer_fill(job, self->image, at)) ||
            !mf_source_read(job, self->image, at, header, sizeof header))
            break;
        const uint64_t size = mf_le(header + 2, 4);
        mf_source_has(job, self->image, at + sizeof header, size, "a chunk");
        read_chunk(self, mf_le(header, 2), at, size);
        at += sizeof header + size;
    }
    return at;
}

static void report_no_file(const reader *self, mf_source *tape)
{
    uint8_t start[MF_CASSETTE_BLOCK_SIZE];
    mf_cursor in =
        mf_cursor_over((mf_bytes){start, mf_source_peek(self->job, tape, 0, start, sizeof start)});
    while (in.left && !starts_atom_block(in))
        mf_take(&in, 1);
    if (is_atom_header(in))
        mf_fail(self->job, MF_UNSUPPORTED,
                "it is an Acorn Atom's tape, whose blocks are not read; Atomulator loads it");
    else
        mf_fail(self->job, MF_UNSUPPORTED,
                "it holds no BBC or Electron file, only %" PRIu64
                " bytes of tape and %zu other chunk%s; an emulator may load it",
                tape->size, self->other_count, mf_plural(self->other_count));
}

static void report_the_rest(reader *self, mf_record *first, uint64_t stray)
{
    mf_job *job = self->job;
    mf_source others = mf_source_view(mf_buffer_bytes(&self->others));
    if (stray)
        mf_warn(job, "not-a-file",
                "%" PRIu64 " bytes of the tape belong to no file, as a custom loader's data does; "
                "only a sidecar keeps them, so a program that needs them runs only from this image",
                stray);
    if (others.size) {
        mf_inform(job, "other-chunks",
                  "%zu chunk%s of text or settings, such as a title, go%s with the first file",
                  self->other_count, mf_plural(self->other_count),
                  self->other_count == 1 ? "es" : "");
        mf_keep_range(job, first, others_key, true, &others, 0, others.size);
    }
    if (self->timing_count)
        mf_inform(job, "tape-timings", "the timings of its %zu tones and gaps are not kept",
                  self->timing_count);
}

static mf_source *plain_image(mf_job *job, mf_source *source)
{
    uint8_t header[HEADER_SIZE];
    if (mf_is_gzip((mf_bytes){header, mf_source_peek(job, source, 0, header, sizeof header)}))
        source = mf_gunzip(job, source);
    if (!source || !mf_source_read(job, source, 0, header, sizeof header))
        return NULL;
    if (has_signature((mf_bytes){header, sizeof header}))
        return source;
    mf_fail(job, MF_DAMAGED, "it does not start with \"%s\"", signature);
    return NULL;
}

static void read_uef(mf_job *job, mf_source *source, mf_records *records)
{
    reader self = {.job = job, .image = plain_image(job, source)};
    if (!self.image)
        return;
    mf_spool_open(&self.tape, job);
    mf_buffer_open(&self.others, job);
    const uint64_t end = read_chunks(&self);
    mf_source *tape = mf_spool_close(&self.tape);
    const uint64_t stray = tape ? mf_cassette_read(job, tape, records) : 0;
    if (records->count) {
        report_the_rest(&self, records->items[0], stray);
        mf_keep_tail(job, records->items[records->count - 1], self.image, end);
    } else if (tape) {
        report_no_file(&self, tape);
    }
    mf_buffer_free(&self.others);
}

static void write_chunk(mf_sink *sink, enum chunk_id id, mf_bytes body)
{
    mf_sink_le(sink, 2, id);
    mf_sink_le(sink, 4, body.size);
    mf_sink_bytes(sink, body);
}

static void write_timing(mf_sink *sink, enum chunk_id id, uint32_t cycles)
{
    uint8_t word[2];
    mf_put_le(word, sizeof word, cycles);
    write_chunk(sink, id, (mf_bytes){word, sizeof word});
}

static void write_block(mf_sink *sink, mf_bytes block)
{
    write_chunk(sink, BYTES, block);
    write_timing(sink, CARRIER, BLOCK_CARRIER);
}

static void write_uef(mf_job *job, const mf_records *records, mf_sink *sink)
{
    static const uint8_t origin[] = "metaferry";
    if (records->count == 0)
        mf_fail(job, MF_CANNOT_HOLD, "a tape needs at least one file; use zip");
    mf_sink_write(sink, signature, sizeof signature);
    mf_sink_le(sink, 2, WRITTEN_VERSION);
    write_chunk(sink, ORIGIN, (mf_bytes){origin, sizeof origin});
    for (size_t i = 0; i < records->count; i++)
        mf_sink_bytes(sink, mf_detail_bytes(job, records->items[i], others_key));
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++) {
        write_timing(sink, CARRIER, LEADER);
        mf_cassette_write(sink, records->items[i], write_block);
        write_timing(sink, GAP, FILE_GAP);
    }
}

static const mf_name_rules names = {
    .charset = MF_RISC_OS, .longest = MF_CASSETTE_NAME_SIZE, .filler = '_', .forbidden = "\"|"};

const mf_format mf_format_uef = {
    .size = sizeof(mf_format),
    .id = "uef",
    .title = "UEF",
    .extensions = "uef",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .flags = MF_KEPT_WHOLE | MF_TAPE | MF_EXACT,
    .names = &names,
    .probe = probe,
    .read = read_uef,
    .write = write_uef,
};
