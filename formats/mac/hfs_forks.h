/* Finding the pieces of the forks on an HFS volume. */
#ifndef MF_HFS_FORKS_H
#define MF_HFS_FORKS_H

#include "formats/mac/hfs.h"

/* Set the first three members. */
typedef struct mf_hfs_forks {
    mf_job *job;
    mf_disk *disk;
    const uint8_t *master;

    mf_extents extents;
    bool has_read_overflow; /* which is done only when a fork needs it */
    MF_LIST(struct mf_hfs_overflow) overflow;
} mf_hfs_forks;

/* The file of either tree, as much of it as there is. Its sectors are owned. */
mf_source *mf_hfs_tree_file(mf_hfs_forks *forks, enum mf_hfs_id id);

/* Gives a record the forks that its catalog record states. */
void mf_hfs_set_forks(mf_hfs_forks *forks, const uint8_t *data, mf_record *record);

#endif
