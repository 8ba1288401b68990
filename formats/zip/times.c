/* A member's times: the DOS words that every header has, and the extra fields that say more. */
#include "core/translate/native.h"
#include "formats/zip/zip.h"

enum {
    HAS_MODIFIED = 1 << 0,
    FIRST_DOS_TIME = 0x00210000, /* 1980-01-01 00:00 */
    YEAR_OF_OVERFLOW = 2038,
    NTFS_RESERVED_SIZE = 4,
    NTFS_TIMES_TAG = 1,
    NTFS_UNITS_PER_TICK = 100000,
    LARGEST_KEPT_NTFS = 256
};

static const int64_t ticks_from_1601 = INT64_C(11644473600) * 100;
static const mf_field ntfs_order[] = {MF_MODIFIED, MF_ACCESSED, MF_CREATED};
static const char ntfs_key[] = "ntfs_times";

/* As in Info-ZIP, the DOS date says whether a Unix time has a sign. */
static bool is_unsigned_era(uint32_t dos_time)
{
    return mf_time_from_dos(dos_time).year >= YEAR_OF_OVERFLOW;
}

static mf_bytes ntfs_guard(mf_job *job, const mf_record *record)
{
    mf_buffer guard;
    mf_sink *out = mf_buffer_open(&guard, job);
    for (size_t i = 0; i < MF_COUNT(ntfs_order); i++) {
        char room[MF_TIME_TEXT];
        if (mf_has(record, ntfs_order[i]))
            mf_sink_text(out, mf_time_text(mf_get_time(record, ntfs_order[i]), room));
        mf_sink_byte(out, ' ');
    }
    return mf_buffer_keep(&guard);
}

static mf_bytes field_in_either(const mf_zip_member *member, mf_bytes local_extra, uint32_t id)
{
    const mf_bytes central = mf_zip_field(member->extra, id);
    return central.size > 1 ? central : mf_zip_field(local_extra, id);
}

static void read_unix_time(mf_job *job, mf_record *record, const mf_zip_member *member,
                           mf_bytes local_extra)
{
    mf_cursor in = mf_cursor_over(field_in_either(member, local_extra, MF_ZIP_TIME_FIELD));
    if (!(mf_take_le(&in, 1) & HAS_MODIFIED)) {
        in = mf_cursor_over(mf_zip_field(member->extra, MF_ZIP_OLD_UNIX_FIELD));
        mf_take(&in, 4); /* the access time */
    }
    const uint32_t word = mf_take_le(&in, 4);
    if (in.overrun)
        return;
    const bool is_late = word > INT32_MAX && is_unsigned_era(member->dos_time);
    const int64_t seconds = is_late ? (int64_t)word : (int32_t)word;
    mf_set_time(job, record, MF_MODIFIED, mf_time_at(seconds * 100, MF_SECOND, true));
    if (is_late)
        mf_mark_revised(record, MF_MODIFIED);
}

static void read_ntfs_times(mf_job *job, mf_record *record, mf_bytes body)
{
    mf_cursor tags = mf_cursor_over(body);
    mf_take(&tags, NTFS_RESERVED_SIZE);
    mf_cursor in = mf_cursor_over(mf_zip_field(mf_take(&tags, tags.left), NTFS_TIMES_TAG));
    for (size_t i = 0; i < MF_COUNT(ntfs_order) && in.left >= sizeof(uint64_t); i++) {
        const uint64_t units = mf_take_le64(&in);
        const int64_t ticks = (int64_t)(units / NTFS_UNITS_PER_TICK) - ticks_from_1601;
        const mf_time time = mf_time_at(ticks, ticks % 100 ? MF_CENTISECOND : MF_SECOND, true);
        if (units && time.precision) {
            mf_set_time(job, record, ntfs_order[i], time);
            mf_mark_revised(record, ntfs_order[i]);
        }
    }
}

void mf_zip_read_times(mf_job *job, mf_record *record, const mf_zip_member *member,
                       mf_bytes local_extra)
{
    read_unix_time(job, record, member, local_extra);
    read_ntfs_times(job, record, field_in_either(member, local_extra, MF_ZIP_NTFS_FIELD));
}

/* The first day of 1980 is a filler if a time field says that there is none, or if the file is an
 * Acorn's, whose calendar starts in 1981. */
mf_time mf_zip_stated_dos_time(const mf_zip_member *member, const mf_record *record)
{
    const mf_bytes extended = mf_zip_field(member->extra, MF_ZIP_TIME_FIELD);
    const bool is_filler =
        member->dos_time == FIRST_DOS_TIME &&
        ((extended.size == 1 && extended.data[0] == 0) || mf_has(record, MF_ACORN_LOAD));
    return mf_time_from_dos(is_filler ? 0 : member->dos_time);
}

void mf_zip_keep_ntfs_times(mf_job *job, mf_record *record, const mf_zip_member *member)
{
    const mf_bytes body = mf_zip_field(member->extra, MF_ZIP_NTFS_FIELD);
    if (body.size && body.size <= LARGEST_KEPT_NTFS)
        mf_keep_guarded(job, record, ntfs_key, body, ntfs_guard(job, record));
}

static uint32_t dos_time_or_zero(const mf_record *record, const mf_zone *zone)
{
    return mf_time_to_dos(mf_time_local(mf_get_time(record, MF_MODIFIED), zone));
}

/* Zero would be month 0, which strict readers refuse. */
uint32_t mf_zip_usual_dos_time(const mf_record *record, const mf_zone *zone)
{
    const uint32_t packed = dos_time_or_zero(record, zone);
    return packed ? packed : FIRST_DOS_TIME;
}

static void write_unix_time(mf_sink *out, const mf_record *record, uint32_t dos_time, bool has_arc0)
{
    const mf_time time = mf_get_time(record, MF_MODIFIED);
    const int64_t seconds =
        time.is_utc ? (mf_time_ticks(time) - time.centisecond) / 100 : INT64_MAX;
    const bool fits = is_unsigned_era(dos_time) ? seconds >= 0 && seconds <= UINT32_MAX
                                                : seconds >= INT32_MIN && seconds <= INT32_MAX;
    if (fits) {
        uint8_t body[5] = {HAS_MODIFIED};
        mf_put_le(body + 1, 4, (uint64_t)seconds);
        mf_zip_write_field(out, MF_ZIP_TIME_FIELD, (mf_bytes){body, sizeof body});
    } else if (!has_arc0 && dos_time == FIRST_DOS_TIME &&
               !dos_time_or_zero(record, out->job->options->zone)) {
        mf_zip_write_field(out, MF_ZIP_TIME_FIELD, (mf_bytes){&(uint8_t){0}, 1});
    }
}

void mf_zip_write_times(mf_sink *out, const mf_record *record, uint32_t dos_time, bool has_arc0)
{
    mf_job *job = out->job;
    if (!mf_acorn_stamp(record).precision)
        write_unix_time(out, record, dos_time, has_arc0);
    if (!mf_detail_find(record, mf_format_zip.id, ntfs_key))
        return;
    const mf_bytes ntfs = mf_guarded(job, record, ntfs_key, ntfs_guard(job, record));
    if (ntfs.size && ntfs.size <= LARGEST_KEPT_NTFS)
        mf_zip_write_field(out, MF_ZIP_NTFS_FIELD, ntfs);
}
