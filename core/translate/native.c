#include "core/translate/native.h"

#include "core/base/ascii.h"
#include "core/record/dos_type.h"
#include "core/record/field.h"
#include "core/text/charset.h"
#include "core/translate/type_names.h"

enum {
    PRODOS_DESTROY = 0x80,
    ACORN_LOCK = 0x08,
    STAMP_MARK = 0xFFF
};

static const uint32_t rights_to_change = MF_MAY_WRITE | MF_MAY_RENAME | MF_MAY_DESTROY;

typedef struct access_bit {
    uint32_t native, neutral;
} access_bit;

static const access_bit prodos_bits[] = {{0x01, MF_MAY_READ},
                                         {0x02, MF_MAY_WRITE},
                                         {0x04, MF_INVISIBLE},
                                         {0x20, MF_NEEDS_BACKUP},
                                         {0x40, MF_MAY_RENAME},
                                         {PRODOS_DESTROY, MF_MAY_DESTROY},
                                         {0, 0}};

static const access_bit acorn_bits[] = {{0x01, MF_MAY_READ},       {0x02, MF_MAY_WRITE},
                                        {0x04, MF_MAY_EXECUTE},    {ACORN_LOCK, MF_LOCKED},
                                        {0x10, MF_PUBLIC_READ},    {0x20, MF_PUBLIC_WRITE},
                                        {0x40, MF_PUBLIC_EXECUTE}, {0, 0}};

static uint32_t to_neutral(const access_bit *bits, uint32_t native)
{
    uint32_t neutral = 0;
    for (; bits->native; bits++)
        neutral |= native & bits->native ? bits->neutral : 0;
    return neutral;
}

static uint32_t to_native(const access_bit *bits, uint32_t neutral)
{
    uint32_t native = 0;
    for (; bits->native; bits++)
        native |= neutral & bits->neutral ? bits->native : 0;
    return native;
}

void mf_set_prodos_access(mf_record *record, uint32_t access)
{
    mf_set(record, MF_PRODOS_ACCESS, access);
    mf_set(record, MF_ACCESS,
           to_neutral(prodos_bits, access) | (access & PRODOS_DESTROY ? 0 : MF_LOCKED));
}

void mf_set_acorn_access(mf_record *record, uint32_t access)
{
    mf_set(record, MF_ACORN_ACCESS, access);
    mf_set(record, MF_ACCESS,
           to_neutral(acorn_bits, access) |
               (access & ACORN_LOCK ? 0 : MF_MAY_RENAME | MF_MAY_DESTROY));
}

static uint32_t prodos_byte(uint32_t neutral)
{
    return to_native(prodos_bits, neutral & MF_LOCKED ? neutral & ~rights_to_change : neutral);
}

uint32_t mf_prodos_access(const mf_record *record)
{
    /* An Acorn file with no access bits at all is an ordinary DFS file, and can be read. */
    uint32_t neutral = mf_number_or(record, MF_ACCESS, MF_ACCESS_OPEN) | MF_NEEDS_BACKUP;
    if (!(neutral & (MF_MAY_READ | MF_MAY_WRITE)))
        neutral |= MF_MAY_READ | MF_MAY_WRITE;
    if (mf_number(record, MF_MAC_FLAGS) & MF_FINDER_INVISIBLE)
        neutral |= MF_INVISIBLE;
    return mf_number_or(record, MF_PRODOS_ACCESS, prodos_byte(neutral));
}

uint32_t mf_acorn_access(const mf_record *record)
{
    /* Other systems know of no other users, who so get the owner's rights. */
    const uint32_t owner = to_native(acorn_bits, mf_number_or(record, MF_ACCESS, MF_ACCESS_OPEN));
    const uint32_t derived = mf_is_locked(record) ? MF_ACORN_LOCKED : owner | (owner & 0x03) << 4;
    return mf_number_or(record, MF_ACORN_ACCESS, derived);
}

static uint64_t stamp_of(uint32_t load, uint32_t exec)
{
    return (uint64_t)(load & 0xFF) << 32 | exec;
}

/* 8-bit addresses such as FFFF1900 FFFF8023 have a stamp's mark too. */
static bool is_stamp(uint32_t load, uint32_t exec)
{
    if (load >> 20 != STAMP_MARK)
        return false;
    const bool is_known_type = mf_filetype_name(load >> 8 & 0xFFF) != NULL;
    if (stamp_of(load, exec) == 0)
        return is_known_type;
    const bool may_be_addresses = load >> 16 == 0xFFFF && exec >> 16 == 0xFFFF;
    return mf_time_to_riscos(mf_time_from_riscos(stamp_of(load, exec))) &&
           (is_known_type || !may_be_addresses);
}

