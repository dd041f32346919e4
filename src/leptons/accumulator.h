/* Sums of many outer products, scattered over blocks. The terms wait in a list for each block,
 * which is then added in registers: several times faster than a trip to memory for each. */
#ifndef DYH_LEPTONS_ACCUMULATOR_H
#define DYH_LEPTONS_ACCUMULATOR_H

#include <stdint.h>
#include <string.h>

#include "base/arena.h"
#include "leptons/blocks.h"

typedef struct {
    double *sums;  /* the block's rows */
    double *whole; /* for the caller: one number for each, and a count */
    long runs;
    uint32_t waiting; /* its last term, counted from 1; 0 for none */
} dyh_open_block;

/* Set the first four, and the rest to zero. */
typedef struct {
    const dyh_block_arithmetic *ops;
    dyh_arena *arena;
    size_t rows, most_blocks;
    dyh_open_block **blocks; /* by place; NULL until it is needed */
    size_t block_count;
    /* The terms that wait, and the factors that they point to. */
    dyh_outer_product *terms, *list;
    uint32_t *previous;
    dyh_open_block **busy;
    double *row_pool, *number_pool;
    size_t term_count, busy_count, rows_used, numbers_used, term_room, number_room;
} dyh_accumulator;

/* No call asks for more than `most_at_once` terms or arrays. A failure shows in the arena. */
void dyh_accumulator_start(dyh_accumulator *sums, size_t places, size_t most_at_once);

/* Adds all terms that wait. */
void dyh_accumulator_flush(dyh_accumulator *sums);

/* Ends the life of all arrays of numbers, and makes room for `count` more. */
void dyh_accumulator_expect(dyh_accumulator *sums, size_t count);

/* One of those, with a zero for each row of a block. */
static inline double *dyh_accumulator_numbers(dyh_accumulator *sums)
{
    return memset(sums->number_pool + sums->numbers_used++ * sums->rows, 0,
                  sums->rows * sizeof(double));
}

/* A row to fill, for the next `terms` terms. */
static inline double *dyh_accumulator_row(dyh_accumulator *sums, size_t terms)
{
    if (sums->term_count + terms > sums->term_room || sums->rows_used == sums->term_room) {
        dyh_accumulator_flush(sums);
    }
    return sums->row_pool + sums->rows_used++ * DYH_LAGRANGE_NODES;
}

/* NULL if there are too many blocks, or there is no memory. */
dyh_open_block *dyh_accumulator_open(dyh_accumulator *sums, size_t place);

static inline dyh_open_block *dyh_accumulator_block(dyh_accumulator *sums, size_t place)
{
    return sums->blocks[place] != NULL ? sums->blocks[place] : dyh_accumulator_open(sums, place);
}

static inline void dyh_accumulator_add(dyh_accumulator *sums, dyh_open_block *block,
                                       const double *numbers, const double *row)
{
    if (block->waiting == 0) {
        sums->busy[sums->busy_count++] = block;
    }
    sums->terms[sums->term_count] = (dyh_outer_product){numbers, row};
    sums->previous[sums->term_count] = block->waiting;
    block->waiting = (uint32_t)++sums->term_count;
}

#endif
