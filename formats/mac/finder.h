/* Macintosh names and Finder information, as many formats store them. */
#ifndef MF_FINDER_H
#define MF_FINDER_H

#include "core/translate/translate.h"
#include "formats/builtin.h"

#define MF_UNKNOWN_CODE MF_CODE('?', '?', '?', '?')

enum {
    MF_FINDER_BASIC_SIZE = 16, /* FInfo */
    MF_FINDER_SIZE = 32,       /* and FXInfo */
    MF_LONGEST_MAC_NAME = 63   /* HFS stops at 31 */
};

extern const mf_name_rules mf_mac_names;

/* Takes as many of the fields as there are bytes for. All zeros say nothing. */
void mf_finder_read(mf_record *record, mf_bytes info);

/* For formats that always have a type and a creator, in which zeros are values like any other. */
void mf_finder_read_required(mf_record *record, mf_bytes info);

/* The same as mf_finder_read and mf_finder_write, for a format that holds all of the bytes: a
 * folder's window, and the bytes that have no use, are its extras. */
void mf_finder_take(mf_job *job, mf_record *record, mf_bytes info);
mf_bytes mf_finder_bytes(mf_job *job, const mf_record *record);

void mf_finder_write(const mf_record *record, uint8_t info[MF_FINDER_SIZE]);
bool mf_has_finder_info(const mf_record *record);

/* The character set of a record's name and comment, going by its script code. */
const char *mf_mac_charset(const mf_job *job, const mf_record *record);

#endif
