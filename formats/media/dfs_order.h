/* In which order a DFS image has its tracks. */
#ifndef MF_DFS_ORDER_H
#define MF_DFS_ORDER_H

#include "formats/acorn/dfs.h"

enum {
    MF_DFS_CYLINDER = MF_DFS_SIDES * MF_DFS_TRACK
};

typedef struct mf_dfs_order {
    bool is_interleaved;
    bool is_guess;
    uint64_t second_side; /* where it starts if the sides are in sequence; 0 if there is none */
} mf_dfs_order;

mf_dfs_order mf_dfs_find_order(mf_job *job, mf_source *file, const char *name);

#endif
