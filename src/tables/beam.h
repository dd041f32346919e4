/* One beam's densities across a range of y, as coefficients of an element's basis.
 *
 * They are sampled finely enough in y for a grid's ripple, and replaced by their least-squares
 * polynomial. The integral of the two beams' product then lacks only the product of the two
 * residuals, so a few terms are enough however rough either beam is. */
#ifndef DYH_TABLES_BEAM_H
#define DYH_TABLES_BEAM_H

#include "tables/plan.h"

/* What the null rule takes of a beam: what its samples miss, its mean, and its highest mode. */
enum { DYH_MISSED, DYH_MEAN, DYH_HIGHEST_MODE, DYH_NULL_TERMS };

enum { DYH_MAX_BEAM_NODES = 48 };

typedef struct {
    const dyh_gauss_rules *gauss;
    const dyh_dense *dense;
    const dyh_basis *basis;
    const dyh_element_plan *planned;
    const dyh_flavour_sums *flavours;
    size_t nodes;          /* Gauss-Legendre nodes in y, at which the polynomial is wanted */
    size_t most_samples;   /* in y */
    size_t null_functions; /* a multiple of 8 */
} dyh_beam_design;

typedef struct dyh_beam dyh_beam;

/* It lives in the arena, and is NULL if memory runs out. */
dyh_beam *dyh_beam_new(const dyh_beam_design *design, dyh_arena *arena);

typedef struct {
    double start, end; /* ln x at xi = 0, at the two ends of the range */
    size_t samples;    /* in y */
    size_t first_rule; /* samples in y alternate between this rule in x and the next */
    size_t missed_at;  /* the place of DYH_MISSED among the null terms; DYH_MEAN has the other */
} dyh_beam_range;

/* The results last until the next call. */
typedef struct {
    const double *at_nodes; /* [density][node][function] */
    const double *for_null; /* [density][null term][null function] */
} dyh_beam_coefficients;

dyhel_status dyh_beam_expand(dyh_beam *beam, const dyh_pdf_slice *pdf, dyh_beam_range range,
                             dyh_beam_coefficients *coefficients, dyhel_error *error);

#endif
