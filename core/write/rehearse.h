/* Laying staged records out as host files, and finding out what reading those would give. */
#ifndef MF_REHEARSE_H
#define MF_REHEARSE_H

#include "core/read/tree.h"
#include "core/write/stage.h"

/* Nothing is written, and no fork is read, until the files' content is poured. */
void mf_lay_out(mf_job *job, const mf_target *target, const mf_stage *stage, mf_files *files);

typedef struct mf_rehearsal {
    mf_job job; /* owns the fitted records */
    mf_options options;
    const mf_record **fitted; /* for each staged record; NULL where none came back */
} mf_rehearsal;

/* The rehearsal must be ended whatever this returns. */
bool mf_rehearse(mf_job *job, const mf_target *target, const mf_stage *stage, const mf_files *files,
                 mf_rehearsal *rehearsal);
void mf_rehearsal_end(mf_rehearsal *rehearsal);

/* Whether a staged record's content would not come back from where it was put. */
bool mf_is_misread(const mf_record *staged, const mf_record *fitted);

#endif
