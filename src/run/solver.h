/* One variation at a time, by the strategy that the settings choose. */
#ifndef DYH_RUN_SOLVER_H
#define DYH_RUN_SOLVER_H

#include "run/limits.h"
#include "run/strategy.h"

typedef struct {
    dyh_problem problem;
    dyh_span span;
    size_t count; /* of outcomes */
    const dyh_strategy *strategy;
    void *state; /* made by the first variation */
} dyh_solver;

/* The settings and the point are borrowed. */
dyhel_status dyh_solver_init(dyh_solver *solver, const dyh_settings *settings, const double *point,
                             dyh_needs needs, dyhel_error *error);
void dyh_solver_clear(dyh_solver *solver);

/* To be called whenever anything but the electroweak inputs changes. */
void dyh_solver_forget(dyh_solver *solver);

/* All processes of the context take part, and all get the outcomes. The context always has the same
 * number of threads. `frozen` is as in dyh_strategy. */
dyhel_status dyh_solver_solve(dyh_solver *solver, const dyh_context *context,
                              const dyh_variation *variation, bool frozen, dyh_outcome *outcomes,
                              dyhel_error *error);

#endif
