/* Carrying a plan out so that the output appears whole or not at all. */
#ifndef MF_DELIVER_H
#define MF_DELIVER_H

#include "core/write/plan.h"

/* `output` is the file or the folder that the user named. No input is ever replaced. */
bool mf_deliver(mf_job *job, mf_plan *plan, const char *output, const char *const *inputs,
                size_t input_count);

/* Whether the output is standard output, a pipe or a device, and so takes only one stream. */
bool mf_is_stream_output(const char *output);

#endif
