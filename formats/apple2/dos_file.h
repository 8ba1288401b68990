/* A file as DOS 3.3 keeps it: a B file starts with its address and length, an A or I file with
 * its length, and the others with nothing. */
#ifndef MF_DOS_FILE_H
#define MF_DOS_FILE_H

#include "core/record/record.h"

enum {
    MF_DOS_T = 0x00,
    MF_DOS_I = 0x01,
    MF_DOS_A = 0x02,
    MF_DOS_B = 0x04,
    MF_DOS_S = 0x08,
    MF_DOS_R = 0x10,
    MF_DOS_LOCK = 0x80, /* added to a type */

    MF_DOS_LARGEST_HEADER = 4
};

size_t mf_dos_header_size(uint32_t type);

/* For a type that has a header. */
uint32_t mf_dos_stated_size(uint32_t type, const uint8_t *header);

/* Gives a record what Binary II's rules say of a type. `header` is NULL if the file lacks one. */
void mf_dos_describe(const mf_job *job, mf_record *record, uint32_t type, const uint8_t *header);

/* T, I, A, R or B, going by the ProDOS type. */
uint32_t mf_dos_type_for(const mf_record *record);

void mf_dos_write_header(mf_sink *sink, uint32_t type, const mf_record *record);

#endif
