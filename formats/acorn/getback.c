#include "formats/acorn/getback.h"

#include <inttypes.h>

#include "core/io/rope.h"
#include "core/read/container.h"

typedef struct header {
    uint8_t bytes[MF_GETBACK_LONGEST_PATH + 1 + MF_GETBACK_FIELDS];
    mf_bytes path;
    const uint8_t *fields;
    size_t size;
} header;

typedef struct reader {
    mf_job *job;
    mf_source *volume; /* NULL after the last */
    uint32_t disc;
    uint64_t at;
} reader;

static bool peek_header(mf_job *job, mf_source *source, uint64_t at, header *found)
{
    const size_t size = mf_source_peek(job, source, at, found->bytes, sizeof found->bytes);
    mf_cursor in = mf_cursor_over((mf_bytes){found->bytes, size});
    found->path = mf_take_until(&in, '\r');
    found->fields = mf_take(&in, MF_GETBACK_FIELDS).data;
    found->size = size - in.left;
    return found->fields && mf_is_acorn_name(found->path) &&
           found->fields[MF_GETBACK_DISC_AT] > 0 &&
           (found->fields[MF_GETBACK_KIND_AT] == MF_GETBACK_FILE ||
            found->fields[MF_GETBACK_KIND_AT] == MF_GETBACK_DIRECTORY);
}

static uint64_t data_size(const header *self)
{
    return self->fields[MF_GETBACK_KIND_AT] == MF_GETBACK_FILE
               ? mf_le(self->fields + MF_GETBACK_LENGTH_AT, 4)
               : 0;
}

static bool ends_with_trailer(mf_job *job, mf_source *volume, uint64_t from, uint32_t disc)
{
    uint8_t trailer[MF_GETBACK_TRAILER];
    return from + sizeof trailer <= volume->size &&
           mf_source_peek(job, volume, volume->size - sizeof trailer, trailer, sizeof trailer) ==
               sizeof trailer &&
           (trailer[0] == MF_GETBACK_FILE || trailer[0] == MF_GETBACK_DIRECTORY) &&
           trailer[1] == disc;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    mf_source head = mf_source_view((mf_bytes){sample->head, sample->head_size});
    header next;
    if (!peek_header(job, &head, 0, &next))
        return;
    const uint32_t disc = next.fields[MF_GETBACK_DISC_AT];
    const bool is_named =
        mf_has_extension(job, job->focus.format, sample->name, NULL) || next.bytes[0] == '$';
    *verdict = (mf_verdict){.confidence = 10, .basis = "a chain of entries"};
    if (!sample->source)
        return;
    uint64_t at = 0;
    size_t count = 0;
    for (; at < sample->size && peek_header(job, sample->source, at, &next); count++)
        at += next.size + data_size(&next);
    const bool goes_on = ends_with_trailer(job, sample->source, 0, disc);
    if (disc > 1 && (goes_on || is_named || mf_is_digit(*mf_extension_of(sample->name))))
        *verdict = (mf_verdict){
            .confidence = 55, .basis = "the header of a later volume", .is_document = true};
    else if (disc == 1)
        verdict->confidence = at == sample->size || goes_on ? 85 : count > 1 || is_named ? 55 : 10;
}

static bool turn_to_next_volume(reader *self)
{
    const uint64_t end = self->volume->size;
    self->volume = mf_volume(self->job, ++self->disc);
    self->at = 0;
    header first;
    if (!self->volume)
        return mf_fail(self->job, MF_DAMAGED,
                       "volume %" PRIu32 " is missing: the one before goes on past offset %" PRIu64
                       "; name the next after this one, or call it %s",
                       self->disc, end,
                       mf_volume_name(self->job, self->job->focus.name, self->disc));
    if (peek_header(self->job, self->volume, 0, &first) &&
        first.fields[MF_GETBACK_DISC_AT] == self->disc)
        return true;
    self->volume = NULL;
    return mf_fail(self->job, MF_DAMAGED,
                   "volume %" PRIu32 " is missing: the next file has no header for it at offset 0",
                   self->disc);
}

/* Takes what this volume has of a file. True if the volume ends there, and another follows. */
static bool take_piece(reader *self, uint64_t *wanted, mf_sink *data)
{
    const uint64_t left = self->volume->size - self->at;
    const bool is_split = left != *wanted && left <= *wanted + MF_GETBACK_TRAILER &&
                          ends_with_trailer(self->job, self->volume, self->at, self->disc);
    const uint64_t size = is_split ? left - MF_GETBACK_TRAILER : *wanted;
    mf_sink_copy(data, mf_source_window(self->job, self->volume, self->at, size));
    if (!mf_source_has(self->job, self->volume, self->at, size, "the data")) {
        self->volume = NULL;
        return false;
    }
    self->at += size;
    *wanted -= size;
    return is_split;
}

