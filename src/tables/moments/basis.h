/* The polynomials in which a parton density is expanded.
 *
 * With M the hard scale, a beam's density enters at x = M e^(+-y + xi)/sqrt(S). In the variable
 * t = ln(1 + (xi - origin)/knee)/span, which runs from 0 to 1, the functions are 1, (t - t0)
 * P_0(t), (t - t0) P_1(t), ... with shifted Legendre polynomials P. The expansion is exact at t0,
 * which stands for xi = 0 if the basis reaches there, since the kernels are singular there at low
 * qT. Elsewhere it is a least-squares projection, so that the ripple of a grid's interpolation is
 * averaged rather than sampled.
 *
 * Products of the two beams' functions are stored in tiles of 8 x 8. Tile (j, k) belongs to shell
 * j + k, and shells follow each other: a shorter expansion is a prefix of a longer one. Of a
 * symmetric or antisymmetric array only the tiles with j <= k are stored.
 */
#ifndef DYH_TABLES_MOMENTS_BASIS_H
#define DYH_TABLES_MOMENTS_BASIS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    DYH_TILE_SIDE = 8,
    DYH_TILE = DYH_TILE_SIDE * DYH_TILE_SIDE,
    DYH_MAX_SHELLS = 13,
    DYH_MAX_FUNCTIONS = DYH_MAX_SHELLS * DYH_TILE_SIDE
};

/* The knee shares the resolution between the steep fall towards x = 1, which forward rapidities
 * meet at small xi, and the long way there from small x. */
typedef struct {
    double origin, end; /* the range of xi */
    double knee, span;
    double anchor; /* t0 */
} dyh_basis;

dyh_basis dyh_basis_make(double origin, double end, double knee);

/* It serves all but the kinematic edge, and masses under a thousandth of sqrt(S). It starts at the
 * x of m where M is mT and qT/m is DYH_TURNING_RATIO. */
dyh_basis dyh_standard_basis(void);

bool dyh_bases_equal(const dyh_basis *first, const dyh_basis *second);

double dyh_basis_t(const dyh_basis *basis, double xi);
double dyh_basis_xi(const dyh_basis *basis, double t);

/* d(xi)/dt at xi. */
double dyh_basis_slope(const dyh_basis *basis, double xi);

/* The first `count` functions at n values of t, each times its weight, at [point][function]. */
void dyh_basis_values(const dyh_basis *basis, size_t n, const double *t, const double *weight,
                      size_t count, double *values);

/* How samples of a density become coefficients. It is the same for all bases with one anchor. */
typedef struct {
    double anchor;
    size_t samples, functions;
    double *t;              /* where to sample: the anchor, and then ascending */
    double *matrix;         /* [sample][function] */
    const double *of_gluon; /* NULL, or another such matrix for the gluon */
} dyh_basis_projection;

/* Returns false if memory runs out. */
bool dyh_basis_projection_init(dyh_basis_projection *projection, double anchor, size_t samples,
                               size_t functions);
void dyh_basis_projection_clear(dyh_basis_projection *projection);

static inline int dyh_tiles_in_shell(int shell, bool symmetric)
{
    return (symmetric ? shell / 2 : shell) + 1;
}

/* How many tiles the first `shells` shells hold. */
static inline size_t dyh_shells_tiles(int shells, bool symmetric)
{
    return (size_t)(symmetric ? (shells + 1) * (shells + 1) / 4 : shells * (shells + 1) / 2);
}

static inline size_t dyh_shells_size(int shells, bool symmetric)
{
    return dyh_shells_tiles(shells, symmetric) * DYH_TILE;
}

#endif
