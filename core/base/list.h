/* Growable arrays in a job's memory. A zeroed list is empty. */
#ifndef MF_LIST_H
#define MF_LIST_H

#include "core/metaferry.h"

#define MF_LIST(type)           \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Appends a value. False if memory ran out, which the job then knows. */
#define MF_PUSH(job, list, value)                                                       \
    ((list)->items = mf_list_grow(job, (list)->items, (list)->count, &(list)->capacity, \
                                  sizeof *(list)->items),                               \
     mf_list_pushed((list)->count < (list)->capacity &&                                 \
                    ((list)->items[(list)->count] = (value), ++(list)->count)))

typedef MF_LIST(const char *) mf_strings;

/* Makes room for one more item. On failure the items and the capacity stay as they were. */
void *mf_list_grow(mf_job *job, void *items, size_t count, size_t *capacity, size_t item_size);

/* Lets MF_PUSH stand as a statement without a warning that its value is unused. */
static inline bool mf_list_pushed(bool pushed)
{
    return pushed;
}

/* qsort that accepts an empty list. */
void mf_sort(void *items, size_t count, size_t item_size,
             int (*compare)(const void *, const void *));

/* Gives an empty list room, so that a long one leaves no shorter copies of itself behind. */
#define MF_RESERVE(job, list, wanted)                                     \
    ((list)->items = mf_alloc_raw(job, (wanted) * sizeof *(list)->items), \
     (list)->capacity = (list)->items ? (wanted) : 0)

#endif
