#include "leptons/recoil_samples.h"

#include <math.h>
#include <stdlib.h>

#include "base/constants.h"
#include "base/error.h"
#include "leptons/lagrange.h"
#include "tables/coordinates.h"

/* The probes' edges in qT/m. The bulk of the cross section lies between the second and the third.
 */
static const double PROBE_RATIOS[] = {DYH_ORIGIN_TOP, 0.03, 0.2, 0.5, 1, 2, 3.5, 6, 10, 16, 30};
enum { MOST_PROBE_MASSES = 6 };

/* A probe is judged by its own V+jet, but by at least these shares of the largest at any y, and of
 * the largest in the same bin of qT. */
static const double SHARE_IN_Y = 0.7, SHARE_IN_RATIO = 0.01;

enum { RATIOS_AT_ONCE = 64 };

static bool has_remainder(const dyh_terms_request *request)
{
    return request->region->process->term == DYH_TERM_TOTAL &&
           (request->box.ratio_low == 0 ||
            request->box.ratio_low < dyh_region_last_kink(request->region));
}

/* Where the tables end. Below the vanishing ratio, a matched result takes only the A_i from V+jet,
 * and no difference sees those. */
static double least_ratio(const dyh_terms_request *request)
{
    const bool spared = request->rough && dyh_is_matched(request->region->process) &&
                        request->box.ratio_high > DYH_ORIGIN_TOP;
    return spared ? DYH_VANISHING_RATIO : DYH_LEAST_RATIO;
}

static void list_components(const dyh_terms_request *request, dyh_table_request *tables)
{
    const dyh_order order = tables->process.order;
    const bool by_power = dyh_is_matched(request->region->process) && order == DYH_ORDER_NLO;
    for (int i = 0; i < request->helicities; i++) {
        /* The remainder stands in for those that diverge at qT = 0. */
        const bool diverges = has_remainder(request) && (i == DYH_UL || i == DYH_H4);
        dyh_component component = {.term = DYH_TERM_VJET,
                                   .order = by_power ? DYH_ORDER_LO : order,
                                   .helicity = i,
                                   .auxiliary = diverges};
        tables->components[tables->component_count++] = component;
        if (by_power) {
            component.order = DYH_ORDER_CORRECTION;
            tables->components[tables->component_count++] = component;
        }
        if (diverges) {
            tables->components[tables->component_count++] =
                (dyh_component){.term = DYH_TERM_REMAINDER, .order = order, .helicity = i};
        }
    }
}

/* The axis from `low` to `high`, cut at every `stride`-th of these values that lies between. */
static bool cut_axis(dyh_axis *axis, double low, double high, const double *values, size_t count,
                     size_t stride)
{
    *axis = (dyh_axis){malloc((count + 2) * sizeof(double)), 0};
    if (axis->edges == NULL) {
        return false;
    }
    axis->edges[0] = low;
    for (size_t k = 0; k < count; k += stride) {
        if (values[k] > low && values[k] < high) {
            axis->edges[++axis->bins] = values[k];
        }
    }
    axis->edges[++axis->bins] = high;
    return true;
}

static dyhel_status start(dyh_recoil_samples *recoil, const dyh_context *context,
                          const dyh_axis *y_panels, double precision, dyhel_error *error)
{
    const dyh_terms_request *request = recoil->request;
    const dyh_boson_box *box = &request->box;
    const dyh_axis *masses = &request->region->binning->axes[DYHEL_AXIS_M];
    dyh_table_request *tables = &recoil->tables;
    *tables = (dyh_table_request){
        .process = request->region->process->term == DYH_TERM_VJET
                       ? *request->region->process
                       : dyh_recoil_process(request->region->process, DYH_TERM_VJET),
        .binning.abs_y = request->region->mirrored,
        .qt_edges_over_m = true,
        .precision = precision,
        .rapidity_nodes = DYH_LAGRANGE_NODES,
        .asymptotic_end = dyh_region_asymptotic_end(request->region),
        .equal_beams = request->region->equal_beams,
        .varied_mu_f = request->varied_mu_f,
        .usual_inputs = request->usual_inputs};
    tables->process.qt_min = tables->process.qt_over_m_min = 0; /* the weights apply them */
    list_components(request, tables);
    size_t ratios = sizeof PROBE_RATIOS / sizeof *PROBE_RATIOS;
    while (PROBE_RATIOS[ratios - 1] > fmax(box->ratio_bulk, PROBE_RATIOS[2])) {
        ratios--; /* the tables start rough in the tail of their last bin */
    }
    const double least = least_ratio(request);
    dyh_axis *axes = tables->binning.axes;
    if (!cut_axis(&axes[DYHEL_AXIS_M], box->m_low, box->m_high, masses->edges, masses->bins,
                  (masses->bins + MOST_PROBE_MASSES - 1) / MOST_PROBE_MASSES) ||
        !cut_axis(&axes[DYHEL_AXIS_QT],
                  least > DYH_LEAST_RATIO ? fmax(box->ratio_low, least) : box->ratio_low,
                  box->ratio_high, PROBE_RATIOS, ratios, 1) ||
        !cut_axis(&axes[DYHEL_AXIS_Y], box->y_low, box->y_high, y_panels->edges, y_panels->bins,
                  1)) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_bin_integrals_init(&recoil->probes, tables, error));
    recoil->probe_scales = calloc(dyh_binning_count(&tables->binning), sizeof(double));
    if (recoil->probe_scales == NULL) {
        return DYH_NO_MEMORY(error);
    }
    return dyh_integrator_new(tables, context->options.threads, &recoil->integrator, error);
}

