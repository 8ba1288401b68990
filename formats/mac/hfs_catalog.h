/* Making the catalog of a new HFS volume. */
#ifndef MF_HFS_CATALOG_H
#define MF_HFS_CATALOG_H

#include "formats/mac/hfs_tree.h"

typedef struct mf_hfs_catalog {
    mf_hfs_tree tree;
    uint8_t **data; /* of each record, in the tree; forks are still to be filled in */
} mf_hfs_catalog;

/* Takes the volume's name from `master`, and fills in its counts of items, its next ID and the
 * folders that it names. False if the job has stopped. */
bool mf_hfs_catalog_make(mf_job *job, const mf_volume *volume, const mf_records *records,
                         uint8_t master[MF_MAC_BLOCK], mf_hfs_catalog *catalog);

#endif
