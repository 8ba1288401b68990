/* The steps of a conversion, which mf_convert and mf_write share. */
#ifndef MF_CONVERT_H
#define MF_CONVERT_H

#include "core/operations/output.h"
#include "core/operations/result.h"
#include "core/write/plan.h"

/* Like mf_find_output_kind; but --to is dropped if it names only the medium for a sector copy. */
bool mf_settle_output(mf_result *result, mf_output_kind *kind, bool has_one_input);

/* Sets the options that say how far inputs are opened for this output. */
void mf_expect_output(mf_options *options, const mf_output_kind *kind, bool has_one_input);

/* Plans the writing of the result's entries, and gives it the losses. NULL if it is refused. */
mf_plan *mf_plan_conversion(mf_result *result, const mf_output_kind *kind);

bool mf_deliver_to_host(mf_job *job, mf_plan *plan, const char *output, const char *const *inputs,
                        size_t count);

void mf_conclude(mf_result *result, bool is_written, bool wants_digests);

#endif
