/* What Debian's libraries take from glibc and musl lacks, so that musl can load them. A _chk
 * function is the ordinary one with a check of the buffer's size, which is left out here. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,misc-unused-parameters) */

void *__memcpy_chk(void *to, const void *from, size_t size, size_t room)
{
    return memcpy(to, from, size);
}

void *__memset_chk(void *to, int byte, size_t size, size_t room)
{
    return memset(to, byte, size);
}

int __vsnprintf_chk(char *to, size_t size, int level, size_t room, const char *format, va_list list)
{
    return vsnprintf(to, size, format, list);
}

int __snprintf_chk(char *to, size_t size, int level, size_t room, const char *format, ...)
{
    va_list list;
    va_start(list, format);
    const int length = vsnprintf(to, size, format, list);
    va_end(list);
    return length;
}

int __sprintf_chk(char *to, int level, size_t room, const char *format, ...)
{
    enum {
        LONGEST = 4096 /* `room` is SIZE_MAX where it is not known, which musl refuses */
    };
    va_list list;
    va_start(list, format);
    const int length = vsnprintf(to, room < LONGEST ? room : LONGEST, format, list);
    va_end(list);
    return length;
}

/* The label gives the name without the type that the compiler expects of it. */
#define NEVER_REACHED(name)                \
    void stub_##name(void) __asm__(#name); \
    void stub_##name(void)                 \
    {                                      \
        abort();                           \
    }
NEVER_REACHED(__fdelt_chk)
NEVER_REACHED(__fprintf_chk)
NEVER_REACHED(__strcat_chk)
NEVER_REACHED(__syslog_chk)
NEVER_REACHED(__vfprintf_chk)
NEVER_REACHED(getcontext)
NEVER_REACHED(makecontext)
NEVER_REACHED(setcontext)

/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,misc-unused-parameters) */
