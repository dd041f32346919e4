#define _DEFAULT_SOURCE /* for madvise */
#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 1 << 21, LEAST_BLOCK = 1 << 24 };

/* The header fills the block's first ALIGNMENT bytes. Pages are not touched before their use. */
struct dyh_arena_block {
    struct dyh_arena_block *next;
    size_t size, used;
};

/* SIZE_MAX if it is out of all proportion. */
static size_t aligned_size(size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / 4 / size) {
        return SIZE_MAX;
    }
    return (count * size / ALIGNMENT + 1) * ALIGNMENT;
}

void *dyh_vector_alloc(size_t count, size_t size)
{
    const size_t bytes = aligned_size(count, size);
    if (bytes == SIZE_MAX || bytes < HUGE_PAGE / 2) {
        return bytes == SIZE_MAX ? NULL : aligned_alloc(ALIGNMENT, bytes);
    }
    /* Large arrays are read in many streams at once, which small pages slow down. */
    const size_t rounded = (bytes / HUGE_PAGE + 1) * HUGE_PAGE;
    void *memory = aligned_alloc(HUGE_PAGE, rounded);
#ifdef MADV_HUGEPAGE
    if (memory != NULL) {
        (void)madvise(memory, rounded, MADV_HUGEPAGE);
    }
#endif
    return memory;
}

void *dyh_arena_take(dyh_arena *arena, size_t count, size_t size)
{
    const size_t bytes = aligned_size(count, size);
    struct dyh_arena_block **link = &arena->blocks;
    while (*link != NULL && (*link)->size - (*link)->used < bytes) {
        link = &(*link)->next;
    }
    if (*link == NULL) {
        const size_t room = bytes < LEAST_BLOCK ? LEAST_BLOCK : bytes;
        *link = bytes == SIZE_MAX ? NULL : dyh_vector_alloc(2, room);
        if (*link == NULL) {
            arena->failed = true;
            return NULL;
        }
        **link = (struct dyh_arena_block){NULL, 2 * room, ALIGNMENT};
    }
    void *piece = (char *)*link + (*link)->used;
    (*link)->used += bytes;
    return piece;
}

void *dyh_arena_zeros(dyh_arena *arena, size_t count, size_t size)
{
    void *piece = dyh_arena_take(arena, count, size);
    return piece == NULL ? NULL : memset(piece, 0, count * size);
}

void dyh_arena_reset(dyh_arena *arena)
{
    for (struct dyh_arena_block *block = arena->blocks; block != NULL; block = block->next) {
        block->used = ALIGNMENT;
    }
    arena->failed = false;
}

void dyh_arena_clear(dyh_arena *arena)
{
    while (arena->blocks != NULL) {
        struct dyh_arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->failed = false;
}
