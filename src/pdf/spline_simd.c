/* Vectors run over the partons of a row, so that a point needs no gather. */
#include "pdf/spline.h"

#include <string.h>

/* A row of twelve is three whole vectors of four, but not a whole number of eights. */
enum { WIDTH = DYH_LANES < 4 ? DYH_LANES : 4 };
typedef double part __attribute__((vector_size(WIDTH * sizeof(double))));
typedef int64_t part_bits __attribute__((vector_size(WIDTH * sizeof(double))));

static inline part load(const double *from)
{
    part value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline void store(double *to, part value)
{
    memcpy(to, &value, sizeof value);
}

static inline part at_least(part value, part floor)
{
    const part_bits low = value < floor;
    return (part)((low & (part_bits)floor) | (~low & (part_bits)value));
}

static void collapse(const dyh_grid *grid, const dyh_stencil *in_q, dyh_spline_knot *knots)
{
    const size_t count = grid->x_count;
    const dyh_stencil rule = *in_q;
    const double *rows[DYH_STENCIL];
    for (int j = 0; j < DYH_STENCIL; j++) {
        rows[j] = grid->xf[rule.knot[j] * count];
    }
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_PDF_ROW; p += WIDTH) {
            const size_t at = i * DYH_PDF_ROW + p;
            store(knots[i].value + p,
                  rule.weight[0] * load(rows[0] + at) + rule.weight[1] * load(rows[1] + at) +
                      rule.weight[2] * load(rows[2] + at) + rule.weight[3] * load(rows[3] + at));
        }
    }
    for (size_t i = 0; i < count; i++) {
        const dyh_slope_rule slope = grid->slope[i];
        const double *below = knots[i > 0 ? i - 1 : i].value;
        const double *above = knots[i + 1 < count ? i + 1 : i].value;
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_PDF_ROW; p += WIDTH) {
            const part here = load(knots[i].value + p);
            store(knots[i].slope + p,
                  slope.below * (here - load(below + p)) + slope.above * (load(above + p) - here));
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
        for (size_t p = 0; p < DYH_PDF_ROW; p += WIDTH) {
            const part value =
                basis.low * load(low->value + p) + basis.high * load(high->value + p) +
                basis.low_slope * load(low->slope + p) + basis.high_slope * load(high->slope + p);
            store(xf[k] + p, floored ? at_least(value, load(floor + p)) : value);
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
