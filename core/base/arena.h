/* Memory that is freed all at once, with the clean-ups that go with it. */
#ifndef MF_ARENA_H
#define MF_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct mf_arena {
    struct mf_block *blocks;
    struct mf_cleanup *cleanups;
    uint8_t *next;
    size_t left;
    size_t block_size;
} mf_arena;

/* Uninitialised memory, or NULL. A zeroed mf_arena is ready for use. */
void *mf_arena_alloc(mf_arena *arena, size_t size);

/* Calls `action` when the arena is freed, latest first. On failure it calls it at once. */
bool mf_arena_defer(mf_arena *arena, void (*action)(void *), void *subject);

/* Gives a large allocation back early. A small one, or another arena's, stays. */
void mf_arena_release(mf_arena *arena, const void *memory, size_t size);

/* Moves everything that `from` owns into `arena`. */
void mf_arena_adopt(mf_arena *arena, mf_arena *from);

void mf_arena_free(mf_arena *arena);

#endif
