#include "core/base/list.h"

#include <stdlib.h>

#include "core/base/job.h"

void *mf_list_grow(mf_job *job, void *items, size_t count, size_t *capacity, size_t item_size)
{
    if (count < *capacity)
        return items;
    const size_t wanted = count ? count * 2 : 4;
    void *larger = mf_alloc_raw(job, wanted * item_size);
    if (!larger)
        return items;
    if (count)
        memcpy(larger, items, count * item_size);
    *capacity = wanted;
    return larger;
}

void mf_sort(void *items, size_t count, size_t item_size,
             int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, item_size, compare);
}