void dyh_recoil_samples_clear(dyh_recoil_samples *recoil)
{
    dyh_integrator_free(recoil->integrator);
    for (int k = 0; k < 3; k++) {
        free(recoil->tables.binning.axes[k].edges);
    }
    dyh_bin_integrals_clear(&recoil->probes);
    free(recoil->probe_scales);
    *recoil = (dyh_recoil_samples){.request = recoil->request};
}

/* ---- Refinement ------------------------------------------------------------------------------ */

/* Towards qT = 0, V+jet dwarfs the result, so a probe there has the size of the bulk. */
static double size_of(const dyh_recoil_samples *recoil, size_t bin)
{
    const dyh_table_request *tables = &recoil->tables;
    const dyh_axis *ratios = &tables->binning.axes[DYHEL_AXIS_QT];
    while (has_remainder(recoil->request) && (bin + 1) % ratios->bins > 0 &&
           ratios->edges[bin % ratios->bins] < PROBE_RATIOS[1]) {
        bin++;
    }
    return fabs(recoil->probes.value[bin * tables->component_count]);
}

static void find_scales(dyh_recoil_samples *recoil)
{
    const dyh_binning *binning = &recoil->tables.binning;
    const size_t ratios = binning->axes[DYHEL_AXIS_QT].bins;
    const dyh_axis *qt = &recoil->request->region->binning->axes[DYHEL_AXIS_QT];
    const size_t per_mass = binning->axes[DYHEL_AXIS_Y].bins * ratios;
    for (size_t bin = 0; bin < dyh_binning_count(binning); bin++) {
        const double m_high = recoil->request->box.m_high;
        const double *edges = binning->axes[DYHEL_AXIS_QT].edges;
        const double start = qt->edges[dyh_axis_find(qt, edges[bin % ratios] * m_high)] / m_high;
        double scale = size_of(recoil, bin);
        for (size_t k = 0; k < per_mass; k++) {
            const double elsewhere = edges[k % ratios + 1] > start ? SHARE_IN_RATIO : 0;
            const double share = SHARE_IN_Y * (k % ratios == bin % ratios ? 1 : elsewhere);
            scale = fmax(scale, share * size_of(recoil, bin - bin % per_mass + k));
        }
        recoil->probe_scales[bin] = scale;
    }
}

static double scale_of(const void *user, size_t bin, const double *values)
{
    (void)values;
    return ((const double *)user)[bin];
}

dyhel_status dyh_recoil_samples_update(dyh_recoil_samples *recoil, const dyh_context *context,
                                       const dyh_variation *variation, const dyh_axis *y_panels,
                                       double precision, bool frozen, dyhel_error *error)
{
    const bool is_first = recoil->integrator == NULL;
    if (is_first) {
        DYH_TRY(start(recoil, context, y_panels, precision, error));
    }
    const dyh_subtraction subtraction =
        dyh_subtraction_below(dyh_region_asymptotic_end(recoil->request->region));
    const dyh_bin_goal goal = {has_remainder(recoil->request) ? &subtraction : NULL, scale_of,
                               recoil->probe_scales};
    if (is_first || frozen) {
        DYH_TRY(dyh_integrator_evaluate(recoil->integrator, context, variation, &goal,
                                        recoil->probes, error));
    }
    if (is_first) {
        find_scales(recoil);
    }
    if (is_first || !frozen) {
        DYH_TRY(dyh_integrator_converge(recoil->integrator, context, variation, &goal,
                                        recoil->probes, error));
    }
    return DYHEL_OK;
}

/* ---- Sampling -------------------------------------------------------------------------------- */

typedef struct {
    const dyh_table_request *tables;
    const dyh_source *source;
    const dyh_sample_points *points;
    const dyh_sample_targets *out;
    dyh_couplings couplings;
    size_t structures;
    double least_ratio;
    double *values, *errors; /* of some ratios, from the integrator */
} sampling;

