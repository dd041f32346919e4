#include "tables/state.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/share.h"
#include "tables/apply.h"

static bool find_shares(const dyh_table_request *request, double shares[DYH_MAX_STRUCTURES])
{
    if (request->process.boson == DYH_BOSON_Z) {
        return false;
    }
    dyh_couplings couplings;
    dyh_couplings_init(&couplings, request->process.boson, &request->usual_inputs);
    double total = 0;
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        total += couplings.coupling[s][DYH_UL][DYH_VV];
    }
    for (int s = 0; total > 0 && s < DYH_MAX_STRUCTURES; s++) {
        shares[s] = couplings.coupling[s][DYH_UL][DYH_VV] / total;
    }
    return total > 0;
}

static int folding_for(const dyh_integrator *integrator, const dyh_electroweak *inputs)
{
    const dyh_electroweak *usual = &integrator->layout->request.usual_inputs;
    bool folded = integrator->foldable;
    for (size_t up = 0; folded && up < DYH_CKM_ROWS; up++) {
        for (size_t down = 0; down < DYH_CKM_COLUMNS; down++) {
            folded &= inputs->ckm[up][down] == usual->ckm[up][down];
        }
    }
    return folded ? DYH_FOLDED : DYH_SEPARATE;
}

static void drop_spectra(dyh_integrator *integrator)
{
    dyh_spectra_free(integrator->spectra);
    integrator->spectra = NULL;
}

/* Drops all tables, or those that depend on the top mass. */
static void drop_tables(dyh_integrator *integrator, bool top_only)
{
    drop_spectra(integrator);
    for (size_t k = 0; integrator->present != NULL && k < integrator->present->plan.mesh.count;
         k++) {
        const size_t family = integrator->present->plan.mesh.elements[k].family;
        if (!top_only || integrator->layout->families[family].terms[0]->depends_on_mtop) {
            dyh_tables_drop(&integrator->tables, k);
        }
    }
}

/* Separate structures serve any CKM matrix, so tables that have them are kept. */
static dyhel_status choose_flavours(dyh_integrator *integrator, const dyh_electroweak *inputs,
                                    dyhel_error *error)
{
    const dyh_layout *layout = integrator->layout;
    const int folding = folding_for(integrator, inputs);
    dyh_flavour_sums **flavours = integrator->flavours[folding];
    const bool has_tables = integrator->present != NULL &&
                            integrator->present->plan.mesh.count > 0 &&
                            integrator->tables.of_element[0] != NULL;
    if (integrator->tables.flavours == flavours ||
        (has_tables && integrator->tables.flavours == integrator->flavours[DYH_SEPARATE])) {
        return DYHEL_OK;
    }
    for (size_t k = 0; k < layout->family_count; k++) {
        if (flavours[k] == NULL) {
            flavours[k] = dyh_flavour_sums_new(layout, &layout->families[k],
                                               folding == DYH_FOLDED ? integrator->shares : NULL);
        }
        if (flavours[k] == NULL) {
            return DYH_NO_MEMORY(error);
        }
    }
    drop_tables(integrator, false);
    integrator->tables.flavours = flavours;
    return DYHEL_OK;
}

double dyh_table_bytes(const dyh_integrator *integrator, const dyh_mesh *mesh)
{
    double numbers = 0;
    for (size_t k = 0; k < mesh->count; k++) {
        const dyh_element *own = &mesh->elements[k];
        numbers += (double)dyh_element_size(integrator->layout, own,
                                            integrator->tables.flavours[own->family]);
    }
    return numbers * sizeof(double);
}

/* A sample of the intervals tells at once. */
static dyhel_status check_size(const dyh_integrator *integrator, dyhel_error *error)
{
    const size_t step = integrator->layout->interval_count / 100 + 1;
    dyh_mesh some = dyh_mesh_first(integrator->layout, step);
    const double bytes = (double)step * dyh_table_bytes(integrator, &some);
    dyh_mesh_clear(&some);
    if (bytes > DYH_MAX_TABLE_BYTES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: the tables for these %zu rapidity bins would need over %.0f GB; "
                        "divide them between several runs",
                        integrator->layout->request.binning.axes[DYHEL_AXIS_Y].bins,
                        DYH_MAX_TABLE_BYTES / 1e9);
    }
    return DYHEL_OK;
}

