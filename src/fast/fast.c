#include "fast/fast.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "fast/bins.h"
#include "fast/blame.h"
#include "fast/fill.h"

enum { MAX_ROUNDS = 16, MAX_BREAKS = 48 };

/* The model meets this share of the tolerance, so that most variations need no refinement. */
static const double MODEL_MARGIN = 0.8;

struct dyh_fast {
    dyh_plan *plan;
    dyh_store store;
    dyh_mesh model; /* the layout that each variation starts from */
    bool settled;   /* the model is the one that the first variation arrived at */
    dyh_mesh mesh;
    double mtop; /* of the mesh's tables */
    double breaks[MAX_BREAKS];
    size_t break_count;
    int threads;
    dyh_arena *arenas;
};

dyhel_status dyh_fast_new(const dyh_process *process, const dyh_binning *binning, double precision,
                          dyh_needs needs, int threads, dyh_fast **fast, dyhel_error *error)
{
    dyh_fast *made = calloc(1, sizeof *made);
    if (made == NULL || (made->arenas = calloc((size_t)threads, sizeof *made->arenas)) == NULL) {
        free(made);
        return DYH_NO_MEMORY(error);
    }
    made->threads = threads;
    dyhel_status status = dyh_plan_new(process, binning, precision, needs, &made->plan, error);
    if (status == DYHEL_OK) {
        status = dyh_mesh_start(made->plan, &made->model, error);
    }
    if (status != DYHEL_OK) {
        dyh_fast_free(made);
        return status;
    }
    *fast = made;
    return DYHEL_OK;
}

void dyh_fast_free(dyh_fast *fast)
{
    if (fast == NULL) {
        return;
    }
    for (int thread = 0; thread < fast->threads; thread++) {
        dyh_arena_clear(&fast->arenas[thread]);
    }
    free(fast->arenas);
    dyh_mesh_clear(&fast->mesh);
    dyh_mesh_clear(&fast->model);
    dyh_store_clear(&fast->store);
    dyh_plan_free(fast->plan);
    free(fast);
}

/* The values of a at which a scale meets a threshold. Any beyond the limit show in the errors. */
static void find_breaks(dyh_fast *fast, const dyh_variation *variation)
{
    fast->break_count = 0;
    if (fast->plan->process.central == DYH_CENTRAL_FIXED) {
        return;
    }
    double scale = dyh_next_threshold(variation, 0);
    while (isfinite(scale) && fast->break_count < MAX_BREAKS) {
        fast->breaks[fast->break_count++] = log(scale);
        scale = dyh_next_threshold(variation, scale);
    }
}

static double worst_excess(const dyh_outcome *outcomes, size_t count, dyh_tolerance tolerance)
{
    double worst = 0;
    for (size_t k = 0; k < count; k++) {
        worst = fmax(worst, dyh_outcome_excess(&outcomes[k], tolerance));
    }
    return worst;
}

/* Fills, sums and refines until every bin is within `margin` of its tolerance, or nothing helps. */
static dyhel_status converge(dyh_fast *fast, const dyh_context *context,
                             const dyh_variation *variation, double margin, dyh_outcome *outcomes,
                             dyhel_error *error)
{
    const dyh_plan *plan = fast->plan;
    const size_t bins = dyh_binning_count(&plan->binning);
    fast->mtop = variation->electroweak.mtop;
    bool changed = true;
    for (int round = 0; changed; round++) {
        /* The number of rounds is not known, so each reports half of the progress that is left. */
        const double left = ldexp(1, -round);
        const dyh_context filling = dyh_context_part(context, 1 - left, 1 - 0.6 * left);
        const dyh_context summing = dyh_context_part(context, 1 - 0.6 * left, 1 - 0.55 * left);
        const dyh_context blaming = dyh_context_part(context, 1 - 0.55 * left, 1 - 0.5 * left);
        dyh_tour tour = {.context = &summing,
                         .plan = plan,
                         .mesh = &fast->mesh,
                         .electroweak = &variation->electroweak,
                         .breaks = fast->breaks,
                         .break_count = fast->break_count,
                         .arenas = fast->arenas};
        DYH_TRY(dyh_fill_tables(&filling, plan, &fast->store, variation, &fast->mesh, fast->arenas,
                                error));
        DYH_TRY(dyh_bins_sum(&tour, outcomes, error));
        const dyh_tolerance tolerance =
            dyh_tolerance_of_bins(margin * plan->precision, outcomes, bins);
        if (round == MAX_ROUNDS || worst_excess(outcomes, bins, tolerance) <= 1) {
            break;
        }
        tour.context = &blaming;
        DYH_TRY(dyh_blame(&tour, outcomes, tolerance, error));
        DYH_TRY(dyh_mesh_refine(plan, &fast->mesh, &changed, error));
    }
    return DYHEL_OK;
}

dyhel_status dyh_fast_integrate(dyh_fast *fast, const dyh_context *context,
                                const dyh_variation *variation, dyh_outcome *outcomes,
                                dyhel_error *error)
{
    const dyh_plan *plan = fast->plan;
    find_breaks(fast, variation);
    DYH_TRY(dyh_mesh_copy(plan, &fast->model, fast->breaks, fast->break_count, &fast->mesh, error));
    const double margin = fast->settled ? 1 : MODEL_MARGIN;
    DYH_TRY(converge(fast, context, variation, margin, outcomes, error));
    if (!fast->settled) {
        DYH_TRY(dyh_mesh_copy(plan, &fast->mesh, NULL, 0, &fast->model, error));
        fast->settled = true;
    }
    return DYHEL_OK;
}

dyhel_status dyh_fast_reweigh(dyh_fast *fast, const dyh_context *context,
                              const dyh_variation *variation, dyh_outcome *outcomes,
                              dyhel_error *error)
{
    for (size_t k = 0; k < fast->mesh.count && fast->mtop != variation->electroweak.mtop; k++) {
        dyh_patch *patch = &fast->mesh.patches[k];
        if (fast->plan->sheets[patch->sheet].content == DYH_CONTENT_TOP) {
            free(patch->table);
            patch->table = NULL;
        }
    }
    return converge(fast, context, variation, 1, outcomes, error);
}
