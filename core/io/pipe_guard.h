/* Makes a write to a closed pipe fail with EPIPE instead of ending the process. Only the signal
 * mask of the calling thread changes, and only for a while. */
#ifndef MF_PIPE_GUARD_H
#define MF_PIPE_GUARD_H

#include <signal.h>
#include <stdbool.h>

typedef struct mf_pipe_guard {
    sigset_t mask; /* as it was */
    bool was_pending;
} mf_pipe_guard;

mf_pipe_guard mf_pipe_guard_begin(void);
void mf_pipe_guard_end(const mf_pipe_guard *guard);

#endif
