/* What the reader and the writer of Binary II share. */
#ifndef MF_BINARY2_H
#define MF_BINARY2_H

#include "formats/apple2/binary2_header.h"

/* Phantom entries are kept whole, as an extra of the file after them or of the last one. In each,
 * the count of files to follow is replaced by how far it was from right. */
#define MF_PHANTOMS_BEFORE "phantoms"
#define MF_PHANTOMS_AFTER "phantoms_after"

/* The format under whose name a forked member's AppleSingle layout is kept. */
extern const mf_format mf_binary2_inner_format;

/* The Finder information in the option list among some phantoms, or absent. */
mf_bytes mf_phantom_finder_info(mf_bytes phantoms);

/* Takes one phantom with its padding. Absent at the end, or if what is there is no phantom. */
mf_bytes mf_take_phantom(mf_cursor *phantoms);

/* A forked file's member has the file's dates and access, but the type of an AppleSingle file. */
mf_record mf_binary2_envelope(const mf_record *record);

void mf_binary2_read(mf_job *job, mf_source *source, mf_records *records);
void mf_binary2_write(mf_job *job, const mf_records *records, mf_sink *sink);

#endif
