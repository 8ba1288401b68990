#include "core/collection/share.h"

enum {
    PARTS_PER_SHARD = 3,  /* so that large and small ones even out */
    FILES_PER_PART = 1024 /* so that one huge folder is shared all the same */
};

mf_deal mf_deal_folder(const mf_options *options, uint32_t *next, size_t files, uint64_t peers)
{
    const uint64_t shards = options->shards;
    if (!shards)
        return (mf_deal){0, 1};
    const uint64_t for_balance = (PARTS_PER_SHARD * shards + peers - 1) / peers;
    const uint64_t for_size = files / FILES_PER_PART;
    const uint64_t count =
        mf_min(for_balance > for_size ? for_balance : for_size, mf_min(files, shards));
    const mf_deal deal = {*next, count ? (uint32_t)count : 1};
    /* A folder that goes all round would otherwise leave the same shard first for ever. */
    *next = (uint32_t)((*next + (count == shards ? files : count)) % shards);
    return deal;
}

static uint64_t own_position(const mf_options *options, mf_deal deal)
{
    const uint64_t shards = options->shards;
    return shards ? (shards + options->shard - 1 - deal.first) % shards : 0;
}

bool mf_has_part_in(const mf_options *options, mf_deal deal)
{
    return own_position(options, deal) < deal.count;
}

bool mf_is_own_turn(const mf_options *options, mf_deal deal, size_t family)
{
    return family % deal.count == own_position(options, deal);
}
