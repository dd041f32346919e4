#include "total/born_terms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "collinear/cumulant.h"
#include "resummation/evolution.h"
#include "resummation/hankel.h"
#include "resummation/resummed.h"

/* A jump of callbacks at a threshold takes this many halvings of a panel. */
enum { MOST_ROUNDS = 14, MOST_PANELS = 400 };

/* Each level halves the target cells, and doubles the size of the matrices. */
enum { MOST_LEVELS = 3, LARGEST_MATRICES = 130000 /* source cells times target cells */ };

static const double LARGEST_TABLE_GIGABYTES = 2;

/* A finer tolerance starts with more panels in b. */
static const double PRECISE = 2e-5;

/* The cells of a single point are this wide on each side. */
static const double LEAST_SPAN = 1e-8;

typedef struct {
    /* What it was made for; no knots before that. */
    double *knots;
    size_t knot_count;
    double kappa_b, q0;

    int level;
    dyh_matrices matrices;
    dyh_partition panels;

    /* What follows from it and the grids, if there are any. */
    size_t grid_count;
    dyh_born_grid_copy grids[DYH_MOST_BORN_GRIDS];
    dyh_rapidity_rules rules[DYH_MOST_BORN_GRIDS];
    dyh_transform transform;
} plan;

typedef struct {
    const dyh_born_grid *grid;
    size_t count;
} grid_list;

struct dyh_born_terms {
    dyh_process process;
    dyh_born_box box;
    dyh_born_tolerance tolerance;
    int threads;
    plan kept, spare;

    /* The plans that the convolutions and the table belong to, or NULL; and the table's inputs. */
    const plan *convolved_for, *table_for;
    dyh_variation variation;
    dyh_resummed_excess excess;

    dyh_convolved convolved[2];
    dyh_born_table tables[DYH_MOST_BORN_GRIDS];
    dyh_arena memory;
    dyh_arena scratch[];
};

static bool is_resummed(const dyh_born_terms *terms)
{
    return terms->process.accuracy != DYH_ACCURACY_NONE;
}

/* ---- Plans ----------------------------------------------------------------------------------- */

/* Lists the knots of both beams' grids, and returns their number. `knots` may be NULL. */
static size_t list_knots(const dyh_variation *variation, double *knots)
{
    size_t count = 0;
    for (int k = 0; k < 4; k++) {
        const dyh_pdf_info *info = dyh_pdf_describe(variation->pdf[k / 2]);
        const size_t more = k % 2 == 0 ? info->x_knot_count : info->q_knot_count;
        if (knots != NULL && more > 0) {
            memcpy(knots + count, k % 2 == 0 ? info->log_x_knots : info->q_knots,
                   more * sizeof *knots);
        }
        count += more;
    }
    return count;
}

static dyhel_status check_fit(const dyh_born_terms *terms, const plan *present,
                              const dyh_variation *variation, bool *fits, dyhel_error *error)
{
    *fits = present->knots != NULL && present->knot_count == list_knots(variation, NULL) &&
            (!is_resummed(terms) || (present->kappa_b == variation->resummation.kappa_b &&
                                     present->q0 == dyh_freezing_scale(variation)));
    if (*fits) {
        double *knots = calloc(present->knot_count + 1, sizeof *knots);
        if (knots == NULL) {
            return DYH_NO_MEMORY(error);
        }
        *fits = memcmp(present->knots, knots, list_knots(variation, knots) * sizeof *knots) == 0;
        free(knots);
    }
    return DYHEL_OK;
}

/* To be called before a plan changes. */
static void outdate(dyh_born_terms *terms, plan *changing)
{
    terms->convolved_for = terms->table_for = NULL;
    changing->grid_count = 0;
}

static dyh_x_span span_of(const dyh_born_terms *terms, const dyh_variation *variation)
{
    const dyh_born_box *box = &terms->box;
    const double top = DYH_LARGEST_LOG_X;
    const double tau[2] = {fmin(log(box->m_low / terms->process.sqrt_s), top),
                           fmin(log(box->m_high / terms->process.sqrt_s), top)};
    const double y[2][2] = {{box->y_low, box->y_high}, {-box->y_high, -box->y_low}};
    const double nearest = fmax(0, fmax(box->y_low, -box->y_high));
    dyh_x_span span = {.typical = fmin(tau[0] + nearest, top),
                       .most_knots = terms->tolerance.most_knots};
    for (int beam = 0; beam < 2; beam++) {
        span.low[beam] = fmin(tau[0] + fmax(y[beam][0], tau[0]), top) - LEAST_SPAN;
        span.high[beam] = fmax(fmin(tau[1] + y[beam][1], top), span.low[beam]) + LEAST_SPAN;
    }
    const double ends[2] = {box->m_low, fmin(box->m_high, terms->process.sqrt_s)};
    for (int k = 0; k < 2; k++) {
        span.scales[k] = variation->mu_f * dyh_central_scale(&terms->process, ends[k], 0);
    }
    if (is_resummed(terms)) {
        span.scales[0] = dyh_freezing_scale(variation);
        span.scales[1] = fmin(fmax(box->m_low, span.scales[0]),
                              fmin(dyh_pdf_describe(variation->pdf[0])->q_max,
                                   dyh_pdf_describe(variation->pdf[1])->q_max));
    }
    return span;
}

