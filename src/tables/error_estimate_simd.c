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
static const double SAMPLING_OVER_TAIL = 1.5, LEAST_SHARE_OF_NULL = 0.25;

/* The share of each of a node's two neighbours in ln M in its noise. */
static const double NEIGHBOUR_SHARE = 0.3;

enum { MAX_ROWS = DYH_MAX_HARD_NODES * DYH_MAX_RAPIDITY_NODES };

typedef struct {
    const dyh_table_nodes *nodes;
    size_t columns, along_y;
    double *values; /* [node in ln M][node in y][node in qT/m], like the next two */
    double basis[MAX_ROWS * DYH_MAX_RATIO_NODES], scale[MAX_ROWS * DYH_MAX_RATIO_NODES];
    double sampling[DYH_MAX_PLANE];
    double ratio[MAX_ROWS + DYH_LANES];
} estimates;

/* The error of an interpolation, from its last coefficients, highest first. */
DYH_INLINE dyh_vec error_of_tail(const dyh_vec tail[DYH_TAIL])
{
    const dyh_vec last = dyh_abs(tail[0]);
    const dyh_vec second = dyh_abs(tail[1]);
    const dyh_vec third = dyh_abs(tail[2]);
    dyh_vec decay = dyh_sqrt((last + second) / (third + dyh_abs(tail[3]) + DBL_MIN));
    decay = dyh_max(dyh_min(decay, dyh_splat(SLOWEST_DECAY)), dyh_splat(FASTEST_DECAY));
    return last + decay * (second + decay * third);
}

/* That of interpolating values[0], values[step] ... */
static dyh_vec interpolation_error(const dyh_chebyshev *nodes, const double *values, size_t step)
{
    dyh_vec tail[DYH_TAIL] = {{0}};
    for (size_t k = 0; k < nodes->count; k++) {
        const dyh_vec value = dyh_load(values + k * step);
#pragma GCC unroll 4
        for (size_t back = 0; back < DYH_TAIL; back++) {
            tail[back] += nodes->tail[back][k] * value;
        }
    }
    return error_of_tail(tail);
}

/* A partial sum at the scale that belongs to each qT/m. */
DYH_INLINE dyh_vec at_own_scale(const dyh_table_nodes *nodes, const double *sums, size_t step,
                                size_t column)
{
    dyh_vec sum = {0};
    for (size_t k = 0; k < nodes->scale->count; k++) {
        sum += dyh_load(nodes->scale_weights[k] + column) * dyh_load(sums + k * step + column);
    }
    return sum;
}

static dyh_vec error_from_scale(const dyh_table_nodes *nodes,
                                const double *const sums[DYH_PARTIAL_SUMS], size_t from,
                                size_t step)
{
    if (nodes->scale->count == 1) {
        return (dyh_vec){0};
    }
    double totals[DYH_MAX_SCALE_NODES][DYH_LANES];
    for (size_t k = 0; k < nodes->scale->count; k++) {
        const size_t at = from + k * step;
        dyh_store(totals[k], dyh_load(sums[DYH_FIRST_SHELLS] + at) +
                                 dyh_load(sums[DYH_SHELL_BEFORE_LAST] + at) +
                                 dyh_load(sums[DYH_LAST_SHELL] + at));
    }
    return interpolation_error(nodes->scale, (const double *)totals, DYH_LANES);
}

static void add_partial_sums(estimates *work, const double *const sums[DYH_PARTIAL_SUMS])
{
    const dyh_table_nodes *nodes = work->nodes;
    const size_t columns = work->columns;
    const size_t step = work->along_y * columns;
    for (size_t hard = 0; hard < nodes->hard->count; hard++) {
        const size_t node = hard * nodes->scale->count;
        for (size_t column = 0; column < columns; column += DYH_LANES) {
            dyh_store(work->sampling + hard * columns + column,
                      dyh_abs(at_own_scale(nodes, sums[DYH_NULL_RULE] + node * columns, columns,
                                           column)));
            for (size_t y = 0; y < work->along_y; y++) {
                const size_t from = node * step + y * columns;
                const size_t to = hard * step + y * columns + column;
                dyh_vec part[DYH_NULL_RULE];
                for (int k = 0; k < DYH_NULL_RULE; k++) {
                    part[k] = at_own_scale(nodes, sums[k] + from, step, column);
                }
                dyh_store(work->values + to, part[DYH_FIRST_SHELLS] + part[DYH_SHELL_BEFORE_LAST] +
                                                 part[DYH_LAST_SHELL]);
                dyh_store(work->basis + to, dyh_abs(part[DYH_LAST_SHELL]) +
                                                SHELL_DECAY * dyh_abs(part[DYH_SHELL_BEFORE_LAST]));
                dyh_store(work->scale + to, error_from_scale(nodes, sums, from + column, step));
            }
        }
    }
}

/* The lanes run over the rows here. */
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
        dyh_store(work->ratio + first,
                  interpolation_error(work->nodes->ratio, (const double *)across, DYH_LANES));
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
        if (nodes->pointwise) {
            error[DYH_FROM_RAPIDITY] = interpolation_error(
                nodes->rapidity, work->values + hard * step + column, work->columns);
        }
        for (size_t y = 0; y < work->along_y; y++) {
            const size_t at = hard * step + y * work->columns + column;
            const dyh_vec value = dyh_load(work->values + at);
            error[DYH_FROM_BASIS] =
                with_neighbours(work->basis + y * work->columns + column, hard, count, step);
            error[DYH_FROM_HARD] = (nodes->rippled ? RIPPLE_MARGIN : 1) * along_hard[y];
            error[DYH_FROM_SAMPLING] = dyh_min(
                null, dyh_max(SAMPLING_OVER_TAIL * along_hard[y], LEAST_SHARE_OF_NULL * null));
            error[DYH_FROM_RATIO] = dyh_splat(work->ratio[hard * work->along_y + y]);
            error[DYH_FROM_SCALE] = dyh_load(work->scale + at);
            dyh_vec total = nodes->relative_error * dyh_abs(value);
#pragma GCC unroll 6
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
    estimate_along_ratio(&work);
    for (size_t column = 0; column < work.columns; column += DYH_LANES) {
        store_column(&work, column, table, output, by_source, source_step);
    }
}
