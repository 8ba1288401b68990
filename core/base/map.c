#include "core/base/map.h"

#include "core/base/ascii.h"

struct mf_slot {
    const char *key;
    void *value;
};

uint64_t mf_hash(const char *text)
{
    /* FNV-1a, with the high bits folded down since the table uses the low ones. */
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (; *text; text++)
        hash = (hash ^ (uint8_t)mf_lower(*text)) * UINT64_C(0x100000001B3);
    return hash ^ hash >> 32;
}

/* Keys that differ only in case must not pile up in a map that tells them apart. */
static uint64_t hash_of(const mf_map *map, const char *key)
{
    if (map->ignores_case)
        return mf_hash(key);
    uint64_t hash = 0;
    for (; *key; key++)
        hash = (hash + (uint8_t)*key) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

static struct mf_slot *find(const mf_map *map, const char *key)
{
    const size_t mask = map->capacity - 1;
    for (size_t i = (size_t)hash_of(map, key) & mask;; i = (i + 1) & mask) {
        const char *held = map->slots[i].key;
        if (!held || (map->ignores_case ? mf_same_letters(held, key) : strcmp(held, key) == 0))
            return &map->slots[i];
    }
}

void *mf_map_get(const mf_map *map, const char *key)
{
    return map->count ? find(map, key)->value : NULL;
}

static bool make_room(mf_job *job, mf_map *map)
{
    if (map->count * 4 < map->capacity * 3)
        return true;
    mf_map larger = *map;
    larger.capacity = map->capacity ? map->capacity * 2 : 8;
    larger.slots = mf_alloc(job, larger.capacity * sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].key)
            *find(&larger, map->slots[i].key) = map->slots[i];
    mf_arena_release(&job->arena, map->slots, map->capacity * sizeof *map->slots);
    *map = larger;
    return true;
}

void mf_map_put(mf_job *job, mf_map *map, const char *key, void *value)
{
    if (!make_room(job, map))
        return;
    struct mf_slot *slot = find(map, key);
    map->count += !slot->key;
    *slot = (struct mf_slot){key, value};
}

bool mf_map_add(mf_job *job, mf_map *map, const char *key)
{
    if (mf_map_get(map, key))
        return false;
    mf_map_put(job, map, key, map);
    return true;
}
