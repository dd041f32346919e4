#include "run/solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/share.h"
#include "direct/direct.h"
#include "run/densities.h"
#include "text/number.h"

/* Direct integration takes over the bins that the tables cannot resolve. If more than this many
 * fall short, or if what is lacking is digits beyond these, it would only take hours to fail too.
 */
enum { MAX_RESCUES = 256 };
static const double FINEST_RESCUE = 1e-6;

/* Tables aim no finer than this: a grid's ripple, or else rounding, makes more a waste of time. */
static const double FINEST_FOR_GRIDS = 2e-8;
static const double FINEST_FOR_CALLBACKS = 1e-10;

/* The kernels are tested over this range of qT/m. */
static const double LEAST_RATIO = 1e-7;
static const double GREATEST_RATIO = 1e5;

static void least_corner(const dyh_solver *solver, double *m, double *qt)
{
    const dyh_axis *axes = solver->settings->binning.axes;
    *m = solver->point != NULL ? solver->point[DYHEL_AXIS_M] : axes[DYHEL_AXIS_M].edges[0];
    *qt = solver->point != NULL
              ? solver->point[DYHEL_AXIS_QT]
              : fmax(axes[DYHEL_AXIS_QT].edges[0], dyh_qt_cut(&solver->settings->process, *m));
}

static dyhel_status check_ratios(const dyh_solver *solver, dyhel_error *error)
{
    const dyh_process *process = &solver->settings->process;
    const dyh_axis *axes = solver->settings->binning.axes;
    double m = 0;
    double qt = 0;
    least_corner(solver, &m, &qt);
    double least = qt / m;
    double greatest = least;
    if (solver->point == NULL) {
        const double most_m = axes[DYHEL_AXIS_M].edges[axes[DYHEL_AXIS_M].bins];
        const double most_qt = axes[DYHEL_AXIS_QT].edges[axes[DYHEL_AXIS_QT].bins];
        least = fmax(qt / fmin(most_m, process->sqrt_s), process->qt_over_m_min);
        greatest = fmin(most_qt, process->sqrt_s / 2) / m;
    }
    if (least < LEAST_RATIO || greatest > GREATEST_RATIO) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT, "%s: qT/m reaches %s, outside the range from %s to %s",
            solver->point != NULL ? "point" : "bins",
            dyh_number_format(least < LEAST_RATIO ? least : greatest).text,
            dyh_number_format(LEAST_RATIO).text, dyh_number_format(GREATEST_RATIO).text);
    }
    return DYHEL_OK;
}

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
    return process->boson != DYH_BOSON_Z && process->term == DYH_TERM_VJET && total > 0;
}

