/* The 512-byte header of tar, in its forms from V7 Unix, POSIX and GNU. */
#ifndef MF_TAR_HEADER_H
#define MF_TAR_HEADER_H

#include "formats/tar/pax.h"

enum {
    MF_TAR_BLOCK = 512
};

typedef enum mf_tar_kind {
    MF_TAR_FILE = '0',
    MF_TAR_HARD_LINK = '1',
    MF_TAR_SYMBOLIC_LINK = '2',
    MF_TAR_CHARACTER_DEVICE = '3',
    MF_TAR_BLOCK_DEVICE = '4',
    MF_TAR_DIRECTORY = '5',
    MF_TAR_PIPE = '6',
    MF_TAR_LISTED_DIRECTORY = 'D',
    MF_TAR_LONG_LINK = 'K',
    MF_TAR_LONG_NAME = 'L',
    MF_TAR_CONTINUED = 'M',
    MF_TAR_SPARSE = 'S',
    MF_TAR_LABEL = 'V',
    MF_TAR_SOLARIS_PAX = 'X',
    MF_TAR_GLOBAL_PAX = 'g',
    MF_TAR_PAX = 'x'
} mf_tar_kind;

/* Its texts point into the block. */
typedef struct mf_tar_header {
    mf_bytes prefix, name, link;
    uint64_t size;
    mf_time modified;
    uint8_t kind; /* mf_tar_kind, or one that is not known */
    bool is_locked;
} mf_tar_header;

bool mf_tar_has_magic(const uint8_t *block);

/* False if the checksum or a number is wrong. */
bool mf_tar_parse(const uint8_t *block, mf_tar_header *header);

/* Reads the map of an MF_TAR_SPARSE member from its header, and from the blocks between that and
 * its data. Each says whether such a block follows. */
bool mf_tar_start_map(mf_job *job, const uint8_t *header, mf_sparse_map *map);
bool mf_tar_extend_map(mf_job *job, const uint8_t *block, mf_sparse_map *map);

#endif