/* Adds one component at one ratio, times these factors, to a part of the same ratio's targets. */
static void add_component(const sampling *job, size_t row, size_t component, dyh_sample_arrays to,
                          int part, double factor, double error_factor)
{
    const size_t points = job->points->masses * job->points->rapidities;
    const size_t per_product = (size_t)job->source->parts * DYHEL_HELICITIES;
    const size_t products = (size_t)job->source->products;
    const int helicity = job->tables->components[component].helicity;
    for (size_t point = 0; point < points; point++) {
        const size_t from =
            ((row * points + point) * job->tables->component_count + component) * job->structures;
        double value[DYH_PRODUCTS] = {0};
        double error[DYH_PRODUCTS] = {0};
        for (size_t s = 0; s < job->structures; s++) {
            const double *coupling = job->couplings.coupling[s][helicity];
            for (size_t p = 0; p < DYH_PRODUCTS; p++) {
                value[p] += coupling[p] * job->values[from + s];
                error[p] += fabs(coupling[p]) * job->errors[from + s];
            }
        }
        for (size_t p = 0; p < products; p++) {
            const size_t place =
                (point * products + p) * per_product + (size_t)(part * DYHEL_HELICITIES + helicity);
            to.values[place] += factor * value[p];
            to.errors[place] += error_factor * error[p];
        }
    }
}

static void add_ratio(const sampling *job, size_t row, size_t index)
{
    const dyh_sample_arrays spectrum =
        dyh_sample_row(job->source, job->points, job->out->spectrum, index);
    const double ratio = job->points->ratio[index];
    const bool is_matched = job->source->parts > 1;
    const bool near_origin = index < job->points->origin_ratios;
    for (size_t k = 0; k < job->tables->component_count; k++) {
        const dyh_component *component = &job->tables->components[k];
        const bool is_remainder = component->term == DYH_TERM_REMAINDER;
        /* Where the tables end, V+jet counts only with the change of the acceptance, and holds
         * under a millionth of a result. It is continued as 1/qT. */
        const double factor =
            is_remainder ? ratio >= DYH_VANISHING_RATIO : fmax(job->least_ratio / ratio, 1);
        if (is_matched && is_remainder) {
            add_component(job, row, k, spectrum, DYH_PART_BELOW_TURN_OFF, factor, factor);
        } else if (!is_remainder) {
            const bool is_second = is_matched && component->order == DYH_ORDER_CORRECTION;
            add_component(job, row, k, spectrum,
                          is_second ? DYH_PART_SECOND_ORDER : DYH_PART_FIRST_ORDER, factor, factor);
        }
        /* At fixed order, the singular term is V+jet less the remainder. */
        if (near_origin && (is_remainder || component->auxiliary)) {
            add_component(
                job, row, k, dyh_sample_row(job->source, job->points, job->out->singular, index), 0,
                is_matched ? 0 : (is_remainder ? -factor : factor), is_remainder ? factor : 0);
        }
    }
}

dyhel_status dyh_recoil_samples_add(const dyh_recoil_samples *recoil, const dyh_context *context,
                                    const dyh_source *source, const dyh_electroweak *inputs,
                                    const dyh_sample_points *points, const dyh_sample_targets *out,
                                    dyhel_error *error)
{
    sampling job = {.tables = &recoil->tables,
                    .source = source,
                    .points = points,
                    .out = out,
                    .least_ratio = least_ratio(recoil->request)};
    job.structures = dyh_integrator_couplings(recoil->integrator, inputs, &job.couplings);
    const size_t length = RATIOS_AT_ONCE * points->masses * points->rapidities *
                          recoil->tables.component_count * job.structures;
    job.values = malloc(2 * length * sizeof *job.values);
    if (job.values == NULL) {
        return DYH_NO_MEMORY(error);
    }
    job.errors = job.values + length;
    dyhel_status status = DYHEL_OK;
    for (size_t first = 0; status == DYHEL_OK && first < points->ratios; first += RATIOS_AT_ONCE) {
        double ratios[RATIOS_AT_ONCE];
        dyh_point_grid grid = {ratios, points->m, points->y, .m_count = points->masses,
                               .y_count = points->rapidities};
        for (; grid.ratio_count < RATIOS_AT_ONCE && first + grid.ratio_count < points->ratios;
             grid.ratio_count++) {
            ratios[grid.ratio_count] =
                fmax(points->ratio[first + grid.ratio_count], nextafter(job.least_ratio, 1));
        }
        status = dyh_integrator_sample(recoil->integrator, context, &grid, job.values, job.errors,
                                       error);
        for (size_t row = 0; status == DYHEL_OK && row < grid.ratio_count; row++) {
            add_ratio(&job, row, first + row);
        }
    }
    free(job.values);
    return status;
}
