#include "core/io/rope.h"
#include "formats/acorn/getback.h"

enum {
    NO_CLOCK = 0xFFFF,
    SMALLEST_VOLUME = 1024,
    MOST_VOLUMES = 255
};

typedef struct writer {
    mf_job *job;
    mf_sources *volumes;
    mf_rope rope;
    mf_sink *sink;
    uint64_t capacity; /* 0 if the layout decides where volumes end */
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

static void write_header(writer *self, const mf_record *record)
{
    uint8_t fields[MF_GETBACK_FIELDS];
    mf_getback_lay_out(self->job, record, fields);
    mf_respell(self->job, record, "header", fields, sizeof fields);
    fields[MF_GETBACK_DISC_AT] = (uint8_t)(fields[MF_GETBACK_DISC_AT] + self->volumes->count + 1);
    mf_sink_bytes(self->sink,
                  mf_name_bytes(self->job, &mf_acorn_names, record, MF_GETBACK_LONGEST_PATH));
    mf_sink_byte(self->sink, '\r');
    mf_sink_write(self->sink, fields, sizeof fields);
}

static void end_volume(writer *self, const mf_record *record)
{
    mf_sink_byte(self->sink, record->is_directory ? MF_GETBACK_DIRECTORY : MF_GETBACK_FILE);
    mf_sink_byte(self->sink, (uint8_t)(self->volumes->count + 1));
    MF_PUSH(self->job, self->volumes, mf_rope_close(&self->rope));
    mf_rope_open(&self->rope, self->job);
    if (self->volumes->count == MOST_VOLUMES)
        mf_fail(self->job, MF_CANNOT_HOLD, "GetBack spans at most %d volumes; raise --volume-size",
                MOST_VOLUMES);
}

/* The offset in the data at which this volume must end, or UINT64_MAX if it need not. Acorn's
 * reader knows only splits within a file, so one is made early if the next header would not fit. */
static uint64_t split_by_size(const writer *self, const mf_record *record, uint64_t done,
                              const mf_record *next)
{
    const uint64_t rest = mf_source_size(record->forks[MF_DATA]) - done;
    const uint64_t room = self->capacity - self->sink->size;
    const uint64_t after =
        next ? mf_name_bytes(self->job, &mf_acorn_names, next, MF_GETBACK_LONGEST_PATH).size + 1 +
                   MF_GETBACK_FIELDS + MF_GETBACK_TRAILER + 1
             : 0;
    if (rest + after <= room)
        return UINT64_MAX;
    if (record->is_directory)
        return MF_GETBACK_BREAK;
    const uint64_t taken = mf_min(room - MF_GETBACK_TRAILER, rest);
    /* With two bytes to go, the trailer would be taken for them. */
    return done + taken - (taken + MF_GETBACK_TRAILER == rest);
}

static uint64_t split_by_layout(mf_cursor *splits, uint64_t size, uint64_t done,
                                const mf_record *next)
{
    const uint64_t at = mf_take_le(splits, 4);
    const bool is_usable = at == MF_GETBACK_BREAK
                               ? next != NULL
                               : at >= done && at <= size && at + MF_GETBACK_TRAILER != size;
    return !splits->overrun && is_usable ? at : UINT64_MAX;
}

static void write_entry(writer *self, const mf_record *record, const mf_record *next)
{
    mf_job *job = self->job;
    mf_source *data = record->forks[MF_DATA];
    const uint64_t size = mf_source_size(data);
    mf_cursor splits = mf_cursor_over(mf_detail_bytes(job, record, "splits"));
    job->focus.entry = &record->path;
    if (size >= UINT32_MAX)
        mf_fail(job, MF_CANNOT_HOLD, "GetBack holds files of under 4 GiB; use zip");
    for (uint64_t done = 0, at = 0; at < MF_GETBACK_BREAK && !mf_stopped(job);) {
        write_header(self, record);
        at = self->capacity ? split_by_size(self, record, done, next)
                            : split_by_layout(&splits, size, done, next);
        const uint64_t end = mf_min(at, size);
        mf_sink_copy(self->sink,
                     end - done == size ? data : mf_source_window(job, data, done, end - done));
        done = end;
        if (at != UINT64_MAX)
            end_volume(self, record);
    }
}

void mf_getback_write(mf_job *job, const mf_records *records, mf_sources *volumes)
{
    writer self = {.job = job, .volumes = volumes, .capacity = job->options->volume_size};
    if (self.capacity && self.capacity < SMALLEST_VOLUME)
        mf_fail(job, MF_USAGE, "--volume-size must be at least %d", SMALLEST_VOLUME);
    if (records->count == 0)
        mf_fail(job, MF_CANNOT_HOLD, "a GetBack archive needs at least one entry; use zip");
    self.sink = mf_rope_open(&self.rope, job);
    for (size_t i = 0; i < records->count && !mf_stopped(job); i++)
        write_entry(&self, records->items[i], mf_records_at(records, i + 1));
    if (records->count && !self.capacity)
        mf_write_tail(self.sink, records->items[records->count - 1]);
    MF_PUSH(job, volumes, mf_rope_close(&self.rope));
}
