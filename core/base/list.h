/* The shape of growable arrays. A zeroed list is empty; job.h has the ways to fill one. */
#ifndef MF_LIST_H
#define MF_LIST_H

#include <stddef.h>

#define MF_LIST(type)           \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

typedef MF_LIST(const char *) mf_strings;

/* As qsort, but equal items keep their order with every C library. */
void mf_sort(void *items, size_t count, size_t item_size,
             int (*compare)(const void *, const void *));

#endif
