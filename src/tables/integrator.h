/* The table integrator: V+jet and the asymptotic term as smooth functions of (m, qT, y), and their
 * integrals over bins. docs/method.md describes it.
 *
 *     terms -> plan -> apply(densities) -> tables -> weights -> bins or points
 *               ^                                                |
 *               +------------------- refine <--------------------+
 *
 * Missing the precision is not a failure: the errors then say so. All processes of a context take
 * part in a call that has one, and all get its results.
 */
#ifndef DYH_TABLES_INTEGRATOR_H
#define DYH_TABLES_INTEGRATOR_H

#include "base/arena.h"
#include "base/context.h"
#include "tables/request.h"

typedef struct dyh_integrator dyh_integrator;

/* Later contexts may have at most `threads` threads. */
dyhel_status dyh_integrator_new(const dyh_table_request *request, int threads,
                                dyh_integrator **integrator, dyhel_error *error);
void dyh_integrator_free(dyh_integrator *integrator);

/* To be called whenever the densities or the scales change. Electroweak inputs need no notice. */
void dyh_integrator_forget(dyh_integrator *integrator);

/* Makes the tables of this variation, refining the plan until the bins meet the goal. The first
 * call settles the plan. After dyh_integrator_forget every later one starts from that plan again,
 * so that its result does not depend on the variations between. */
dyhel_status dyh_integrator_converge(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_bin_goal *goal,
                                     dyh_bin_integrals bins, dyhel_error *error);

/* The same on the present plan, which stays frozen: smooth in all inputs, and bounded in time. Only
 * tables that are out of date are made. */
dyhel_status dyh_integrator_evaluate(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_bin_goal *goal,
                                     dyh_bin_integrals bins, dyhel_error *error);

/* Only makes those tables. */
dyhel_status dyh_integrator_tabulate(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, dyhel_error *error);

/* The variation that is evaluated next becomes a baseline: the tables of later ones, which differ
 * in their densities or scales alone, are their difference from it, with the errors of that
 * difference. There must be a plan, it must stay frozen, and contexts must have one process. */
dyhel_status dyh_integrator_expect_baseline(dyh_integrator *integrator, dyhel_error *error);

/* The couplings of the structures that the present tables hold, and how many those are: for a W
 * with the usual CKM matrix, one. */
size_t dyh_integrator_couplings(const dyh_integrator *integrator, const dyh_electroweak *inputs,
                                dyh_couplings *couplings);

/* The present tables as d(sigma)/(dm dqT dy) in the fixed frame, without couplings and propagators,
 * at [qT/m][m][y][component][structure]. They are zero beyond the kinematic edge and outside the
 * request's bins and cuts. `errors` may be NULL. They hold for integrals over y with a smooth
 * weight; a single point also has the error that the last coefficients in y show. Eight
 * values of qT/m cost about as much as one. */
dyhel_status dyh_integrator_sample(const dyh_integrator *integrator, const dyh_context *context,
                                   const dyh_point_grid *grid, double *values, double *errors,
                                   dyhel_error *error);

/* The same for at most DYH_RATIOS_TOGETHER qT/m, at [m][y][value or error][component][structure]
 * [qT/m]. It is in the arena, and NULL if memory runs out. Several threads may call it at once. */
double *dyh_integrator_sample_together(const dyh_integrator *integrator, dyh_isa isa,
                                       const dyh_point_grid *grid, dyh_arena *arena);

#endif
