/* Scratch memory that a thread takes piece by piece and gives back all at once. Its blocks are
 * kept for the next task, which spares the page faults of fresh memory. */
#ifndef DYH_BASE_ARENA_H
#define DYH_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Start from all zeros. */
typedef struct {
    struct dyh_arena_block *blocks;
    bool failed; /* a request since the last reset returned NULL */
} dyh_arena;

/* Uninitialised room for `count` items, aligned for any vector, or NULL. */
void *dyh_arena_take(dyh_arena *arena, size_t count, size_t size);
void *dyh_arena_zeros(dyh_arena *arena, size_t count, size_t size);

/* Ends the life of all pieces. */
void dyh_arena_reset(dyh_arena *arena);
void dyh_arena_clear(dyh_arena *arena);

/* Like malloc, but aligned for any vector. Release with free(). */
void *dyh_vector_alloc(size_t count, size_t size);

#endif
