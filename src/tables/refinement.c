/* The outer driver: evaluate, find the bins that miss, and refine what makes their errors. */
#include <stdlib.h>

#include "base/error.h"
#include "base/share.h"
#include "process/outcome.h"
#include "tables/demands.h"
#include "tables/state.h"

enum { MAX_ROUNDS = 20 };

/* The settled plan meets this share of the tolerance, so that most variations need no refinement.
 */
static const double SETTLED_MARGIN = 0.9;

/* Returns whether any bin misses this share of its tolerance. */
static bool find_excess(dyh_integrator *integrator, double margin, dyh_bin_integrals bins)
{
    const dyh_table_request *request = &integrator->layout->request;
    const size_t count = dyh_binning_count(&request->binning);
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        total += isinf(integrator->states[k].scale) ? 0 : integrator->states[k].scale;
    }
    const dyh_tolerance tolerance = dyh_tolerance_of_total(margin * request->precision, total);
    bool missed = false;
    for (size_t k = 0; k < count; k++) {
        const dyh_bin_state *own = &integrator->states[k];
        const double allowed = fmax(tolerance.relative * own->scale, tolerance.absolute);
        integrator->excess[k] =
            bins.unseen[k] || own->worst_error == 0 ? 0 : own->worst_error / allowed;
        missed |= integrator->excess[k] > 1;
    }
    return missed;
}

static dyhel_status find_demands(dyh_integrator *integrator, const dyh_context *context,
                                 const dyh_variation *variation, const dyh_bin_goal *goal,
                                 dyh_demands *demands, dyhel_error *error)
{
    dyh_couplings couplings;
    (void)dyh_integrator_couplings(integrator, &variation->electroweak, &couplings);
    for (size_t first = 0; first < dyh_layout_cells(integrator->layout);
         first += DYH_CELLS_AT_ONCE) {
        DYH_TRY(dyh_make_weights(integrator, context, goal, &couplings.resonance, first, error));
        DYH_TRY(dyh_raise_demands(&integrator->present->weights, context, &integrator->tables,
                                  &couplings, integrator->excess, integrator->arenas, demands,
                                  error));
    }
    return DYHEL_OK;
}

/* Goes on to a finer mesh, unless nothing helps or the tables would outgrow their limit. */
static dyhel_status refine(dyh_integrator *integrator, const dyh_context *context,
                           const dyh_variation *variation, const dyh_bin_goal *goal, bool *changed,
                           dyhel_error *error)
{
    const dyh_stage *present = integrator->present;
    dyh_demands *demands = calloc(present->plan.mesh.count + 1, sizeof *demands);
    dyhel_status status = demands == NULL
                              ? DYH_NO_MEMORY(error)
                              : find_demands(integrator, context, variation, goal, demands, error);
    dyh_mesh finer = {0};
    if (status == DYHEL_OK) {
        finer = dyh_mesh_refined(integrator->layout, &present->plan.mesh, demands);
    }
    free(demands);
    *changed = finer.failed;
    for (size_t k = 0; k < finer.count; k++) {
        *changed |= finer.elements[k].ancestor == DYH_NEW_ELEMENT;
    }
    *changed = *changed && dyh_table_bytes(integrator, &finer) <= DYH_MAX_TABLE_BYTES;
    if (*changed) {
        status = dyh_adopt_mesh(integrator, context, finer, true, &present->thresholds, error);
    } else {
        dyh_mesh_clear(&finer);
    }
    return dyh_share_status(context, status, error);
}

dyhel_status dyh_integrator_converge(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_bin_goal *goal,
                                     dyh_bin_integrals bins, dyhel_error *error)
{
    if (integrator->restart) {
        DYH_TRY(dyh_start_stage(integrator, variation, error));
        integrator->restart = false;
    }
    const double margin = integrator->settled == NULL ? SETTLED_MARGIN : 1;
    bool changed = true;
    for (int round = 0; changed; round++) {
        /* The number of rounds is not known, so each reports half of the progress that is left. */
        const double left = ldexp(1, -round);
        const dyh_context evaluating = dyh_context_part(context, 1 - left, 1 - left / 2);
        const dyh_context refining = dyh_context_part(context, 1 - left / 2, 1 - left / 2);
        DYH_TRY(dyh_integrator_evaluate(integrator, &evaluating, variation, goal, bins, error));
        changed = round < MAX_ROUNDS && find_excess(integrator, margin, bins);
        if (changed) {
            DYH_TRY(refine(integrator, &refining, variation, goal, &changed, error));
        }
    }
    integrator->settled = integrator->settled != NULL ? integrator->settled : integrator->present;
    return DYHEL_OK;
}
