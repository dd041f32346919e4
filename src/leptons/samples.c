#include "leptons/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"

enum { NODES = DYH_LAGRANGE_NODES, MOST_INPUTS = DYH_MAX_PARTS * DYHEL_HELICITIES };

enum { BATCH_MEGABYTES = 192 };

/* The numbers at one point. */
static size_t point_length(const dyh_source *source)
{
    return (size_t)source->products * (size_t)source->parts * DYHEL_HELICITIES;
}

/* Those at one ratio. */
static size_t row_length(const dyh_samples *samples)
{
    return samples->grid->log_mass.bins * NODES * samples->grid->rapidity.bins * NODES *
           point_length(samples->source);
}

static dyh_sample_arrays row_at(const dyh_samples *samples, size_t row)
{
    const size_t offset = row * row_length(samples);
    return (dyh_sample_arrays){samples->rows.values + offset, samples->rows.errors + offset};
}

size_t dyh_samples_batch(const dyh_samples *samples)
{
    return ((size_t)BATCH_MEGABYTES << 20U) / (2 * NODES * row_length(samples) * sizeof(double));
}

void dyh_samples_clear(dyh_samples *samples)
{
    free(samples->rows.values);
    samples->rows = (dyh_sample_arrays){0};
    samples->capacity = 0;
}

static bool make_room(dyh_samples *samples, size_t rows)
{
    const size_t length = rows * row_length(samples);
    if (length > samples->capacity) {
        dyh_samples_clear(samples);
        samples->rows.values = dyh_vector_alloc(2 * length, sizeof(double));
        samples->capacity = samples->rows.values != NULL ? length : 0;
    }
    if (samples->rows.values != NULL) {
        samples->rows.errors = samples->rows.values + length;
        memset(samples->rows.values, 0, 2 * length * sizeof(double));
    }
    return samples->rows.values != NULL;
}

/* Adds the row for the rule's node at qT = 0: the integral of the singular terms, less what the
 * rule's other nodes have of them. Its errors are those of all that does not cancel. */
static void close_origin(const dyh_samples *samples, const dyh_sample_targets *sampled,
                         const dyh_ratio_rule *rule)
{
    const size_t length = row_length(samples);
    const dyh_sample_arrays rest = row_at(samples, rule->origin_row);
    memcpy(rest.values, sampled->below.values, length * sizeof(double));
    memcpy(rest.errors, sampled->below.errors, length * sizeof(double));
    for (int k = 0; k < rule->basis->count; k++) {
        const double weight = dyh_ratio_weight(rule, k);
        const size_t first = (rule->first_row + (size_t)k) * length;
        for (size_t l = 0; l < length; l++) {
            rest.values[l] -= weight * sampled->singular.values[first + l];
            rest.errors[l] += weight * sampled->singular.errors[first + l];
        }
    }
}

/* The first Legendre term that a condensed rule lacks is at most this share of its last. */
static void charge_interpolation(const dyh_samples *samples, const dyh_ratio_rule *rule)
{
    const double share = 0.25;
    const size_t length = row_length(samples);
    const dyh_sample_arrays rows = row_at(samples, rule->first_row);
    double slopes[NODES];
    for (int k = 0; k < rule->basis->count; k++) {
        slopes[k] = dyh_ratio_slope(rule->panel, rule->basis->node[k]);
    }
    for (size_t l = 0; l < length; l++) {
        double last = 0;
        for (int k = 0; k < rule->basis->count; k++) {
            last += rule->basis->last[0][k] * slopes[k] * rows.values[(size_t)k * length + l];
        }
        for (int k = 0; k < rule->basis->count; k++) {
            rows.errors[(size_t)k * length + l] += share * fabs(last) / slopes[k];
        }
    }
}

void dyh_sample_coordinates(const dyh_node_grid *grid, double *m, double *y)
{
    for (size_t k = 0; k < grid->log_mass.bins * NODES; k++) {
        m[k] = exp(dyh_node_at(grid, &grid->log_mass, k));
    }
    for (size_t k = 0; k < grid->rapidity.bins * NODES; k++) {
        y[k] = dyh_node_at(grid, &grid->rapidity, k);
    }
}

