#include <inttypes.h>

#include "formats/acorn/inf_line.h"
#include "formats/codecs/checksum.h"

enum {
    NAME_COLUMNS = 11
};

static void write_name(mf_sink *out, mf_bytes name)
{
    bool needs_quotes =
        name.size == 0 || name.data[0] == '"' || mf_bytes_equal(name, mf_bytes_of("TAPE"));
    for (size_t i = 0; i < name.size; i++)
        needs_quotes |= name.data[i] <= ' ' || name.data[i] > '~';
    mf_sink_text(out, needs_quotes ? "\"" : "");
    for (size_t i = 0; i < name.size; i++) {
        const uint8_t byte = name.data[i];
        if (needs_quotes && (!mf_is_printable(byte) || mf_is_one_of(byte, "\"%\\")))
            mf_sink_print(out, "%%%02X", byte);
        else
            mf_sink_byte(out, byte);
    }
    mf_sink_text(out, needs_quotes ? "\"" : "");
    mf_sink_fill(out, ' ', out->size < NAME_COLUMNS ? NAME_COLUMNS - out->size : 1);
}

static void write_time(mf_sink *out, mf_time time, bool needs_clock)
{
    mf_sink_print(out, " %04" PRIX32, mf_time_to_acorn_date(time));
    if (needs_clock || time.precision != MF_DAY)
        mf_sink_print(out, " %06" PRIX32, mf_time_to_acorn_clock(time));
}

/* Fields can only be left off from the right, so a later one needs the defaults of those before. */
static void write_dates_and_accounts(mf_sink *out, const mf_record *record)
{
    const mf_time modified = mf_local_time(out->job, record, MF_MODIFIED);
    const mf_time created = mf_local_time(out->job, record, MF_CREATED);
    const mf_time stamp = mf_acorn_stamp(record);
    const bool is_in_stamp =
        stamp.precision &&
        mf_time_ticks(stamp) == mf_time_ticks(mf_utc_time(out->job, record, MF_MODIFIED));
    const bool has_account =
        mf_has(record, MF_ACORN_ACCOUNT) || mf_has(record, MF_ACORN_AUX_ACCOUNT);
    const bool has_created = has_account || mf_time_to_acorn_date(created);
    if (has_created || (mf_time_to_acorn_date(modified) && !is_in_stamp))
        write_time(out, modified, has_created);
    if (has_created)
        write_time(out, created.precision ? created : modified, has_account);
    if (has_account)
        mf_sink_print(out, " %04" PRIX32, mf_number(record, MF_ACORN_ACCOUNT));
    if (mf_has(record, MF_ACORN_AUX_ACCOUNT))
        mf_sink_print(out, " %04" PRIX32, mf_number(record, MF_ACORN_AUX_ACCOUNT));
}

/* A CRC is given if the source gave one, and is always that of the data as it now is. */
static void write_keys(mf_sink *out, const mf_record *record)
{
    mf_job *job = out->job;
    const mf_bytes others = mf_detail_bytes(job, record, "keys");
    if (mf_has(record, MF_ACORN_CRC))
        mf_sink_print(out, " CRC=%04" PRIX32,
                      mf_source_checksum(job, record->forks[MF_DATA], mf_crc16, 0));
    if (mf_has(record, MF_ACORN_CRC32))
        mf_sink_print(out, " CRC32=%08" PRIX32,
                      mf_source_checksum(job, record->forks[MF_DATA], mf_crc32, 0));
    if (mf_has(record, MF_ACORN_BOOT))
        mf_sink_print(out, " BOOT=%" PRIu32, mf_number(record, MF_ACORN_BOOT));
    if (mf_is_acorn_name(others)) {
        mf_sink_byte(out, ' ');
        mf_sink_bytes(out, others);
    }
}

static void write_econet(mf_sink *out, const mf_record *record)
{
    const mf_bytes home = mf_detail_bytes(out->job, record, "home_of");
    uint32_t owner = 0;
    mf_sink_print(out, "%" PRIx32 " %" PRIx32 " %" PRIx32 " %" PRIx32,
                  mf_number(record, MF_ACORN_ACCOUNT), mf_acorn_load(record), mf_acorn_exec(record),
                  mf_econet_permissions(record));
    if (mf_parse_hex((const char *)home.data, home.size, &owner))
        mf_sink_print(out, " %" PRIx32, owner);
}

mf_bytes mf_inf_format(mf_job *job, const char *variant, const mf_record *record, mf_bytes name)
{
    mf_buffer line;
    mf_sink *out = mf_buffer_open(&line, job);
    if (mf_same(variant, "econet")) {
        write_econet(out, record);
        return mf_buffer_keep(&line);
    }
    write_name(out, name);
    mf_sink_print(out, "%08" PRIX32 " %08" PRIX32, mf_acorn_load(record), mf_acorn_exec(record));
    if (mf_same(variant, "short")) {
        mf_sink_text(out, mf_is_locked(record) ? " L" : "");
    } else {
        mf_sink_print(out, " %08" PRIX32 " %02" PRIX32,
                      (uint32_t)mf_source_size(record->forks[MF_DATA]), mf_acorn_access(record));
        write_dates_and_accounts(out, record);
        write_keys(out, record);
    }
    mf_sink_text(out, "\r\n");
    return mf_buffer_keep(&line);
}
