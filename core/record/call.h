/* The arguments of a call to a format's function, beyond those that the public signatures have.
 * They are constant for the call, and a format reads them as `job->call`. */
#ifndef MF_CALL_H
#define MF_CALL_H

#include "core/base/ascii.h"
#include "core/record/record.h"

typedef struct mf_call {
    const mf_format *format; /* whose name rules and layout keys apply */
    const char *variant;     /* the one to write; or, in reading, the one that the user named */
    bool is_variant_named;   /* the user chose the one to write */
    const char *name;        /* the container's own, for formats that store none */

    const struct mf_volume *volume; /* that a disk is to have, or NULL */

    /* In reading. */
    mf_layer *layer;      /* receives what is found out about the container as a whole */
    struct mf_span *span; /* where its later volumes may be found, or NULL */
} mf_call;

/* The next statement runs as `*arguments` say. Do not jump out of it. */
#define MF_CALLING(job, arguments) \
    for (mf_scope MF_SCOPE = mf_scope_open(job, (job)->topic, arguments); mf_scope_step(&MF_SCOPE);)

/* For a format that uses the code of another, whose layout keys then apply. */
static inline mf_call mf_call_as(const mf_job *job, const mf_format *format)
{
    return (mf_call){.format = format, .name = job->call->name, .layer = job->call->layer};
}

static inline bool mf_is_variant(const mf_job *job, const char *variant)
{
    return mf_same(job->call->variant, variant);
}

/* A reader says which variant it has found, or NULL for none in particular. */
static inline void mf_found_variant(mf_job *job, const char *variant)
{
    job->call->layer->format.variant = variant;
}

#endif
