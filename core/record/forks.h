/* Work on the forks of many records at once. */
#ifndef MF_FORKS_H
#define MF_FORKS_H

#include "core/record/record.h"

/* Reads every fork whose digest is not known, on all threads. */
void mf_digest_forks(mf_job *job, const mf_records *records);

/* The same for the containers that the records came from. */
void mf_digest_layers(mf_job *job, const mf_records *records);

/* Marks each record in which damage has been reported since the job had `first_note` notes, so
 * that one which lost only metadata does not pass for whole. */
void mf_mark_damaged(mf_job *job, size_t first_note, const mf_records *records);

/* Replaces each damaged fork by as much of it as can be read, and marks its record. */
void mf_salvage_forks(mf_job *job, const mf_records *records);

#endif
