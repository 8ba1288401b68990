/* Putting an item's files into the mirror. They are written in a workspace and then moved, so that
 * nothing unfinished ever has its final name. */
#ifndef MF_PORTER_H
#define MF_PORTER_H

#include "core/collection/batch.h"

typedef struct mf_porter {
    mf_batch *batch;
    int work; /* -1 in a dry run */
} mf_porter;

/* Carries out the parcel's plan, and adds to the item's outputs. False if nothing was written. */
bool mf_write_parcel(const mf_porter *self, mf_item *item, const mf_parcel *parcel);

#endif
