/* Putting an item's files into the mirror. They are written in a workspace and then moved, so that
 * nothing unfinished ever has its final name. */
#ifndef MF_INSTALLER_H
#define MF_INSTALLER_H

#include "core/collection/batch.h"

typedef struct mf_installer {
    mf_batch *batch;
    int work; /* -1 in a dry run */
} mf_installer;

/* Carries out the conversion's plan, and adds to the item's outputs. False if nothing was written.
 */
bool mf_write_conversion(const mf_installer *self, mf_item *item, const mf_conversion *conversion);

#endif
