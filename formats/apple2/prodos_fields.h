/* The attributes that AppleLink and BinSCII copy from ProDOS. */
#ifndef MF_PRODOS_FIELDS_H
#define MF_PRODOS_FIELDS_H

#include "core/translate/native.h"

typedef struct mf_prodos_fields {
    uint32_t access, type, aux;
    const uint8_t *dates; /* the date and the time of creation, and then of modification */
} mf_prodos_fields;

static inline void mf_set_prodos_fields(mf_job *job, mf_record *record, mf_prodos_fields fields)
{
    mf_set_prodos_access(record, fields.access);
    mf_set(record, MF_PRODOS_TYPE, fields.type);
    mf_set(record, MF_PRODOS_AUX, fields.aux);
    const uint8_t *at = fields.dates;
    for (mf_field field = MF_CREATED; field <= MF_MODIFIED; field++, at += 4)
        mf_set_time(job, record, field, mf_time_from_prodos(mf_le(at, 2) << 16 | mf_le(at + 2, 2)));
}

#endif
