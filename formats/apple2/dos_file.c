#include "formats/apple2/dos_file.h"

#include "core/record/dos_type.h"
#include "core/translate/translate.h"

enum {
    WORD = 2
};

size_t mf_dos_header_size(uint32_t type)
{
    type %= MF_DOS_LOCK;
    return type == MF_DOS_B ? 2 * WORD : type == MF_DOS_A || type == MF_DOS_I ? WORD : 0;
}

uint32_t mf_dos_stated_size(uint32_t type, const uint8_t *header)
{
    return mf_le(header + mf_dos_header_size(type) - WORD, WORD);
}

void mf_dos_describe(const mf_job *job, mf_record *record, uint32_t type, const uint8_t *header)
{
    /* Each type that the rules list is a single bit, or none. Any other is taken as S. */
    const uint32_t bits = type % MF_DOS_LOCK;
    const uint32_t listed = bits & (bits - 1) ? MF_DOS_S : bits;
    mf_set(record, MF_PRODOS_OS_TYPE, MF_OS_DOS_3_3);
    mf_set(record, MF_PRODOS_NATIVE_TYPE, listed | (type & MF_DOS_LOCK));
    if (listed == MF_DOS_B && header)
        mf_set(record, MF_PRODOS_AUX, mf_le(header, WORD));
    mf_translate(job, record, MF_PRODOS);
    mf_set(record, MF_PRODOS_NATIVE_TYPE, type);
}

uint32_t mf_dos_type_for(const mf_record *record)
{
    mf_record bare = {0};
    mf_set(&bare, MF_PRODOS_OS_TYPE, MF_OS_DOS_3_3);
    mf_copy_field(&bare, record, MF_PRODOS_TYPE);
    mf_derive_dos_type(&bare);
    return mf_number(&bare, MF_PRODOS_NATIVE_TYPE);
}

void mf_dos_write_header(mf_sink *sink, uint32_t type, const mf_record *record)
{
    if (mf_dos_header_size(type) > WORD)
        mf_sink_le(sink, WORD, mf_number(record, MF_PRODOS_AUX));
    if (mf_dos_header_size(type))
        mf_sink_le(sink, WORD, mf_source_size(record->forks[MF_DATA]));
}
