/* Containers that are kept whole. Each stays where any other file would be, and its entries go
 * into the folder NAME.files beside it. */
#ifndef MF_OPENED_H
#define MF_OPENED_H

#include "core/collection/installer.h"

/* A host name without the type suffix or the extension that a format gives its files. */
const char *mf_without_additions(mf_job *job, const mf_format *format, const char *leaf);

/* The same for an entry's main file. */
const char *mf_plain_name(mf_job *job, const mf_plan *plan, size_t entry);

/* A name for the folder beside a file. Each attempt gives another. */
const char *mf_opened_name(mf_job *job, const char *file, uint32_t attempt);

/* Writes the folders of an item whose own files have been written. */
void mf_write_opened(const mf_installer *installer, mf_item *item);

#endif