static dyhel_status make_matrices(dyh_born_terms *terms, const dyh_context *context,
                                  const dyh_variation *variation, plan *made, dyhel_error *error)
{
    const dyh_x_span span = span_of(terms, variation);
    const int power = is_resummed(terms) ? dyh_accuracy_loops(terms->process.accuracy)
                                         : dyh_total_power(&terms->process);
    /* Below this, rounding keeps the cells from telling smooth from rough. */
    const double finest = 1e-12;
    const size_t pieces = (size_t)1 << (unsigned)made->level;
    dyh_matrices_clear(&made->matrices);
    DYH_TRY(dyh_x_cells_build(context->isa, variation->pdf, &span,
                              fmax(terms->tolerance.relative / (double)(pieces * pieces), finest),
                              pieces, &made->matrices.cells, error));
    return dyh_matrices_fill(context, power, &made->matrices, error);
}

static dyhel_status start_plan(dyh_born_terms *terms, const dyh_context *context,
                               const dyh_variation *variation, plan *made, dyhel_error *error)
{
    outdate(terms, made);
    free(made->knots);
    made->knots = NULL;
    made->level = 0;
    DYH_TRY(make_matrices(terms, context, variation, made, error));
    if (is_resummed(terms)) {
        made->kappa_b = variation->resummation.kappa_b;
        made->q0 = dyh_freezing_scale(variation);
        dyh_hankel_panels(variation->pdf, made->kappa_b, made->q0, terms->box.qt_high,
                          terms->tolerance.relative < PRECISE, &made->panels);
        DYH_TRY(dyh_partition_status(&made->panels, error));
    }
    made->knots = calloc(list_knots(variation, NULL) + 1, sizeof *made->knots);
    if (made->knots == NULL) {
        return DYH_NO_MEMORY(error);
    }
    made->knot_count = list_knots(variation, made->knots);
    return DYHEL_OK;
}

static void clear_plan(plan *old)
{
    free(old->knots);
    dyh_matrices_clear(&old->matrices);
    dyh_partition_clear(&old->panels);
    for (size_t k = 0; k < DYH_MOST_BORN_GRIDS; k++) {
        dyh_born_grid_clear(&old->grids[k]);
        dyh_arena_clear(&old->rules[k].memory);
    }
    dyh_arena_clear(&old->transform.memory);
}

/* ---- Applying a plan ------------------------------------------------------------------------- */

static bool was_applied_to(const dyh_born_terms *terms, const dyh_variation *variation)
{
    dyh_variation pair[2] = {terms->variation, *variation};
    bool same = is_resummed(terms) ? pair[0].resummation.has_nonperturbative ==
                                         pair[1].resummation.has_nonperturbative
                                   : pair[0].mu_r == pair[1].mu_r && pair[0].mu_f == pair[1].mu_f;
    for (int k = 0; dyh_parameter_at(k) != NULL; k++) {
        const dyh_parameter *parameter = dyh_parameter_at(k);
        same &= parameter->kind == DYH_PARAMETER_OF_TURN_OFF ||
                *dyh_parameter_in(&pair[0].resummation, parameter) ==
                    *dyh_parameter_in(&pair[1].resummation, parameter);
    }
    for (int k = 0; k < DYH_CKM_ROWS * DYH_CKM_COLUMNS; k++) {
        same &= pair[0].electroweak.ckm[k / DYH_CKM_COLUMNS][k % DYH_CKM_COLUMNS] ==
                pair[1].electroweak.ckm[k / DYH_CKM_COLUMNS][k % DYH_CKM_COLUMNS];
    }
    return same;
}

static bool is_laid_out(const plan *used, grid_list grids)
{
    bool same = used->grid_count == grids.count;
    for (size_t k = 0; same && k < grids.count; k++) {
        same = dyh_born_grids_equal(&used->grids[k].grid, &grids.grid[k]);
    }
    return same;
}

