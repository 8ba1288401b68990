/* GetBack: for each object a path, a CR, 19 bytes and its data. A volume that is not the last
 * ends with two bytes, and the next one starts with the split file's header again. */
#ifndef MF_GETBACK_H
#define MF_GETBACK_H

#include "formats/acorn/acorn.h"

enum {
    MF_GETBACK_KIND_AT = 0,
    MF_GETBACK_DISC_AT = 1,
    MF_GETBACK_LOAD_AT = 2,
    MF_GETBACK_EXEC_AT = 6,
    MF_GETBACK_LENGTH_AT = 10,
    MF_GETBACK_ACCESS_AT = 14,
    MF_GETBACK_DATE_AT = 15,
    MF_GETBACK_CLOCK_AT = 17,
    MF_GETBACK_FIELDS = 19,

    MF_GETBACK_FILE = 1,
    MF_GETBACK_DIRECTORY = 2,
    MF_GETBACK_TRAILER = 2, /* the kind of the entry that comes next, and the disc's number */
    MF_GETBACK_LONGEST_PATH = 255
};

/* The layout keeps where an entry's data was split: four bytes for each offset. This one means
 * that the volume ended after the entry, and the next began with another. */
#define MF_GETBACK_BREAK UINT32_MAX

/* The 19 bytes as the writer makes them, with no disc number. */
void mf_getback_lay_out(const mf_job *job, const mf_record *record,
                        uint8_t fields[MF_GETBACK_FIELDS]);

/* Whether the two bytes after the date could be an hour and a minute. */
static inline bool mf_getback_has_clock(const uint8_t fields[MF_GETBACK_FIELDS])
{
    return fields[MF_GETBACK_CLOCK_AT] < 24 && fields[MF_GETBACK_CLOCK_AT + 1] < 60;
}

/* Whether the stored paths start in different ways, as $.PROG and D.DATA do. */
bool mf_getback_mixes_roots(mf_job *job, const mf_records *records);

void mf_getback_write(mf_job *job, const mf_records *records, mf_sources *volumes);

#endif
