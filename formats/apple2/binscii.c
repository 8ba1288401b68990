/* BinSCII: ProDOS files as text, in segments that may come in any order and in several files. */
#include <inttypes.h>

#include "core/base/map.h"
#include "core/io/digest.h"
#include "core/io/joiner.h"
#include "core/io/spool.h"
#include "core/read/container.h"
#include "formats/apple2/binary2_header.h"
#include "formats/apple2/binscii_text.h"
#include "formats/apple2/prodos_fields.h"

enum {
    LONGEST_PREAMBLE = 64 * 1024,
    MOST_STRANGERS = 64 /* files in a row that are searched in vain for mere repeats */
};

typedef struct segment {
    uint32_t offset, size;     /* in its file, as far as it could be decoded */
    uint32_t crc;              /* tells copies from rivals */
    mf_source *const *spooled; /* what all the segments of its text hold */
    uint64_t spooled_at;
    uint64_t text_at;
    const char *fault;
} segment;

typedef struct file {
    mf_binscii_header header;
    MF_LIST(segment) segments;
} file;

typedef struct reader {
    mf_job *job;
    MF_LIST(file *) files;
    mf_map by_key;
    mf_joiner prose; /* the text around the segments */
    mf_binscii_text text;
} reader;

/* Whether no file starts in a text. Such a part is opened with the one in which its file does. */
static bool is_later_part(mf_job *job, mf_source *source)
{
    mf_binscii_text text;
    mf_binscii_header header;
    mf_binscii_open(&text, job, source);
    while (mf_binscii_next(&text, &header))
        if (!header.is_sound || mf_le(header.fields + MF_BINSCII_OFFSET_AT, 3) == 0)
            return false;
    return true;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_bytes start = {sample->head, sample->head_size};
    if (sample->source && sample->size > start.size && !memchr(start.data, 0, start.size))
        start = mf_source_load(job, sample->source, 0, mf_min(sample->size, LONGEST_PREAMBLE));
    if (!mf_binscii_is_in(start))
        return;
    mf_source view = mf_source_view(start);
    mf_binscii_text text;
    mf_binscii_header header = {0};
    mf_binscii_open(&text, job, &view);
    while (!header.is_sound && mf_binscii_next(&text, &header))
        if (header.has_alphabet)
            *verdict = header.is_sound
                           ? (mf_verdict){.confidence = 75, .basis = "a segment header's CRC"}
                           : (mf_verdict){.confidence = 60, .basis = "the start of a segment"};
    verdict->is_document =
        header.is_sound && start.size == sample->size && is_later_part(job, &view);
}

static uint32_t size_of(const file *each)
{
    return mf_le(each->header.fields + MF_BINSCII_FILE_SIZE_AT, 3);
}

/* Segments are of one file if they agree in all but their own place and size. */
static const char *key_of(mf_job *job, mf_binscii_header header)
{
    char fields[2 * MF_BINSCII_SIZE_AT + 1];
    mf_put_le(header.fields + MF_BINSCII_OFFSET_AT, 3, 0);
    mf_hex(fields, header.fields, MF_BINSCII_SIZE_AT, false);
    return mf_concat(job, fields, header.name, "");
}

static file *file_for(reader *self, const mf_binscii_header *header)
{
    mf_job *job = self->job;
    const char *key = key_of(job, *header);
    file *found = mf_map_get(&self->by_key, key);
    if (found)
        return found;
    found = mf_allows_entries(job, self->files.count + 1) ? mf_alloc(job, sizeof *found) : NULL;
    if (!found || !MF_PUSH(job, &self->files, found))
        return NULL;
    found->header = *header;
    mf_map_put(job, &self->by_key, key, found);
    return found;
}

