/* The tags of 3.5 inch disks, which only Disk Copy 4.2 images are written with. */
#ifndef MF_DISK_COPY_H
#define MF_DISK_COPY_H

#include "formats/media/apple_facts.h"

enum {
    MF_TAG_SIZE = 12 /* for each block */
};

/* Keeps tags that are not blank, as Disk Copy's own whatever medium they come from. The disk must
 * have its sectors. */
void mf_keep_tags(mf_job *job, mf_disk *disk, mf_bytes tags);

#endif
