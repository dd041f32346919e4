/* Ranges and dyh_chebyshev_weights for a vector of points. */
#ifndef DYH_TABLES_CHEBYSHEV_SIMD_H
#define DYH_TABLES_CHEBYSHEV_SIMD_H

#include "base/simd_shuffle.h"
#include "tables/chebyshev.h"

/* `value` in the lanes where the range holds x, and zero in the others and for NaN. The upper end
 * is left out, so that a point is in one of two neighbours. */
static inline dyh_vec dyh_if_held(dyh_range range, dyh_vec x, dyh_vec value)
{
    const dyh_vec above = dyh_select(x >= range.low, x, dyh_splat(INFINITY));
    return dyh_select(above < range.high, value, (dyh_vec){0});
}

/* A point outside the range counts as one of its ends, and so does NaN. */
static inline void dyh_chebyshev_lanes(const dyh_chebyshev *nodes, dyh_range range, dyh_vec x,
                                       dyh_vec *in_value, dyh_vec *in_error)
{
    const dyh_vec unit = dyh_max(
        dyh_min((2 * x - (range.low + range.high)) * (1 / dyh_range_width(range)), dyh_splat(1)),
        dyh_splat(-1));
    dyh_vec side = dyh_splat(1);
    for (size_t k = 0; k < nodes->count; k++) {
        in_value[k] = side * nodes->normal[k];
        side *= unit - nodes->node[k];
    }
    dyh_vec squares = {0};
    side = dyh_splat(1);
    for (size_t k = nodes->count; k-- > 0;) {
        in_value[k] *= side;
        side *= unit - nodes->node[k];
        squares += in_value[k] * in_value[k];
    }
    const dyh_vec scale = 1 / squares;
    for (size_t k = 0; k < nodes->count; k++) {
        in_error[k] = in_value[k] * in_value[k] * scale;
    }
}

/* Turns `count` vectors, a multiple of DYH_LANES, into a row of `count` for each of some lanes. */
static inline void dyh_store_lanes(const dyh_vec *from, size_t count, size_t lanes, double *rows)
{
    for (size_t first = 0; first < count; first += DYH_LANES) {
        dyh_vec block[DYH_LANES];
        memcpy(block, from + first, sizeof block);
#pragma GCC unroll 3
        for (size_t round = 1; round < DYH_LANES; round *= 2) { /* each interleaves the halves */
            dyh_vec next[DYH_LANES];
#pragma GCC unroll 4
            for (size_t k = 0; k < DYH_LANES / 2; k++) {
                const dyh_vec a = block[k];
                const dyh_vec b = block[k + DYH_LANES / 2];
#if DYH_LANES == 8
                next[2 * k] = DYH_SHUFFLE(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
                next[2 * k + 1] = DYH_SHUFFLE(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
#elif DYH_LANES == 4
                next[2 * k] = DYH_SHUFFLE(a, b, 0, 4, 1, 5);
                next[2 * k + 1] = DYH_SHUFFLE(a, b, 2, 6, 3, 7);
#else
                next[2 * k] = (dyh_vec){a[0], b[0]};
                next[2 * k + 1] = (dyh_vec){a[1], b[1]};
#endif
            }
            memcpy(block, next, sizeof block);
        }
#pragma GCC unroll 8
        for (size_t lane = 0; lane < DYH_LANES; lane++) {
            if (lane < lanes) {
                dyh_store(rows + lane * count + first, block[lane]);
            }
        }
    }
}

#endif
