/* A hash table from strings to pointers, in a job's memory. A zeroed map is empty. */
#ifndef MF_MAP_H
#define MF_MAP_H

#include "core/base/job.h"

typedef struct mf_map {
    struct mf_slot *slots;
    size_t count, capacity;
    bool ignores_case; /* of ASCII letters; set it before first use */
} mf_map;

void *mf_map_get(const mf_map *map, const char *key);

/* Adds or replaces. The key is not copied. */
void mf_map_put(mf_job *job, mf_map *map, const char *key, void *value);

/* Adds the key as a member of a set. False if it was there already. */
bool mf_map_add(mf_job *job, mf_map *map, const char *key);

/* Ignores the case of ASCII letters. */
uint64_t mf_hash(const char *text);

#endif
