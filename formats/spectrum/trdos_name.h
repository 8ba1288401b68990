/* Between a TR-DOS entry's name and type, and a record's NAME.T. */
#ifndef MF_TRDOS_NAME_H
#define MF_TRDOS_NAME_H

#include "core/base/map.h"
#include "formats/builtin.h"

enum {
    MF_TRDOS_NAME_SIZE = 8,
    MF_TRDOS_TYPE_AT = 8,
    MF_TRDOS_FIRST_AT = 9,   /* a load address, a program's length or more letters of the type */
    MF_TRDOS_SECOND_AT = 11, /* the length; of a program, without its variables */
    MF_TRDOS_SECTORS_AT = 13,
    MF_TRDOS_ENTRY_SIZE = 14,

    MF_TRDOS_BASIC = 'B',
    MF_TRDOS_CODE = 'C',
    MF_TRDOS_ARRAY = 'D'
};

/* They are loose, since only a record's type can say where its name ends. */
extern const mf_name_rules mf_trdos_names;

/* Whether the first word is two more letters of the type, as in "txt". */
bool mf_trdos_has_long_type(const uint8_t *entry);

/* Appends a record with the entry's name. NULL on failure. */
mf_record *mf_trdos_add_record(mf_job *job, const uint8_t *entry, mf_records *records);

/* Fills in the name and the type of a zeroed entry. */
void mf_trdos_name_entry(mf_job *job, const mf_record *record, uint8_t *entry);

/* Takes the entry's name and type. False if they were taken already. */
bool mf_trdos_take_name(mf_job *job, mf_map *taken, const uint8_t *entry);

/* Takes them, after working in a number if need be. */
void mf_trdos_take_free_name(mf_job *job, mf_map *taken, uint8_t *entry);

#endif