dyhel_status dyh_samples_take(dyh_samples *samples, const dyh_context *context,
                              dyh_ratio_rule *rules, size_t count, dyhel_error *error)
{
    const dyh_node_grid *grid = samples->grid;
    dyh_sample_points points = {.masses = grid->log_mass.bins * NODES,
                                .rapidities = grid->rapidity.bins * NODES,
                                .y_panels = &grid->rapidity};
    double *m = malloc((points.masses + points.rapidities + count * NODES) * sizeof *m);
    if (m == NULL) {
        return DYH_NO_MEMORY(error);
    }
    double *y = m + points.masses;
    double *ratio = y + points.rapidities;
    dyh_sample_coordinates(grid, m, y);
    for (dyh_ratio_rule *rule = rules; rule < rules + count; rule++) {
        rule->first_row = points.ratios;
        for (int k = 0; k < rule->basis->count; k++) {
            ratio[points.ratios++] = dyh_ratio_at(rule->panel, rule->basis->node[k]);
        }
    }
    points.m = m;
    points.y = y;
    points.ratio = ratio;
    size_t origins = 0;
    for (; origins < count && rules[origins].panel.low == 0; origins++) {
        points.origin_top = rules[origins].panel.high;
        points.origin_ratios += (size_t)rules[origins].basis->count;
        rules[origins].origin_row = points.ratios + origins;
    }
    samples->below_row = points.ratios + origins;
    dyhel_status status = DYHEL_OK;
    if (make_room(samples, samples->below_row + 1 + points.origin_ratios)) {
        const dyh_sample_targets targets = {samples->rows, row_at(samples, samples->below_row + 1),
                                            row_at(samples, samples->below_row)};
        status = samples->source->sample(samples->source->data, context, &points, &targets, error);
        for (size_t k = 0; status == DYHEL_OK && k < origins; k++) {
            close_origin(samples, &targets, &rules[k]);
        }
        for (size_t k = origins; status == DYHEL_OK && k < count; k++) {
            if (rules[k].condensed) {
                charge_interpolation(samples, &rules[k]);
            }
        }
    } else {
        status = DYH_NO_MEMORY(error);
    }
    free(m);
    return status;
}

size_t dyh_samples_length(const dyh_samples *samples)
{
    return samples->grid->rapidity.bins * NODES * ((size_t)samples->helicities + DYH_ERROR_CAUSES) *
           NODES;
}

/* What the nodes in ln m give to those in m: the interpolant, its last Legendre term as its error,
 * and the errors of the nearest samples. */
enum { VALUE, LAST_TERM, NEAREST, TRANSFERS };

typedef struct {
    size_t first; /* of the panel in ln m, within a row */
    double m[NODES];
    double factor[TRANSFERS][DYH_PRODUCTS][NODES][NODES];
} transfer;

void dyh_mass_transfer(const dyh_node_grid *grid, const dyh_resonance *resonance, size_t mass_panel,
                       double factors[DYH_PRODUCTS][NODES][NODES])
{
    const size_t panel = dyh_log_mass_panel(grid, mass_panel);
    for (size_t j = 0; j < NODES; j++) {
        const double m = dyh_node_at(grid, &grid->mass, mass_panel * NODES + j);
        double products[DYH_PRODUCTS];
        double values[NODES];
        dyh_propagator_products(resonance, m, products);
        dyh_lagrange_values(&grid->basis, dyh_axis_coordinate(&grid->log_mass, panel, log(m)),
                            values);
        for (size_t k = 0; k < DYH_PRODUCTS * NODES; k++) {
            factors[k / NODES][k % NODES][j] = m * products[k / NODES] * values[k % NODES];
        }
    }
}

