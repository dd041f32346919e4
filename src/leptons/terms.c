#include "leptons/terms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "leptons/lagrange.h"
#include "leptons/recoil_samples.h"
#include "pdf/pdf.h"
#include "total/born_weights.h"
#include "total/matching.h"

/* The first tolerance of the samples, over the precision. A result adds the errors of six
 * helicities, of pieces that are larger than itself. */
static const double FIRST_SHARE = 0.2;

/* Pointwise, the ripple of a PDF grid makes any finer tolerance a waste of time. */
static const double FINEST_FOR_GRIDS = 5e-7, FINEST_FOR_CALLBACKS = 1e-9;

/* The terms with Born kinematics are cheap, and get a finer tolerance, with this floor. */
static const double BORN_SHARE = 0.3, BORN_FLOOR = 0.3;

/* For differences, the tolerances are these many times larger. Tables beyond the roughest would be
 * no cheaper. The cells in x pass over a grid's knots if they need not follow its ripple. */
static const double ROUGH_TABLES = 100, ROUGHEST_TABLES = 1e-2, ROUGH_BORN = 10;
static const double RIPPLE = 2e-5;
enum { ROUGH_KNOTS = 50 };

struct dyh_terms {
    dyh_terms_request request;
    double tolerance;
    dyh_recoil_samples recoil;
    dyh_born_terms *born; /* NULL until it is needed */
    dyh_variation variation;
    dyh_planning planning;
    bool tables_current;
    dyh_source source;
    dyh_lagrange basis;
};

dyhel_status dyh_terms_new(const dyh_terms_request *request, dyh_terms **terms, dyhel_error *error)
{
    *terms = calloc(1, sizeof **terms);
    if (*terms == NULL) {
        return DYH_NO_MEMORY(error);
    }
    (*terms)->request = *request;
    dyh_lagrange_init(&(*terms)->basis, DYH_LAGRANGE_NODES);
    (*terms)->recoil.request = &(*terms)->request;
    (*terms)->tolerance = FIRST_SHARE * request->region->precision;
    return DYHEL_OK;
}

static void drop_plans(dyh_terms *terms)
{
    dyh_recoil_samples_clear(&terms->recoil);
    dyh_born_terms_free(terms->born);
    terms->born = NULL;
    terms->tables_current = false;
}

void dyh_terms_free(dyh_terms *terms)
{
    if (terms != NULL) {
        drop_plans(terms);
    }
    free(terms);
}

void dyh_terms_forget(dyh_terms *terms)
{
    if (terms->recoil.integrator != NULL) {
        dyh_integrator_forget(terms->recoil.integrator);
    }
    if (terms->born != NULL) {
        dyh_born_terms_forget(terms->born);
    }
}

bool dyh_same_inputs(const dyh_variation *first, const dyh_variation *second, bool ckm_only)
{
    dyh_variation both[2] = {*first, *second};
    bool same = true;
    for (int k = 0; dyh_parameter_at(k) != NULL; k++) {
        same &= *dyh_parameter_in(&both[0].resummation, dyh_parameter_at(k)) ==
                *dyh_parameter_in(&both[1].resummation, dyh_parameter_at(k));
    }
    for (int k = 0; dyh_electroweak_key(k) != NULL; k++) {
        const char *key = dyh_electroweak_key(k);
        same &= (ckm_only && strncmp(key, "ckm.", strlen("ckm.")) != 0) ||
                *dyh_electroweak_number(&both[0].electroweak, key) ==
                    *dyh_electroweak_number(&both[1].electroweak, key);
    }
    return same;
}

static double tolerance_of(const dyh_terms *terms)
{
    const bool is_grid = dyh_pdf_describe(terms->variation.pdf[0])->is_grid;
    return fmax(terms->tolerance, is_grid ? FINEST_FOR_GRIDS : FINEST_FOR_CALLBACKS);
}

static bool tighten(void *data, double factor)
{
    dyh_terms *terms = data;
    const double before = tolerance_of(terms);
    terms->tolerance = before * factor;
    if (tolerance_of(terms) < before) {
        drop_plans(terms);
    }
    return tolerance_of(terms) < before;
}

/* ---- The terms with Born kinematics ---------------------------------------------------------- */

static void put(const dyh_born_result *born, double factor, double error_factor,
                dyh_sample_arrays to, size_t place)
{
    static const size_t helicity[DYH_BORN_HELICITIES] = {DYH_UL, DYH_H4};
    for (int i = 0; i < DYH_BORN_HELICITIES; i++) {
        to.values[place + helicity[i]] += factor * born->sigma[i];
        to.errors[place + helicity[i]] += error_factor * born->error[i];
    }
}