static size_t cells_from(const dyh_layout *layout, size_t first)
{
    const size_t left = dyh_layout_cells(layout) - first;
    return left < DYH_CELLS_AT_ONCE ? left : DYH_CELLS_AT_ONCE;
}

static dyhel_status init(dyh_integrator *integrator, const dyh_table_request *request, int threads,
                         dyhel_error *error)
{
    DYH_TRY(dyh_layout_new(request, &integrator->layout, error));
    const dyh_layout *layout = integrator->layout;
    integrator->foldable = find_shares(request, integrator->shares);
    DYH_TRY(choose_flavours(integrator, &request->usual_inputs, error));
    DYH_TRY(check_size(integrator, error));
    integrator->arenas = calloc((size_t)threads, sizeof *integrator->arenas);
    integrator->threads = integrator->arenas != NULL ? threads : 0;
    integrator->sums.stride = dyh_dense_padded(layout->interval_count * cells_from(layout, 0));
    integrator->sums.data = dyh_vector_alloc(
        DYH_FIGURES * request->component_count * integrator->sums.stride, sizeof(double));
    integrator->states = dyh_bin_states_new(layout);
    integrator->excess = calloc(dyh_binning_count(&request->binning), sizeof *integrator->excess);
    return integrator->arenas != NULL && integrator->sums.data != NULL &&
                   integrator->states != NULL && integrator->excess != NULL
               ? DYHEL_OK
               : DYH_NO_MEMORY(error);
}

dyhel_status dyh_integrator_new(const dyh_table_request *request, int threads,
                                dyh_integrator **integrator, dyhel_error *error)
{
    dyh_integrator *made = calloc(1, sizeof *made);
    const dyhel_status status =
        made == NULL ? DYH_NO_MEMORY(error) : init(made, request, threads, error);
    if (status != DYHEL_OK) {
        dyh_integrator_free(made);
        return status;
    }
    *integrator = made;
    return DYHEL_OK;
}

static void free_stage(dyh_stage *own)
{
    if (own != NULL) {
        dyh_observable_clear(&own->weights);
        dyh_plan_clear(&own->plan);
        free(own);
    }
}

static void drop_baselines(dyh_integrator *integrator)
{
    double **baselines = integrator->tables.baselines;
    for (size_t k = 0; baselines != NULL && k < integrator->present->plan.mesh.count; k++) {
        free(baselines[k]);
    }
    free(baselines);
    integrator->tables.baselines = NULL;
}

dyhel_status dyh_integrator_expect_baseline(dyh_integrator *integrator, dyhel_error *error)
{
    drop_tables(integrator, false);
    drop_baselines(integrator);
    integrator->tables.baselines =
        calloc(integrator->present->plan.mesh.count + 1, sizeof(double *));
    return integrator->tables.baselines != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
}

/* Makes `next` the present stage, with these tables. */
static void enter_stage(dyh_integrator *integrator, dyh_stage *next, double **tables)
{
    drop_tables(integrator, false);
    drop_baselines(integrator);
    free(integrator->tables.of_element);
    if (integrator->present != integrator->settled) {
        free_stage(integrator->present);
    }
    integrator->present = next;
    integrator->tables.of_element = tables;
    integrator->without_spectra = false;
}

void dyh_integrator_free(dyh_integrator *integrator)
{
    if (integrator == NULL) {
        return;
    }
    enter_stage(integrator, NULL, NULL);
    free_stage(integrator->settled);
    dyh_pool_clear(&integrator->pool);
    for (int thread = 0; thread < integrator->threads; thread++) {
        dyh_arena_clear(&integrator->arenas[thread]);
    }
    for (int k = 0; k < DYH_FOLDINGS * DYH_TABLE_TERMS; k++) {
        dyh_flavour_sums_free(integrator->flavours[k / DYH_TABLE_TERMS][k % DYH_TABLE_TERMS]);
    }
    free(integrator->arenas);
    free(integrator->sums.data);
    free(integrator->states);
    free(integrator->excess);
    dyh_layout_free(integrator->layout);
    free(integrator);
}

void dyh_integrator_forget(dyh_integrator *integrator)
{
    drop_tables(integrator, false);
    integrator->restart = true;
}

