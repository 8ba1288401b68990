#include "core/record/dos_type.h"

#include "core/translate/native.h"
#include "core/translate/translate.h"

enum {
    DOS_BINARY = 0x04,
    DOS_LOCK = 0x80
};

/* DOS 3.3's types, without the lock bit. An aux type is what to assume if none is known. */
static const struct dos_rule {
    uint32_t dos_type, type, aux;
} dos_rules[] = {{0x00, MF_TYPE_TXT, 0}, {0x01, MF_TYPE_INT, 0x0C00}, {0x02, MF_TYPE_BAS, 0x0801},
                 {0x04, MF_TYPE_BIN, 0}, {0x08, MF_TYPE_BIN, 0},      {0x10, 0xFE, 0},
                 {0x20, MF_TYPE_BIN, 0}, {0x40, MF_TYPE_BIN, 0}};

bool mf_is_dos_file(const mf_record *record)
{
    const uint32_t system = mf_number(record, MF_PRODOS_OS_TYPE);
    return system == MF_OS_DOS_3_3 || system == MF_OS_DOS_3_2;
}

static const struct dos_rule *rule_for_native_type(const mf_record *record)
{
    for (size_t i = 0; mf_has(record, MF_PRODOS_NATIVE_TYPE) && i < MF_COUNT(dos_rules); i++)
        if (mf_number(record, MF_PRODOS_NATIVE_TYPE) % DOS_LOCK == dos_rules[i].dos_type)
            return &dos_rules[i];
    return NULL;
}

/* What is not in the table can only be a B file. */
static uint32_t dos_type_for(const mf_record *record)
{
    for (size_t i = 0; i < MF_COUNT(dos_rules); i++)
        if (mf_number(record, MF_PRODOS_TYPE) == dos_rules[i].type)
            return dos_rules[i].dos_type;
    return DOS_BINARY;
}

static void set_native_type(mf_record *record, uint32_t dos_type)
{
    mf_set(record, MF_PRODOS_NATIVE_TYPE,
           (dos_type & ~(uint32_t)DOS_LOCK) | (mf_is_locked(record) ? DOS_LOCK : 0));
}

static void take_dos_lock(mf_record *record)
{
    const bool is_locked = mf_number(record, MF_PRODOS_NATIVE_TYPE) & DOS_LOCK;
    mf_set_prodos_access(record, is_locked ? MF_PRODOS_LOCKED : MF_PRODOS_UNLOCKED);
}

void mf_derive_from_dos_type(mf_record *record)
{
    const struct dos_rule *rule = mf_is_dos_file(record) ? rule_for_native_type(record) : NULL;
    if (!rule)
        return;
    if (!mf_has(record, MF_PRODOS_TYPE)) {
        mf_set(record, MF_PRODOS_TYPE, rule->type);
        mf_set(record, MF_PRODOS_AUX, mf_number_or(record, MF_PRODOS_AUX, rule->aux));
    }
    if (!mf_has(record, MF_ACCESS))
        take_dos_lock(record);
}

void mf_derive_dos_type(mf_record *record)
{
    if (mf_is_dos_file(record) && !mf_has(record, MF_PRODOS_NATIVE_TYPE))
        set_native_type(record, dos_type_for(record));
}

void mf_reconcile_dos_type(mf_record *record, mf_field changed)
{
    if (!mf_is_dos_file(record) || !mf_has(record, MF_PRODOS_NATIVE_TYPE))
        return;
    const uint32_t native = mf_number(record, MF_PRODOS_NATIVE_TYPE);
    const struct dos_rule *rule = rule_for_native_type(record);
    const bool types_differ =
        rule && mf_has(record, MF_PRODOS_TYPE) && mf_number(record, MF_PRODOS_TYPE) != rule->type;
    if (changed == MF_PRODOS_NATIVE_TYPE) {
        if (types_differ)
            mf_set(record, MF_PRODOS_TYPE, rule->type);
        if (mf_has(record, MF_ACCESS) && mf_is_locked(record) != ((native & DOS_LOCK) != 0))
            take_dos_lock(record);
    } else if (changed == MF_PRODOS_TYPE && types_differ) {
        set_native_type(record, dos_type_for(record));
    } else if (changed == MF_ACCESS || changed == MF_PRODOS_ACCESS) {
        set_native_type(record, native);
    }
}
