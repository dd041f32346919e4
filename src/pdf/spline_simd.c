/* Vectors run over the partons of a row, so that a point needs no gather. */
#include "pdf/spline.h"

#include "pdf/row_simd.h"

typedef int64_t part_bits __attribute__((vector_size(sizeof(dyh_row_part))));

static inline dyh_row_part at_least(dyh_row_part value, dyh_row_part floor)
{
    const part_bits low = value < floor;
    return (dyh_row_part)((low & (part_bits)floor) | (~low & (part_bits)value));
}

static void collapse(const dyh_grid *grid, const dyh_stencil *in_q, dyh_spline_knot *knots)
{
    const size_t count = grid->x_count;
    const dyh_stencil rule = *in_q;
    dyh_pdf_row *rows[DYH_STENCIL];
    for (int j = 0; j < DYH_STENCIL; j++) {
        rows[j] = grid->xf + rule.knot[j] * count;
    }
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_ROW_PARTS; p++) {
            dyh_row_store(knots[i].value, p,
                          rule.weight[0] * dyh_row_load(rows[0][i], p) +
                              rule.weight[1] * dyh_row_load(rows[1][i], p) +
                              rule.weight[2] * dyh_row_load(rows[2][i], p) +
                              rule.weight[3] * dyh_row_load(rows[3][i], p));
        }
    }
    for (size_t i = 0; i < count; i++) {
        const dyh_slope_rule slope = grid->slope[i];
        const double *below = knots[i > 0 ? i - 1 : i].value;
        const double *above = knots[i + 1 < count ? i + 1 : i].value;
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_ROW_PARTS; p++) {
            const dyh_row_part here = dyh_row_load(knots[i].value, p);
            dyh_row_store(knots[i].slope, p,
                          slope.below * (here - dyh_row_load(below, p)) +
                              slope.above * (dyh_row_load(above, p) - here));
        }
    }
}

/* `floored` is a constant in each copy, so that sets without ForcePositive do not pay for it. */
static inline __attribute__((always_inline)) size_t
evaluate_run(const dyh_grid *grid, const dyh_spline_knot *knots, const double *floor, bool floored,
             size_t n, const double *log_x, dyh_pdf_row *xf)
{
    const double *edges = grid->log_x;
    const double *inverse_width = grid->inverse_width;
    const double first = edges[0];
    const double last = edges[grid->x_count - 1];
    const double density = grid->buckets_per_log_x;
    for (size_t k = 0; k < n; k++) {
        const double at = log_x[k];
        if (at >= 0 || at > last) {
            memset(xf[k], 0, sizeof xf[k]);
            continue;
        }
        if (!(at >= first)) {
            return k;
        }
        size_t i = grid->bucket[(int)((at - first) * density)];
        /* Few buckets hold more than one knot, so the loop is a branch that is well predicted. */
        i += at > edges[i + 1];
        while (at > edges[i + 1]) {
            i++;
        }
        const dyh_hermite_basis basis =
            dyh_hermite_at((at - edges[i]) * inverse_width[i], edges[i + 1] - edges[i]);
        const dyh_spline_knot *low = &knots[i];
        const dyh_spline_knot *high = low + 1;
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_ROW_PARTS; p++) {
            const dyh_row_part value = basis.low * dyh_row_load(low->value, p) +
                                       basis.high * dyh_row_load(high->value, p) +
                                       basis.low_slope * dyh_row_load(low->slope, p) +
                                       basis.high_slope * dyh_row_load(high->slope, p);
            dyh_row_store(xf[k], p, floored ? at_least(value, dyh_row_load(floor, p)) : value);
        }
    }
    return n;
}

static size_t evaluate(const dyh_grid *grid, const dyh_spline_knot *knots, const double *floor,
                       size_t n, const double *log_x, dyh_pdf_row *xf)
{
    return floor != NULL ? evaluate_run(grid, knots, floor, true, n, log_x, xf)
                         : evaluate_run(grid, knots, floor, false, n, log_x, xf);
}

const dyh_spline_routines DYH_ISA_SYMBOL(dyh_spline) = {collapse, evaluate};
