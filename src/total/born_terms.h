/* The terms with Born kinematics on a grid: the resummed term if the process has an accuracy, and
 * otherwise the cumulant through its order. Both come without couplings and propagators, which
 * total/born_weights.h adds.
 *
 * The object keeps a plan, which knows no densities: the cells in x with the kernels' matrices, and
 * the panels in b with the weights of the transform. It also keeps its last table and all that led
 * to it, and remakes only what a change of the variation or the grid affects. */
#ifndef DYH_TOTAL_BORN_TERMS_H
#define DYH_TOTAL_BORN_TERMS_H

#include "base/context.h"
#include "collinear/born_grid.h"
#include "process/process.h"

typedef struct dyh_born_terms dyh_born_terms;

/* What every later grid lies within. y is signed, and may be infinite. */
typedef struct {
    double m_low, m_high, y_low, y_high, qt_high;
} dyh_born_box;

/* What to do if the errors are above the tolerance. A variation that the plan was not made for (a
 * set with other knots, or another kappa_b or q0) always gets a new one. */
typedef enum {
    DYH_PLAN_SETTLE, /* refine the plan, and keep that */
    DYH_PLAN_ADAPT,  /* use a finer plan this once, so that no later result depends on this one */
    DYH_PLAN_FROZEN  /* nothing, so that the results are smooth in the inputs */
} dyh_planning;

/* The tolerance holds for the cells and for the panels, each. Later contexts may have at most
 * `threads` threads. */
dyhel_status dyh_born_terms_new(const dyh_process *process, dyh_born_box box,
                                dyh_born_tolerance tolerance, int threads, dyh_born_terms **terms,
                                dyhel_error *error);
void dyh_born_terms_free(dyh_born_terms *terms);

/* To be called whenever the densities may have changed. Other changes need no notice. */
void dyh_born_terms_forget(dyh_born_terms *terms);

/* The table lasts until the next call. The first call always settles the plan. Missing the
 * tolerance is not a failure: the errors then say so. Each process of the context does all the
 * work. */
dyhel_status dyh_born_terms_evaluate(dyh_born_terms *terms, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_born_grid *grid,
                                     dyh_planning planning, const dyh_born_table **table,
                                     dyhel_error *error);

/* The same for several grids, which then share most of the work. They have the same nodes in qT,
 * and for the resummed term none of those is relative to m. There is a table for each. */
dyhel_status dyh_born_terms_evaluate_all(dyh_born_terms *terms, const dyh_context *context,
                                         const dyh_variation *variation, const dyh_born_grid *grid,
                                         size_t count, dyh_planning planning,
                                         const dyh_born_table **tables, dyhel_error *error);

#endif
