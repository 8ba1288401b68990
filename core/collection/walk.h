/* Walking a collection a family at a time: a file and whatever may be its companions. The order
 * depends only on the names, so every run and every shard sees the same. */
#ifndef MF_WALK_H
#define MF_WALK_H

#include "core/collection/place.h"

typedef struct mf_family {
    mf_place *place;
    const mf_listed *members;
    size_t count; /* 0 stands for the folder itself, when it is empty or cannot be read */
    bool is_own;  /* or else it is another shard's, whose names this one must keep clear of */
} mf_family;

typedef struct mf_walk {
    const mf_job *job;
    const char *root;
    mf_place *current;
    uint32_t next_shard;
    uint64_t files_passed; /* in folders that are wholly other shards' */
    bool has_started, lacked_memory;
} mf_walk;

/* False after the last. Each family's place must be released. None of this is thread-safe. */
bool mf_walk_next(mf_walk *walk, mf_family *family);
void mf_walk_end(mf_walk *walk);

#endif
