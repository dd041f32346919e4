/* The loops in which the terms with Born kinematics spend their time, for each instruction set.
 *
 * They work on eight mixtures at once. A mixture is one linear combination of the densities and
 * their convolutions at one scale: a beam function at one b, or a factor of one term of the
 * cumulant. */
#ifndef DYH_COLLINEAR_LOOPS_H
#define DYH_COLLINEAR_LOOPS_H

#include "base/constants.h"
#include "collinear/x_cells.h"

enum { DYH_MIXTURES = 8, DYH_ANNIHILATING = 2 * DYH_FLAVOURS /* the partons but the gluon */ };

/* The least number of columns of a product that has room for these. */
static inline size_t dyh_whole_vectors(size_t count)
{
    return (count + DYH_MIXTURES - 1) / DYH_MIXTURES * DYH_MIXTURES;
}

static inline int dyh_annihilating_place(int parton)
{
    return parton - (parton > DYH_GLUON);
}

/* The mixtures of each quark and antiquark on one target cell. */
typedef struct {
    double at_node[DYH_TARGET_NODES][DYH_ANNIHILATING][DYH_MIXTURES];
    double error[DYH_ANNIHILATING][DYH_MIXTURES];
} dyh_cell_mixtures;

typedef struct {
    size_t first, end;
} dyh_cell_run;

/* Numbers at [target node * stride + quark], and how much of them each mixture takes. */
typedef struct {
    const double *values;
    size_t stride;
    double share[DYH_MIXTURES];
} dyh_ingredient;

/* Luminosities are summed over the pairs of one family: up-type or down-type quarks for the Z, and
 * a row of the CKM matrix for the W. The quark comes from beam 1 (forward) or from beam 2. */
enum { DYH_FAMILIES = 2, DYH_DIRECTIONS = 2, DYH_FAMILY_PAIRS = 3 };

typedef struct {
    int quark[2];
    double weight; /* 0 for the places that are not used, which are the last */
} dyh_annihilation;

typedef struct {
    dyh_annihilation pair[DYH_FAMILIES][DYH_DIRECTIONS][DYH_FAMILY_PAIRS];
} dyh_annihilations;

/* A range of rapidity may be integrated with this many weights at once. */
enum { DYH_MAX_RANGE_NODES = 10 };

/* A factor that depends on y is tabulated at |y| = (row - 1)/DYH_DAMPING_ROWS_PER_UNIT, and a cubic
 * between its rows. For the default F_np that is good to 1e-10. */
enum { DYH_DAMPING_ROWS_PER_UNIT = 128, DYH_DAMPING_STENCIL = 4 };
typedef double dyh_damping_row[DYH_MIXTURES];

/* A node of the rule for one range of rapidity at one mass. */
typedef struct {
    double basis[2][DYH_TARGET_NODES];         /* within each beam's cell */
    double damping_basis[DYH_DAMPING_STENCIL]; /* from the row `damping_row` on */
    double error_weight; /* a few nodes stand for all in the estimate of the error */
    unsigned cell[2], damping_row;
    double weight[DYH_MAX_RANGE_NODES];
} dyh_rapidity_node;

typedef struct {
    double sum[DYH_FAMILIES][DYH_DIRECTIONS][DYH_MIXTURES];
    double error[DYH_FAMILIES][DYH_MIXTURES];
} dyh_pair_sums;

/* Each mixture is multiplied by exp(-depth tanh(u + u^3/3 + cubic)), with u = flat + rising y^2. */
typedef struct {
    double depth[DYH_MIXTURES], flat[DYH_MIXTURES], rising[DYH_MIXTURES], cubic[DYH_MIXTURES];
} dyh_damping;

/* Element (i, k) is at data[i * row_stride + k]. */
typedef struct {
    const double *data;
    size_t row_stride;
} dyh_factor;

typedef struct {
    /* c[i * c_stride + j] = sum over k < depth of a(i, k) b(k, j). `columns` is a multiple of 8. */
    void (*product)(size_t rows, size_t columns, size_t depth, dyh_factor a, dyh_factor b,
                    double *c, size_t c_stride);
    /* The mixtures on some target cells, with their errors. */
    void (*mix)(const dyh_x_cells *cells, dyh_cell_run run, size_t count,
                const dyh_ingredient *ingredients, dyh_cell_mixtures *out);
    /* Rows `first` to `end` - 1 of the factor. */
    void (*damp)(const dyh_damping *damping, size_t first, size_t end, dyh_damping_row *rows);
    /* The sums over the nodes with each of the first `weights`; they share the error evenly.
     * `damping` is the table of that factor, or NULL. */
    void (*luminosity)(const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                       size_t count, const dyh_rapidity_node *nodes, const double *damping,
                       size_t weights, dyh_pair_sums *out);
} dyh_collinear_loops;

DYH_ISA_DECLARE(const dyh_collinear_loops, dyh_loops);

#endif