static void prepare_transfer(const dyh_samples *samples, size_t mass_panel, transfer *to)
{
    const dyh_node_grid *grid = samples->grid;
    to->first = dyh_log_mass_panel(grid, mass_panel) * NODES * grid->rapidity.bins * NODES *
                point_length(samples->source);
    for (size_t j = 0; j < NODES; j++) {
        to->m[j] = dyh_node_at(grid, &grid->mass, mass_panel * NODES + j);
    }
    dyh_mass_transfer(grid, &samples->source->resonance, mass_panel, to->factor[VALUE]);
    for (int p = 0; p < samples->source->products; p++) {
        for (size_t j = 0; j < NODES; j++) {
            double whole = 0; /* the polynomials add up to 1 */
            double norm = 0;
            for (size_t k = 0; k < NODES; k++) {
                whole += to->factor[VALUE][p][k][j];
                norm += to->factor[VALUE][p][k][j] * to->factor[VALUE][p][k][j];
            }
            for (size_t k = 0; k < NODES; k++) {
                const double value = to->factor[VALUE][p][k][j];
                to->factor[LAST_TERM][p][k][j] =
                    samples->tail_share * whole * grid->basis.last[0][k];
                to->factor[NEAREST][p][k][j] =
                    norm > 0 ? samples->source_share * fabs(whole) * value * value / norm : 0;
            }
        }
    }
}

static void carry(const dyh_samples *samples, const transfer *to, int what, const double *point,
                  size_t inputs, double *out)
{
    const dyh_source *source = samples->source;
    memset(out, 0, inputs * NODES * sizeof *out);
    for (int p = 0; p < source->products; p++) {
        samples->ops->add_interpolation(
            to->factor[what][p][0], point + to->first + p * source->parts * DYHEL_HELICITIES,
            samples->grid->rapidity.bins * NODES * point_length(source), inputs, out);
    }
}

/* The largest |h_i|/h_UL. With them, the errors of all helicities can go with the weights of UL. A
 * point's error has to bound that of each helicity instead. */
static double reach_of(const dyh_samples *samples, size_t helicity)
{
    static const double largest[DYHEL_HELICITIES] = {1, 0.5, 0.71, 0.5, 1, 0.5, 1, 0.71, 1};
    return samples->at_points ? 1 : largest[helicity];
}

static void sum_magnitudes(const dyh_samples *samples, size_t count, const double *rows,
                           double factor, double *out)
{
    double sum[NODES] = {0};
    for (size_t k = 0; k < count; k++) {
        const double reach = reach_of(samples, k % DYHEL_HELICITIES);
        for (size_t j = 0; j < NODES; j++) {
            sum[j] += reach * fabs(rows[k * NODES + j]);
        }
    }
    for (size_t j = 0; j < NODES; j++) {
        out[j] = factor * sum[j];
    }
}

/* Writes the helicities. The errors that the parts have from the two causes become that of the
 * result, in the same proportion. */
static void combine_parts(const dyh_samples *samples, double ratio, const double *m, double y,
                          double carried[TRANSFERS][MOST_INPUTS * NODES], double exposure,
                          double *out)
{
    const dyh_source *source = samples->source;
    double *errors = out + samples->helicities * NODES;
    for (int j = 0; j < NODES; j++) {
        dyh_estimate parts[DYH_MAX_PARTS];
        for (int part = 0; part < source->parts; part++) {
            parts[part].leading = 0;
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                const int place = (part * DYHEL_HELICITIES + i) * NODES + j;
                parts[part].sigma[i] = carried[VALUE][place];
                parts[part].error[i] = carried[NEAREST][place] + fabs(carried[LAST_TERM][place]);
            }
        }
        const dyh_estimate combined = source->combine(source->data, ratio, m[j], y, parts);
        double error = 0;
        for (int i = 0; i < samples->helicities; i++) {
            out[i * NODES + j] = combined.sigma[i];
            error += exposure * reach_of(samples, (size_t)i) * combined.error[i];
        }
        const double before =
            errors[DYH_CAUSE_SOURCE * NODES + j] + errors[DYH_CAUSE_MASS * NODES + j];
        const double factor = before > 0 ? error / before : 0;
        errors[DYH_CAUSE_SOURCE * NODES + j] *= factor;
        errors[DYH_CAUSE_MASS * NODES + j] *= factor;
    }
}

