/* The two loops in which applying a plan spends its time: multiplying the beams' coefficients into
 * luminosities, and contracting those with moments. Each is there in floats and in doubles, for
 * each instruction set. */
#ifndef DYH_TABLES_TILES_H
#define DYH_TABLES_TILES_H

#include "tables/flavour_sums.h"
#include "tables/moments/moments.h"

/* One luminosity at several nodes, at [tile][row][entry of the tile]. */
typedef struct {
    void *data;
    size_t rows;
} dyh_tile_rows;

/* The products of two beams are summed over `depth` terms with these weights. */
typedef struct {
    const void *beam[2]; /* at [density][term][function] */
    size_t depth, functions;
    const double *weight;
    int shells[DYH_MAX_SHELLS + 1]; /* of a luminosity or a product, by those that it saves */
} dyh_beam_factors;

typedef struct {
    size_t size; /* of a number */

    /* From doubles, times a factor, and back. `count` is a multiple of 8. */
    void (*narrow)(size_t count, double factor, const double *from, void *to);
    void (*widen)(size_t count, const void *from, double *to);

    /* Fills one row of every luminosity. `scratch` has a tile for each product of densities. */
    void (*multiply)(const dyh_flavour_sums *flavours, const dyh_beam_factors *factors,
                     const dyh_tile_rows *luminosities, size_t row, void *scratch);

    /* Sums the tiles from `first` up to `end` of some rows against the moments, into
     * [row][column]. Floats take only moments that are floats, in 16 columns. */
    void (*contract)(dyh_tile_rows luminosity, size_t rows, size_t first, size_t end,
                     dyh_packed_moments moments, double *sums);
} dyh_tile_loops;

DYH_ISA_DECLARE(const dyh_tile_loops, dyh_float_tiles);
DYH_ISA_DECLARE(const dyh_tile_loops, dyh_double_tiles);

#endif
