/* What the C library expects of a process: memory, a clock, variables, signals and one thread. */
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/web/glue/host.h"

int clock_gettime(clockid_t clock, struct timespec *now)
{
    (void)clock;
    const int64_t milliseconds = (int64_t)host_now();
    *now = (struct timespec){milliseconds / 1000, (long)(milliseconds % 1000) * 1000000};
    return 0;
}

time_t time(time_t *copy)
{
    const time_t now = (time_t)(host_now() / 1000);
    return copy ? *copy = now : now;
}

/* Only libzip calls these two, for dates that the ZIP module replaces or never asks for. */
struct tm *localtime_r(const time_t *when, struct tm *parts)
{
    (void)when;
    *parts = (struct tm){.tm_year = 80, .tm_mday = 1};
    return parts;
}

time_t mktime(struct tm *parts)
{
    (void)parts;
    return 0;
}

char *getenv(const char *name)
{
    return host_variable(name);
}

long sysconf(int name)
{
    return name == _SC_NPROCESSORS_ONLN ? 1 : name == _SC_PAGESIZE ? 4096 : checked(-EINVAL);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *),
                   void *argument)
{
    (void)thread, (void)attributes, (void)body, (void)argument;
    return EAGAIN;
}

/* The command has one handler for all the signals that end it. */
static void (*on_interrupt)(int);

int sigaction(int number, const struct sigaction *action, struct sigaction *before)
{
    if (before)
        *before = (struct sigaction){.sa_handler = SIG_DFL};
    if (action && number == SIGINT)
        on_interrupt = action->sa_handler;
    return 0;
}

void web_interrupt(void);
void web_interrupt(void)
{
    if (on_interrupt)
        on_interrupt(SIGINT);
}

/* The script knows of the signal that was caught, and dies of it. */
int raise(int number)
{
    (void)number;
    return 0;
}

void *dlopen(const char *path, int flags)
{
    (void)path, (void)flags;
    return NULL;
}

void *dlsym(void *library, const char *name)
{
    (void)library, (void)name;
    return NULL;
}

char *dlerror(void)
{
    static char reason[] = "WebAssembly cannot load shared objects; use the native command";
    return reason;
}
