#include "run/solver.h"

#include <math.h>

#include "base/error.h"
#include "run/one_by_one.h"

/* Tables aim no finer than this: a grid's ripple, or else rounding, makes more a waste of time. */
static const double FINEST_FOR_GRIDS = 2e-8;
static const double FINEST_FOR_CALLBACKS = 1e-10;

/* The shares of the structures in the coupling, if they are the same at every mass. */
static bool find_shares(const dyh_settings *settings, double shares[DYH_MAX_STRUCTURES])
{
    const dyh_process *process = &settings->process;
    dyh_couplings couplings;
    dyh_couplings_init(&couplings, process->boson, &settings->central.electroweak);
    double total = 0;
    for (int s = 0; s < dyh_structures(process->boson); s++) {
        total += couplings.coupling[s][DYH_UL][DYH_VV];
    }
    for (int s = 0; total > 0 && s < dyh_structures(process->boson); s++) {
        shares[s] = couplings.coupling[s][DYH_UL][DYH_VV] / total;
    }
    return process->boson != DYH_BOSON_Z && total > 0;
}

dyhel_status dyh_solver_init(dyh_solver *solver, const dyh_settings *settings, const double *point,
                             dyh_needs needs, dyhel_error *error)
{
    needs.folded = find_shares(settings, needs.shares);
    *solver = (dyh_solver){.settings = settings,
                           .point = point,
                           .span = dyh_span_of(settings, point),
                           .count = point != NULL ? 1 : dyh_binning_count(&settings->binning),
                           .tabulated = point == NULL && settings->method == DYH_METHOD_FAST,
                           .needs = needs,
                           .card_inputs = settings->central.electroweak};
    return dyh_check_ratios(&solver->span, error);
}

void dyh_solver_clear(dyh_solver *solver)
{
    for (int kind = 0; kind < DYH_TABLE_KINDS; kind++) {
        dyh_fast_free(solver->fast[kind]);
        solver->fast[kind] = NULL;
    }
}

void dyh_solver_forget(dyh_solver *solver)
{
    solver->current[DYH_TABLES_FOLDED] = solver->current[DYH_TABLES_SEPARATE] = false;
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

static dyhel_status tabulate(dyh_solver *solver, dyh_table_kind kind, const dyh_context *context,
                             const dyh_variation *variation, dyh_outcome *outcomes,
                             dyhel_error *error)
{
    const dyh_settings *settings = solver->settings;
    if (solver->fast[kind] == NULL) {
        dyh_needs needs = solver->needs;
        needs.folded = kind == DYH_TABLES_FOLDED;
        const bool grid = dyh_pdf_describe(variation->pdf[0])->is_grid;
        const double aim =
            fmax(settings->precision, grid ? FINEST_FOR_GRIDS : FINEST_FOR_CALLBACKS);
        DYH_TRY(dyh_fast_new(&settings->process, &settings->binning, aim, needs,
                             context->options.threads, &solver->fast[kind], error));
    }
    const dyhel_status status =
        solver->current[kind]
            ? dyh_fast_reweigh(solver->fast[kind], context, variation, outcomes, error)
            : dyh_fast_integrate(solver->fast[kind], context, variation, outcomes, error);
    solver->current[kind] = status == DYHEL_OK;
    return status;
}

static dyh_table_kind kind_for(const dyh_solver *solver, const dyh_electroweak *inputs)
{
    bool folded = solver->needs.folded;
    for (size_t up = 0; up < DYH_CKM_ROWS; up++) {
        for (size_t down = 0; down < DYH_CKM_COLUMNS; down++) {
            folded &= inputs->ckm[up][down] == solver->card_inputs.ckm[up][down];
        }
    }
    return folded ? DYH_TABLES_FOLDED : DYH_TABLES_SEPARATE;
}

dyhel_status dyh_solver_solve(dyh_solver *solver, const dyh_context *context,
                              const dyh_variation *variation, dyh_outcome *outcomes,
                              dyhel_error *error)
{
    if (solver->tabulated) {
        const dyh_context tables = dyh_context_part(context, 0, 0.9);
        const dyh_context rest = dyh_context_part(context, 0.9, 1);
        DYH_TRY(tabulate(solver, kind_for(solver, &variation->electroweak), &tables, variation,
                         outcomes, error));
        DYH_TRY(dyh_rescue_bins(&rest, solver->settings, variation, outcomes, error));
    } else {
        DYH_TRY(dyh_integrate_each(context, solver->settings, solver->point, variation, outcomes,
                                   error));
    }
    return check_finite(solver, outcomes, error);
}

dyhel_status dyh_solver_prepare_ckm(dyh_solver *solver, const dyh_context *context,
                                    const dyh_variation *variation, dyh_outcome *outcomes,
                                    dyhel_error *error)
{
    if (!solver->tabulated || !solver->needs.folded) {
        return DYHEL_OK;
    }
    return tabulate(solver, DYH_TABLES_SEPARATE, context, variation, outcomes, error);
}
