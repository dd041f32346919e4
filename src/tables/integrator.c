#include "tables/integrator.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/share.h"
#include "process/outcome.h"
#include "tables/apply.h"
#include "tables/bins.h"
#include "tables/demands.h"
#include "tables/sample.h"
#include "tables/spectra.h"

/* Weights are kept for this many cells at a time, which bounds their memory. */
enum { CELLS_AT_ONCE = 2048, MAX_ROUNDS = 20 };

static const double MAX_TABLE_BYTES = 8e9;

/* The settled plan meets this share of the tolerance, so that most variations need no refinement.
 */
static const double SETTLED_MARGIN = 0.8;

/* The W's structures are several times cheaper if folded into one, which serves one CKM matrix. */
enum { SEPARATE, FOLDED, FOLDINGS };

/* A plan, with the weights of the bins on it. */
typedef struct {
    dyh_plan plan;
    dyh_thresholds thresholds;
    dyh_observable_weights weights; /* of the cells that were summed last */
} stage;

struct dyh_integrator {
    dyh_layout *layout;
    dyh_flavour_sums *flavours[FOLDINGS][DYH_TABLE_TERMS]; /* each made when it is first needed */
    bool foldable;
    double shares[DYH_MAX_STRUCTURES];
    dyh_pool pool;
    int threads;
    dyh_arena *arenas;

    stage *settled; /* what the first variation arrived at, and each later one starts from */
    stage *present; /* that or another */
    bool restart;
    dyh_tables tables; /* on the present plan */
    double tables_mtop;
    dyh_spectra *spectra;
    bool without_spectra; /* they would not pay */

    dyh_cell_sums sums;
    dyh_bin_state *states;
    double *excess; /* of each bin */
};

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
    return folded ? FOLDED : SEPARATE;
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
        (has_tables && integrator->tables.flavours == integrator->flavours[SEPARATE])) {
        return DYHEL_OK;
    }
    for (size_t k = 0; k < layout->family_count; k++) {
        if (flavours[k] == NULL) {
            flavours[k] = dyh_flavour_sums_new(layout, &layout->families[k],
                                               folding == FOLDED ? integrator->shares : NULL);
        }
        if (flavours[k] == NULL) {
            return DYH_NO_MEMORY(error);
        }
    }
    drop_tables(integrator, false);
    integrator->tables.flavours = flavours;
    return DYHEL_OK;
}

static double table_bytes(const dyh_integrator *integrator, const dyh_mesh *mesh)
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
    const double bytes = (double)step * table_bytes(integrator, &some);
    dyh_mesh_clear(&some);
    if (bytes > MAX_TABLE_BYTES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: the tables for these %zu rapidity bins would need over %.0f GB; "
                        "divide them between several runs",
                        integrator->layout->request.binning.axes[DYHEL_AXIS_Y].bins,
                        MAX_TABLE_BYTES / 1e9);
    }
    return DYHEL_OK;
}

