/* Translation of types between platforms. */
#ifndef MF_TRANSLATE_H
#define MF_TRANSLATE_H

#include "core/record/record.h"

#define MF_CODE(a, b, c, d) \
    ((uint32_t)(a) << 24 | (uint32_t)(b) << 16 | (uint32_t)(c) << 8 | (uint32_t)(d))

enum {
    MF_TYPE_TXT = 0x04,
    MF_TYPE_BIN = 0x06,
    MF_TYPE_DIR = 0x0F,
    MF_TYPE_LBR = 0xE0,
    MF_TYPE_INT = 0xFA,
    MF_TYPE_BAS = 0xFC,
    MF_OS_DOS_3_3 = 1,
    MF_OS_DOS_3_2 = 3,
    MF_SPECTRUM_CODE = 3,
    MF_SPECTRUM_UNUSED = 0x8000 /* what a tape header has for no parameter */
};

/* Adds what the record's other fields imply for a platform. Stated values stay, and where
 * nothing is implied nothing is added: defaults are the writers' business. */
void mf_translate(const mf_job *job, mf_record *record, mf_platform platform);

/* Whether the record's type, or failing that its name, says that it is text. */
bool mf_is_text(const mf_record *record);
void mf_mark_as_text(mf_record *record, mf_platform platform);

#endif
