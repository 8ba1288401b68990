#include "formats/acorn/getback.h"

#include <inttypes.h>

#include "core/io/joiner.h"
#include "core/read/container.h"

typedef struct header {
    uint8_t bytes[MF_GETBACK_LONGEST_PATH + 1 + MF_GETBACK_FIELDS];
    mf_bytes path;
    const uint8_t *fields;
    size_t size;
} header;

/* An entry's fields as the writer would have them: the disc's number counts from the true one. */
typedef struct stated {
    mf_record *record;
    uint8_t fields[MF_GETBACK_FIELDS];
} stated;

typedef struct reader {
    mf_job *job;
    mf_source *volume; /* NULL after the last */
    uint32_t disc;
    uint64_t at;
    MF_LIST(stated) entries;
    bool has_hours;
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
    const bool is_named = mf_is_named(job, sample) || next.bytes[0] == '$';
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

/* What a volume must start with. */
typedef struct opening {
    uint32_t disc;
    const header *split; /* the entry that goes on in it, or NULL for any */
} opening;

static bool repeats(mf_job *job, mf_source *volume, const header *first, header *again)
{
    return first->fields[MF_GETBACK_KIND_AT] == MF_GETBACK_FILE &&
           peek_header(job, volume, 0, again) && mf_bytes_equal(again->path, first->path);
}

static bool opens_with(mf_job *job, mf_source *volume, const void *subject)
{
    const opening *wanted = subject;
    header first;
    return peek_header(job, volume, 0, &first) &&
           first.fields[MF_GETBACK_DISC_AT] == wanted->disc &&
           (!wanted->split || repeats(job, volume, wanted->split, &first));
}

static bool turn_to_next_volume(reader *self, const header *split)
{
    const uint64_t end = self->volume->size;
    const opening wanted = {++self->disc, split};
    self->volume = mf_span_volume(self->job, self->disc, (mf_part_test){opens_with, &wanted});
    self->at = 0;
    if (!self->volume)
        return mf_fail(self->job, MF_DAMAGED,
                       "volume %" PRIu32 " is missing: the one before goes on past offset %" PRIu64
                       "; name the next after this one, or call it %s",
                       self->disc, end,
                       mf_span_volume_name(self->job, self->job->call->name, self->disc));
    if (opens_with(self->job, self->volume, &wanted))
        return true;
    self->volume = NULL;
    return mf_fail(self->job, MF_DAMAGED,
                   "volume %" PRIu32 " is missing: the next file has no header for it at offset 0",
                   self->disc);
}

/* With two bytes of a file on the next volume, the trailer takes their place and this volume looks
 * complete. Only the next one can tell. */
static bool has_two_bytes_more(const reader *self, const header *first)
{
    mf_job *job = self->job;
    uint8_t kind = 0;
    mf_source_peek(job, self->volume, self->volume->size - MF_GETBACK_TRAILER, &kind, 1);
    if (kind != MF_GETBACK_FILE)
        return false;
    const opening wanted = {self->disc + 1, first};
    if (mf_span_has_volume(job, wanted.disc, (mf_part_test){opens_with, &wanted}))
        return true;
    mf_warn(job, MF_VOLUME_NOTE,
            "its last two bytes are taken as data, but could be the end of a volume; if there is a "
            "volume %" PRIu32 ", name it after this one",
            self->disc + 1);
    return false;
}

/* Takes what this volume has of a file. True if the volume ends there, and another follows. */
static bool take_piece(reader *self, const header *first, uint64_t *wanted, mf_sink *data)
{
    const uint64_t left = self->volume->size - self->at;
    const bool is_split = left <= *wanted + MF_GETBACK_TRAILER &&
                          ends_with_trailer(self->job, self->volume, self->at, self->disc) &&
                          (left != *wanted || has_two_bytes_more(self, first));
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

/* Acorn's writer clears the low half of the load address in a later volume's first header. */
static bool has_half_a_load_address(const header *self)
{
    return self->fields[MF_GETBACK_KIND_AT] == MF_GETBACK_FILE &&
           mf_le(self->fields + MF_GETBACK_LOAD_AT, 2) == 0;
}

static void note_break(const reader *self, const header *last, uint8_t trailer, mf_record *record)
{
    header next;
    if (trailer != last->fields[MF_GETBACK_KIND_AT])
        mf_layout_put_number(self->job, record, "trailer", trailer);
    if (trailer == MF_GETBACK_FILE && peek_header(self->job, self->volume, 0, &next) &&
        has_half_a_load_address(&next))
        mf_warn(self->job, "doubtful-address",
                "%s starts volume %" PRIu32 ", where Acorn's archiver clears the low 16 bits of a "
                "load address; %08" PRIX32 " may not be the true one",
                mf_decode(self->job, MF_RISC_OS, next.path), self->disc,
                mf_le(next.fields + MF_GETBACK_LOAD_AT, 4));
}

static void read_data(reader *self, const header *first, mf_record *record)
{
    mf_job *job = self->job;
    mf_joiner joiner;
    mf_buffer splits;
    mf_sink *data = mf_joiner_open(&joiner, job);
    mf_buffer_open(&splits, job);
    uint64_t wanted = data_size(first);
    while (self->volume && take_piece(self, first, &wanted, data)) {
        uint8_t trailer = 0;
        mf_source_peek(job, self->volume, self->at, &trailer, 1);
        /* What goes on is then the archive, not this entry. */
        if (!wanted)
            mf_end_entry(job);
        if (!turn_to_next_volume(self, wanted ? first : NULL))
            break;
        header again;
        const bool is_repeated = repeats(job, self->volume, first, &again);
        mf_sink_le(&splits.sink, 4, is_repeated ? data->size : MF_GETBACK_BREAK);
        if (!is_repeated) {
            note_break(self, first, trailer, record);
            break;
        }
        if (has_half_a_load_address(&again) && !has_half_a_load_address(first))
            mf_layout_put(job, record, "half_load", "", 0);
        self->at = again.size;
    }
    if (wanted)
        mf_set_text(record, MF_DAMAGE,
                    mf_print(job, "cut short: %" PRIu64 " of %" PRIu64 " bytes", data->size,
                             data_size(first)));
    mf_source *whole = mf_joiner_close(&joiner);
    record->forks[MF_DATA] = record->is_directory ? NULL : whole;
    if (splits.sink.size)
        mf_layout_put(job, record, "splits", splits.data, (size_t)splits.sink.size);
    mf_buffer_free(&splits);
}

static void read_entry(reader *self, const header *found, mf_record *record)
{
    stated entry = {.record = record};
    memcpy(entry.fields, found->fields, sizeof entry.fields);
    entry.fields[MF_GETBACK_DISC_AT] = (uint8_t)(entry.fields[MF_GETBACK_DISC_AT] - self->disc);
    MF_PUSH(self->job, &self->entries, entry);
    self->has_hours |= entry.fields[MF_GETBACK_CLOCK_AT] != 0;
    record->is_directory = entry.fields[MF_GETBACK_KIND_AT] == MF_GETBACK_DIRECTORY;
    self->at += found->size;
    read_data(self, found, record);
}

/* Most writers leave whatever was in memory where the time belongs. Acorn's leaves a zero for the
 * hour, so no time is believed until some entry has another. */
static void decode_fields(mf_job *job, const stated *entry, bool has_hours)
{
    mf_record *record = entry->record;
    const uint8_t *fields = entry->fields;
    const bool could_be_clock = mf_getback_has_clock(fields);
    mf_set_acorn_addresses(job, record, mf_le(fields + MF_GETBACK_LOAD_AT, 4),
                           mf_le(fields + MF_GETBACK_EXEC_AT, 4));
    mf_set_acorn_access(record, fields[MF_GETBACK_ACCESS_AT]);
    mf_acorn_set_modified(job, record,
                          mf_time_from_acorn(mf_le(fields + MF_GETBACK_DATE_AT, 2),
                                             mf_le(fields + MF_GETBACK_CLOCK_AT, 2),
                                             could_be_clock && has_hours ? MF_MINUTE : MF_DAY));
    if (could_be_clock && !has_hours)
        mf_mark_revised(record, MF_MODIFIED);

    uint8_t usual[MF_GETBACK_FIELDS];
    mf_getback_lay_out(job, record, usual);
    if (!mf_has(record, MF_DAMAGE))
        mf_keep_spelling(job, record, "header", (mf_bytes){fields, sizeof usual},
                         (mf_bytes){usual, sizeof usual});
}

static void read_entries(reader *self, mf_records *records)
{
    mf_job *job = self->job;
    mf_record *last = NULL;
    header next;
    while (self->volume && (self->at < self->volume->size || !last)) {
        mf_end_entry(job);
        if (!peek_header(job, self->volume, self->at, &next)) {
            if (last && self->volume->size % 128 == 0 &&
                mf_is_transfer_fill(job, self->volume, self->at))
                mf_keep_tail(job, last, self->volume, self->at);
            else
                mf_fail(job, MF_DAMAGED, "there is no whole entry at offset %" PRIu64, self->at);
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
        read_entry(self, &next, last);
    }
}

static void read_getback(mf_job *job, mf_source *source, mf_records *records)
{
    reader self = {.job = job, .volume = source, .disc = 1};
    read_entries(&self, records);
    const bool mixes_roots = mf_getback_mixes_roots(job, records);
    for (size_t i = 0; i < self.entries.count; i++) {
        MF_ABOUT_ENTRY (job, self.entries.items[i].record)
            decode_fields(job, &self.entries.items[i], self.has_hours);
        if (mixes_roots)
            mf_layout_put(job, self.entries.items[i].record, "mixed_roots", "", 0);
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
