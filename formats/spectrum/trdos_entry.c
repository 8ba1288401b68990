#include "formats/spectrum/trdos_entry.h"

#include <inttypes.h>

#include "core/io/joiner.h"
#include "core/translate/translate.h"

enum {
    /* A trailer is this word, then a tape header's first parameter: a line, or an array's name. */
    TRAILER_MARK = 0xAA80,
    STRING_ARRAY = 0x4000, /* in the name */
    LARGEST_FILE = UINT8_MAX * MF_TRDOS_SECTOR_SIZE
};

static const char address_key[] = "array_address";
static const char length_key[] = "length";
static const char padding_key[] = "padding";
static const char repeat_key[] = "repeats_name";
static const char trailer_key[] = "trailer";

static size_t length_at(const uint8_t *entry)
{
    return entry[MF_TRDOS_TYPE_AT] == MF_TRDOS_BASIC ? MF_TRDOS_FIRST_AT : MF_TRDOS_SECOND_AT;
}

static uint64_t whole_sectors(uint64_t size)
{
    return mf_round_up(size, MF_TRDOS_SECTOR_SIZE);
}

static bool is_wrapper(const mf_job *job)
{
    return job->call->format->shape == MF_WRAPPER;
}

/* Gives the trailer's size, which is 0 if there is none. */
static size_t read_trailer(mf_job *job, const uint8_t *entry, mf_source *sectors, mf_record *record)
{
    const uint8_t type = entry[MF_TRDOS_TYPE_AT];
    uint8_t trailer[MF_TRDOS_TRAILER_SIZE];
    if ((type != MF_TRDOS_BASIC && type != MF_TRDOS_ARRAY) ||
        mf_source_peek(job, sectors, mf_le(entry + length_at(entry), 2), trailer, sizeof trailer) <
            sizeof trailer ||
        mf_le(trailer, 2) != TRAILER_MARK)
        return 0;
    const uint32_t parameter = mf_le(trailer + 2, 2);
    mf_set(record, MF_SPECTRUM_PARAM1, parameter);
    if (type == MF_TRDOS_BASIC && parameter == MF_SPECTRUM_UNUSED)
        mf_layout_put(job, record, trailer_key, "", 0);
    return sizeof trailer;
}

static void set_header(mf_record *record, uint32_t type, uint32_t first, uint32_t second)
{
    mf_set(record, MF_SPECTRUM_TYPE, type);
    mf_set(record, MF_SPECTRUM_PARAM1, mf_number_or(record, MF_SPECTRUM_PARAM1, first));
    mf_set(record, MF_SPECTRUM_PARAM2, second);
}

static void read_header(mf_job *job, const uint8_t *entry, mf_record *record)
{
    const uint8_t type = entry[MF_TRDOS_TYPE_AT];
    const uint32_t first = mf_le(entry + MF_TRDOS_FIRST_AT, 2);
    if (type == MF_TRDOS_BASIC) {
        set_header(record, 0, MF_SPECTRUM_UNUSED, mf_le(entry + MF_TRDOS_SECOND_AT, 2));
    } else if (type == MF_TRDOS_CODE) {
        set_header(record, MF_SPECTRUM_CODE, first, MF_SPECTRUM_UNUSED);
    } else if (mf_has(record, MF_SPECTRUM_PARAM1)) {
        set_header(record, mf_number(record, MF_SPECTRUM_PARAM1) & STRING_ARRAY ? 2 : 1, 0,
                   MF_SPECTRUM_UNUSED);
        mf_keep_word(job, record, address_key, first, 0);
    } else if (!mf_trdos_has_long_type(entry)) {
        mf_set_unless_zero(record, MF_SPECTRUM_PARAM1, first);
    }
}

static void read_sectors(mf_job *job, const uint8_t *entry, mf_source *source, uint64_t offset,
                         bool may_end_short, mf_record *record)
{
    const uint32_t span = mf_trdos_span(entry);
    const uint32_t length = mf_le(entry + length_at(entry), 2);
    mf_window sectors = mf_window_on(source, offset, span);
    const size_t used = length + read_trailer(job, entry, &sectors.source, record);
    read_header(job, entry, record);
    if (whole_sectors(used) == span) {
        if (mf_record_set_fork(job, record, MF_DATA, source, offset, length))
            mf_keep_padding(job, record, padding_key, source, offset + used, span - used);
        return;
    }
    /* Loaders keep a whole program behind a short length, so it is the sectors that count. */
    const bool ends_short =
        may_end_short && sectors.source.size < span && whole_sectors(sectors.source.size) == span;
    if (ends_short)
        mf_warn(job, "short-sector", "its last sector is not whole, so it may be cut short");
    mf_record_set_fork(job, record, MF_DATA, source, offset,
                       ends_short ? sectors.source.size : span);
    mf_detail_set(
        job, record,
        (mf_detail){job->call->format->id, length_key, mf_print(job, "%04" PRIX32, length), true});
}

