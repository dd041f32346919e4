#include "total/recoil_bins.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "total/angular_strips.h"

/* They come first, so that each has the place of its helicity. */
static void list_helicities(dyh_recoil_bins *recoil, dyh_order order, dyh_term singular)
{
    for (int i = 0; i < (order == DYH_ORDER_LO ? DYH_T_EVEN : DYHEL_HELICITIES); i++) {
        recoil->components[recoil->count++] = (dyh_component){
            .term = dyh_is_singular(i) ? singular : DYH_TERM_VJET, .order = order, .helicity = i};
    }
}

/* At fixed order: the nine helicities, and then sigma_UL at LO if that is another. */
static void list_for_fixed_order(dyh_recoil_bins *recoil, dyh_order order)
{
    const dyh_term singular = recoil->cut_over_m > 0 ? DYH_TERM_REMAINDER : DYH_TERM_VJET;
    list_helicities(recoil, order, singular);
    if (order != DYH_ORDER_LO) {
        recoil->components[recoil->count++] = (dyh_component){
            .term = singular, .order = DYH_ORDER_LO, .helicity = DYH_UL, .auxiliary = true};
    }
}

/* The remainder of the two that are resummed, and V+jet for the others. Then the LO that the
 * precision may be relative to, and the asymptotic term for the matched A_i. */
static void list_for_matching(dyh_recoil_bins *recoil, dyh_order order)
{
    list_helicities(recoil, order, DYH_TERM_REMAINDER);
    recoil->components[recoil->count++] =
        (dyh_component){DYH_TERM_VJET, DYH_ORDER_LO, DYH_UL, .auxiliary = true, .outside = true};
    recoil->asymptotic_ul = recoil->count;
    recoil->components[recoil->count++] =
        (dyh_component){DYH_TERM_ASYMPTOTIC, order, DYH_UL, .auxiliary = true, .outside = false};
}

dyhel_status dyh_recoil_bins_init(dyh_recoil_bins *recoil, const dyh_total_layout *layout,
                                  double cut_over_m, double precision, dyhel_error *error)
{
    const dyh_total_request *request = layout->request;
    *recoil = (dyh_recoil_bins){.layout = layout, .cut_over_m = cut_over_m};
    if (layout->process.term != DYH_TERM_TOTAL || layout->process.order == DYH_ORDER_LO) {
        return DYHEL_OK;
    }
    const bool matched = dyh_is_matched(&layout->process);
    dyh_table_request tables = {.process = dyh_recoil_process(&layout->process, DYH_TERM_REMAINDER),
                                .binning = layout->strips,
                                .precision = precision,
                                .asymptotic_end = matched ? request->turn_off_end : cut_over_m,
                                .unweighted_start = matched ? DYH_VJET_START : 0,
                                .equal_beams = request->equal_beams,
                                .varied_mu_f = request->varied_mu_f,
                                .without_margins = true,
                                .prepared = request->prepared,
                                .usual_inputs = request->usual.electroweak};
    (matched ? list_for_matching : list_for_fixed_order)(recoil, tables.process.order);
    memcpy(tables.components, recoil->components, sizeof tables.components);
    tables.component_count = recoil->count;
    DYH_TRY(dyh_bin_integrals_init(&recoil->integrals, &tables, error));
    return dyh_integrator_new(&tables, layout->threads, &recoil->integrator, error);
}

void dyh_recoil_bins_clear(dyh_recoil_bins *recoil)
{
    dyh_integrator_free(recoil->integrator);
    dyh_bin_integrals_clear(&recoil->integrals);
    *recoil = (dyh_recoil_bins){0};
}

/* `errors` may be NULL. */
static void add_values(const dyh_recoil_bins *recoil, size_t bin, const double *values,
                       const double *errors, dyh_estimate *sum)
{
    const bool from_zero =
        recoil->cut_over_m > 0 && bin % recoil->layout->strips.axes[DYHEL_AXIS_QT].bins == 0;
    for (size_t k = 0; k < recoil->count; k++) {
        const dyh_component *component = &recoil->components[k];
        if (!component->auxiliary) {
            sum->sigma[component->helicity] += values[k];
            sum->error[component->helicity] += errors != NULL ? errors[k] : 0;
        }
        if (component->helicity == DYH_UL && component->order == DYH_ORDER_LO && !from_zero &&
            (component->outside || !dyh_is_matched(&recoil->layout->process))) {
            sum->leading += values[k];
        }
    }
}

bool dyh_recoil_bins_add(const dyh_recoil_bins *recoil, size_t bin, dyh_estimate *sum)
{
    if (recoil->integrator == NULL) {
        return false;
    }
    add_values(recoil, bin, recoil->integrals.value + bin * recoil->count,
               recoil->integrals.error + bin * recoil->count, sum);
    return recoil->integrals.unseen[bin];
}

typedef struct {
    const dyh_recoil_bins *recoil;
    const dyh_contribution *born;
    const double *least_scale;
} scales;

static double scale_of(const void *user, size_t bin, const double *values)
{
    const scales *known = user;
    dyh_estimate sum = known->born[bin].estimate;
    add_values(known->recoil, bin, values, NULL, &sum);
    return fmax(dyh_estimate_scale(&sum), known->least_scale[bin]);
}

static double turn_off(const double *breaks, double qt_over_m)
{
    return dyh_turn_off(breaks + 1, qt_over_m);
}

dyhel_status dyh_recoil_bins_solve(dyh_recoil_bins *recoil, const dyh_context *context,
                                   const dyh_variation *variation, dyh_planning planning,
                                   const dyh_contribution *born, const double *least_scale,
                                   dyhel_error *error)
{
    if (recoil->integrator == NULL) {
        return DYHEL_OK;
    }
    const bool matched = dyh_is_matched(&recoil->layout->process);
    const double *r = variation->resummation.turn_off;
    const dyh_subtraction subtraction = matched
                                            ? (dyh_subtraction){turn_off,
                                                                {DYH_VJET_START, r[0], r[1], r[2]},
                                                                1 + DYH_TURN_OFF_POINTS}
                                            : dyh_subtraction_below(recoil->cut_over_m);
    const scales known = {recoil, born, least_scale};
    const dyh_bin_goal goal = {matched || recoil->cut_over_m > 0 ? &subtraction : NULL, scale_of,
                               &known};
    return (planning == DYH_PLAN_FROZEN ? dyh_integrator_evaluate : dyh_integrator_converge)(
        recoil->integrator, context, variation, &goal, recoil->integrals, error);
}
