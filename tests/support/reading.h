/* Tables of containers laid out from specifications, and what reading or writing them must give.
 *
 * Bytes are spelt as pairs of hex digits and 'text', and with these marks:
 *     @20   fill with zeros up to this decimal offset in the block
 *     |     fill with zeros up to a multiple of 128, and start a new block
 *     #     the CRC-16/XMODEM of the block so far, high byte first
 *
 * Entries are spelt a line each, as "field=value;field=value", where "-" is an absent value. The
 * fields are those of mf_record_get, "kind", and the forks' text as "data" and "resource". */
#ifndef TESTS_READING_H
#define TESTS_READING_H

#include "metaferry.h"

typedef struct laid_file {
    const char *name, *bytes;
} laid_file;

typedef struct reading_case {
    const char *title;
    laid_file files[3]; /* the first is opened */
    const char *entries;
    const char *format;  /* "id" or "id:variant", if detection is to be checked */
    const char *note;    /* the code of a note; without one, there may be no warning */
    const char *message; /* part of some note's message */
    const char *from;
    mf_status status;
    const char *back; /* a format which, by way of a ZIP archive, must give the same files again */
} reading_case;

typedef struct writing_case {
    const char *title;
    laid_file input;
    const char *edits; /* "field=value;field=value", or NULL */
    const char *to;
    laid_file outputs[3]; /* the output itself is named "out" */
} writing_case;

void check_reading(const reading_case *test);
void check_writing(const writing_case *test);

#define CHECK_EACH(check, cases)                                          \
    for (size_t each = 0; each < sizeof(cases) / sizeof *(cases); each++) \
    check(&(cases)[each])

#endif
