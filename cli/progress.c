/* One line on a terminal that says how far a long job has come. */
#include <inttypes.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"

static const double first_after = 0.5; /* seconds */
static const double interval = 0.1;

static double started, last_shown;

static double now(void)
{
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static void draw(void *user, const mf_progress *progress)
{
    (void)user;
    const double time = now();
    const bool counts_files = progress->files_total > 0;
    const double done = (double)(counts_files ? progress->files_done : progress->bytes_done);
    const double stated = (double)(counts_files ? progress->files_total : progress->bytes_total);
    const double total = stated > done ? stated : done;
    if (time - started < first_after || time - last_shown < interval || done < 1)
        return;
    last_shown = time;
    const double rate = done / (time - started);
    const uint64_t left = (uint64_t)((total - done) / rate + 0.5);
    char sizes[3][16];
    fprintf(stderr, "\r%3.0f%%  ", 100 * done / total);
    if (counts_files)
        fprintf(stderr, "%" PRIu64 " of %" PRIu64 " files, %.0f files/s", progress->files_done,
                progress->files_total, rate);
    else
        fprintf(stderr, "%s of %s, %s/s", size_text(progress->bytes_done, sizes[0]),
                size_text(progress->bytes_total, sizes[1]), size_text((uint64_t)rate, sizes[2]));
    fprintf(stderr, ", %" PRIu64 ":%02" PRIu64 " left    ", left / 60, left % 60);
    fflush(stderr);
}

void show_progress(const invocation *call)
{
    started = now();
    if (!call->quiet && isatty(STDERR_FILENO))
        mf_context_on_progress(call->context, draw, NULL);
}

void clear_progress(void)
{
    if (last_shown > 0)
        fprintf(stderr, "\r%72s\r", "");
    last_shown = 0;
}