/* `rows` are the places among the points' ratios of the grid's nodes in qT, but for the last if
 * that is the integral from 0. */
static void add_born_table(const dyh_terms *terms, const dyh_born_grid *grid,
                           const dyh_born_table *table, const size_t *rows,
                           const dyh_sample_points *points, const dyh_sample_targets *out)
{
    const dyh_source *source = &terms->source;
    const size_t products = (size_t)source->products;
    const size_t part = source->parts > 1 ? DYH_PART_BELOW_TURN_OFF * DYHEL_HELICITIES : 0;
    dyh_born_couplings couplings;
    dyh_born_couplings_init(&couplings, terms->request.region->process,
                            &terms->variation.electroweak);
    for (size_t k = 0; k < points->masses * products; k++) {
        const size_t mass = k / products;
        double product[DYH_PRODUCTS] = {0};
        product[k % products] = 1;
        const dyh_born_weights weights = dyh_born_weights_of(&couplings, points->m[mass], product);
        for (size_t n = 0; n < grid->momenta * points->rapidities; n++) {
            const size_t momentum = n / points->rapidities;
            const size_t y = n % points->rapidities;
            const size_t point = mass * points->rapidities + y;
            const double per_y =
                1 / (terms->basis.weight[y % DYH_LAGRANGE_NODES] *
                     dyh_axis_half_width(points->y_panels, y / DYH_LAGRANGE_NODES));
            const size_t place =
                (point * products + k % products) * (size_t)source->parts * DYHEL_HELICITIES;
            const dyh_born_result born =
                dyh_born_combine(table, mass, point * grid->momenta + momentum, &weights);
            if (grid->qt[momentum].below) {
                put(&born, per_y / points->m[mass], per_y / points->m[mass], out->below, place);
                continue;
            }
            const size_t row = rows[momentum];
            put(&born, per_y, per_y, dyh_sample_row(source, points, out->spectrum, row),
                place + part);
            if (row < points->origin_ratios) {
                put(&born, per_y, 0, dyh_sample_row(source, points, out->singular, row), place);
            }
        }
    }
}

static dyhel_status evaluate_born(dyh_terms *terms, const dyh_context *context,
                                  const dyh_born_grid *grid, const dyh_born_table **table,
                                  dyhel_error *error)
{
    const dyh_boson_box *box = &terms->request.box;
    if (terms->born == NULL) {
        const dyh_born_box born_box = {
            box->m_low, box->m_high, box->y_low, box->y_high,
            box->m_high * fmin(box->ratio_high, dyh_region_asymptotic_end(terms->request.region))};
        const bool rough = terms->request.rough;
        const double relative = BORN_SHARE * tolerance_of(terms) * (rough ? ROUGH_BORN : 1);
        const dyh_born_tolerance tolerance = {.relative = relative,
                                              .floor = BORN_FLOOR,
                                              .most_knots =
                                                  rough && relative > RIPPLE ? ROUGH_KNOTS : 0};
        DYH_TRY(dyh_born_terms_new(terms->request.region->process, born_box, tolerance,
                                   context->options.threads, &terms->born, error));
    }
    return dyh_born_terms_evaluate(terms->born, context, &terms->variation, grid, terms->planning,
                                   table, error);
}

/* Like the remainder, they are least-squares polynomials in y, so that the ripple of a PDF grid
 * cancels between the two. */
dyhel_status dyh_terms_add_born(dyh_terms *terms, const dyh_context *context,
                                const dyh_sample_points *points, const dyh_sample_targets *out,
                                dyhel_error *error)
{
    if (!dyh_has_born_terms(terms->request.region->process)) {
        return DYHEL_OK;
    }
    const dyh_axis *panels = points->y_panels;
    dyh_y_range *y = malloc(panels->bins * sizeof *y);
    dyh_qt_node *qt = malloc((points->ratios + 1) * sizeof *qt);
    size_t *rows = calloc(points->ratios + 1, sizeof *rows);
    dyh_born_grid grid = {points->masses, panels->bins, 0, points->m, y, qt, DYH_LAGRANGE_NODES};
    dyhel_status status = DYHEL_OK;
    if (y != NULL && qt != NULL && rows != NULL) {
        for (size_t k = 0; k < panels->bins; k++) {
            y[k] = (dyh_y_range){panels->edges[k], panels->edges[k + 1]};
        }
        for (size_t k = 0; k < points->ratios; k++) {
            if (terms->request.region->process->accuracy != DYH_ACCURACY_NONE &&
                points->ratio[k] < dyh_region_asymptotic_end(terms->request.region)) {
                rows[grid.momenta] = k;
                qt[grid.momenta++] = (dyh_qt_node){points->ratio[k], true, false};
            }
        }
        if (points->origin_top > 0) {
            qt[grid.momenta++] = (dyh_qt_node){points->origin_top, true, true};
        }
    } else {
        status = DYH_NO_MEMORY(error);
    }
    if (grid.momenta > 0) {
        const dyh_born_table *table = NULL;
        status = evaluate_born(terms, context, &grid, &table, error);
        if (status == DYHEL_OK) {
            add_born_table(terms, &grid, table, rows, points, out);
        }
    }
    free(y);
    free(qt);
    free(rows);
    return status;
}

