#include "core/io/joiner.h"
#include "formats/acorn/getback.h"

enum {
    NO_CLOCK = 0xFFFF,
    SMALLEST_VOLUME = 1024,
    MOST_VOLUMES = 255,
    SAFE_REST = MF_GETBACK_TRAILER + 1 /* bytes of a split file to leave for the next volume */
};

#define NO_CUT UINT64_MAX

/* How Acorn's reader fares where a volume ends, from worst to best. */
typedef enum outcome {
    STOPS,           /* between entries */
    CORRUPTS,        /* with two bytes to go, which it takes the trailer for */
    LOSES_ADDRESSES, /* with none to go */
    COPES,           /* with one to go, by its source code */
    READS
} outcome;

/* Where a volume ends: in which entry, and at what offset in its data or MF_GETBACK_BREAK. */
typedef struct cut {
    size_t index;
    uint64_t at;
} cut;

typedef struct writer {
    mf_job *job;
    const mf_records *records;
    mf_sources *volumes;
    mf_joiner joiner;
    mf_sink *sink;
    uint64_t capacity; /* 0 if the layout decides where volumes end */
    cut end;           /* of this volume, if the capacity decides */
    bool drops_roots;
    bool has_hours;
} writer;

void mf_getback_lay_out(const mf_job *job, const mf_record *record,
                        uint8_t fields[MF_GETBACK_FIELDS])
{
    const mf_time modified = mf_local_time(job, record, MF_MODIFIED);
    fields[MF_GETBACK_KIND_AT] = record->is_directory ? MF_GETBACK_DIRECTORY : MF_GETBACK_FILE;
    fields[MF_GETBACK_DISC_AT] = 0;
    mf_put_le(fields + MF_GETBACK_LOAD_AT, 4, mf_acorn_load(record));
    mf_put_le(fields + MF_GETBACK_EXEC_AT, 4, mf_acorn_exec(record));
    mf_put_le(fields + MF_GETBACK_LENGTH_AT, 4, mf_source_size(record->forks[MF_DATA]));
    mf_put_le(fields + MF_GETBACK_ACCESS_AT, 3, mf_acorn_attributes(job, record));
    mf_put_le(fields + MF_GETBACK_CLOCK_AT, 2,
              modified.precision == MF_DAY ? NO_CLOCK : mf_time_to_acorn_clock(modified));
}

/* Whatever comes before the path proper: "$.", ":0.$." or nothing. */
static mf_bytes root_of(mf_job *job, const mf_record *record)
{
    const mf_bytes name = mf_kept_name(job, &mf_acorn_names, record);
    size_t size = name.size;
    for (size_t parts = record->path.count; size && (name.data[size - 1] != '.' || --parts);)
        size--;
    return size ? (mf_bytes){name.data, size} : mf_bytes_of("");
}

bool mf_getback_mixes_roots(mf_job *job, const mf_records *records)
{
    const mf_bytes first = records->count ? root_of(job, records->items[0]) : (mf_bytes){0};
    for (size_t i = 1; i < records->count; i++)
        if (!mf_bytes_equal(first, root_of(job, records->items[i])))
            return true;
    return false;
}

static bool has_own_layout(const mf_record *record)
{
    for (size_t i = 0; i < record->detail_count; i++)
        if (mf_same(record->details[i].format, mf_format_getback.id))
            return true;
    return false;
}

static mf_bytes name_of(const writer *self, const mf_record *record)
{
    mf_record named = *record;
    if (self->drops_roots)
        named.stored_name = NULL;
    return mf_name_bytes(self->job, &mf_acorn_names, &named, MF_GETBACK_LONGEST_PATH);
}

static void spell_fields(mf_job *job, const mf_record *record, uint8_t fields[MF_GETBACK_FIELDS])
{
    mf_getback_lay_out(job, record, fields);
    mf_respell(job, record, "header", fields, MF_GETBACK_FIELDS);
}

static void write_header(writer *self, const mf_record *record, bool is_repeated)
{
    mf_job *job = self->job;
    uint8_t fields[MF_GETBACK_FIELDS];
    spell_fields(job, record, fields);
    fields[MF_GETBACK_DISC_AT] = (uint8_t)(fields[MF_GETBACK_DISC_AT] + self->volumes->count + 1);
    /* Among real times, junk would be taken for one. */
    if (self->has_hours && mf_getback_has_clock(fields) &&
        mf_get_time(record, MF_MODIFIED).precision == MF_DAY)
        mf_put_le(fields + MF_GETBACK_CLOCK_AT, 2, NO_CLOCK);
    if (is_repeated && !self->capacity && mf_detail_bytes(job, record, "half_load").data)
        mf_put_le(fields + MF_GETBACK_LOAD_AT, 2, 0);
    mf_sink_bytes(self->sink, name_of(self, record));
    mf_sink_byte(self->sink, '\r');
    mf_sink_write(self->sink, fields, sizeof fields);
}

static outcome outcome_of(const mf_record *record, uint64_t at)
{
    if (at == MF_GETBACK_BREAK)
        return STOPS;
    const uint64_t rest = mf_source_size(record->forks[MF_DATA]) - at;
    return rest >= SAFE_REST ? READS : rest == 1 ? COPES : rest ? CORRUPTS : LOSES_ADDRESSES;
}

