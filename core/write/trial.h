/* Running a writer into nothing, so that a dry run has its notes too. */
#ifndef MF_TRIAL_H
#define MF_TRIAL_H

#include "core/write/plan.h"

/* Only for one file whose forks need no encoding. Damage is left for a check to report. */
void mf_try_writer(mf_job *job, const mf_plan *plan);

#endif