static dyhel_status lay_out(dyh_born_terms *terms, const dyh_context *context, plan *used,
                            grid_list grids, dyhel_error *error)
{
    double entries = 0;
    for (const dyh_born_grid *grid = grids.grid; grid < grids.grid + grids.count; grid++) {
        entries += (double)grid->masses * (double)dyh_born_rapidities(grid);
    }
    const double per_entry = (double)grids.grid->momenta * sizeof(dyh_born_value) +
                             (double)(used->panels.parts * DYH_FAMILIES) * sizeof(double) *
                                 (DYH_DIRECTIONS * DYH_PANEL_NODES + 2);
    if (entries * per_entry > LARGEST_TABLE_GIGABYTES * 1e9) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: the terms from qT = 0 would need more than the limit of %.0f GB; "
                        "divide the bins in y or m between several runs",
                        LARGEST_TABLE_GIGABYTES);
    }
    terms->table_for = NULL;
    used->grid_count = 0;
    for (size_t k = 0; k < grids.count; k++) {
        DYH_TRY(dyh_rapidity_rules_fill(terms->process.sqrt_s, &used->matrices.cells,
                                        &grids.grid[k], terms->tolerance.relative, &used->rules[k],
                                        error));
        DYH_TRY(dyh_born_grid_keep(&used->grids[k], &grids.grid[k], error));
    }
    if (is_resummed(terms)) {
        DYH_TRY(dyh_transform_fill(context, &used->panels, grids.grid, &used->transform, error));
    }
    used->grid_count = grids.count;
    return DYHEL_OK;
}

static dyhel_status fill_cumulants(const dyh_born_job *jobs, size_t count,
                                   dyh_resummed_excess *excess, dyhel_error *error)
{
    double largest = 0;
    for (const dyh_born_job *job = jobs; job < jobs + count; job++) {
        DYH_TRY(dyh_cumulant_fill(job, error));
        dyh_born_raise_sizes(job->grid, job->table, &largest);
    }
    *excess = (dyh_resummed_excess){0};
    for (const dyh_born_job *job = jobs; job < jobs + count; job++) {
        for (size_t k = 0; k < job->grid->masses * dyh_born_rapidities(job->grid); k++) {
            const dyh_born_value *value = &job->table->value[k];
            const double allowed = dyh_born_allowance(job->tolerance, value, largest);
            if (allowed > 0) {
                excess->of_cells =
                    fmax(excess->of_cells, (value->error[0] + value->error[1]) / allowed);
            }
        }
    }
    return DYHEL_OK;
}

static dyhel_status apply(dyh_born_terms *terms, const dyh_context *context, plan *used,
                          const dyh_variation *variation, grid_list grids, dyhel_error *error)
{
    if (!is_laid_out(used, grids)) {
        DYH_TRY(lay_out(terms, context, used, grids, error));
    }
    if (terms->table_for == used && was_applied_to(terms, variation)) {
        return DYHEL_OK;
    }
    const bool convolved = terms->convolved_for == used;
    terms->convolved_for = terms->table_for = NULL;
    dyh_arena_reset(&terms->memory);
    dyh_born_job jobs[DYH_MOST_BORN_GRIDS];
    for (size_t k = 0; k < grids.count; k++) {
        const dyh_born_grid *grid = &grids.grid[k];
        const size_t entries = grid->masses * dyh_born_rapidities(grid) * grid->momenta;
        dyh_born_table *table = &terms->tables[k];
        table->value = dyh_arena_take(&terms->memory, entries, sizeof *table->value);
        table->axial = is_resummed(terms)
                           ? table->value
                           : dyh_arena_take(&terms->memory, entries, sizeof *table->axial);
        table->axial_factor = dyh_arena_take(&terms->memory, grid->masses, sizeof(double));
        jobs[k] = (dyh_born_job){context,
                                 &terms->process,
                                 variation,
                                 grid,
                                 &used->matrices,
                                 &used->rules[k],
                                 terms->tolerance,
                                 terms->convolved,
                                 terms->scratch,
                                 &terms->memory,
                                 table};
    }
    if (terms->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(is_resummed(terms) ? dyh_resummed_fill(jobs, grids.count, &used->transform, convolved,
                                                   &terms->excess, error)
                               : fill_cumulants(jobs, grids.count, &terms->excess, error));
    terms->variation = *variation;
    terms->convolved_for = terms->table_for = used;
    return DYHEL_OK;
}

/* ---- Refining it ----------------------------------------------------------------------------- */

static bool wants_cells(const dyh_born_terms *terms, const plan *used)
{
    const dyh_x_cells *cells = &used->matrices.cells;
    return terms->excess.of_cells > 1 && used->level < MOST_LEVELS &&
           2 * cells->sources.parts * cells->targets.parts <= LARGEST_MATRICES;
}

static bool wants_panels(const dyh_born_terms *terms, const plan *used)
{
    return terms->excess.of_panels > 1 && used->panels.parts < MOST_PANELS;
}

static dyhel_status converge(dyh_born_terms *terms, const dyh_context *context, plan *used,
                             const dyh_variation *variation, grid_list grids, dyhel_error *error)
{
    DYH_TRY(apply(terms, context, used, variation, grids, error));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const bool cells = wants_cells(terms, used);
        const bool panels =
            wants_panels(terms, used) && dyh_partition_halve(&used->panels, terms->excess.guilty);
        if (!cells && !panels) {
            break;
        }
        outdate(terms, used);
        dyhel_status status = dyh_partition_status(&used->panels, error);
        if (status == DYHEL_OK && cells) {
            used->level++;
            status = make_matrices(terms, context, variation, used, error);
        }
        if (status != DYHEL_OK) {
            free(used->knots); /* so that the plan fits nothing */
            used->knots = NULL;
            return status;
        }
        DYH_TRY(apply(terms, context, used, variation, grids, error));
    }
    return DYHEL_OK;
}