static void end_volume(writer *self, const mf_record *record, uint64_t at)
{
    static const char *const harms[] = {
        [STOPS] = "after it, so Acorn's Getback will stop there",
        [CORRUPTS] = "two bytes before it does, so Acorn's Getback will corrupt it and stop",
        [LOSES_ADDRESSES] = "where its data does, so Acorn's Getback will lose its addresses"};
    mf_job *job = self->job;
    const outcome result = outcome_of(record, at);
    if (result < COPES)
        mf_warn(job, "original-reader", "volume %zu ends %s; %s --volume-size may avoid that",
                self->volumes->count + 1, harms[result], self->capacity ? "a larger" : "a new");
    uint32_t kind = record->is_directory ? MF_GETBACK_DIRECTORY : MF_GETBACK_FILE;
    uint32_t kept = 0;
    if (result == STOPS && mf_detail_number(job, record, "trailer", &kept) &&
        (kept == MF_GETBACK_FILE || kept == MF_GETBACK_DIRECTORY))
        kind = kept;
    mf_sink_byte(self->sink, (uint8_t)kind);
    mf_sink_byte(self->sink, (uint8_t)(self->volumes->count + 1));
    MF_PUSH(job, self->volumes, mf_joiner_close(&self->joiner));
    mf_joiner_open(&self->joiner, job);
    if (self->volumes->count == MOST_VOLUMES)
        mf_fail(job, MF_CANNOT_HOLD, "GetBack spans at most %d volumes; raise --volume-size",
                MOST_VOLUMES);
}

/* Of the places where a volume that begins at `start` could end, the last of the best kind. */
static cut choose_end(const writer *self, cut start)
{
    cut best = {start.index, MF_GETBACK_BREAK};
    outcome best_outcome = STOPS;
    uint64_t room = self->capacity;
    for (size_t i = start.index; i < self->records->count; i++) {
        const mf_record *record = self->records->items[i];
        const uint64_t header_size = name_of(self, record).size + 1 + MF_GETBACK_FIELDS;
        const uint64_t done = i == start.index ? start.at : 0;
        const uint64_t rest = mf_source_size(record->forks[MF_DATA]) - done;
        if (header_size > room)
            return best;
        room -= header_size;
        if (room >= MF_GETBACK_TRAILER) {
            const uint64_t held_back = rest >= SAFE_REST ? SAFE_REST : rest > 0;
            const uint64_t taken = mf_min(room - MF_GETBACK_TRAILER, rest - held_back);
            /* The next volume must get further than this one. */
            const bool may_split = !record->is_directory && (i > start.index || taken > 0);
            const cut here = {i, may_split ? done + taken : MF_GETBACK_BREAK};
            const outcome result = outcome_of(record, here.at);
            if (result >= best_outcome && result != CORRUPTS) {
                best = here;
                best_outcome = result;
            }
        }
        if (rest > room)
            return best;
        room -= rest;
    }
    return (cut){SIZE_MAX, NO_CUT};
}

static uint64_t split_by_size(writer *self, size_t index, uint64_t done)
{
    if (self->sink->size == 0)
        self->end = choose_end(self, (cut){index, done});
    return self->end.index == index ? self->end.at : NO_CUT;
}

static uint64_t split_by_layout(mf_cursor *splits, uint64_t size, uint64_t done, bool is_last)
{
    const uint64_t at = mf_take_le(splits, 4);
    const bool is_usable = at == MF_GETBACK_BREAK ? !is_last : at >= done && at <= size;
    return !splits->overrun && is_usable ? at : NO_CUT;
}

static void write_entry(writer *self, size_t index)
{
    mf_job *job = self->job;
    const mf_record *record = self->records->items[index];
    mf_source *data = record->forks[MF_DATA];
    const uint64_t size = mf_source_size(data);
    mf_cursor splits = mf_cursor_over(mf_detail_bytes(job, record, "splits"));
    if (size >= UINT32_MAX)
        MF_ABOUT_ENTRY (job, record)
            mf_fail(job, MF_CANNOT_HOLD, "GetBack holds files of under 4 GiB; use zip");
    bool is_repeated = false;
    for (uint64_t done = 0, at = 0; at < MF_GETBACK_BREAK && !mf_stopped(job); is_repeated = true) {
        at = self->capacity
                 ? split_by_size(self, index, done)
                 : split_by_layout(&splits, size, done, index + 1 == self->records->count);
        write_header(self, record, is_repeated);
        const uint64_t end = mf_min(at, size);
        mf_sink_copy(self->sink,
                     end - done == size ? data : mf_source_window(job, data, done, end - done));
        done = end;
        if (at != NO_CUT)
            end_volume(self, record, at);
    }
}

/* Getback cannot put paths with different roots into one directory, so they go without, unless
 * they come from such an archive. */
static void survey(writer *self)
{
    bool is_all_own = true;
    for (size_t i = 0; i < self->records->count; i++) {
        uint8_t fields[MF_GETBACK_FIELDS];
        spell_fields(self->job, self->records->items[i], fields);
        self->has_hours |= fields[MF_GETBACK_CLOCK_AT] != 0;
        is_all_own &= has_own_layout(self->records->items[i]);
    }
    self->drops_roots = !is_all_own && mf_getback_mixes_roots(self->job, self->records);
}

void mf_getback_write(mf_job *job, const mf_records *records, mf_sources *volumes)
{
    writer self = {
        .job = job, .records = records, .volumes = volumes, .capacity = job->options->volume_size};
    if (self.capacity && self.capacity < SMALLEST_VOLUME)
        mf_fail(job, MF_USAGE, "--volume-size must be at least %d", SMALLEST_VOLUME);
    if (records->count == 0)
        mf_fail(job, MF_CANNOT_HOLD, "a GetBack archive needs at least one entry; use zip");
    survey(&self);
    self.sink = mf_joiner_open(&self.joiner, job);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        write_entry(&self, i);
    if (records->count && !self.capacity)
        mf_write_tail(self.sink, records->items[records->count - 1]);
    MF_PUSH(job, volumes, mf_joiner_close(&self.joiner));
}
