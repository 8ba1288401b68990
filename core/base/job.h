/* A job owns the memory of one piece of work and collects what went wrong in it.
 *
 * Failures stick. Functions that make strings return an empty one when memory runs out, and
 * those that change something do nothing, so most code needs no checks of its own. Nothing is
 * written to disk by a job that has stopped. */
#ifndef MF_JOB_H
#define MF_JOB_H

#include "core/base/arena.h"
#include "core/base/bytes.h"
#include "core/base/options.h"

typedef struct mf_path {
    const char *const *parts; /* UTF-8 */
    size_t count;
} mf_path;

/* What the job is working on. Notes name the file and the entry. */
typedef struct mf_focus {
    const char *file;
    const mf_path *entry;
    const mf_format *format;
    const char *variant;          /* asked of a writer; found by a reader */
    bool variant_named;           /* the user chose it */
    const char *name;             /* the container's own name, for formats that store none */
    const struct mf_layer *layer; /* the container being read */
    uint32_t depth;               /* containers around this one */
    struct mf_span *volumes;      /* where its later volumes may be found, or NULL */
} mf_focus;

struct mf_job {
    const mf_options *options;
    mf_arena arena;
    mf_status status; /* the gravest so far */
    size_t errors;
    MF_LIST(mf_note) notes;
    mf_focus focus;
    uint64_t threads;

    uint64_t entries_read, bytes_expanded; /* held against the limits */
    size_t bytes_held;                     /* of content, in memory */
    struct mf_overflow *overflow;          /* the temporary file for content beyond that */
    struct mf_meter *meter;
};

void mf_job_init(mf_job *job, const mf_options *options);
void mf_job_free(mf_job *job);

/* Starts a job with the same options and focus, but memory, notes and status of its own. */
void mf_job_branch(mf_job *branch, const mf_job *parent);

/* Copies a branch's notes and status to `job`. */
void mf_job_report(mf_job *job, const mf_job *branch);

/* Copies them only if the branch has stopped: what it merely noticed is of no interest. */
void mf_job_report_stop(mf_job *job, const mf_job *branch);

/* Whether work cannot go on. Damage does not stop a job: readers save what they can. */
bool mf_stopped(mf_job *job);

void mf_inform(mf_job *job, const char *code, const char *format, ...) MF_PRINTF(3, 4);

/* Fails with MF_IO_ERROR as "cannot <action>: <errno's text>", about the file at `path`. */
bool mf_fail_errno(mf_job *job, const char *path, const char *action);
bool mf_fail_memory(mf_job *job);

/* Counts expanded bytes against the limit. */
bool mf_charge(mf_job *job, uint64_t bytes);

void *mf_alloc(mf_job *job, size_t size); /* zeroed, or NULL */
void *mf_alloc_raw(mf_job *job, size_t size);
bool mf_defer(mf_job *job, void (*action)(void *), void *subject);

/* Copies into the job's memory. A NUL follows the copy. */
mf_bytes mf_copy_bytes(mf_job *job, const void *bytes, size_t size);
const char *mf_copy_text(mf_job *job, const void *text, size_t size);
const char *mf_copy_string(mf_job *job, const char *text); /* NULL stays NULL */
const char *mf_concat(mf_job *job, const char *a, const char *b, const char *c);
const char *mf_print(mf_job *job, const char *format, ...) MF_PRINTF(2, 3);

/* The components joined with slashes. */
const char *mf_path_text(mf_job *job, mf_path path);

#endif
