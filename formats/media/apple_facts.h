/* What Apple's media say of a disk, beside its sectors. */
#ifndef MF_APPLE_FACTS_H
#define MF_APPLE_FACTS_H

#include "formats/media/apple_order.h"

#define MF_LOCK_KEY "locked"
#define MF_VOLUME_NUMBER_KEY "volume_number"

enum {
    MF_USUAL_VOLUME_NUMBER = 254
};

/* Says that the disk is protected against writing. */
void mf_keep_lock(mf_job *job, mf_disk *disk);

/* The number in the addresses of a 5.25 inch disk, unless it is the usual one. */
void mf_keep_volume_number(mf_job *job, mf_disk *disk, uint8_t number);

/* Reports and keeps what follows the image, unless a transfer padded the file with it. */
void mf_keep_image_tail(mf_job *job, mf_disk *disk, mf_source *file, uint64_t end);
void mf_write_image_tail(const mf_disk *disk, mf_sink *sink);

#endif
