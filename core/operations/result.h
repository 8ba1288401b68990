/* What an operation hands back to the caller. */
#ifndef MF_RESULT_H
#define MF_RESULT_H

#include "core/base/map.h"
#include "core/write/changes.h"

typedef enum mf_operation {
    MF_LISTING,
    MF_BUILDING,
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
    MF_LIST(mf_memory_file) outputs;
    bool is_checked;
    bool is_altered; /* the entries are no longer just what the source has */

    /* For entries that come from other results; see gather.h. */
    mf_map layer_copies;
    mf_layer *last_input, *own_layer;
};

/* The result has a copy of the context's options, which the operation may adjust. */
mf_result *mf_result_new(const mf_context *context, mf_operation operation);

/* Whether an argument is there. If it is NULL, that is reported as wrong usage. */
static inline bool mf_is_given(mf_job *job, const void *argument, const char *what)
{
    if (!argument)
        mf_fail(job, MF_USAGE, "no %s is given", what);
    return argument != NULL;
}

/* The same for a list of paths, which must not be empty. */
static inline bool mf_are_given(mf_job *job, const char *const *paths, size_t count)
{
    size_t given = 0;
    while (paths && given < count && paths[given])
        given++;
    return mf_is_given(job, count && given == count ? (const void *)paths : NULL, "path");
}

/* The caller's bytes, which may be NULL only if there are none. NULL on failure. */
mf_source *mf_source_of_memory(mf_job *job, const void *bytes, size_t size);

static inline const char *mf_name_or_default(const char *name)
{
    return name && *name ? name : "unnamed";
}

void mf_add_fact(mf_result *result, const char *key, const char *value);
void mf_add_count(mf_result *result, const char *name, uint64_t count); /* as "summary.NAME" */

/* Sets the source, the volume, and their facts. */
void mf_set_source(mf_result *result, const mf_layer *source);

#endif
