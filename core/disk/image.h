/* A disk that is being built: pieces are put anywhere and in any order, and the rest is zeros.
 * Forks are held by reference, so the image is never in memory whole. */
#ifndef MF_IMAGE_H
#define MF_IMAGE_H

#include "core/disk/disk.h"

struct mf_image {
    mf_job *job;
    const mf_medium *medium;  /* that it will be written on */
    uint64_t size, side_size; /* the file system sets these; see mf_disk */

    MF_LIST(struct mf_placed) pieces; /* which must not overlap */
    mf_source *stream, *spooled;      /* the last fork that was wanted in parts */
};

/* Zeroed bytes that will be at `offset`, and can be filled in until the build ends. Or NULL. */
uint8_t *mf_image_bytes(mf_image *image, uint64_t offset, size_t size);

/* Puts a range of a source, cut to what exists, at `offset`. NULL is empty. */
void mf_image_put(mf_image *image, uint64_t offset, mf_source *source, uint64_t from,
                  uint64_t size);

/* Gives the whole as one source. */
mf_source *mf_image_close(mf_image *image);

/* The bytes that the entries would take of a volume of `size`, with all its own structures;
 * or UINT64_MAX if the file system cannot have that size. */
typedef uint64_t mf_needs_fn(const void *subject, uint64_t size);

typedef struct mf_sizing {
    const uint64_t *usual; /* ascending, and ending in 0 */
    mf_needs_fn *needs;
    const void *subject;
    const char *larger; /* the id of a format that holds more */
} mf_sizing;

/* The size that was carried or named, which never grows; or with `wanted` 0, the smallest usual one
 * that holds the entries and suits the medium. 0 if there is none, which is reported. */
uint64_t mf_image_choose_size(const mf_image *image, uint64_t wanted, const mf_sizing *sizing);

#endif
