/* The order of names in an HFS catalog. It is the same whatever their character set. */
#ifndef MF_HFS_ORDER_H
#define MF_HFS_ORDER_H

#include "core/base/job.h"

typedef struct mf_hfs_order {
    uint8_t ranks[UINT8_MAX + 1]; /* of each byte, from 1 */
} mf_hfs_order;

mf_hfs_order mf_hfs_order_make(void);

/* A string that compares as the catalog's key does, so that names which collide give equal ones. */
const char *mf_hfs_sort_key(mf_job *job, const mf_hfs_order *order, uint32_t parent, mf_bytes name);

#endif
