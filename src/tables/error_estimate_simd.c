/* Every estimate is the size of what came last in a converging sequence. Since that may be small by
 * accident, it is backed by what came before it, or by its neighbours. */
#include "tables/error_estimate.h"

#include <float.h>

#include "base/simd.h"

/* The last shell is about this share of the one before. */
static const double SHELL_DECAY = 0.2;

/* Chebyshev coefficients are taken to fall by a factor within these bounds. The upper one is for a
 * grid's ripple, under which they hardly fall at all. */
static const double FASTEST_DECAY = 0.1, SLOWEST_DECAY = 0.6;

/* A ripple along ln M that the nodes miss spreads evenly over their coefficients, and so leaves
 * less than its own size in each. */
static const double RIPPLE_MARGIN = 1.4;

/* The null rule sees a ripple at half the frequency that the quadrature misses, and overstates one
 * that is resolved. What is missed differs between the nodes in ln M, and shows in their last
 * coefficients. So the error of the sampling is this many times those, but no less than this share
 * of the null rule, and no more than all of it. */
static const double SAMPLING_OVER_TAIL = 2.5, LEAST_SHARE_OF_NULL = 0.6;

/* The share of each of a node's two neighbours in ln M in its noise. */
static const double NEIGHBOUR_SHARE = 0.3;

enum { MAX_ROWS = DYH_MAX_HARD_NODES * DYH_MAX_RAPIDITY_NODES };

typedef struct {
    const dyh_table_nodes *nodes;
    size_t columns, along_y;
    double *values; /* [node in ln M][node in y][node in qT/m], like the next */
    double basis[MAX_ROWS * DYH_MAX_RATIO_NODES];
    double sampling[DYH_MAX_PLANE];
    double ratio[MAX_ROWS + DYH_LANES], moments[MAX_ROWS + DYH_LANES];
} estimates;

/* The error of interpolating values[0], values[step] ..., from the last coefficients. `decay` is
 * the factor by which those fall. */
DYH_INLINE dyh_vec error_of_tail(const dyh_chebyshev *nodes, const double *values, size_t step,
                                 dyh_vec *decay)
{
    dyh_vec tail[DYH_TAIL] = {{0}};
    for (size_t k = 0; k < nodes->count; k++) {
        const dyh_vec value = dyh_load(values + k * step);
#pragma GCC unroll 4
        for (size_t back = 0; back < DYH_TAIL; back++) {
            tail[back] += nodes->tail[back][k] * value;
        }
    }
    const dyh_vec last = dyh_abs(tail[0]);
    const dyh_vec second = dyh_abs(tail[1]);
    const dyh_vec third = dyh_abs(tail[2]);
    *decay = dyh_sqrt((last + second) / (third + dyh_abs(tail[3]) + DBL_MIN));
    const dyh_vec bounded =
        dyh_max(dyh_min(*decay, dyh_splat(SLOWEST_DECAY)), dyh_splat(FASTEST_DECAY));
    return last + bounded * (second + bounded * third);
}

static dyh_vec interpolation_error(const dyh_chebyshev *nodes, const double *values, size_t step)
{
    dyh_vec decay;
    return error_of_tail(nodes, values, step, &decay);
}

static void add_partial_sums(estimates *work, const double *const sums[DYH_PARTIAL_SUMS])
{
    const size_t size = work->nodes->hard->count * work->columns;
    for (size_t k = 0; k < size; k += DYH_LANES) {
        dyh_store(work->sampling + k, dyh_abs(dyh_load(sums[DYH_NULL_RULE] + k)));
    }
    for (size_t k = 0; k < size * work->along_y; k += DYH_LANES) {
        const dyh_vec before = dyh_load(sums[DYH_SHELL_BEFORE_LAST] + k);
        const dyh_vec last = dyh_load(sums[DYH_LAST_SHELL] + k);
        dyh_store(work->values + k, dyh_load(sums[DYH_FIRST_SHELLS] + k) + before + last);
        dyh_store(work->basis + k, dyh_abs(last) + SHELL_DECAY * dyh_abs(before));
    }
}

/* The quadrature of the moments alternates between the nodes in qT/m, so coefficients that rise at
 * the end are its error. The lanes run over the rows here. */
static void estimate_along_ratio(estimates *work)
{
    const size_t rows = work->nodes->hard->count * work->along_y;
    for (size_t first = 0; first < rows; first += DYH_LANES) {
        double across[DYH_MAX_RATIO_NODES][DYH_LANES];
        for (size_t lane = 0; lane < DYH_LANES; lane++) {
            const size_t row = first + lane < rows ? first + lane : first;
            for (size_t k = 0; k < work->columns; k++) {
                across[k][lane] = work->values[row * work->columns + k];
            }
        }
        dyh_vec decay;
        const dyh_vec error =
            error_of_tail(work->nodes->ratio, (const double *)across, DYH_LANES, &decay);
        dyh_store(work->ratio + first, dyh_select(decay < 1, error, (dyh_vec){0}));
        dyh_store(work->moments + first, dyh_select(decay < 1, (dyh_vec){0}, error));
    }
}

DYH_INLINE dyh_vec with_neighbours(const double *noise, size_t node, size_t count, size_t step)
{
    const size_t below = node > 0 ? node - 1 : node + 2;
    const size_t above = node + 1 < count ? node + 1 : node - 2;
    return (1 - 2 * NEIGHBOUR_SHARE) * dyh_load(noise + node * step) +
           NEIGHBOUR_SHARE * (dyh_load(noise + below * step) + dyh_load(noise + above * step));
}

