/* The checks on options that built entries share. Each fails as wrong usage. */
#ifndef MF_CONTEXT_H
#define MF_CONTEXT_H

#include "core/base/job.h"

void mf_set_amount(mf_job *job, const char *option, const char *value, uint64_t *amount);

/* Says why mf_record_set did not take an edit. */
void mf_refuse_edit(mf_job *job, mf_edit edit);

#endif