dyhel_status dyh_solver_init(dyh_solver *solver, const dyh_settings *settings, const double *point,
                             dyh_needs needs, dyhel_error *error)
{
    needs.folded = find_shares(settings, needs.shares);
    *solver = (dyh_solver){.settings = settings,
                           .point = point,
                           .count = point != NULL ? 1 : dyh_binning_count(&settings->binning),
                           .tabulated = point == NULL && settings->method == DYH_METHOD_FAST,
                           .needs = needs,
                           .card_inputs = settings->central.electroweak};
    return check_ratios(solver, error);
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

dyhel_status dyh_solver_check_scales(const dyh_solver *solver, const dyh_variation *variation,
                                     bool *extrapolates, dyhel_error *error)
{
    double m = 0;
    double qt = 0;
    least_corner(solver, &m, &qt);
    return dyh_check_scales(&solver->settings->process, variation, m, qt, extrapolates, error);
}

static dyhel_status integrate_term(const dyh_solver *solver, const dyh_context *context,
                                   const dyh_variation *variation, size_t index, dyh_term term,
                                   dyh_tolerance tolerance, dyh_estimate *estimate,
                                   dyhel_error *error)
{
    dyh_process process = solver->settings->process;
    process.term = term;
    const double *point = solver->point;
    if (point != NULL) {
        return dyh_direct_point(context, &process, variation, point[DYHEL_AXIS_M],
                                point[DYHEL_AXIS_QT], point[DYHEL_AXIS_Y], tolerance, estimate,
                                error);
    }
    const dyh_bin bin = dyh_binning_bin(&solver->settings->binning, index);
    return dyh_direct_bin(context, &process, variation, &bin, tolerance, estimate, error);
}

static dyhel_status integrate_directly(const dyh_solver *solver, const dyh_context *context,
                                       const dyh_variation *variation, size_t index,
                                       dyh_tolerance tolerance, dyh_outcome *outcome,
                                       dyhel_error *error)
{
    const dyh_term term = solver->settings->process.term;
    const double vjet_share = term == DYH_TERM_VJET ? 1 : 0.7;
    dyh_tolerance own = {vjet_share * tolerance.relative, vjet_share * tolerance.absolute};
    if (term == DYH_TERM_ASYMPTOTIC) {
        own.relative = 1e-2; /* V+jet only sets the scale */
    }
    dyh_estimate vjet = {{0}, {0}, 0};
    dyh_estimate asymptotic = vjet;
    DYH_TRY(integrate_term(solver, context, variation, index, DYH_TERM_VJET, own, &vjet, error));
    if (term != DYH_TERM_VJET) {
        const dyh_context last = dyh_context_part(context, 1, 1);
        own = (dyh_tolerance){0.3 * tolerance.relative * DYH_ASYMPTOTIC_SHARE,
                              0.3 * dyh_estimate_allowance(&vjet, tolerance)};
        DYH_TRY(integrate_term(solver, &last, variation, index, DYH_TERM_ASYMPTOTIC, own,
                               &asymptotic, error));
    }
    *outcome = dyh_outcome_of(term, &vjet, &asymptotic);
    return DYHEL_OK;
}

/* Integrates the listed bins directly. Where there is an outcome already, the better one stays. */
static dyhel_status integrate_list(const dyh_solver *solver, const dyh_context *context,
                                   const dyh_variation *variation, const size_t *list, size_t count,
                                   dyh_tolerance tolerance, dyh_outcome *outcomes,
                                   dyhel_error *error)
{
    dyhel_status status = DYHEL_OK;
    for (size_t k = 0; k < count && status == DYHEL_OK; k++) {
        const size_t index = list != NULL ? list[k] : k;
        if (!dyh_share_owns(context, k)) {
            continue;
        }
        const dyh_context part =
            dyh_context_part(context, (double)k / (double)count, (double)(k + 1) / (double)count);
        dyh_outcome outcome;
        status = integrate_directly(solver, &part, variation, index, tolerance, &outcome, error);
        if (status == DYHEL_OK &&
            (list == NULL || dyh_estimate_worst_error(&outcome.estimate) <
                                 dyh_estimate_worst_error(&outcomes[index].estimate))) {
            outcomes[index] = outcome;
        }
    }
    DYH_TRY(dyh_share_status(context, status, error));
    for (size_t k = 0; k < count; k++) {
        DYH_TRY(dyh_share_bytes(context, k, &outcomes[list != NULL ? list[k] : k], sizeof *outcomes,
                                error));
    }
    return DYHEL_OK;
}

static dyhel_status rescue(const dyh_solver *solver, const dyh_context *context,
                           const dyh_variation *variation, dyh_outcome *outcomes,
                           dyhel_error *error)
{
    const dyh_tolerance tolerance = dyh_tolerance_of_bins(
        fmax(solver->settings->precision, FINEST_RESCUE), outcomes, solver->count);
    size_t list[MAX_RESCUES];
    size_t count = 0;
    for (size_t k = 0; k < solver->count; k++) {
        if (dyh_outcome_excess(&outcomes[k], tolerance) > 1) {
            if (count == MAX_RESCUES) {
                return DYHEL_OK;
            }
            list[count++] = k;
        }
    }
    return integrate_list(solver, context, variation, list, count, tolerance, outcomes, error);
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
        const bool grid = dyh_pdf_describe(variation->pdf[0])->x_knot_count > 0;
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
        DYH_TRY(rescue(solver, &rest, variation, outcomes, error));
    } else {
        const dyh_tolerance tolerance = {solver->settings->precision, 0};
        DYH_TRY(integrate_list(solver, context, variation, NULL, solver->count, tolerance, outcomes,
                               error));
    }
    return check_finite(solver, outcomes, error);
}

dyhel_status dyh_solver_expect_ckm(dyh_solver *solver, const dyh_context *context,
                                   const dyh_variation *variation, dyh_outcome *outcomes,
                                   dyhel_error *error)
{
    if (!solver->tabulated || !solver->needs.folded) {
        return DYHEL_OK;
    }
    return tabulate(solver, DYH_TABLES_SEPARATE, context, variation, outcomes, error);
}
