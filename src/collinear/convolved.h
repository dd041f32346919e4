/* One beam's densities at a list of scales, with all their convolutions.
 *
 * Convolving is linear, and between its knots in Q a grid is a linear combination of four of them.
 * So only the knots are convolved, which is about eight times less work. Each scale's densities are
 * compared with that combination, and those that differ are convolved themselves. */
#ifndef DYH_COLLINEAR_CONVOLVED_H
#define DYH_COLLINEAR_CONVOLVED_H

#include "base/arena.h"
#include "collinear/loops.h"
#include "collinear/matrices.h"
#include "pdf/hermite.h"

/* Start from all zeros. Its memory serves again when it is filled anew. */
typedef struct {
    const dyh_matrices *matrices;
    const dyhel_pdf *pdf;
    dyh_isa isa;
    double counts[DYHEL_PARTONS];
    const double *scale;
    dyh_stencil *stencil; /* for each scale, among the anchors */
    size_t anchors;       /* the scales that were convolved */
    double *values;       /* [anchor][convolution][target node][quark] */
    double *target_log_x;
    dyh_arena memory;
} dyh_convolved;

/* `counts` is 1 for the partons that take part and 0 for the others; NULL takes all. `tolerance` is
 * for the comparison above. The matrices and the densities must outlive the result. */
dyhel_status dyh_convolved_fill(const dyh_context *context, const dyh_matrices *matrices,
                                const dyhel_pdf *pdf, const double *counts, size_t count,
                                const double *scales, double tolerance, dyh_convolved *convolved,
                                dyhel_error *error);
void dyh_convolved_clear(dyh_convolved *convolved);

typedef struct {
    size_t scale; /* its place in the list */
    double coefficient[DYH_ONE_BEAM_TERMS];
} dyh_mixture;

/* The mixtures, in memory from `scratch`. Only the target cells of the run are filled. */
dyhel_status dyh_convolved_mixtures(const dyh_convolved *convolved,
                                    const dyh_mixture mixtures[DYH_MIXTURES], dyh_cell_run run,
                                    dyh_arena *scratch, const dyh_cell_mixtures **out,
                                    dyhel_error *error);

#endif
