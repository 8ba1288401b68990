#include "core/io/pipe_guard.h"

#include <stddef.h>

static sigset_t pipe_signal(void)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGPIPE);
    return set;
}

static bool is_pending(void)
{
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1;
}

mf_pipe_guard mf_pipe_guard_begin(void)
{
    const sigset_t blocked = pipe_signal();
    mf_pipe_guard guard;
    pthread_sigmask(SIG_BLOCK, &blocked, &guard.mask);
    guard.was_pending = is_pending();
    return guard;
}

void mf_pipe_guard_end(const mf_pipe_guard *guard)
{
    /* A signal that was waiting beforehand is the caller's own. */
    const sigset_t wanted = pipe_signal();
    int taken = 0;
    if (!guard->was_pending && is_pending())
        sigwait(&wanted, &taken);
    pthread_sigmask(SIG_SETMASK, &guard->mask, NULL);
}