static void read_data(reader *self, const header *first, mf_record *record)
{
    mf_job *job = self->job;
    mf_rope rope;
    mf_buffer splits;
    mf_sink *data = mf_rope_open(&rope, job);
    mf_buffer_open(&splits, job);
    uint64_t wanted = data_size(first);
    while (self->volume && take_piece(self, &wanted, data) && turn_to_next_volume(self)) {
        header again;
        const bool is_repeated = peek_header(job, self->volume, 0, &again) &&
                                 mf_bytes_equal(again.path, first->path) && !record->is_directory;
        mf_sink_le(&splits.sink, 4, is_repeated ? data->size : MF_GETBACK_BREAK);
        if (!is_repeated && wanted)
            mf_fail(job, MF_DAMAGED, "volume %" PRIu32 " starts at offset 0 with another file",
                    self->disc);
        if (!is_repeated)
            break;
        self->at = again.size;
    }
    if (wanted)
        mf_set_text(record, MF_DAMAGE,
                    mf_print(job, "cut short: %" PRIu64 " of %" PRIu64 " bytes", data->size,
                             data_size(first)));
    mf_source *whole = mf_rope_close(&rope);
    record->forks[MF_DATA] = record->is_directory ? NULL : whole;
    if (splits.sink.size)
        mf_layout_put(job, record, "splits", splits.data, (size_t)splits.sink.size);
    mf_buffer_free(&splits);
}

static void read_entry(reader *self, const header *found, mf_record *record)
{
    mf_job *job = self->job;
    const uint8_t *fields = found->fields;
    const uint32_t clock = mf_le(fields + MF_GETBACK_CLOCK_AT, 2);
    /* Most writers leave whatever was in memory where the time belongs. */
    const bool has_clock = (clock & 0xFF) < 24 && clock >> 8 < 60;
    record->is_directory = fields[MF_GETBACK_KIND_AT] == MF_GETBACK_DIRECTORY;
    mf_set_acorn_addresses(job, record, mf_le(fields + MF_GETBACK_LOAD_AT, 4),
                           mf_le(fields + MF_GETBACK_EXEC_AT, 4));
    mf_set_acorn_access(record, fields[MF_GETBACK_ACCESS_AT]);
    mf_acorn_set_modified(job, record,
                          mf_time_from_acorn(mf_le(fields + MF_GETBACK_DATE_AT, 2), clock,
                                             has_clock ? MF_MINUTE : MF_DAY));
    const uint32_t disc = self->disc;
    self->at += found->size;
    read_data(self, found, record);

    uint8_t stated[MF_GETBACK_FIELDS];
    uint8_t usual[MF_GETBACK_FIELDS];
    memcpy(stated, fields, sizeof stated);
    stated[MF_GETBACK_DISC_AT] = (uint8_t)(stated[MF_GETBACK_DISC_AT] - disc);
    mf_getback_lay_out(job, record, usual);
    if (!mf_has(record, MF_DAMAGE))
        mf_keep_spelling(job, record, "header", (mf_bytes){stated, sizeof stated},
                         (mf_bytes){usual, sizeof usual});
}

static void read_getback(mf_job *job, mf_source *source, mf_records *records)
{
    reader self = {job, source, 1, 0};
    mf_record *last = NULL;
    header next;
    while (self.volume && (self.at < self.volume->size || !last)) {
        job->focus.entry = NULL;
        if (!peek_header(job, self.volume, self.at, &next)) {
            if (last && self.volume->size % 128 == 0 &&
                mf_is_transfer_fill(job, self.volume, self.at))
                mf_keep_tail(job, last, self.volume, self.at);
            else
                mf_fail(job, MF_DAMAGED, "there is no whole entry at offset %" PRIu64, self.at);
            return;
        }
        if (!last && next.fields[MF_GETBACK_DISC_AT] != 1) {
            mf_fail(
                job, MF_DAMAGED,
                "the header at offset 0 is of volume %d; volume 1 is missing, and must come first",
                next.fields[MF_GETBACK_DISC_AT]);
            return;
        }
        last = mf_records_add(job, records, next.path.data, next.path.size);
        if (!last)
            return;
        read_entry(&self, &next, last);
    }
}

static const mf_hooks hooks = {.write_volumes = mf_getback_write};

const mf_format mf_format_getback = {
    .size = sizeof(mf_format),
    .id = "getback",
    .title = "GetBack",
    .extensions = "getback arc",
    .shape = MF_ARCHIVE,
    .platform = MF_ACORN,
    .flags = MF_HOLDS_DIRECTORIES | MF_NEEDS_PARENTS | MF_EXACT,
    .names = &mf_acorn_names,
    .probe = probe,
    .read = read_getback,
    .hooks = &hooks,
};
