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

dyhel_status dyh_integrator_tabulate(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, dyhel_error *error)
{
    if (integrator->present == NULL) {
        DYH_TRY(dyh_start_stage(integrator, variation, error));
    }
    return dyh_make_tables(integrator, context, variation, error);
}

dyhel_status dyh_integrator_evaluate(dyh_integrator *integrator, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_bin_goal *goal,
                                     dyh_bin_integrals bins, dyhel_error *error)
{
    const dyh_context tabulating = dyh_context_part(context, 0, 0.9);
    const dyh_context summing = dyh_context_part(context, 0.9, 0.9);
    DYH_TRY(dyh_integrator_tabulate(integrator, &tabulating, variation, error));
    dyh_couplings couplings;
    (void)dyh_integrator_couplings(integrator, &variation->electroweak, &couplings);
    return dyh_share_status(context, sum_bins(integrator, &summing, &couplings, goal, bins, error),
                            error);
}

double *dyh_integrator_sample_together(const dyh_integrator *integrator, dyh_isa isa,
                                       const dyh_point_grid *grid, dyh_arena *arena)
{
    return (*DYH_ISA_SELECT(isa, dyh_sample_tables))(&integrator->present->plan,
                                                     &integrator->tables, grid, arena);
}

typedef struct {
    const dyh_integrator *integrator;
    dyh_isa isa;
    const dyh_point_grid *grid;
    double *values, *errors;
} sampling;

static dyhel_status sample_some(void *data, size_t index, int thread, dyhel_error *error)
{
    const sampling *job = data;
    const dyh_integrator *integrator = job->integrator;
    const size_t first = index * DYH_RATIOS_TOGETHER;
    dyh_point_grid some = *job->grid;
    some.qt_over_m += first;
    some.ratio_count = some.ratio_count - first < DYH_RATIOS_TOGETHER ? some.ratio_count - first
                                                                      : DYH_RATIOS_TOGETHER;
    const size_t points = some.m_count * some.y_count;
    const size_t width = dyh_sample_width(&integrator->present->plan, &integrator->tables, &some);
    dyh_arena_reset(&integrator->arenas[thread]);
    const double *from =
        dyh_integrator_sample_together(integrator, job->isa, &some, &integrator->arenas[thread]);
    if (from == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t n = 0; n < points * DYH_FIGURES; n++, from += width * DYH_RATIOS_TOGETHER) {
        double *figure = n % DYH_FIGURES == DYH_VALUES ? job->values : job->errors;
        for (size_t j = 0; figure != NULL && j < some.ratio_count; j++) {
            double *out = figure + ((first + j) * points + n / DYH_FIGURES) * width;
            for (size_t k = 0; k < width; k++) {
                out[k] = from[k * DYH_RATIOS_TOGETHER + j];
            }
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_integrator_sample(const dyh_integrator *integrator, const dyh_context *context,
                                   const dyh_point_grid *grid, double *values, double *errors,
                                   dyhel_error *error)
{
    sampling job = {.integrator = integrator, .isa = context->isa, .grid = grid};
    job.values = values;
    job.errors = errors;
    return dyh_parallel_for(context,
                            (grid->ratio_count + DYH_RATIOS_TOGETHER - 1) / DYH_RATIOS_TOGETHER,
                            sample_some, &job, error);
}
