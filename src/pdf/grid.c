#include "pdf/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/sort.h"

/* LHAPDF's continuation: above which value it is done in ln(x f); and, below the lowest scale, the
 * step in Q^2 that gives the anomalous dimension, the least value that has one, and its floor. */
static const double LOGARITHMIC_ABOVE = 1e-3;
static const double ANOMALOUS_STEP = 0.01;
static const double ANOMALOUS_LEAST_VALUE = 1e-5;
static const double ANOMALOUS_FLOOR = -2.5;

dyhel_status dyh_grid_index(dyh_grid *grid, dyhel_error *error)
{
    const size_t count = grid->x_count;
    const double *knots = grid->log_x;
    grid->slope = malloc(count * sizeof *grid->slope);
    grid->inverse_width = malloc(count * sizeof *grid->inverse_width);
    if (grid->slope == NULL || grid->inverse_width == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        grid->slope[i] = dyh_slope_at(knots, count, i);
        grid->inverse_width[i] = i + 1 < count ? 1 / (knots[i + 1] - knots[i]) : 0;
    }
    grid->buckets_per_log_x = DYH_GRID_BUCKETS / (knots[count - 1] - knots[0]);
    size_t interval = 0;
    for (int bucket = 0; bucket <= DYH_GRID_BUCKETS; bucket++) {
        /* The margin covers the rounding of a point's place among the buckets. */
        while (interval + 2 < count &&
               (knots[interval + 1] - knots[0]) * grid->buckets_per_log_x < bucket - 1e-6) {
            interval++;
        }
        grid->bucket[bucket] = (uint16_t)interval;
    }
    return DYHEL_OK;
}

void dyh_grid_clear(dyh_grid *grid)
{
    free(grid->log_x);
    free(grid->q);
    free(grid->log_q);
    free(grid->xf);
    free(grid->slope);
    free(grid->inverse_width);
}

/* The stencil for interval i, whose variable is exp(power * logarithm), or if the grid has it so
 * the logarithm itself. */
static dyh_stencil stencil_at(const dyh_grid *grid, bool linear, const double *logarithms,
                              size_t count, size_t i, double power, double at)
{
    if (!grid->without_logarithms) {
        return linear ? dyh_stencil_linear(logarithms, i, at)
                      : dyh_stencil_cubic(logarithms, count, i, at);
    }
    const size_t first = i > 0 ? i - 1 : i;
    const size_t near = (i + 2 < count ? i + 3 : count) - first;
    double knots[DYH_STENCIL] = {0};
    for (size_t k = 0; k < near; k++) {
        knots[k] = expm1(power * (logarithms[first + k] - at));
    }
    dyh_stencil stencil = linear ? dyh_stencil_linear(knots, i - first, 0)
                                 : dyh_stencil_cubic(knots, near, i - first, 0);
    for (int k = 0; k < DYH_STENCIL; k++) {
        stencil.knot[k] += first;
    }
    return stencil;
}

static dyh_grid_cut cut_at(const dyh_grid *grid, double q)
{
    const size_t i = dyh_find_interval(grid->q, grid->q_count, q);
    const bool two_knots =
        !dyh_knot_below(grid->log_q, i) && !dyh_knot_above(grid->log_q, grid->q_count, i + 1);
    const bool linear = grid->bilinear || two_knots;
    return (dyh_grid_cut){stencil_at(grid, linear, grid->log_q, grid->q_count, i, 2, log(q)),
                          linear};
}

static dyhel_status refuse_outside(const char *what, dyhel_error *error)
{
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "%s lies outside the PDF grid, which has 'Extrapolator: error'", what);
}

dyhel_status dyh_grid_at_scale(const dyh_grid *grid, double q, dyh_grid_scale *scale,
                               dyhel_error *error)
{
    const size_t last = grid->q_count - 1;
    const double nearest = fmin(fmax(q, grid->q[0]), grid->q[last]);
    *scale = (dyh_grid_scale){.place = DYH_SCALE_INSIDE, .cut = {cut_at(grid, nearest)}};
    if (q == nearest || grid->extrapolator == DYH_OUTSIDE_NEAREST) {
        return DYHEL_OK;
    }
    if (grid->extrapolator == DYH_OUTSIDE_ERROR) {
        return refuse_outside("a scale", error);
    }
    if (q < nearest) {
        scale->place = DYH_SCALE_BELOW;
        scale->cut[1] = cut_at(grid, nearest * sqrt(1 + ANOMALOUS_STEP));
        scale->distance = (q / nearest) * (q / nearest);
    } else {
        scale->place = DYH_SCALE_ABOVE;
        scale->cut[1] = cut_at(grid, grid->q[last - 1]);
        scale->distance =
            (log(q) - grid->log_q[last]) / (grid->log_q[last - 1] - grid->log_q[last]);
    }
    return DYHEL_OK;
}

