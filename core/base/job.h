/* A job owns the memory of one piece of work and collects what went wrong in it.
 *
 * Failures stick. Functions that make strings return an empty one when memory runs out, and
 * those that change something do nothing, so most code needs no checks of its own. Nothing is
 * written to disk by a job that has stopped. */
#ifndef MF_JOB_H
#define MF_JOB_H

#include "core/base/arena.h"
#include "core/base/bytes.h"
#include "core/base/list.h"
#include "core/base/options.h"

typedef struct mf_path {
    const char *const *parts; /* UTF-8 */
    size_t count;
} mf_path;

/* What a message is about. */
typedef struct mf_topic {
    const char *file;
    const mf_path *entry;
} mf_topic;

struct mf_job {
    const mf_options *options;
    mf_arena arena;
    mf_status status; /* the gravest so far */
    size_t errors;
    MF_LIST(mf_note) notes;
    mf_topic topic;
    const struct mf_call *call; /* of the format function that is running; see call.h */
    uint64_t threads;

    uint64_t entries_read, bytes_expanded; /* held against the limits */
    size_t bytes_held;                     /* of content, in memory */
    struct mf_overflow *overflow;          /* the temporary file for content beyond that */
    struct mf_meter *meter;
};

void mf_job_init(mf_job *job, const mf_options *options);
void mf_job_free(mf_job *job);

/* Starts a job with the same options, topic and call, but memory, notes and status of its own. */
void mf_job_branch(mf_job *branch, const mf_job *parent);

/* Says that the whole job is about one file. */
void mf_job_name_file(mf_job *job, const char *file);

/* Messages of the next statement are about `subject`. Do not jump out of that statement. */
#define MF_ABOUT(job, subject) \
    for (mf_scope MF_SCOPE = mf_scope_open(job, subject, (job)->call); mf_scope_step(&MF_SCOPE);)
#define MF_ABOUT_FILE(job, path) MF_ABOUT (job, ((mf_topic){path, NULL}))

/* What those macros are made of. The variable is named by its line, so that scopes can nest. */
typedef struct mf_scope {
    mf_job *job;
    mf_topic outer_topic;
    const struct mf_call *outer_call;
    bool has_run;
} mf_scope;

#define MF_PASTE(a, b) a##b
#define MF_SCOPE_ON(line) MF_PASTE(scope_, line)
#define MF_SCOPE MF_SCOPE_ON(__LINE__)

void mf_job_turn_to(mf_job *job, mf_topic topic, const struct mf_call *call);

static inline mf_scope mf_scope_open(mf_job *job, mf_topic topic, const struct mf_call *call)
{
    const mf_scope scope = {job, job->topic, job->call, false};
    mf_job_turn_to(job, topic, call);
    return scope;
}

static inline bool mf_scope_step(mf_scope *scope)
{
    if (!scope->has_run)
        return scope->has_run = true;
    mf_job_turn_to(scope->job, scope->outer_topic, scope->outer_call);
    return false;
}

/* Copies a branch's notes and status to `job`. */
void mf_job_report(mf_job *job, const mf_job *branch);

/* Copies them only if the branch has stopped: what it merely noticed is of no interest. */
void mf_job_report_stop(mf_job *job, const mf_job *branch);

/* Whether work cannot go on. Damage does not stop a job: readers save what they can. */
static inline bool mf_stopped(mf_job *job)
{
    if (job->status < MF_CANCELLED && atomic_load(job->options->cancelled))
        mf_fail(job, MF_CANCELLED, "interrupted");
    return job->status > MF_DAMAGED;
}

void mf_inform(mf_job *job, const char *code, const char *format, ...) MF_PRINTF(3, 4);

/* Fails with MF_IO_ERROR as "cannot <action>: <errno's text>", about the file at `path`. */
bool mf_fail_errno(mf_job *job, const char *path, const char *action);
bool mf_fail_memory(mf_job *job);

/* Counts expanded bytes against the limit. */
bool mf_charge(mf_job *job, uint64_t bytes);

/* Whether the job may hold this much more content in memory. If so, it is counted as held. */
bool mf_may_hold(mf_job *job, uint64_t size);

void *mf_alloc(mf_job *job, size_t size); /* zeroed, or NULL */
void *mf_alloc_raw(mf_job *job, size_t size);
bool mf_defer(mf_job *job, void (*action)(void *), void *subject);

/* Appends a value to a list. False if memory ran out, which the job then knows. */
#define MF_PUSH(job, list, value)                                                       \
    ((list)->items = mf_list_grow(job, (list)->items, (list)->count, &(list)->capacity, \
                                  sizeof *(list)->items),                               \
     mf_list_pushed((list)->count < (list)->capacity &&                                 \
                    ((list)->items[(list)->count] = (value), ++(list)->count)))

/* Makes room for one more item. On failure the items and the capacity stay as they were. */
void *mf_list_grow(mf_job *job, void *items, size_t count, size_t *capacity, size_t item_size);

/* Lets MF_PUSH stand as a statement without a warning that its value is unused. */
static inline bool mf_list_pushed(bool pushed)
{
    return pushed;
}

/* Gives an empty list room, so that a long one leaves no shorter copies of itself behind. */
#define MF_RESERVE(job, list, wanted)                                     \
    ((list)->items = mf_alloc_raw(job, (wanted) * sizeof *(list)->items), \
     (list)->capacity = (list)->items ? (wanted) : 0)

/* Copies into the job's memory. A NUL follows the copy. */
mf_bytes mf_copy_bytes(mf_job *job, const void *bytes, size_t size);
const char *mf_copy_text(mf_job *job, const void *text, size_t size);
const char *mf_copy_string(mf_job *job, const char *text); /* NULL stays NULL */
const char *mf_concat(mf_job *job, const char *a, const char *b, const char *c);
const char *mf_print(mf_job *job, const char *format, ...) MF_PRINTF(2, 3);

/* The components joined with slashes. */
const char *mf_path_text(mf_job *job, mf_path path);

#endif