static void read_segment(reader *self, const mf_binscii_header *header, mf_sink *spool,
                         mf_source *const *spooled)
{
    segment next = {.offset = mf_le(header->fields + MF_BINSCII_OFFSET_AT, 3),
                    .spooled = spooled,
                    .spooled_at = spool->size,
                    .text_at = header->start};
    mf_summer summer = mf_summing(self->job, spool, mf_crc32, 0);
    next.fault = mf_binscii_decode(&self->text, header, &summer.sink);
    next.size = (uint32_t)summer.sink.size;
    next.crc = summer.sum;
    file *owner = file_for(self, header);
    if (owner)
        MF_PUSH(self->job, &owner->segments, next);
}

static void read_text(reader *self, mf_source *source)
{
    mf_job *job = self->job;
    mf_source **spooled = mf_alloc(job, sizeof *spooled);
    if (!spooled)
        return;
    mf_spool spool;
    mf_spool_open(&spool, job);
    spool.is_counted = true;
    mf_binscii_open(&self->text, job, source);
    for (bool has_next = true; has_next && !mf_stopped(job);) {
        const uint64_t start = mf_binscii_offset(&self->text);
        mf_binscii_header header;
        has_next = mf_binscii_next(&self->text, &header);
        const uint64_t end = has_next ? header.start : source->size;
        if (self->text.has_prose)
            mf_sink_copy(&self->prose.sink, mf_source_window(job, source, start, end - start));
        if (has_next && header.is_sound)
            read_segment(self, &header, &spool.sink, spooled);
        else if (has_next)
            mf_fail(job, MF_DAMAGED, "the header of the segment at offset %" PRIu64 " is damaged",
                    header.start);
    }
    *spooled = mf_spool_close(&spool);
}

/* By offset, with sound ones first. */
static int compare_segments(const void *left, const void *right)
{
    const segment *a = left;
    const segment *b = right;
    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return (a->fault != NULL) - (b->fault != NULL);
}

/* How much of the file's start its sound segments cover. Leaves them sorted. */
static uint32_t sound_size(file *each)
{
    mf_sort(each->segments.items, each->segments.count, sizeof(segment), compare_segments);
    uint32_t covered = 0;
    for (size_t i = 0; i < each->segments.count; i++) {
        const segment *next = &each->segments.items[i];
        if (!next->fault && next->offset <= covered && next->offset + next->size > covered)
            covered = next->offset + next->size;
    }
    return covered;
}

static bool lacks_segments(const reader *self)
{
    for (size_t i = 0; i < self->files.count; i++)
        if (sound_size(self->files.items[i]) < size_of(self->files.items[i]))
            return true;
    return false;
}

static bool has_known_segment(mf_job *job, mf_source *source, const reader *begun)
{
    mf_binscii_text text;
    mf_binscii_header header;
    mf_binscii_open(&text, job, source);
    while (mf_binscii_next(&text, &header))
        if (header.is_sound && mf_map_get(&begun->by_key, key_of(job, header)))
            return true;
    return false;
}

/* A part has some of a file that has been begun, and is not whole by itself. */
static bool is_part(mf_job *trial, mf_source *source, const void *begun)
{
    uint8_t head[MF_SHORT_HEAD];
    if (memchr(head, 0, mf_source_peek(trial, source, 0, head, sizeof head)) ||
        !has_known_segment(trial, source, begun))
        return false;
    reader alone = {.job = trial};
    mf_joiner_open(&alone.prose, trial);
    read_text(&alone, source);
    mf_joiner_close(&alone.prose);
    return lacks_segments(&alone);
}

static void read_neighbours(reader *self)
{
    mf_job *job = self->job;
    size_t strangers = 0;
    for (size_t i = 0; i < mf_span_neighbours(job) && !mf_stopped(job); i++) {
        if (strangers >= MOST_STRANGERS && !lacks_segments(self))
            return;
        mf_source *part = mf_span_take_neighbour(job, i, (mf_part_test){is_part, self});
        strangers = part ? 0 : strangers + 1;
        if (part)
            read_text(self, part);
    }
}