/* `ratio` is 0 for a row that has only one part. The errors are multiplied by `exposure`. */
static void fill_row(const dyh_samples *samples, const transfer *to, dyh_sample_arrays row,
                     double ratio, double exposure, double *sigma)
{
    const dyh_source *source = samples->source;
    const size_t helicities = (size_t)samples->helicities;
    const size_t length = (helicities + DYH_ERROR_CAUSES) * NODES;
    const bool in_parts = source->parts > 1 && ratio > 0;
    const size_t inputs = in_parts ? (size_t)source->parts * DYHEL_HELICITIES : helicities;
    for (size_t k = 0; k < samples->grid->rapidity.bins * NODES; k++) {
        const size_t point = k * point_length(source);
        double *out = sigma + k * length;
        double *errors = out + helicities * NODES;
        double carried[TRANSFERS][MOST_INPUTS * NODES];
        carry(samples, to, VALUE, row.values + point, inputs, in_parts ? carried[VALUE] : out);
        carry(samples, to, NEAREST, row.errors + point, inputs, carried[NEAREST]);
        carry(samples, to, LAST_TERM, row.values + point, inputs, carried[LAST_TERM]);
        sum_magnitudes(samples, inputs, carried[NEAREST], exposure,
                       errors + DYH_CAUSE_SOURCE * NODES);
        sum_magnitudes(samples, inputs, carried[LAST_TERM], exposure,
                       errors + DYH_CAUSE_MASS * NODES);
        memset(errors + DYH_CAUSE_RAPIDITY * NODES, 0, NODES * sizeof *out);
        if (in_parts) {
            combine_parts(samples, ratio, to->m,
                          dyh_node_at(samples->grid, &samples->grid->rapidity, k), carried,
                          exposure, out);
        }
    }
    for (size_t panel = 0; panel < samples->grid->rapidity.bins; panel++) {
        double *block = sigma + panel * NODES * length;
        double last_term[DYH_MAX_FIELDS * NODES] = {0};
        double *first = block + (helicities + DYH_CAUSE_RAPIDITY) * NODES;
        samples->ops->add_combination(samples->grid->basis.last[0], length / NODES, block,
                                      last_term);
        sum_magnitudes(samples, helicities, last_term, samples->tail_share * exposure, first);
        for (size_t k = 1; k < NODES; k++) {
            memcpy(first + k * length, first, NODES * sizeof *first);
        }
    }
}

void dyh_samples_fill(const dyh_samples *samples, const dyh_ratio_rule *rule, int node,
                      size_t mass_panel, double *sigma)
{
    transfer to;
    prepare_transfer(samples, mass_panel, &to);
    if (node < rule->basis->count) {
        /* Next to qT = 0, errors count only with the change of the acceptance. That is linear, and
         * fastest for an edge that lies on the resonance. */
        const dyh_resonance *resonance = &samples->source->resonance;
        const double sharpness = resonance->width / resonance->mass;
        const double ratio = dyh_ratio_at(rule->panel, rule->basis->node[node]);
        fill_row(samples, &to, row_at(samples, rule->first_row + (size_t)node), ratio,
                 rule->panel.low == 0 ? fmin(ratio / sharpness, 1) : 1, sigma);
        return;
    }
    /* The interpolation of the singular terms cancels with that at the other nodes. */
    const dyh_sample_arrays rest = row_at(samples, rule->origin_row);
    fill_row(samples, &to,
             (dyh_sample_arrays){row_at(samples, samples->below_row).values, rest.errors}, 0, 1,
             sigma);
    const size_t helicities = (size_t)samples->helicities;
    for (size_t k = 0; k < samples->grid->rapidity.bins * NODES; k++) {
        carry(samples, &to, VALUE, rest.values + k * point_length(samples->source), helicities,
              sigma + k * (helicities + DYH_ERROR_CAUSES) * NODES);
    }
}
