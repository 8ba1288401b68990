#include "formats/mac/apple_entries.h"

#include "core/translate/native.h"
#include "formats/mac/netatalk.h"

enum {
    MAC_LOCKED = 1,
    MAC_PROTECTED = 2,
    LONGEST_NAME = 255
};

static const uint32_t unknown_date = 0x80000000;
static const uint32_t wrapped_mac_zero = 0x4B6D0C00;

/* The order of both the dates entry and a Macintosh's file information; and of Unix's. */
static const mf_field date_fields[] = {MF_CREATED, MF_MODIFIED, MF_BACKED_UP, MF_ACCESSED};
static const mf_field unix_fields[] = {MF_CREATED, MF_ACCESSED, MF_MODIFIED};

/* Finder information comes before the name is decoded, since it may give the name's script. */
const uint32_t mf_metadata_ids[] = {MF_ID_FINDER, MF_ID_NAME,   MF_ID_FILE_INFO, MF_ID_DATES,
                                    MF_ID_MAC,    MF_ID_PRODOS, MF_ID_COMMENT,   0};

bool mf_is_metadata_id(mf_apple_style style, uint32_t id)
{
    return id == MF_ID_FILE_INFO ? style.home != MF_NO_HOME
                                 : id == MF_ID_NAME || id == MF_ID_COMMENT ||
                                       (id >= MF_ID_DATES && id <= MF_ID_PRODOS);
}

static bool has_any(const mf_record *record, mf_field first, mf_field last)
{
    return (record->present >> first & ((UINT64_C(2) << (last - first)) - 1)) != 0;
}

bool mf_needs_entry(mf_apple_style style, const mf_record *record, uint32_t id)
{
    const bool is_second = style.version == 2;
    switch (id) {
    case MF_ID_NAME:
        return true;
    case MF_ID_COMMENT:
        return mf_has(record, MF_COMMENT);
    case MF_ID_FILE_INFO:
        return style.home != MF_NO_HOME;
    case MF_ID_DATES:
        return is_second && has_any(record, MF_CREATED, MF_ACCESSED);
    case MF_ID_FINDER:
        return mf_has_finder_info(record);
    case MF_ID_MAC:
        return is_second && (mf_has(record, MF_MAC_PROTECTED) ||
                             (mf_is_locked(record) && !mf_has(record, MF_PRODOS_ACCESS)));
    default:
        return is_second && has_any(record, MF_PRODOS_TYPE, MF_PRODOS_ACCESS);
    }
}

static void take_time(mf_job *job, mf_record *record, mf_field field, mf_time time)
{
    if (time.precision)
        mf_set_time(job, record, field, time);
    record->is_host_dated &= !time.precision || field != MF_MODIFIED;
}

void mf_apple_take_date(mf_job *job, mf_record *record, mf_field field, uint32_t date,
                        int64_t epoch)
{
    if (date != unknown_date && date != wrapped_mac_zero)
        take_time(job, record, field, mf_time_at(((int32_t)date + epoch) * 100, MF_SECOND, true));
}

static void decode_dates(mf_job *job, mf_cursor *in, mf_record *record)
{
    for (size_t i = 0; i < MF_COUNT(date_fields) && in->left >= 4; i++)
        mf_apple_take_date(job, record, date_fields[i], mf_take_be(in, 4), MF_SECONDS_TO_2000);
}

static void decode_lock(uint32_t attributes, mf_record *record)
{
    mf_set_unless_zero(record, MF_MAC_PROTECTED, (attributes & MAC_PROTECTED) != 0);
    if (attributes & MAC_LOCKED)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
}

static void decode_prodos(mf_cursor *in, mf_record *record)
{
    const uint32_t access = mf_take_be(in, 2);
    const uint32_t type = mf_take_be(in, 2);
    const uint32_t aux = mf_take_be(in, 4);
    if (in->overrun)
        return;
    mf_set_prodos_access(record, access);
    mf_set(record, MF_PRODOS_TYPE, type);
    mf_set(record, MF_PRODOS_AUX, aux);
}

static void decode_file_info(mf_job *job, mf_home home, mf_cursor *in, mf_record *record)
{
    if (home == MF_HOME_PRODOS) {
        take_time(job, record, MF_CREATED, mf_time_from_prodos(mf_take_be(in, 4)));
        take_time(job, record, MF_MODIFIED, mf_time_from_prodos(mf_take_be(in, 4)));
        decode_prodos(in, record);
    } else if (home == MF_HOME_MAC) {
        for (size_t i = 0; i < 3; i++)
            take_time(job, record, date_fields[i], mf_time_from_mac(mf_take_be(in, 4)));
        decode_lock(mf_take_be(in, 4), record);
    } else if (home == MF_HOME_NETATALK) {
        mf_netatalk_decode_info(job, mf_take(in, in->left), record);
    } else if (home == MF_HOME_MS_DOS) {
        take_time(job, record, MF_MODIFIED, mf_time_from_dos(mf_take_be(in, 4)));
    } else {
        for (size_t i = 0; i < MF_COUNT(unix_fields); i++) {
            const int64_t seconds = mf_take_be(in, 4);
            take_time(job, record, unix_fields[i],
                      mf_time_at(seconds * 100, seconds ? MF_SECOND : MF_NO_TIME, true));
        }
    }
}

/* Nothing marks the character set: Mac OS X wrote UTF-8, and all before it Mac OS Roman. */
static const char *charset_of(const mf_job *job, mf_apple_style style, const mf_record *record,
                              mf_bytes text)
{
    return style.version == 2 && mf_is_utf8(text) ? MF_UTF8 : mf_mac_charset(job, record);
}

