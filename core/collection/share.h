/* Dealing a collection out to shards. Names are claimed a folder at a time, so a shard reads the
 * headers in each folder that it has a part in, and a folder goes to as few as keeps all busy.
 * Every shard deals alike, from the names alone. */
#ifndef MF_SHARE_H
#define MF_SHARE_H

#include "core/base/job.h"

/* The shards that take a folder's families in turn. */
typedef struct mf_deal {
    uint32_t first, count;
} mf_deal;

/* `peers` is a guess at how many folders there are like this one. `next` is the shard whose turn it
 * is, from 0, and moves on. */
mf_deal mf_deal_folder(const mf_options *options, uint32_t *next, size_t files, uint64_t peers);

bool mf_has_part_in(const mf_options *options, mf_deal deal);
bool mf_is_own_turn(const mf_options *options, mf_deal deal, size_t family);

#endif