dyhel_status dyh_born_terms_evaluate(dyh_born_terms *terms, const dyh_context *context,
                                     const dyh_variation *variation, const dyh_born_grid *grid,
                                     dyh_planning planning, const dyh_born_table **table,
                                     dyhel_error *error)
{
    return dyh_born_terms_evaluate_all(terms, context, variation, grid, 1, planning, table, error);
}

dyhel_status dyh_born_terms_evaluate_all(dyh_born_terms *terms, const dyh_context *context,
                                         const dyh_variation *variation, const dyh_born_grid *grid,
                                         size_t count, dyh_planning planning,
                                         const dyh_born_table **tables, dyhel_error *error)
{
    const grid_list grids = {grid, count};
    /* A variation keeps the settled plan up to this multiple of the tolerance. */
    const double leeway = 1.5;
    const dyh_context quiet = dyh_context_part(context, 0, 0);
    *tables = terms->tables;
    bool fits = false;
    DYH_TRY(check_fit(terms, &terms->kept, variation, &fits, error));
    if (planning == DYH_PLAN_SETTLE || terms->kept.knots == NULL) {
        DYH_TRY(fits ? DYHEL_OK : start_plan(terms, &quiet, variation, &terms->kept, error));
        return converge(terms, &quiet, &terms->kept, variation, grids, error);
    }
    if (terms->table_for == &terms->spare && was_applied_to(terms, variation) &&
        is_laid_out(&terms->spare, grids) && (!fits || planning == DYH_PLAN_ADAPT)) {
        return DYHEL_OK;
    }
    if (fits) {
        DYH_TRY(apply(terms, &quiet, &terms->kept, variation, grids, error));
        if (planning == DYH_PLAN_FROZEN ||
            !((wants_cells(terms, &terms->kept) && terms->excess.of_cells > leeway) ||
              (wants_panels(terms, &terms->kept) && terms->excess.of_panels > leeway))) {
            return DYHEL_OK;
        }
    }
    DYH_TRY(start_plan(terms, &quiet, variation, &terms->spare, error));
    return converge(terms, &quiet, &terms->spare, variation, grids, error);
}

dyhel_status dyh_born_terms_new(const dyh_process *process, dyh_born_box box,
                                dyh_born_tolerance tolerance, int threads, dyh_born_terms **terms,
                                dyhel_error *error)
{
    *terms = calloc(1, sizeof **terms + (size_t)threads * sizeof(dyh_arena));
    if (*terms == NULL) {
        return DYH_NO_MEMORY(error);
    }
    (*terms)->process = *process;
    (*terms)->box = box;
    (*terms)->tolerance = tolerance;
    (*terms)->threads = threads;
    return DYHEL_OK;
}

void dyh_born_terms_free(dyh_born_terms *terms)
{
    if (terms == NULL) {
        return;
    }
    clear_plan(&terms->kept);
    clear_plan(&terms->spare);
    for (int k = 0; k < terms->threads; k++) {
        dyh_arena_clear(&terms->scratch[k]);
    }
    dyh_convolved_clear(&terms->convolved[0]);
    dyh_convolved_clear(&terms->convolved[1]);
    dyh_arena_clear(&terms->memory);
    free(terms);
}

void dyh_born_terms_forget(dyh_born_terms *terms)
{
    terms->convolved_for = terms->table_for = NULL;
}