void mf_entry_decode(mf_job *job, mf_apple_style style, uint32_t id, mf_bytes bytes,
                     mf_record *record)
{
    mf_cursor in = mf_cursor_over(bytes);
    switch (id) {
    case MF_ID_NAME:
        if (bytes.size)
            mf_set_name(job, record, &mf_mac_names, charset_of(job, style, record, bytes), bytes);
        break;
    case MF_ID_COMMENT:
        mf_set_comment(job, record, charset_of(job, style, record, bytes), bytes);
        break;
    case MF_ID_FILE_INFO:
        decode_file_info(job, style.home, &in, record);
        break;
    case MF_ID_DATES:
        decode_dates(job, &in, record);
        break;
    case MF_ID_FINDER:
        mf_finder_read(record, mf_take_up_to(&in, MF_FINDER_SIZE));
        if (in.left)
            mf_extra_put(job, record, "attributes", mf_take(&in, in.left));
        break;
    case MF_ID_MAC:
        decode_lock(mf_take_be(&in, 4), record);
        break;
    default:
        /* Netatalk reserves this entry, and never fills it. */
        if (mf_all_zero(bytes.data, bytes.size))
            mf_mark_revised(record, MF_ACCESS);
        else
            decode_prodos(&in, record);
    }
}

static int64_t seconds_since_1970(const mf_job *job, const mf_record *record, mf_field field)
{
    const mf_time time = mf_utc_time(job, record, field);
    return time.precision ? (mf_time_ticks(time) - time.centisecond) / 100 : INT64_MIN / 2;
}

uint32_t mf_apple_date(const mf_job *job, const mf_record *record, mf_field field)
{
    const int64_t seconds = seconds_since_1970(job, record, field) - MF_SECONDS_TO_2000;
    return seconds > INT32_MIN && seconds <= INT32_MAX ? (uint32_t)seconds : unknown_date;
}

static void encode_dates(mf_sink *out, const mf_record *record)
{
    for (size_t i = 0; i < MF_COUNT(date_fields); i++)
        mf_sink_be(out, 4, mf_apple_date(out->job, record, date_fields[i]));
}

static void encode_lock(mf_sink *out, const mf_record *record)
{
    mf_sink_be(out, 4,
               (mf_is_locked(record) ? MAC_LOCKED : 0U) |
                   (mf_number(record, MF_MAC_PROTECTED) ? MAC_PROTECTED : 0U));
}

static void encode_prodos(mf_sink *out, const mf_record *record)
{
    mf_sink_be(out, 2, mf_prodos_access(record));
    mf_sink_be(out, 2, mf_number(record, MF_PRODOS_TYPE));
    mf_sink_be(out, 4, mf_number(record, MF_PRODOS_AUX));
}

static void encode_file_info(mf_sink *out, mf_home home, const mf_record *record)
{
    const mf_job *job = out->job;
    if (home == MF_HOME_PRODOS) {
        mf_sink_be(out, 4, mf_time_to_prodos(mf_local_time(job, record, MF_CREATED)));
        mf_sink_be(out, 4, mf_time_to_prodos(mf_local_time(job, record, MF_MODIFIED)));
        encode_prodos(out, record);
    } else if (home == MF_HOME_MAC) {
        for (size_t i = 0; i < 3; i++)
            mf_sink_be(out, 4, mf_time_to_mac(mf_local_time(job, record, date_fields[i])));
        encode_lock(out, record);
    } else if (home == MF_HOME_NETATALK) {
        mf_netatalk_encode_info(out, record);
    } else if (home == MF_HOME_MS_DOS) {
        mf_sink_be(out, 4, mf_time_to_dos(mf_local_time(job, record, MF_MODIFIED)));
        mf_sink_be(out, 2, 0);
    } else {
        for (size_t i = 0; i < MF_COUNT(unix_fields); i++) {
            const int64_t seconds = seconds_since_1970(job, record, unix_fields[i]);
            mf_sink_be(out, 4, seconds > 0 && seconds <= UINT32_MAX ? (uint64_t)seconds : 0);
        }
    }
}

static mf_bytes name_bytes(mf_job *job, mf_apple_style style, const mf_record *record)
{
    if (style.version == 1)
        return mf_name_bytes(job, &mf_mac_names, record, LONGEST_NAME);
    const mf_bytes classic = mf_kept_name(job, &mf_mac_names, record);
    return classic.data && !mf_is_utf8(classic)
               ? classic
               : mf_encode(job, MF_UTF8, mf_leaf(record), SIZE_MAX, '_');
}

mf_bytes mf_entry_encode(mf_job *job, mf_apple_style style, uint32_t id, const mf_record *record)
{
    if (id == MF_ID_NAME)
        return name_bytes(job, style, record);
    if (id == MF_ID_COMMENT)
        return mf_comment_bytes(job, record, style.version == 2 ? MF_UTF8 : MF_MAC_ROMAN, SIZE_MAX);
    mf_buffer bytes;
    mf_sink *out = mf_buffer_open(&bytes, job);
    uint8_t info[MF_FINDER_SIZE];
    if (id == MF_ID_FINDER) {
        mf_finder_write(record, info);
        mf_sink_write(out, info, sizeof info);
    } else if (id == MF_ID_FILE_INFO) {
        encode_file_info(out, style.home, record);
    } else if (id == MF_ID_DATES) {
        encode_dates(out, record);
    } else if (id == MF_ID_MAC) {
        encode_lock(out, record);
    } else {
        encode_prodos(out, record);
    }
    return mf_buffer_keep(&bytes);
}