static size_t cells_from(const dyh_layout *layout, size_t first)
{
    const size_t left = dyh_layout_cells(layout) - first;
    return left < CELLS_AT_ONCE ? left : CELLS_AT_ONCE;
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

static void free_stage(stage *own)
{
    if (own != NULL) {
        dyh_observable_clear(&own->weights);
        dyh_plan_clear(&own->plan);
        free(own);
    }
}

/* Makes `next` the present stage, with these tables. */
static void enter_stage(dyh_integrator *integrator, stage *next, double **tables)
{
    drop_tables(integrator, false);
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
    for (int k = 0; k < FOLDINGS * DYH_TABLE_TERMS; k++) {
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

/* Goes on to a new mesh, which it takes over. If that came from the present one, the elements that
 * have not changed keep their tables. */
static dyhel_status adopt_mesh(dyh_integrator *integrator, const dyh_context *context,
                               dyh_mesh mesh, bool from_present, const dyh_thresholds *thresholds,
                               dyhel_error *error)
{
    stage *next = mesh.failed ? NULL : malloc(sizeof *next);
    double **tables = calloc(mesh.count + 1, sizeof *tables);
    if (next == NULL || tables == NULL) {
        dyh_mesh_clear(&mesh);
        free(next);
        free(tables);
        return DYH_NO_MEMORY(error);
    }
    *next = (stage){{.layout = integrator->layout, .mesh = mesh, .mtop = NAN}, *thresholds, {0}};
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

/* Starts from the settled plan or else a first mesh, cut where a scale meets a threshold. */
static dyhel_status start(dyh_integrator *integrator, const dyh_variation *variation,
                          dyhel_error *error)
{
    const dyh_thresholds own = dyh_thresholds_of(integrator->layout, variation);
    stage *settled = integrator->settled;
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
    return adopt_mesh(integrator, NULL, cut, false, &own, error);
}

static dyhel_status make_tables(dyh_integrator *integrator, const dyh_context *context,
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
    return complete
               ? DYHEL_OK
               : dyh_plan_apply(plan, &part, &integrator->tables, 1, integrator->arenas, error);
}

/* Makes the present stage's weights those of the cells from `first` on. */
static dyhel_status make_weights(dyh_integrator *integrator, const dyh_context *context,
                                 const dyh_bin_goal *goal, const dyh_resonance *resonance,
                                 size_t first, dyhel_error *error)
{
    stage *own = integrator->present;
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

size_t dyh_integrator_couplings(const dyh_integrator *integrator, const dyh_electroweak *inputs,
                                dyh_couplings *couplings)
{
    const dyh_boson boson = integrator->layout->request.process.boson;
    dyh_couplings_init(couplings, boson, inputs);
    if (integrator->tables.flavours != integrator->flavours[FOLDED]) {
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
                              dyh_layout_cells(layout) <= CELLS_AT_ONCE;
    bool expected = false;
    for (size_t k = 0; k < layout->family_count; k++) {
        expected |= integrator->tables.flavours[k]->output_count > 0;
    }
    for (size_t first = 0; first < dyh_layout_cells(layout); first += CELLS_AT_ONCE) {
        DYH_TRY(make_weights(integrator, context, goal, &couplings->resonance, first, error));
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
        DYH_TRY(start(integrator, variation, error));
    }
    const dyh_context tabulating = dyh_context_part(context, 0, 0.9);
    const dyh_context summing = dyh_context_part(context, 0.9, 0.9);
    DYH_TRY(make_tables(integrator, &tabulating, variation, error));
    dyh_couplings couplings;
    (void)dyh_integrator_couplings(integrator, &variation->electroweak, &couplings);
    return dyh_share_status(context, sum_bins(integrator, &summing, &couplings, goal, bins, error),
                            error);
}

/* Returns whether any bin misses this share of its tolerance. */
static bool find_excess(dyh_integrator *integrator, double margin, dyh_bin_integrals bins)
{
    const dyh_table_request *request = &integrator->layout->request;
    const size_t count = dyh_binning_count(&request->binning);
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        total += integrator->states[k].scale;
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
    for (size_t first = 0; first < dyh_layout_cells(integrator->layout); first += CELLS_AT_ONCE) {
        DYH_TRY(make_weights(integrator, context, goal, &couplings.resonance, first, error));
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
    const stage *present = integrator->present;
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
    *changed = *changed && table_bytes(integrator, &finer) <= MAX_TABLE_BYTES;
    if (*changed) {
        status = adopt_mesh(integrator, context, finer, true, &present->thresholds, error);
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
        DYH_TRY(start(integrator, variation, error));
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

dyhel_status dyh_integrator_sample(const dyh_integrator *integrator, const dyh_context *context,
                                   const dyh_point_grid *grid, double *values, double *errors,
                                   dyhel_error *error)
{
    return dyh_sample_tables(&integrator->present->plan, context, &integrator->tables, grid,
                             integrator->arenas, (double *const[]){values, errors}, error);
}
