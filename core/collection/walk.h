/* Walking a collection a family at a time: a file and whatever may be its companions. The order
 * depends only on the names, so every run and every shard sees the same. */
#ifndef MF_WALK_H
#define MF_WALK_H

#include "core/collection/marks.h"
#include "core/read/folder.h"

#define MF_SALVAGED_SUFFIX ".salvaged"
#define MF_OPENED_SUFFIX ".files"

/* A source folder, and its mirror in the output. */
typedef struct mf_place {
    mf_job job; /* owns all of this */
    struct mf_place *parent;
    const char *source; /* within the collection */
    const char *output; /* within the output's payload */
    const char *shadow; /* the host folder that has its files' companions, or NULL */
    const char *lender; /* if it is in a shadow folder itself: the host folder it mirrors */
    mf_listing listing;
    size_t next_family, next_folder;
    size_t users;
    int folder; /* of the mirror; -1 until it is made */

    /* Each source name has a home in the mirror, where it can be copied as it is. Output names are
     * claimed among what is left. */
    mf_marks taken;
    mf_map moved; /* the homes that differ from their names */
} mf_place;

typedef struct mf_family {
    mf_place *place;
    const mf_listed *members;
    size_t count; /* 0 stands for the folder itself, when it is empty or cannot be read */
} mf_family;

typedef struct mf_walk {
    const mf_job *job;
    const char *root;
    mf_place *current;
    bool has_started, lacked_memory;
} mf_walk;

/* False after the last. Each family must be released. None of this is thread-safe. */
bool mf_walk_next(mf_walk *walk, mf_family *family);
void mf_walk_release(mf_place *place);
void mf_walk_end(mf_walk *walk);

const char *mf_home_of(const mf_place *place, const char *name);

/* A number that sets a name apart from others, and stays the same as the collection grows. */
uint32_t mf_distinguisher(const char *source_name, uint32_t attempt);

/* Makes the mirror if need be, following no link. False on failure, which is reported. */
bool mf_open_mirror(mf_job *job, mf_place *place, int payload);

#endif
