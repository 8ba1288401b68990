/* What ZIP borrows of the convention of Basilisk II. */
#ifndef MF_BASILISK_H
#define MF_BASILISK_H

#include "core/read/tree.h"

#define MF_BASILISK_INFO ".finf/*"
#define MF_BASILISK_FORK ".rsrc/*"

/* The content of a record's .finf file, given its host path; NULL if it is better without. */
mf_source *mf_basilisk_info(mf_job *job, const mf_record *record, const char *host);

/* ---- The format's own hooks for reading ---- */

void mf_basilisk_gather_first(mf_job *job, mf_tree *tree);
void mf_basilisk_gather(mf_job *job, mf_tree *tree);

#endif
