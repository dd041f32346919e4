#include "leptons/accumulator.h"

/* With these, all that waits stays in the second-level cache. */
enum { WAITING_TERMS = 3072, WAITING_ARRAYS = 384 };

void dyh_accumulator_start(dyh_accumulator *sums, size_t places, size_t most_at_once)
{
    dyh_arena *arena = sums->arena;
    const size_t terms = sums->term_room = WAITING_TERMS + most_at_once;
    sums->number_room = WAITING_ARRAYS + most_at_once;
    sums->blocks = dyh_arena_zeros(arena, places, sizeof(dyh_open_block *));
    sums->terms = dyh_arena_take(arena, terms, sizeof *sums->terms);
    sums->list = dyh_arena_take(arena, terms, sizeof *sums->list);
    sums->previous = dyh_arena_take(arena, terms, sizeof *sums->previous);
    sums->busy = dyh_arena_take(arena, terms, sizeof(dyh_open_block *));
    sums->row_pool = dyh_arena_take(arena, terms * DYH_LAGRANGE_NODES, sizeof(double));
    sums->number_pool = dyh_arena_take(arena, sums->number_room * sums->rows, sizeof(double));
}

void dyh_accumulator_flush(dyh_accumulator *sums)
{
    for (size_t k = 0; k < sums->busy_count; k++) {
        dyh_open_block *block = sums->busy[k];
        size_t count = 0;
        for (; block->waiting > 0; block->waiting = sums->previous[block->waiting - 1]) {
            sums->list[count++] = sums->terms[block->waiting - 1];
        }
        sums->ops->add_outers(count, sums->list, sums->rows, block->sums);
    }
    sums->term_count = sums->busy_count = sums->rows_used = 0;
}

void dyh_accumulator_expect(dyh_accumulator *sums, size_t count)
{
    if (sums->numbers_used + count > sums->number_room) {
        dyh_accumulator_flush(sums);
        sums->numbers_used = 0;
    }
}

dyh_open_block *dyh_accumulator_open(dyh_accumulator *sums, size_t place)
{
    if (++sums->block_count > sums->most_blocks) {
        return NULL;
    }
    dyh_open_block *block = dyh_arena_take(sums->arena, 1, sizeof *block);
    double *whole =
        dyh_arena_zeros(sums->arena, (1 + DYH_LAGRANGE_NODES) * sums->rows, sizeof *whole);
    if (block != NULL && whole != NULL) {
        *block = (dyh_open_block){whole + sums->rows, whole, 0, 0};
        sums->blocks[place] = block;
    }
    return sums->blocks[place];
}
