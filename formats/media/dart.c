/* DART, Apple's Disk Archive/Retrieval Tool: a floppy disk in chunks that are packed one by one. */
#include <inttypes.h>

#include "formats/builtin.h"
#include "formats/codecs/codecs.h"
#include "formats/media/disk_copy.h"

enum method {
    RUNS,
    LZHUF,
    STORED
};

enum {
    KIBIBYTE = 1024,
    CHUNK_BLOCKS = 40,
    CHUNK_DATA = CHUNK_BLOCKS * MF_APPLE_BLOCK,
    CHUNK_TAGS = CHUNK_BLOCKS * MF_TAG_SIZE,
    CHUNK_SIZE = CHUNK_DATA + CHUNK_TAGS,
    FEWEST_LENGTHS = 40,
    MOST_LENGTHS = 72,
    LARGEST_HEADER = 4 + 2 * MOST_LENGTHS,
    IS_STORED = 0xFFFF,
    WORD = 2,
    FIRST_REPEAT = 0x8000
};

typedef struct chunk {
    uint32_t method, offset, size;
} chunk;

typedef struct header {
    chunk chunks[MOST_LENGTHS];
    size_t count;
    uint32_t end;
} header;

static bool parse_header(mf_bytes head, header *self)
{
    mf_cursor in = mf_cursor_over(head);
    const uint32_t method = mf_take_be(&in, 1);
    const uint32_t kind = mf_take_be(&in, 1);
    const uint32_t size = mf_take_be(&in, 2);
    if (method > STORED || !mf_is_one_of((int)kind, "\1\2\3\20\21\22") ||
        (size != 400 && size != 720 && size != 800 && size != 1440))
        return false;
    self->count = size * KIBIBYTE / CHUNK_DATA;
    self->end = self->count > FEWEST_LENGTHS ? LARGEST_HEADER : 4 + 2 * FEWEST_LENGTHS;
    for (size_t i = 0; i < self->count; i++) {
        const uint32_t length = mf_take_be(&in, 2);
        if (length == IS_STORED || method == STORED)
            self->chunks[i] = (chunk){STORED, self->end, CHUNK_SIZE};
        else
            self->chunks[i] = (chunk){method, self->end, method == RUNS ? WORD * length : length};
        if (self->chunks[i].size == 0)
            return false;
        self->end += self->chunks[i].size;
    }
    return !in.overrun;
}

/* A count of words to copy, or below zero of times to repeat one. */
static void expand_runs(mf_bytes packed, mf_sink *out)
{
    mf_cursor in = mf_cursor_over(packed);
    while (in.left && out->size <= CHUNK_SIZE && !out->closed) {
        const size_t count = mf_take_be(&in, WORD);
        const mf_bytes words = mf_take(&in, count < FIRST_REPEAT ? count * WORD : WORD);
        for (size_t left = count < FIRST_REPEAT ? 1 : UINT16_MAX + 1 - count; left; left--)
            mf_sink_bytes(out, words);
    }
}

static void expand(mf_job *job, mf_source *file, chunk stored, mf_sink *out)
{
    mf_window packed = mf_window_on(file, stored.offset, stored.size);
    if (stored.method == STORED)
        mf_sink_copy(out, &packed.source);
    else if (stored.method == RUNS)
        expand_runs(mf_source_load(job, &packed.source, 0, packed.source.size), out);
    else
        mf_decode_lzhuf(&(mf_decoding){.packed = &packed.source, .size = CHUNK_SIZE}, out);
}

static void open_dart(mf_job *job, mf_source *file, mf_disk *disk)
{
    uint8_t head[LARGEST_HEADER];
    header self;
    if (!parse_header((mf_bytes){head, mf_source_peek(job, file, 0, head, sizeof head)}, &self) ||
        !mf_charge(job, self.count * CHUNK_SIZE))
        return;
    uint8_t *blocks = mf_alloc(job, self.count * CHUNK_DATA);
    uint8_t *tags = mf_alloc(job, self.count * CHUNK_TAGS);
    if (!blocks || !tags)
        return;
    mf_source_has(job, file, 0, self.end, "the disk");
    for (size_t i = 0; i < self.count; i++) {
        mf_buffer expanded;
        expand(job, file, self.chunks[i], mf_buffer_open(&expanded, job));
        if (expanded.sink.size == CHUNK_SIZE) {
            memcpy(blocks + i * CHUNK_DATA, expanded.data, CHUNK_DATA);
            memcpy(tags + i * CHUNK_TAGS, expanded.data + CHUNK_DATA, CHUNK_TAGS);
        } else {
            mf_disk_add_flaw(
                job, disk, i * CHUNK_DATA, CHUNK_DATA,
                mf_print(job, "the chunk at offset %" PRIu32 " is damaged", self.chunks[i].offset));
        }
        mf_buffer_free(&expanded);
    }
    disk->sectors = mf_source_of_bytes(job, (mf_bytes){blocks, self.count * CHUNK_DATA});
    mf_keep_tags(job, disk, (mf_bytes){tags, self.count * CHUNK_TAGS});
    mf_keep_image_tail(job, disk, file, self.end);
}

/* With no signature, the lengths must add up to the size, unless the name speaks for it. */
static mf_evidence probe(const mf_sample *sample)
{
    header self;
    if (!parse_header((mf_bytes){sample->head, sample->head_size}, &self))
        return MF_IS_NOT;
    const bool adds_up = sample->size >= self.end && sample->size - self.end < KIBIBYTE;
    return adds_up || mf_medium_is_named(&mf_medium_dart, sample->name) ? MF_IS : MF_IS_NOT;
}

const mf_medium mf_medium_dart = {
    .id = "dart",
    .title = "a DART disk image",
    .drive = MF_APPLE_DRIVE,
    .extensions = "dart",
    .probe = probe,
    .open = open_dart,
};