static void store_column(const estimates *work, size_t column, const dyh_table *table,
                         size_t output, double *by_source, size_t source_step)
{
    const dyh_table_nodes *nodes = work->nodes;
    const size_t step = work->along_y * work->columns;
    const size_t count = nodes->hard->count;
    dyh_vec along_hard[DYH_MAX_RAPIDITY_NODES];
    for (size_t y = 0; y < work->along_y; y++) {
        along_hard[y] =
            interpolation_error(nodes->hard, work->values + y * work->columns + column, step);
    }
    for (size_t hard = 0; hard < count; hard++) {
        dyh_vec error[DYH_ERROR_SOURCES] = {{0}};
        dyh_vec mean_error[DYH_ERROR_SOURCES] = {{0}};
        dyh_vec mean[DYH_FIGURES] = {{0}};
        const dyh_vec null = with_neighbours(work->sampling + column, hard, count, work->columns);
        for (size_t y = 0; y < work->along_y; y++) {
            const size_t at = hard * step + y * work->columns + column;
            const dyh_vec value = dyh_load(work->values + at);
            error[DYH_FROM_BASIS] =
                with_neighbours(work->basis + y * work->columns + column, hard, count, step);
            error[DYH_FROM_HARD] = (nodes->rippled ? RIPPLE_MARGIN : 1) * along_hard[y];
            error[DYH_FROM_SAMPLING] = dyh_min(
                null, dyh_max(SAMPLING_OVER_TAIL * along_hard[y], LEAST_SHARE_OF_NULL * null));
            /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): every row has been filled */
            error[DYH_FROM_RATIO] = dyh_splat(work->ratio[hard * work->along_y + y]);
            error[DYH_FROM_MOMENTS] = dyh_splat(work->moments[hard * work->along_y + y]);
            dyh_vec total = nodes->relative_error * dyh_abs(value);
#pragma GCC unroll 8
            for (int source = 0; source < DYH_ERROR_SOURCES; source++) {
                total += error[source];
                mean_error[source] += nodes->rapidity->mean[y] * error[source];
            }
            dyh_store(table->pointwise[DYH_ERRORS] + output * count * step + at, total);
            mean[DYH_VALUES] += nodes->rapidity->mean[y] * value;
            mean[DYH_ERRORS] += nodes->rapidity->mean[y] * total;
        }
        const size_t at = hard * work->columns + column;
        for (int figure = 0; figure < DYH_FIGURES; figure++) {
            dyh_store(table->mean[figure] + output * table->plane + at, mean[figure]);
        }
        for (size_t source = 0; by_source != NULL && source < DYH_ERROR_SOURCES; source++) {
            double *largest = by_source + source * source_step + at;
            dyh_store(largest, dyh_max(mean_error[source], dyh_load(largest)));
        }
    }
}

/* Adds the last Chebyshev term of values[0], values[step] ... to the same places of `out`. */
static void add_last_term(const dyh_chebyshev *nodes, const double *values, size_t step,
                          double *out)
{
    dyh_vec coefficient = {0};
    for (size_t k = 0; k < nodes->count; k++) {
        coefficient += nodes->tail[0][k] * dyh_load(values + k * step);
    }
    coefficient *= (double)nodes->count / 2;
    for (size_t k = 0; k < nodes->count; k++) {
        dyh_store(out + k * step, dyh_load(out + k * step) + nodes->tail[0][k] * coefficient);
    }
}

/* The last shell, and the last term in each of the three directions. */
static void store_last_terms(const estimates *work, const double *const sums[DYH_PARTIAL_SUMS],
                             double *out)
{
    const dyh_table_nodes *nodes = work->nodes;
    const size_t step = work->along_y * work->columns;
    const double *tail = nodes->ratio->tail[0];
    for (size_t at = 0; at < nodes->hard->count * step; at += work->columns) {
        double coefficient = 0;
#pragma omp simd reduction(+ : coefficient)
        for (size_t k = 0; k < work->columns; k++) {
            coefficient += tail[k] * work->values[at + k];
        }
        coefficient *= (double)work->columns / 2;
        for (size_t k = 0; k < work->columns; k += DYH_LANES) {
            dyh_store(out + at + k,
                      dyh_load(sums[DYH_LAST_SHELL] + at + k) + coefficient * dyh_load(tail + k));
        }
    }
    for (size_t at = 0; at < step; at += DYH_LANES) {
        add_last_term(nodes->hard, work->values + at, step, out + at);
    }
    for (size_t first = 0; first < nodes->hard->count * step; first += step) {
        for (size_t at = first; at < first + work->columns; at += DYH_LANES) {
            add_last_term(nodes->rapidity, work->values + at, work->columns, out + at);
        }
    }
}

void DYH_ISA_SYMBOL(dyh_estimate_errors)(const dyh_table_nodes *nodes,
                                         const double *const sums[DYH_PARTIAL_SUMS],
                                         const dyh_table *table, size_t output, double *by_source,
                                         size_t source_step)
{
    estimates work;
    work.nodes = nodes;
    work.columns = nodes->ratio->count;
    work.along_y = nodes->rapidity->count;
    work.values = table->pointwise[DYH_VALUES] + output * table->plane * work.along_y;
    add_partial_sums(&work, sums);
    if (nodes->last_terms) {
        store_last_terms(&work, sums,
                         table->pointwise[DYH_ERRORS] + output * table->plane * work.along_y);
        return;
    }
    estimate_along_ratio(&work);
    for (size_t column = 0; column < work.columns; column += DYH_LANES) {
        store_column(&work, column, table, output, by_source, source_step);
    }
}