/* ---- The terms with a recoil ----------------------------------------------------------------- */

static bool has_recoil(const dyh_terms *terms, const dyh_sample_points *points)
{
    return terms->request.region->process->term != DYH_TERM_RESUMMED && points->ratios > 0;
}

static dyhel_status update_tables(dyh_terms *terms, const dyh_context *context,
                                  const dyh_sample_points *points, bool frozen, dyhel_error *error)
{
    const double tolerance = fmin(tolerance_of(terms) * (terms->request.rough ? ROUGH_TABLES : 1),
                                  fmax(tolerance_of(terms), ROUGHEST_TABLES));
    DYH_TRY(dyh_recoil_samples_update(&terms->recoil, context, &terms->variation, points->y_panels,
                                      tolerance, frozen, error));
    terms->tables_current = true;
    return DYHEL_OK;
}

dyhel_status dyh_terms_add_recoil(dyh_terms *terms, const dyh_context *context,
                                  const dyh_sample_points *points, const dyh_sample_targets *out,
                                  dyhel_error *error)
{
    if (!has_recoil(terms, points)) {
        return DYHEL_OK;
    }
    if (terms->recoil.tables.binning.axes[DYHEL_AXIS_Y].bins != points->y_panels->bins) {
        dyh_recoil_samples_clear(&terms->recoil);
        terms->tables_current = false;
    }
    if (!terms->tables_current) {
        DYH_TRY(update_tables(terms, context, points, terms->planning == DYH_PLAN_FROZEN, error));
    }
    return dyh_recoil_samples_add(&terms->recoil, context, &terms->source,
                                  &terms->variation.electroweak, points, out, error);
}

dyhel_status dyh_terms_make_baseline(dyh_terms *terms, const dyh_context *context,
                                     const dyh_sample_points *points, dyhel_error *error)
{
    dyh_terms_forget(terms);
    if (!has_recoil(terms, points)) {
        return DYHEL_OK;
    }
    if (terms->planning == DYH_PLAN_SETTLE) {
        dyh_recoil_samples_clear(&terms->recoil);
        DYH_TRY(update_tables(terms, context, points, false, error));
    }
    DYH_TRY(dyh_integrator_expect_baseline(terms->recoil.integrator, error));
    return update_tables(terms, context, points, true, error);
}

/* ---- The source ------------------------------------------------------------------------------ */

static dyhel_status sample(void *data, const dyh_context *context, const dyh_sample_points *points,
                           const dyh_sample_targets *out, dyhel_error *error)
{
    DYH_TRY(dyh_terms_add_recoil(data, context, points, out, error));
    return dyh_terms_add_born(data, context, points, out, error);
}

static dyh_estimate combine(const void *data, double ratio, double m, double y,
                            const dyh_estimate *parts)
{
    const dyh_terms *terms = data;
    static const dyh_estimate nothing = {.leading = 0};
    const dyh_matching_place place = dyh_matching_place_of(
        terms->request.region->process->sqrt_s, terms->variation.resummation.turn_off, m, ratio, y);
    return dyh_match_portable(place, &parts[DYH_PART_FIRST_ORDER], &parts[DYH_PART_SECOND_ORDER],
                              &parts[DYH_PART_BELOW_TURN_OFF], &nothing);
}

dyh_source dyh_terms_source(dyh_terms *terms, const dyh_variation *variation, dyh_planning planning)
{
    const dyh_process *process = terms->request.region->process;
    dyh_couplings couplings;
    dyh_couplings_init(&couplings, process->boson, &variation->electroweak);
    terms->variation = *variation;
    terms->planning = planning;
    terms->tables_current = false;
    terms->source = (dyh_source){.data = terms,
                                 .products = process->boson == DYH_BOSON_Z ? DYH_PRODUCTS : 1,
                                 .parts = dyh_is_matched(process) ? DYH_MAX_PARTS : 1,
                                 .resonance = couplings.resonance,
                                 .sample = sample,
                                 .combine = combine,
                                 .tighten = tighten};
    return terms->source;
}