static void interpolate(const dyh_grid *grid, const dyh_grid_cut *cut, double log_x, dyh_pdf_row xf)
{
    const size_t i = dyh_find_interval(grid->log_x, grid->x_count, log_x);
    const dyh_stencil in_x =
        stencil_at(grid, cut->linear_in_x, grid->log_x, grid->x_count, i, 1, log_x);
    dyh_pdf_row sum = {0};
    for (int j = 0; j < DYH_STENCIL; j++) {
        for (int k = 0; k < DYH_STENCIL; k++) {
            const double weight = cut->in_q.weight[j] * in_x.weight[k];
            const double *row = grid->xf[cut->in_q.knot[j] * grid->x_count + in_x.knot[k]];
            for (int p = 0; p < DYH_PDF_ROW; p++) {
                sum[p] += weight * row[p];
            }
        }
    }
    memcpy(xf, sum, sizeof sum);
}

/* Moves `edge` by the fraction `distance` of the way to `inner`; backwards, for it is negative. */
static void continue_straight(dyh_pdf_row edge, const dyh_pdf_row inner, double distance)
{
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        if (edge[p] > LOGARITHMIC_ABOVE && inner[p] > LOGARITHMIC_ABOVE) {
            edge[p] *= pow(inner[p] / edge[p], distance);
        } else {
            edge[p] += distance * (inner[p] - edge[p]);
        }
    }
}

/* Takes `edge` down to Q^2 = ratio Q_min^2, along a power that tends to Q^2 itself. */
static void continue_down(dyh_pdf_row edge, const dyh_pdf_row inner, double ratio)
{
    const double log_ratio = log(ratio);
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        double anomalous = 1;
        if (fabs(edge[p]) >= ANOMALOUS_LEAST_VALUE) {
            anomalous = fmax(ANOMALOUS_FLOOR, (inner[p] - edge[p]) / edge[p] / ANOMALOUS_STEP);
        }
        edge[p] *= exp((anomalous * ratio + 1 - ratio) * log_ratio);
    }
}

static double distance_below_x_min(const dyh_grid *grid, double log_x)
{
    return (log_x - grid->log_x[0]) * grid->inverse_width[0];
}

/* For x in the grid, and a scale in it or above it. */
static void at_inner_x(const dyh_grid *grid, const dyh_grid_scale *scale, double log_x,
                       dyh_pdf_row xf)
{
    interpolate(grid, &scale->cut[0], log_x, xf);
    if (scale->place == DYH_SCALE_ABOVE) {
        dyh_pdf_row inner;
        interpolate(grid, &scale->cut[1], log_x, inner);
        continue_straight(xf, inner, scale->distance);
    }
}

/* For any x, and a scale in the grid or above it. */
static void at_any_x(const dyh_grid *grid, const dyh_grid_scale *scale, double log_x,
                     dyh_pdf_row xf)
{
    at_inner_x(grid, scale, fmax(log_x, grid->log_x[0]), xf);
    if (log_x < grid->log_x[0] && grid->extrapolator == DYH_OUTSIDE_CONTINUATION) {
        dyh_pdf_row inner;
        at_inner_x(grid, scale, grid->log_x[1], inner);
        continue_straight(xf, inner, distance_below_x_min(grid, log_x));
    }
}

dyhel_status dyh_grid_values(const dyh_grid *grid, const dyh_grid_scale *scale, double log_x,
                             dyh_pdf_row xf, dyhel_error *error)
{
    if (log_x >= 0 || log_x > grid->log_x[grid->x_count - 1]) {
        memset(xf, 0, sizeof(dyh_pdf_row));
        return DYHEL_OK;
    }
    if (log_x < grid->log_x[0] && grid->extrapolator == DYH_OUTSIDE_ERROR) {
        return refuse_outside("a momentum fraction", error);
    }
    at_any_x(grid, scale, log_x, xf);
    if (scale->place == DYH_SCALE_BELOW) {
        const dyh_grid_scale step = {.place = DYH_SCALE_INSIDE, .cut = {scale->cut[1]}};
        dyh_pdf_row inner;
        at_any_x(grid, &step, log_x, inner);
        continue_down(xf, inner, scale->distance);
    }
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        if (!isfinite(xf[p])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "the PDF grid has no finite continuation to this x and scale");
        }
        if (grid->floored && xf[p] < grid->floor[p]) {
            xf[p] = grid->floor[p];
        }
    }
    return DYHEL_OK;
}
