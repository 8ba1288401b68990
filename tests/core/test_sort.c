#include <criterion/criterion.h>
#include <stdint.h>

#include "core/base/list.h"

typedef struct item {
    uint8_t key, place, spare;
} item;

static int by_key(const void *a, const void *b)
{
    return ((const item *)a)->key - ((const item *)b)->key;
}

Test(sort, equal_items_keep_their_order)
{
    item items[100];
    for (uint8_t count = 0; count <= 100; count++) {
        for (uint8_t i = 0; i < count; i++)
            items[i] = (item){.key = (uint8_t)((i * i + count) % 7), .place = i};
        mf_sort(items, count, sizeof *items, by_key);
        for (size_t i = 1; i < count; i++) {
            const int order = by_key(&items[i - 1], &items[i]);
            cr_assert(order < 0 || (order == 0 && items[i - 1].place < items[i].place));
        }
    }
}
