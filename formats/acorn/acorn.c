#include "formats/acorn/acorn.h"

enum {
    INTEGER_MARK = 0x40,
    STRING_MARK = 0x00,
    ECONET_HIDDEN = 0x80
};

#define ACORN_RULES(name_size, path_size)                                             \
    {                                                                                 \
        .charset = MF_RISC_OS, .longest = (name_size), .longest_path = (path_size),   \
        .separator = '.', .dot = '/', .filler = '_', .forbidden = MF_ACORN_FORBIDDEN, \
        .swaps = MF_ACORN_SWAPS, .root = "$"                                          \
    }

/* Acorn's own archiver refuses paths of about 200 characters. */
const mf_name_rules mf_acorn_names = ACORN_RULES(10, 190);
const mf_name_rules mf_acorn_long_names = ACORN_RULES(255, 0);

void mf_acorn_set_modified(mf_job *job, mf_record *record, mf_time stated)
{
    /* The stamp is in UTC and the other date is local, so they agree if they are near. */
    const int64_t near = INT64_C(2) * 24 * 60 * 60 * 100;
    const mf_time stamp = mf_acorn_stamp(record);
    const int64_t gap = stamp.precision && mf_time_is_valid(stated)
                            ? mf_time_ticks(stamp) - mf_time_ticks(stated)
                            : near;
    mf_set_time(job, record, MF_MODIFIED, stated);
    if (stamp.precision && (!mf_has(record, MF_MODIFIED) || (gap > -near && gap < near)))
        mf_set_time(job, record, MF_MODIFIED, stamp);
}

void mf_acorn_set_attributes(mf_job *job, mf_record *record, uint32_t attributes)
{
    mf_set_acorn_access(record, attributes & 0xFF);
    mf_acorn_set_modified(job, record, mf_time_from_acorn(attributes >> 8 & 0xFFFF, 0, MF_DAY));
}

uint32_t mf_acorn_attributes(const mf_job *job, const mf_record *record)
{
    return mf_time_to_acorn_date(mf_local_time(job, record, MF_MODIFIED)) << 8 |
           mf_acorn_access(record);
}

static uint32_t swap_lock_and_execute(uint32_t access)
{
    return (access & 0x73) | (access & 0x04) << 1 | (access & 0x08) >> 1;
}

void mf_set_econet_permissions(mf_record *record, uint32_t permissions)
{
    mf_set_acorn_access(record, swap_lock_and_execute(permissions));
    if (permissions & ECONET_HIDDEN)
        mf_set(record, MF_ACCESS, mf_number(record, MF_ACCESS) | MF_INVISIBLE);
}

uint32_t mf_econet_permissions(const mf_record *record)
{
    return swap_lock_and_execute(mf_acorn_access(record)) |
           (mf_number(record, MF_ACCESS) & MF_INVISIBLE ? ECONET_HIDDEN : 0U);
}

const char *mf_swap_characters(mf_job *job, const char *text, const char *swaps, bool backwards)
{
    char *swapped = strpbrk(text, swaps) ? mf_alloc(job, strlen(text) + 1) : NULL;
    if (!swapped)
        return text;
    for (size_t i = 0; text[i]; i++) {
        swapped[i] = text[i];
        for (const char *pair = swaps; *pair; pair += 2)
            if (text[i] == pair[backwards])
                swapped[i] = pair[!backwards];
    }
    return swapped;
}

static void expect(mf_cursor *in, uint32_t mark)
{
    if (mf_take_be(in, 1) != mark)
        mf_take(in, SIZE_MAX);
}

uint32_t mf_take_basic_integer(mf_cursor *in)
{
    expect(in, INTEGER_MARK);
    return mf_take_be(in, 4);
}

mf_bytes mf_take_basic_string(mf_cursor *in, uint8_t room[MF_BASIC_LONGEST_STRING])
{
    expect(in, STRING_MARK);
    const mf_bytes reversed = mf_take(in, mf_take_be(in, 1));
    for (size_t i = 0; i < reversed.size; i++)
        room[i] = reversed.data[reversed.size - 1 - i];
    return (mf_bytes){room, reversed.size};
}

void mf_sink_basic_integer(mf_sink *sink, uint32_t value)
{
    mf_sink_byte(sink, INTEGER_MARK);
    mf_sink_be(sink, 4, value);
}

void mf_sink_basic_string(mf_sink *sink, mf_bytes text)
{
    mf_sink_byte(sink, STRING_MARK);
    mf_sink_byte(sink, (uint8_t)text.size);
    for (size_t i = text.size; i-- > 0;)
        mf_sink_byte(sink, text.data[i]);
}

bool mf_is_acorn_name(mf_bytes name)
{
    for (size_t i = 0; i < name.size; i++)
        if (name.data[i] < ' ')
            return false;
    return name.size > 0;
}
