/* Interruption, and going on from one operand to the next unless it has come. */
#include <signal.h>

#include "cli/cli.h"

static mf_context *running;
static volatile sig_atomic_t caught;

static void interrupt(int number)
{
    caught = number;
    mf_context_cancel(running); /* NOLINT(bugprone-signal-handler,cert-sig30-c): one atomic store */
}

/* The first signal lets the library tidy up, and a second is obeyed at once. A closed pipe or a
 * limit on file size is then an ordinary error from write(). */
void catch_signals(mf_context *context)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = (int)SA_RESETHAND};
    struct sigaction before;
    running = context;
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (sigaction(endings[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(endings[i], &action, NULL);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
}

/* A shell stops a loop only if the command dies of the signal. */
void obey_signal(void)
{
    if (caught)
        (void)raise(caught);
}

exit_status run_on_each(const invocation *call,
                        exit_status (*run_next)(const invocation *call, size_t first, size_t *used))
{
    exit_status status = EXIT_DONE;
    for (size_t i = 0, used = 1; i < call->count && !caught && !ferror(stdout); i += used)
        status = graver(status, run_next(call, i, &used));
    return status;
}
