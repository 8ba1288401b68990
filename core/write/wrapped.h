/* An archive inside a wrapper, as in Game.sit.hqx. */
#ifndef MF_WRAPPED_H
#define MF_WRAPPED_H

#include "core/write/plan.h"

/* Puts the one file of a finished plan inside a wrapper. Its losses and its sidecar stay the
 * archive's. */
bool mf_wrap_plan(mf_job *job, mf_plan *plan, mf_choice wrapper);

#endif
