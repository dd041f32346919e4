/* The polynomials in which a parton density is expanded.
 *
 * With M the hard scale, a beam's density enters at x = M e^(+-y + xi)/sqrt(S), xi >= 0. In the
 * stretched variable t = ln(1 + (xi - origin)/knee)/span, which runs from 0 to 1, the functions are
 * 1, t P_0(t), t P_1(t), ... with shifted Legendre polynomials P. The expansion is exact at t = 0,
 * where the kernels are singular at low qT. Elsewhere it is a least-squares projection, so that
 * the ripple of a grid's interpolation is averaged rather than sampled.
 *
 * Products of the two beams' functions are stored in tiles of 8 x 8. Tile (j, k) belongs to shell
 * j + k, and shells follow each other: a shorter expansion is a prefix of a longer one.
 */
#ifndef DYH_FAST_BASIS_H
#define DYH_FAST_BASIS_H

#include <stddef.h>

enum {
    DYH_TILE_SIDE = 8,
    DYH_TILE = DYH_TILE_SIDE * DYH_TILE_SIDE,
    DYH_MAX_SHELLS = 13,
    DYH_MAX_FUNCTIONS = DYH_MAX_SHELLS * DYH_TILE_SIDE
};

typedef struct {
    double origin, end; /* the range of xi */
    double knee, span;
} dyh_basis;

dyh_basis dyh_basis_make(double origin, double end);

double dyh_basis_t(const dyh_basis *basis, double xi);
double dyh_basis_xi(const dyh_basis *basis, double t);

/* d(xi)/dt at xi. */
double dyh_basis_slope(const dyh_basis *basis, double xi);

/* The first `count` functions at n values of t, each times its weight, at [point][function]. */
void dyh_basis_values(size_t n, const double *t, const double *weight, size_t count,
                      double *values);

/* Where to sample a density, ascending, and the matrix [sample][function] that turns the samples
 * into `count` coefficients. `work` has room for 2 * samples numbers. */
void dyh_basis_projection(const dyh_basis *basis, size_t samples, size_t count, double *work,
                          double *xi, double *matrix);

/* How many numbers the first `shells` shells hold. */
static inline size_t dyh_shells_size(int shells)
{
    return (size_t)(DYH_TILE * shells * (shells + 1) / 2);
}

/* The shells of a term that lags behind its patch. An estimate of the error needs three. */
static inline int dyh_shells_after_lag(int shells, int lag)
{
    return shells - lag > 3 ? shells - lag : 3;
}

static inline size_t dyh_tile_offset(int j, int k)
{
    return dyh_shells_size(j + k) + (size_t)j * DYH_TILE;
}

#endif
