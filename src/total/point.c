#include "total/point.h"

#include <math.h>

#include "base/error.h"
#include "direct/direct.h"
#include "total/born_terms.h"
#include "total/born_weights.h"
#include "total/matching.h"

/* The share of the precision that each piece aims at. */
static const double FOR_EACH = 0.1;

/* The resummed term aims no finer: rounding makes more a waste of time. */
static const double FINEST = 1e-10;

typedef struct {
    const dyh_context *context;
    const dyh_process *process;
    const dyh_variation *variation;
    double m, qt, y;
} job;

/* In the process's convention. */
static dyhel_status resummed_at(const job *work, double precision, dyh_estimate *resummed,
                                double *size, dyhel_error *error)
{
    const dyh_born_grid grid = {
        1, 1, 1, &work->m, &(dyh_y_range){work->y, work->y}, &(dyh_qt_node){.value = work->qt}, 1};
    dyh_born_terms *terms = NULL;
    const dyh_born_table *table = NULL;
    DYH_TRY(dyh_born_terms_new(work->process,
                               (dyh_born_box){work->m, work->m, work->y, work->y, work->qt},
                               (dyh_born_tolerance){.relative = fmax(precision, FINEST)},
                               work->context->options.threads, &terms, error));
    const dyhel_status status = dyh_born_terms_evaluate(terms, work->context, work->variation,
                                                        &grid, DYH_PLAN_SETTLE, &table, error);
    if (status == DYHEL_OK) {
        dyh_born_couplings couplings;
        dyh_born_couplings_init(&couplings, work->process, &work->variation->electroweak);
        const dyh_born_weights weights = dyh_born_weights_at(&couplings, work->m);
        const dyh_born_result result = dyh_born_combine(table, 0, 0, &weights);
        *resummed = (dyh_estimate){
            .sigma = {[DYH_UL] = result.sigma[DYH_BORN_UL], [DYH_H4] = result.sigma[DYH_BORN_4]},
            .error = {[DYH_UL] = result.error[DYH_BORN_UL], [DYH_H4] = result.error[DYH_BORN_4]}};
        dyh_apply_convention(work->process->convention, work->y < 0, resummed);
        *size = result.size;
    }
    dyh_born_terms_free(terms);
    return status;
}

static dyhel_status direct(const job *work, const dyh_context *context, dyh_term term,
                           dyh_order order, dyh_tolerance tolerance, dyh_estimate *estimate,
                           dyhel_error *error)
{
    dyh_process process = dyh_recoil_process(work->process, term);
    process.order = order;
    return dyh_direct_point(context, &process, work->variation, work->m, work->qt, work->y,
                            tolerance, estimate, error);
}

static dyhel_status match(const job *work, double turn_off, dyh_tolerance tolerance,
                          const dyh_estimate *resummed, dyh_estimate *matched, dyhel_error *error)
{
    const dyh_order order = dyh_recoil_process(work->process, DYH_TERM_VJET).order;
    const dyh_context quick = dyh_context_part(work->context, 0, 0);
    dyh_estimate first = {0};
    dyh_estimate second = {0};
    dyh_estimate asymptotic = {0};
    DYH_TRY(direct(work, &quick, DYH_TERM_VJET, DYH_ORDER_LO, tolerance, &first, error));
    DYH_TRY(direct(work, &quick, DYH_TERM_ASYMPTOTIC, order, tolerance, &asymptotic, error));
    if (order != DYH_ORDER_LO) {
        DYH_TRY(direct(work, work->context, DYH_TERM_VJET, DYH_ORDER_CORRECTION, tolerance, &second,
                       error));
    }
    dyh_estimate remainder = first;
    dyh_estimate_add(&remainder, 1, &second);
    dyh_estimate_add(&remainder, -1, &asymptotic);
    const dyh_matching_place place =
        dyh_matching_place_of(work->process->sqrt_s, work->variation->resummation.turn_off, work->m,
                              work->qt / work->m, work->y);
    *matched = (*DYH_ISA_SELECT(work->context->isa, dyh_match))(place, &first, &second, &remainder,
                                                                resummed);
    matched->leading = (1 - turn_off) * first.sigma[DYH_UL];
    return DYHEL_OK;
}

dyhel_status dyh_total_point(const dyh_context *context, const dyh_process *process,
                             const dyh_variation *variation, const double point[3],
                             double precision, dyh_outcome *outcome, dyhel_error *error)
{
    const job work = {context,
                      process,
                      variation,
                      point[DYHEL_AXIS_M],
                      point[DYHEL_AXIS_QT],
                      point[DYHEL_AXIS_Y]};
    double share = process->accuracy != DYH_ACCURACY_NONE;
    if (dyh_is_matched(process)) {
        share = dyh_turn_off(variation->resummation.turn_off, work.qt / work.m);
    }
    *outcome = (dyh_outcome){0};
    double size = 0;
    if (share > 0) {
        DYH_TRY(resummed_at(&work, FOR_EACH * precision, &outcome->estimate, &size, error));
    } else if (process->order != DYH_ORDER_LO) {
        DYH_TRY(direct(&work, context, DYH_TERM_VJET,
                       dyh_recoil_process(process, DYH_TERM_VJET).order,
                       (dyh_tolerance){precision, 0}, &outcome->estimate, error));
    }
    if (share > 0 && dyh_is_matched(process)) {
        const dyh_estimate resummed = outcome->estimate;
        const dyh_tolerance tolerance = {FOR_EACH * precision * (1 - share),
                                         FOR_EACH * precision * share * size};
        DYH_TRY(match(&work, share, tolerance, &resummed, &outcome->estimate, error));
    }
    outcome->scale = fmax(dyh_estimate_scale(&outcome->estimate), DYH_SHARE_OF_SIZE * share * size);
    return DYHEL_OK;
}