static void read_other_parts(reader *self)
{
    mf_job *job = self->job;
    /* A part may begin another file, whose own parts have been passed over. */
    for (size_t known = 0; known < self->files.count;) {
        known = self->files.count;
        read_neighbours(self);
    }
    for (uint32_t number = 1; lacks_segments(self) && !mf_stopped(job);) {
        mf_source *part = mf_span_take_beside(job, &number, (mf_part_test){is_part, self});
        if (!part)
            return;
        read_text(self, part);
    }
}

/* Gives as much of the file's start as there is, and reports the rest. */
static mf_source *join_segments(mf_job *job, file *each)
{
    const uint32_t size = size_of(each);
    const bool is_whole = sound_size(each) >= size;
    const segment *before = NULL;
    uint64_t resumes_at = size;
    mf_joiner joiner;
    mf_sink *out = mf_joiner_open(&joiner, job);
    for (size_t i = 0; i < each->segments.count; i++) {
        const segment *next = &each->segments.items[i];
        if (next->fault && is_whole) {
            mf_warn(job, "damaged-copy", "the segment at offset %" PRIu64 " %s, but is not needed",
                    next->text_at, next->fault);
            continue;
        }
        if (next->fault)
            mf_fail(job, MF_DAMAGED, "the segment at offset %" PRIu64 " %s", next->text_at,
                    next->fault);
        else if (before && before->offset == next->offset && before->size == next->size &&
                 before->crc != next->crc)
            mf_fail(job, MF_DAMAGED, "two segments for its offset %" PRIu32 " differ",
                    next->offset);
        before = next;
        const uint64_t end = mf_min(next->offset + next->size, size);
        if (next->offset > out->size)
            resumes_at = mf_min(resumes_at, next->offset);
        else if (end > out->size)
            mf_sink_copy(out, mf_source_window(job, *next->spooled,
                                               next->spooled_at + (out->size - next->offset),
                                               end - out->size));
    }
    if (out->size < size)
        mf_fail(job, MF_DAMAGED,
                "cut short: no segment has its bytes from offset %" PRIu64 " to %" PRIu64
                " of %" PRIu32 "; give all the parts as INPUTs, or join them into one file",
                out->size, resumes_at, size);
    return mf_joiner_close(&joiner);
}

static void add_file(mf_job *job, file *each, mf_records *records)
{
    const uint8_t *fields = each->header.fields;
    mf_record *record = mf_records_add(job, records, each->header.name, strlen(each->header.name));
    if (!record)
        return;
    mf_set_prodos_fields(
        job, record,
        (mf_prodos_fields){fields[MF_BINSCII_ACCESS_AT], fields[MF_BINSCII_TYPE_AT],
                           mf_le(fields + MF_BINSCII_AUX_AT, 2), fields + MF_BINSCII_DATES_AT});
    record->forks[MF_DATA] = join_segments(job, each);
}

static void read_binscii(mf_job *job, mf_source *source, mf_records *records)
{
    const size_t errors = job->errors;
    reader self = {.job = job};
    mf_joiner_open(&self.prose, job);
    read_text(&self, source);
    if (lacks_segments(&self)) {
        mf_inform(job, MF_VOLUME_NOTE, "continues in other files");
        read_other_parts(&self);
    }
    mf_source *prose = mf_joiner_close(&self.prose);
    for (size_t i = 0; i < self.files.count && !mf_stopped(job); i++)
        add_file(job, self.files.items[i], records);
    mf_end_entry(job);
    if (records->count && mf_source_size(prose))
        mf_keep_range(job, records->items[0], "text", true, prose, 0, prose->size);
    else if (self.files.count == 0 && job->errors == errors)
        mf_fail(job, MF_DAMAGED, "there is no BinSCII segment from offset 0 on");
}

static const mf_hooks hooks = {.has_loose_parts = true};

const mf_format mf_format_binscii = {
    .size = sizeof(mf_format),
    .id = "binscii",
    .title = "BinSCII",
    .extensions = "bsc bsq",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_KEPT_WHOLE,
    .names = &mf_prodos_names,
    .probe = probe,
    .read = read_binscii,
    .hooks = &hooks,
};
