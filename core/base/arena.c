#include "core/base/arena.h"

#include <stdalign.h>
#include <stdlib.h>

enum {
    ALIGNMENT = alignof(uint64_t),
    FIRST_BLOCK = 8 * 1024,
    LARGEST_BLOCK = 64 * 1024
};

/* Sanitised builds give each allocation a block of its own, so that overruns are seen. */
#ifdef MF_SEPARATE_ALLOCATIONS
static const bool shares_blocks = false;
#else
static const bool shares_blocks = true;
#endif

struct mf_block {
    struct mf_block *next;
    alignas(ALIGNMENT) uint8_t bytes[];
};

struct mf_cleanup {
    struct mf_cleanup *next;
    void (*action)(void *);
    void *subject;
};

static uint8_t *add_block(mf_arena *arena, size_t size)
{
    struct mf_block *block = malloc(sizeof *block + size);
    if (!block)
        return NULL;
    block->next = arena->blocks;
    arena->blocks = block;
    return block->bytes;
}

void *mf_arena_alloc(mf_arena *arena, size_t size)
{
    if (size > SIZE_MAX / 2)
        return NULL;
    if (!shares_blocks || size > FIRST_BLOCK / 2)
        return add_block(arena, size);

    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > arena->left || !arena->next) {
        if (arena->block_size < LARGEST_BLOCK)
            arena->block_size = arena->block_size ? arena->block_size * 2 : FIRST_BLOCK;
        uint8_t *fresh = add_block(arena, arena->block_size);
        if (!fresh)
            return NULL;
        arena->next = fresh;
        arena->left = arena->block_size;
    }
    void *memory = arena->next;
    arena->next += size;
    arena->left -= size;
    return memory;
}

bool mf_arena_defer(mf_arena *arena, void (*action)(void *), void *subject)
{
    struct mf_cleanup *cleanup = mf_arena_alloc(arena, sizeof *cleanup);
    if (!cleanup) {
        action(subject);
        return false;
    }
    *cleanup = (struct mf_cleanup){arena->cleanups, action, subject};
    arena->cleanups = cleanup;
    return true;
}

void mf_arena_release(mf_arena *arena, const void *memory, size_t size)
{
    for (struct mf_block **link = &arena->blocks; size > LARGEST_BLOCK && *link;
         link = &(*link)->next) {
        struct mf_block *block = *link;
        if (block->bytes == memory) {
            *link = block->next;
            free(block);
            return;
        }
    }
}

void mf_arena_adopt(mf_arena *arena, mf_arena *from)
{
    struct mf_block **last_block = &from->blocks;
    while (*last_block)
        last_block = &(*last_block)->next;
    *last_block = arena->blocks;
    arena->blocks = from->blocks;

    struct mf_cleanup **last_cleanup = &from->cleanups;
    while (*last_cleanup)
        last_cleanup = &(*last_cleanup)->next;
    *last_cleanup = arena->cleanups;
    arena->cleanups = from->cleanups;

    *from = (mf_arena){0};
}

void mf_arena_free(mf_arena *arena)
{
    for (const struct mf_cleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->next)
        cleanup->action(cleanup->subject);
    while (arena->blocks) {
        struct mf_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    *arena = (mf_arena){0};
}
