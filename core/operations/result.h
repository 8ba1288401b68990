/* What an operation hands back to the caller. */
#ifndef MF_RESULT_H
#define MF_RESULT_H

#include "core/write/changes.h"

typedef enum mf_operation {
    MF_LISTING,
    MF_CONVERSION,
    MF_COMPARISON,
    MF_SURVEY /* only notes and counts */
} mf_operation;

typedef struct mf_fact {
    const char *key, *value;
} mf_fact;

struct mf_result {
    mf_job job;
    mf_options options;
    mf_operation operation;
    mf_records entries;
    const mf_layer *source;
    const mf_volume *volume;
    mf_choice output;
    mf_changes changes;
    MF_LIST(mf_fact) facts;
    bool is_checked;
};

/* The result has a copy of the context's options, which the operation may adjust. */
mf_result *mf_result_new(const mf_context *context, mf_operation operation);

void mf_add_fact(mf_result *result, const char *key, const char *value);
void mf_add_count(mf_result *result, const char *name, uint64_t count); /* as "summary.NAME" */

/* Sets the source, the volume, and their facts. */
void mf_set_source(mf_result *result, const mf_layer *source);

#endif
