#include "core/collection/marks.h"

#include <stdlib.h>

#include "core/text/charset.h"

uint64_t mf_mark_of_bytes(mf_bytes bytes, uint64_t seed)
{
    uint64_t mark = seed;
    for (size_t i = 0; i < bytes.size; i++) {
        mark = (mark + bytes.data[i] + 1) * UINT64_C(0x9E3779B97F4A7C15);
        mark ^= mark >> 29;
    }
    return mark ? mark : 1;
}

uint64_t mf_mark_of_name(mf_job *job, const char *name)
{
    mf_buffer folded;
    mf_sink_folded(mf_buffer_open(&folded, job), name);
    const uint64_t mark = mf_mark_of_bytes(mf_buffer_bytes(&folded), 0);
    mf_buffer_free(&folded);
    return mark;
}

static uint64_t *slot_for(const mf_marks *marks, uint64_t mark)
{
    size_t at = (size_t)mark & (marks->capacity - 1);
    while (marks->slots[at] && marks->slots[at] != mark)
        at = (at + 1) & (marks->capacity - 1);
    return &marks->slots[at];
}

bool mf_marks_has(const mf_marks *marks, uint64_t mark)
{
    return marks->count && *slot_for(marks, mark);
}

void mf_marks_add(mf_job *job, mf_marks *marks, uint64_t mark)
{
    if (marks->count * 4 >= marks->capacity * 3) {
        mf_marks larger = {NULL, marks->count, marks->capacity ? marks->capacity * 2 : 64};
        larger.slots = calloc(larger.capacity, sizeof *larger.slots);
        if (!larger.slots) {
            mf_fail_memory(job);
            return;
        }
        for (size_t i = 0; i < marks->capacity; i++)
            if (marks->slots[i])
                *slot_for(&larger, marks->slots[i]) = marks->slots[i];
        free(marks->slots);
        *marks = larger;
    }
    uint64_t *slot = slot_for(marks, mark);
    marks->count += !*slot;
    *slot = mark;
}

void mf_marks_free(mf_marks *marks)
{
    free(marks->slots);
    *marks = (mf_marks){0};
}