dyhel_status dyh_adopt_mesh(dyh_integrator *integrator, const dyh_context *context, dyh_mesh mesh,
                            bool from_present, const dyh_thresholds *thresholds, dyhel_error *error)
{
    dyh_stage *next = mesh.failed ? NULL : malloc(sizeof *next);
    double **tables = calloc(mesh.count + 1, sizeof *tables);
    if (next == NULL || tables == NULL) {
        dyh_mesh_clear(&mesh);
        free(next);
        free(tables);
        return DYH_NO_MEMORY(error);
    }
    *next =
        (dyh_stage){{.layout = integrator->layout, .mesh = mesh, .mtop = NAN}, *thresholds, {0}};
    const dyh_observable_weights *earlier = from_present ? &integrator->present->weights : NULL;
    if (earlier != NULL && earlier->cells.count == dyh_layout_cells(integrator->layout)) {
        /* If this fails, they are made again when they are needed. */
        (void)dyh_observable_init(&next->weights, &next->plan, context, &earlier->cells, earlier,
                                  NULL);
    }
    for (size_t k = 0; from_present && k < mesh.count; k++) {
        const size_t ancestor = mesh.elements[k].ancestor;
        if (ancestor != DYH_NEW_ELEMENT) {
            tables[k] = integrator->tables.of_element[ancestor];
            integrator->tables.of_element[ancestor] = NULL;
        }
    }
    enter_stage(integrator, next, tables);
    return DYHEL_OK;
}

dyhel_status dyh_start_stage(dyh_integrator *integrator, const dyh_variation *variation,
                             dyhel_error *error)
{
    const dyh_thresholds own = dyh_thresholds_of(integrator->layout, variation);
    dyh_stage *settled = integrator->settled;
    if (settled != NULL && dyh_thresholds_equal(&own, &settled->thresholds)) {
        if (integrator->present != settled) {
            double **tables = calloc(settled->plan.mesh.count + 1, sizeof *tables);
            if (tables == NULL) {
                return DYH_NO_MEMORY(error);
            }
            enter_stage(integrator, settled, tables);
        }
        return DYHEL_OK;
    }
    dyh_mesh first = settled == NULL ? dyh_mesh_first(integrator->layout, 1) : (dyh_mesh){0};
    dyh_mesh cut = dyh_mesh_cut(integrator->layout, settled == NULL ? &first : &settled->plan.mesh,
                                own.log_scale, own.count);
    cut.failed |= first.failed;
    dyh_mesh_clear(&first);
    return dyh_adopt_mesh(integrator, NULL, cut, false, &own, error);
}

dyhel_status dyh_make_tables(dyh_integrator *integrator, const dyh_context *context,
                             const dyh_variation *variation, dyhel_error *error)
{
    dyh_plan *plan = &integrator->present->plan;
    const double mtop =
        dyh_has_top_terms(&integrator->layout->request.process) ? variation->electroweak.mtop : 0;
    DYH_TRY(choose_flavours(integrator, &variation->electroweak, error));
    if (integrator->tables_mtop != mtop) {
        drop_tables(integrator, true);
        integrator->tables_mtop = mtop;
    }
    if (plan->mtop != mtop) {
        const dyh_context part = dyh_context_part(context, 0, 0.5);
        const dyh_plan_sources sources = {
            &integrator->pool, integrator->tables.flavours, integrator->arenas,
            integrator->settled != NULL ? &integrator->settled->plan : NULL};
        DYH_TRY(
            dyh_share_status(context, dyh_plan_freeze(plan, &part, sources, mtop, error), error));
    }
    bool complete = true;
    for (size_t k = 0; k < plan->mesh.count; k++) {
        complete &= integrator->tables.of_element[k] != NULL;
    }
    const dyh_context part = dyh_context_part(context, 0.5, 1);
    integrator->tables.variation = variation;
    return complete ? DYHEL_OK
                    : dyh_plan_apply(plan, &part, &integrator->tables, integrator->arenas, error);
}

dyhel_status dyh_make_weights(dyh_integrator *integrator, const dyh_context *context,
                              const dyh_bin_goal *goal, const dyh_resonance *resonance,
                              size_t first, dyhel_error *error)
{
    dyh_stage *own = integrator->present;
    const dyh_cells cells = {first, cells_from(integrator->layout, first), own->thresholds,
                             goal->subtraction != NULL ? *goal->subtraction : (dyh_subtraction){0},
                             *resonance};
    if (dyh_observable_serves(&own->weights, &cells)) {
        return DYHEL_OK;
    }
    drop_spectra(integrator);
    dyh_observable_clear(&own->weights);
    return dyh_observable_init(&own->weights, &own->plan, context, &cells, NULL, error);
}