mf_record *mf_trdos_read_file(mf_job *job, const uint8_t *entry, mf_source *source, uint64_t offset,
                              mf_records *records)
{
    const bool may_end_short = is_wrapper(job);
    const mf_call call = mf_call_as(job, &mf_format_trdos);
    mf_record *record = mf_trdos_add_record(job, entry, records);
    if (record)
        MF_CALLING (job, &call)
            read_sectors(job, entry, source, offset, may_end_short, record);
    return record;
}

void mf_trdos_note_repeats(mf_job *job, const mf_records *records)
{
    mf_map taken = {0};
    for (size_t i = 0; i < records->count; i++) {
        uint8_t entry[MF_TRDOS_ENTRY_SIZE] = {0};
        mf_trdos_name_entry(job, records->items[i], entry);
        if (!mf_trdos_take_name(job, &taken, entry))
            mf_detail_set(job, records->items[i],
                          (mf_detail){mf_format_trdos.id, repeat_key, "yes", false});
    }
}

static bool wants_trailer(const mf_job *job, const mf_record *record, const uint8_t *entry)
{
    if (entry[MF_TRDOS_TYPE_AT] == MF_TRDOS_ARRAY)
        return mf_has(record, MF_SPECTRUM_TYPE);
    return entry[MF_TRDOS_TYPE_AT] == MF_TRDOS_BASIC &&
           (mf_number_or(record, MF_SPECTRUM_PARAM1, MF_SPECTRUM_UNUSED) != MF_SPECTRUM_UNUSED ||
            mf_own_detail(job, record, trailer_key));
}

static void put_words(mf_job *job, const mf_record *record, uint32_t length, uint8_t *entry)
{
    const uint8_t type = entry[MF_TRDOS_TYPE_AT];
    const uint32_t unstated = type == MF_TRDOS_CODE ? MF_SPECTRUM_UNUSED : 0;
    if (type == MF_TRDOS_BASIC)
        mf_put_le(entry + MF_TRDOS_SECOND_AT, 2, mf_number_or(record, MF_SPECTRUM_PARAM2, length));
    else if (wants_trailer(job, record, entry))
        mf_put_le(entry + MF_TRDOS_FIRST_AT, 2, mf_kept_word(job, record, address_key, 0));
    else if (!mf_trdos_has_long_type(entry))
        mf_put_le(entry + MF_TRDOS_FIRST_AT, 2, mf_number_or(record, MF_SPECTRUM_PARAM1, unstated));
    mf_put_le(entry + length_at(entry), 2, length);
}

/* A false length comes back for as long as the content would still be read as whole sectors. */
static bool keeps_length(const mf_job *job, const mf_record *record, bool may_end_short,
                         uint32_t *length)
{
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    return mf_detail_number(job, record, length_key, length) && *length <= UINT16_MAX &&
           whole_sectors(*length) != whole_sectors(size) &&
           (may_end_short || size == whole_sectors(size));
}

static void lay_out_file(mf_job *job, const mf_record *record, bool may_end_short,
                         mf_trdos_file *file)
{
    uint32_t length = 0;
    mf_joiner joiner;
    mf_sink *out = mf_joiner_open(&joiner, job);
    mf_sink_copy(out, record->forks[MF_DATA]);
    if (!keeps_length(job, record, may_end_short, &length)) {
        length = (uint32_t)out->size;
        if (wants_trailer(job, record, file->entry)) {
            mf_sink_le(out, 2, TRAILER_MARK);
            mf_sink_le(out, 2, mf_number_or(record, MF_SPECTRUM_PARAM1, MF_SPECTRUM_UNUSED));
        }
        mf_write_padding(out, record, padding_key, (size_t)(whole_sectors(out->size) - out->size),
                         may_end_short);
    }
    if (out->size > LARGEST_FILE)
        mf_refuse(job, record,
                  mf_print(job,
                           "a TR-DOS file holds at most %d bytes, and it needs %" PRIu64
                           "; leave it out with --only, or use plus3dos or zip",
                           LARGEST_FILE, out->size));
    put_words(job, record, length, file->entry);
    file->entry[MF_TRDOS_SECTORS_AT] = (uint8_t)(whole_sectors(out->size) / MF_TRDOS_SECTOR_SIZE);
    file->sectors = mf_joiner_close(&joiner);
}

mf_trdos_file *mf_trdos_lay_out(mf_job *job, const mf_records *records)
{
    const bool may_end_short = is_wrapper(job);
    const mf_call call = mf_call_as(job, &mf_format_trdos);
    mf_trdos_file *files = mf_alloc(job, (records->count + 1) * sizeof *files);
    mf_map taken = {0};
    MF_CALLING (job, &call)
        for (size_t i = 0; files && i < records->count && !mf_stopped(job); i++) {
            const mf_record *record = records->items[i];
            mf_trdos_name_entry(job, record, files[i].entry);
            if (mf_own_detail(job, record, repeat_key))
                mf_trdos_take_name(job, &taken, files[i].entry);
            else
                mf_trdos_take_free_name(job, &taken, files[i].entry);
            lay_out_file(job, record, may_end_short, &files[i]);
        }
    return mf_stopped(job) ? NULL : files;
}
