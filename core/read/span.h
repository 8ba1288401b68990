/* Finding the other parts of a container that is split over several files. */
#ifndef MF_SPAN_H
#define MF_SPAN_H

#include "core/registry/format.h"

/* Where they may be. The inputs that follow it, or the entries beside it, are its neighbours. */
typedef struct mf_span {
    const char *first;        /* its path, from which the others' can be guessed; or NULL */
    const char *const *paths; /* of the inputs; NULL for one that another container has taken */
    size_t path_count;
    const mf_record *member; /* that it is the data of, if it has `siblings` */
    mf_records siblings;     /* entries that may be parts of it, from any folder */
    MF_LIST(size_t) taken;   /* the neighbours that have proved to be parts of it */
    mf_sources ready;        /* from the first on, when they have not been written yet */
} mf_span;

#define MF_VOLUME_NOTE "next-volume"

/* Tells a part from any other file. `trial` is a job whose notes and memory are thrown away. */
typedef struct mf_part_test {
    bool (*passes)(mf_job *trial, mf_source *candidate, const void *subject);
    const void *subject;
} mf_part_test;

bool mf_span_has_taken(const mf_span *span, size_t neighbour);

/* The name that this library gives a volume. */
const char *mf_span_volume_name(mf_job *job, const char *first, uint32_t number);

/* ---- For a reader whose parts come in order ---- */

/* Volume `number`, counting from 1: the next input, or else a file or an entry beside the first.
 * NULL if it is not to be found. The next input is taken untested only if it is a pipe. */
mf_source *mf_span_volume(mf_job *job, uint32_t number, mf_part_test test);

/* Whether a file passes as that volume. Nothing is taken or reported. */
bool mf_span_has_volume(mf_job *job, uint32_t number, mf_part_test test);

/* ---- For one whose parts come in any order, and may be gzipped ---- */

size_t mf_span_neighbours(const mf_job *job);

/* NULL if it is taken already, or fails the test. */
mf_source *mf_span_take_neighbour(mf_job *job, size_t neighbour, mf_part_test test);

/* The file that is numbered like the parts so far and comes next after `*number`, which is counted
 * up. NULL if there is none, or it fails the test. */
mf_source *mf_span_take_beside(mf_job *job, uint32_t *number, mf_part_test test);

#endif
