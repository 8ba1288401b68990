/* A set of names that keeps only a 64-bit hash of each, for when there are millions.
 * A zeroed set is empty. */
#ifndef MF_MARKS_H
#define MF_MARKS_H

#include "core/base/job.h"

typedef struct mf_marks {
    uint64_t *slots;
    size_t count, capacity;
} mf_marks;

/* Never 0. */
uint64_t mf_mark_of_bytes(mf_bytes bytes, uint64_t seed);

/* The same for all names that some common file system would confuse. */
uint64_t mf_mark_of_name(mf_job *job, const char *name);

bool mf_marks_has(const mf_marks *marks, uint64_t mark);
void mf_marks_add(mf_job *job, mf_marks *marks, uint64_t mark);
void mf_marks_free(mf_marks *marks);

#endif