static bool has_stamp(const mf_record *record)
{
    return mf_has(record, MF_ACORN_EXEC) &&
           is_stamp(mf_number(record, MF_ACORN_LOAD), mf_number(record, MF_ACORN_EXEC));
}

mf_time mf_acorn_stamp(const mf_record *record)
{
    const uint32_t load = mf_number(record, MF_ACORN_LOAD);
    const uint32_t exec = mf_number(record, MF_ACORN_EXEC);
    return mf_time_from_riscos(has_stamp(record) ? stamp_of(load, exec) : 0);
}

static void follow_addresses(mf_job *job, mf_record *record)
{
    mf_clear(record, MF_ACORN_FILETYPE);
    if (has_stamp(record) && !record->is_directory)
        mf_set(record, MF_ACORN_FILETYPE, mf_number(record, MF_ACORN_LOAD) >> 8 & 0xFFF);
    if (mf_acorn_stamp(record).precision)
        mf_set_time(job, record, MF_MODIFIED, mf_acorn_stamp(record));
}

void mf_set_acorn_addresses(mf_job *job, mf_record *record, uint32_t load, uint32_t exec)
{
    mf_set(record, MF_ACORN_LOAD, load);
    mf_set(record, MF_ACORN_EXEC, exec);
    follow_addresses(job, record);
}

void mf_restamp(const mf_job *job, mf_record *record)
{
    const uint32_t type =
        mf_number_or(record, MF_ACORN_FILETYPE, mf_number(record, MF_ACORN_LOAD) >> 8 & 0xFFF);
    const uint64_t stamp = mf_time_to_riscos(mf_utc_time(job, record, MF_MODIFIED));
    mf_set(record, MF_ACORN_LOAD, (uint32_t)STAMP_MARK << 20 | type << 8 | (uint32_t)(stamp >> 32));
    mf_set(record, MF_ACORN_EXEC, (uint32_t)stamp);
}

static void follow_access(mf_record *record)
{
    const uint32_t neutral = mf_number(record, MF_ACCESS);
    if (!mf_has(record, MF_ACCESS)) {
        mf_clear(record, MF_PRODOS_ACCESS);
        mf_clear(record, MF_ACORN_ACCESS);
    }
    if (mf_has(record, MF_PRODOS_ACCESS))
        mf_set_prodos_access(record, prodos_byte(neutral));
    if (mf_has(record, MF_ACORN_ACCESS))
        mf_set_acorn_access(record, to_native(acorn_bits, neutral));
    if (!mf_is_locked(record))
        mf_clear(record, MF_MAC_PROTECTED);
}

void mf_reconcile(mf_job *job, mf_record *record, mf_field changed)
{
    const bool is_present = mf_has(record, changed);
    if (changed == MF_ACCESS)
        follow_access(record);
    else if (changed == MF_PRODOS_ACCESS && is_present)
        mf_set_prodos_access(record, mf_number(record, changed));
    else if (changed == MF_ACORN_ACCESS && is_present)
        mf_set_acorn_access(record, mf_number(record, changed));
    else if (changed == MF_ACORN_LOAD || changed == MF_ACORN_EXEC)
        follow_addresses(job, record);
    else if (changed == MF_ACORN_FILETYPE ? is_present && mf_has(record, MF_ACORN_LOAD)
                                          : changed == MF_MODIFIED && has_stamp(record))
        mf_restamp(job, record);
    mf_reconcile_dos_type(record, changed);
}

static bool set_lock(mf_job *job, mf_record *record, const char *value)
{
    const bool locks = mf_same_letters(value, "yes") || mf_same_letters(value, "true");
    if (!locks && !mf_same_letters(value, "no") && !mf_same_letters(value, "false"))
        return false;
    const uint32_t access = mf_number_or(record, MF_ACCESS, MF_ACCESS_OPEN);
    mf_set(record, MF_ACCESS,
           locks ? (access | MF_LOCKED) & ~(rights_to_change | MF_PUBLIC_WRITE)
                 : (access | rights_to_change) & ~(uint32_t)MF_LOCKED);
    mf_reconcile(job, record, MF_ACCESS);
    return true;
}

bool mf_record_set(mf_job *job, mf_record *record, const char *field, const char *value)
{
    if (mf_same(field, "locked"))
        return set_lock(job, record, value);
    if (mf_same(field, "name")) {
        record->path = mf_path_append(job, mf_path_parent(record->path),
                                      mf_decode(job, MF_UTF8, mf_bytes_of(value)));
        record->stored_name = NULL;
        return *value != '\0';
    }
    const mf_field named = mf_field_named(field);
    if (named == MF_FIELD_COUNT)
        return false;
    if (!*value)
        mf_clear(record, named);
    else if (!mf_field_parse(job, record, named, value))
        return false;
    mf_reconcile(job, record, named);
    return true;
}
