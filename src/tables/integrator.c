#include "tables/integrator.h"

#include "base/error.h"
#include "base/share.h"
#include "tables/sample.h"
#include "tables/state.h"

size_t dyh_integrator_couplings(const dyh_integrator *integrator, const dyh_electroweak *inputs,
                                dyh_couplings *couplings)
{
    const dyh_boson boson = integrator->layout->request.process.boson;
    dyh_couplings_init(couplings, boson, inputs);
    if (integrator->tables.flavours != integrator->flavours[DYH_FOLDED]) {
        return (size_t)dyh_structures(boson);
    }
    for (int s = 1; s < DYH_MAX_STRUCTURES; s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            couplings->coupling[0][i][DYH_VV] += couplings->coupling[s][i][DYH_VV];
        }
    }
    return 1;
}

static dyhel_status sum_bins(dyh_integrator *integrator, const dyh_context *context,
                             const dyh_couplings *couplings, const dyh_bin_goal *goal,
                             dyh_bin_integrals bins, dyhel_error *error)
{
    const dyh_layout *layout = integrator->layout;
    const bool with_spectra = layout->request.prepared && integrator->settled != NULL &&
                              dyh_layout_cells(layout) <= DYH_CELLS_AT_ONCE;
    bool expected = false;
    for (size_t k = 0; k < layout->family_count; k++) {
        expected |= integrator->tables.flavours[k]->output_count > 0;
    }
    for (size_t first = 0; first < dyh_layout_cells(layout); first += DYH_CELLS_AT_ONCE) {
        DYH_TRY(dyh_make_weights(integrator, context, goal, &couplings->resonance, first, error));
        const dyh_observable_weights *weights = &integrator->present->weights;
        if (with_spectra && integrator->spectra == NULL && !integrator->without_spectra) {
            integrator->spectra = dyh_spectra_new(weights, &integrator->tables, integrator->arenas);
            integrator->without_spectra = integrator->spectra == NULL;
        }
        if (integrator->spectra != NULL) {
            dyh_spectra_sum(integrator->spectra, couplings, integrator->sums);
        } else {
            DYH_TRY(dyh_sum_cells(weights, context, &integrator->tables, couplings,
                                  integrator->arenas, integrator->sums, error));
        }
        dyh_form_bins(weights, integrator->sums, goal, expected, integrator->states, bins);
    }
    return DYHEL_OK;
}

dyhel_status dyh_integrator_evaluate(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_bin_goal *goal,
                                     dyh_bin_integrals bins, dyhel_error *error)
{
    if (integrator->present == NULL) {
        DYH_TRY(dyh_start_stage(integrator, variation, error));
    }
    const dyh_context tabulating = dyh_context_part(context, 0, 0.9);
    const dyh_context summing = dyh_context_part(context, 0.9, 0.9);
    DYH_TRY(dyh_make_tables(integrator, &tabulating, variation, error));
    dyh_couplings couplings;
    (void)dyh_integrator_couplings(integrator, &variation->electroweak, &couplings);
    return dyh_share_status(context, sum_bins(integrator, &summing, &couplings, goal, bins, error),
                            error);
}

dyhel_status dyh_integrator_sample(const dyh_integrator *integrator, const dyh_context *context,
                                   const dyh_point_grid *grid, double *values, double *errors,
                                   dyhel_error *error)
{
    return dyh_sample_tables(&integrator->present->plan, context, &integrator->tables, grid,
                             integrator->arenas, (double *const[]){values, errors}, error);
}
