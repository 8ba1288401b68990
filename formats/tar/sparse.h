/* Sparse files, which a tar stores without their holes. */
#ifndef MF_TAR_SPARSE_H
#define MF_TAR_SPARSE_H

#include "core/io/source.h"

typedef struct mf_sparse_map {
    MF_LIST(uint64_t) numbers; /* for each piece that is stored, its offset and then its size */
    uint64_t size;             /* of the whole file */
    bool has_size;
    bool is_in_data; /* the numbers are still to be read, from lines before the pieces */
    bool is_malformed;
} mf_sparse_map;

/* Takes a pax record whose key is "GNU.sparse." and this. */
void mf_sparse_take_record(mf_job *job, mf_sparse_map *map, const char *key, mf_bytes value);

/* The whole file, counted against the limit on size. NULL on failure, which is reported. */
mf_source *mf_sparse_file(mf_job *job, mf_sparse_map map, mf_source *stored);

#endif
