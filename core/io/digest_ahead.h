/* Taking a large source's digest on a thread of its own, while the caller does other things. */
#ifndef MF_DIGEST_AHEAD_H
#define MF_DIGEST_AHEAD_H

#include <pthread.h>

#include "core/io/source.h"

typedef struct mf_digest_ahead {
    mf_sink sink;
    mf_job job;
    mf_source *source; /* NULL unless the thread is running */
    mf_window whole;   /* takes the digest, since others may be looking at the source's own */
    pthread_t thread;
    atomic_bool is_abandoned;
} mf_digest_ahead;

/* Does nothing if a thread would not pay. Finish it or abandon it before `self` moves. */
void mf_digest_ahead_start(mf_digest_ahead *self, const mf_job *job, mf_source *source);

/* Waits, and gives the source its digest. Trouble is left for whoever next reads the source to
 * report. `self` may be NULL. */
void mf_digest_ahead_finish(mf_digest_ahead *self);

void mf_digest_ahead_abandon(mf_digest_ahead *self);

#endif
