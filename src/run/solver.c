#include "run/solver.h"

#include <math.h>

#include "base/error.h"
#include "pdf/pdf.h"
#include "run/fiducial_bins.h"

/* The first that applies is taken. The last always does. */
static const dyh_strategy *const STRATEGIES[] = {&dyh_fiducial_bins, &dyh_from_zero,
                                                 &dyh_tabulated_bins, &dyh_one_by_one};

static const double FINEST_FOR_GRIDS = 2e-8, FINEST_FOR_CALLBACKS = 1e-10;

double dyh_table_precision(const dyh_settings *settings, const dyh_variation *variation)
{
    const bool grid = dyh_pdf_describe(variation->pdf[0])->is_grid;
    return fmax(settings->precision, grid ? FINEST_FOR_GRIDS : FINEST_FOR_CALLBACKS);
}

dyhel_status dyh_solver_init(dyh_solver *solver, const dyh_settings *settings, const double *point,
                             dyh_needs needs, dyhel_error *error)
{
    *solver = (dyh_solver){
        .problem = {settings, point, needs},
        .span = dyh_span_of(settings, point),
        .count =
            point != NULL ? 1 : dyh_selection_all_bins(&settings->leptons, &settings->binning)};
    const dyh_strategy *const *strategy = STRATEGIES;
    while (!(*strategy)->applies(&solver->problem)) {
        strategy++;
    }
    solver->strategy = *strategy;
    return dyh_check_ratios(&solver->span, error);
}

void dyh_solver_clear(dyh_solver *solver)
{
    if (solver->state != NULL) {
        solver->strategy->destroy(solver->state);
        solver->state = NULL;
    }
}

void dyh_solver_forget(dyh_solver *solver)
{
    if (solver->state != NULL) {
        solver->strategy->forget(solver->state);
    }
}

static dyhel_status check_finite(const dyh_solver *solver, const dyh_outcome *outcomes,
                                 dyhel_error *error)
{
    for (size_t k = 0; k < solver->count; k++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            if (!isfinite(outcomes[k].estimate.sigma[i]) ||
                !isfinite(outcomes[k].estimate.error[i])) {
                return DYH_FAIL(
                    error, DYHEL_BAD_INPUT,
                    "the cross section of bin %zu overflows; look for densities, widths "
                    "or scales out of all proportion",
                    k);
            }
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_solver_solve(dyh_solver *solver, const dyh_context *context,
                              const dyh_variation *variation, bool frozen, dyh_outcome *outcomes,
                              dyhel_error *error)
{
    if (solver->state == NULL) {
        const dyhel_status status =
            solver->strategy->create(&solver->problem, context, variation, &solver->state, error);
        if (status != DYHEL_OK) {
            dyh_solver_clear(solver);
            return status;
        }
    }
    DYH_TRY(solver->strategy->solve(solver->state, context, variation, frozen, outcomes, error));
    return check_finite(solver, outcomes, error);
}
