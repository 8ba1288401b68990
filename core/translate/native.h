/* Native values that imply neutral ones: access bytes, and RISC OS type and date stamps. */
#ifndef MF_NATIVE_H
#define MF_NATIVE_H

#include "core/record/record.h"

enum {
    MF_PRODOS_UNLOCKED = 0xE3,
    MF_PRODOS_LOCKED = 0x21,
    MF_ACORN_UNLOCKED = 0x33,
    MF_ACORN_LOCKED = 0x19,
    MF_FINDER_INVISIBLE = 0x4000
};

/* These set the native byte and the neutral access that it means. */
void mf_set_prodos_access(mf_record *record, uint32_t access);
void mf_set_acorn_access(mf_record *record, uint32_t access);

/* The stated byte; or one that follows the neutral access; or the platform's default. */
uint32_t mf_prodos_access(const mf_record *record);
uint32_t mf_acorn_access(const mf_record *record);

/* Sets both words, and the type and date if they really are a stamp. */
void mf_set_acorn_addresses(mf_job *job, mf_record *record, uint32_t load, uint32_t exec);

/* The date in a record's addresses, if they are a stamp. */
mf_time mf_acorn_stamp(const mf_record *record);

/* Makes the addresses a stamp of the record's file type and date. */
void mf_restamp(const mf_job *job, mf_record *record);

/* Brings the fields that restate `changed` into line with it. */
void mf_reconcile(mf_job *job, mf_record *record, mf_field changed);

#endif
