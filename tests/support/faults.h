/* Makes the library's calls to the system fail. The linker sends them here (see WRAPPED in
 * tests/tests.mk), and they pass straight through until a test asks otherwise. */
#ifndef FAULTS_H
#define FAULTS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum fault_kind {
    FAULT_ALLOCATE,
    FAULT_OPEN, /* also making a file or a folder */
    FAULT_STAT,
    FAULT_READ,
    FAULT_WRITE,
    FAULT_CLOSE,
    FAULT_RENAME, /* also making a link */
    FAULT_SYNC,
    FAULT_KINDS
} fault_kind;

/* Fails the `nth` call of a kind, counted from 1. If the fault `lasts`, every later one fails. */
void faults_arm(fault_kind kind, size_t nth, bool lasts);

/* Returns how many calls failed since the fault was armed. */
size_t faults_disarm(void);

/* Hears of each call before it is made. `file` is -1 and `path` NULL where a call has none; for a
 * rename, `path` is the new name. NULL ends the watch. */
typedef void fault_watcher(fault_kind kind, int file, const char *path);
void faults_watch(fault_watcher *watcher);

#endif
