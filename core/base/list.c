#include "core/base/list.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct sorter {
    size_t item_size;
    int (*compare)(const void *, const void *);
    uint8_t *spare; /* room for half of the items */
} sorter;

static void merge_sort(const sorter *self, uint8_t *items, size_t count)
{
    if (count < 2)
        return;
    const size_t size = self->item_size;
    const size_t half = count / 2;
    uint8_t *right = items + half * size;
    merge_sort(self, items, half);
    merge_sort(self, right, count - half);
    if (self->compare(right - size, right) <= 0)
        return;

    uint8_t *left = memcpy(self->spare, items, half * size);
    const uint8_t *left_end = left + half * size;
    for (const uint8_t *right_end = items + count * size; left < left_end; items += size) {
        uint8_t **next = right < right_end && self->compare(left, right) > 0 ? &right : &left;
        memcpy(items, *next, size);
        *next += size;
    }
}

void mf_sort(void *items, size_t count, size_t item_size,
             int (*compare)(const void *, const void *))
{
    if (count < 2)
        return;
    const sorter self = {item_size, compare, malloc(count / 2 * item_size)};
    if (self.spare)
        merge_sort(&self, items, count);
    else
        qsort(items, count, item_size, compare); /* sorted still, if not in the same way */
    free(self.spare);
}
