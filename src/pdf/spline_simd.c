/* Vectors run over the partons of a row, so that a point needs no gather. */
#include "pdf/spline.h"

#include <float.h>

#include "base/simd.h"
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

/* Points go through three short loops. In a single one, each would wait on a chain of dependent
 * steps that is too long for the processor to overlap with the next point's. */
enum { RUN = 64 };

typedef struct {
    size_t count;
    const dyh_spline_knot *low_knot[RUN];
    double t[RUN + DYH_LANES], width[RUN + DYH_LANES];
    double low[RUN], high[RUN], low_slope[RUN], high_slope[RUN];
} run;

/* Takes points for as long as they are inside the grid. */
static void locate(const dyh_grid *grid, const dyh_spline_knot *knots, size_t n,
                   const double *log_x, run *points)
{
    const double *edges = grid->log_x;
    const double *inverse_width = grid->inverse_width;
    const double first = edges[0];
    const double last = edges[grid->x_count - 1] < 0 ? edges[grid->x_count - 1] : -DBL_MIN;
    const double density = grid->buckets_per_log_x;
    size_t k = 0;
    for (; k < n && log_x[k] >= first && log_x[k] <= last; k++) {
        const double at = log_x[k];
        size_t i = grid->bucket[(int)((at - first) * density)];
        /* Few buckets hold more than one knot, so the loop is a branch that is well predicted. */
        i += at > edges[i + 1];
        while (at > edges[i + 1]) {
            i++;
        }
        points->low_knot[k] = knots + i;
        points->t[k] = (at - edges[i]) * inverse_width[i];
        points->width[k] = edges[i + 1] - edges[i];
    }
    points->count = k;
    dyh_store(points->t + k, dyh_splat(0));
    dyh_store(points->width + k, dyh_splat(0));
}

/* The inner loop has a fixed length, so compilers make it one of vectors. */
static void weigh(run *points)
{
    for (size_t first = 0; first < points->count; first += DYH_LANES) {
        for (size_t lane = 0; lane < DYH_LANES; lane++) {
            const size_t k = first + lane;
            const dyh_hermite_basis basis = dyh_hermite_at(points->t[k], points->width[k]);
            points->low[k] = basis.low;
            points->high[k] = basis.high;
            points->low_slope[k] = basis.low_slope;
            points->high_slope[k] = basis.high_slope;
        }
    }
}

/* Inlined with and without a floor, so that sets without ForcePositive do not pay for it. */
DYH_INLINE void combine(const run *restrict points, const double *floor, dyh_pdf_row *restrict xf)
{
    for (size_t k = 0; k < points->count; k++) {
        const dyh_spline_knot *low = points->low_knot[k];
        const dyh_spline_knot *high = low + 1;
        const dyh_hermite_basis basis = {points->low[k], points->high[k], points->low_slope[k],
                                         points->high_slope[k]};
#pragma GCC unroll 6
        for (size_t p = 0; p < DYH_ROW_PARTS; p++) {
            const dyh_row_part value = basis.low * dyh_row_load(low->value, p) +
                                       basis.high * dyh_row_load(high->value, p) +
                                       basis.low_slope * dyh_row_load(low->slope, p) +
                                       basis.high_slope * dyh_row_load(high->slope, p);
            dyh_row_store(xf[k], p,
                          floor != NULL ? at_least(value, dyh_row_load(floor, p)) : value);
        }
    }
}

static size_t evaluate(const dyh_grid *grid, const dyh_spline_knot *knots, const double *floor,
                       size_t n, const double *log_x, dyh_pdf_row *xf)
{
    size_t done = 0;
    while (done < n) {
        if (log_x[done] >= 0) {
            memset(xf[done++], 0, sizeof *xf);
            continue;
        }
        run points;
        locate(grid, knots, n - done < RUN ? n - done : RUN, log_x + done, &points);
        if (points.count == 0) {
            break;
        }
        weigh(&points);
        if (floor != NULL) {
            combine(&points, floor, xf + done);
        } else {
            combine(&points, NULL, xf + done);
        }
        done += points.count;
    }
    return done;
}

const dyh_spline_routines DYH_ISA_SYMBOL(dyh_spline) = {collapse, evaluate};
