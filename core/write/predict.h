/* Laying staged records out as host files, and finding out what reading those would give. */
#ifndef MF_PREDICT_H
#define MF_PREDICT_H

#include "core/read/tree.h"
#include "core/write/stage.h"

/* Nothing is written, and no fork is read, until the files' content is poured. */
void mf_lay_out(mf_job *job, const mf_target *target, const mf_stage *stage, mf_files *files);

typedef struct mf_fit {
    size_t staged;
    const mf_record *record; /* what would come back for that staged record, or NULL */
    bool is_moved;           /* a container would give it back before one that was staged earlier */
} mf_fit;

/* The fits last only as long as the call. */
typedef void mf_fitted_fn(void *user, const mf_fit *fits, size_t count);

/* Calls back, once or more, until each staged record has had its fit. Before that it gives a disk's
 * volume, in the job's memory, unless `volume` is NULL. */
bool mf_predict(mf_job *job, const mf_target *target, const mf_stage *stage, const mf_files *files,
                mf_fitted_fn *callback, void *user, const struct mf_volume **volume);

/* Whether a staged record's content would not come back from where it was put. */
bool mf_is_misread(const mf_record *staged, const mf_record *fitted);

#endif
