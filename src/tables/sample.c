/* A table is summed over its nodes in qT/m, then in ln M, then in y, each time for all outputs at
 * once. One task does one interval of y, which has its own points. */
#include "tables/sample.h"

#include <string.h>

#include "base/error.h"

/* A point on the border of the bins is moved this far inside, relatively. */
static const double NUDGE = 1e-13;

typedef struct {
    const dyh_plan *plan;
    const dyh_tables *tables;
    const dyh_point_grid *grid;
    const dyh_dense *dense;
    dyh_arena *arenas;
    double *const *figures;
} job;

/* One figure of one segment, for the points of its interval. */
typedef struct {
    const job *work;
    const dyh_element *element;
    const dyh_flavour_sums *flavours;
    int figure;
    size_t width;   /* the outputs that are components, padded */
    size_t outputs; /* and not padded */
    size_t y_count;
    size_t *y_index;
    double *y_weights; /* [node in y][point] */
    double *turned;    /* the table as [node in qT/m][node in ln M][node in y][output] */
    double *at_ratio, *at_mass, *at_y;
} workspace;

static double nudged(dyh_range range, double x)
{
    const double step = NUDGE * fmax(1, fabs(x));
    if (x < range.low - step || x > range.high + step) {
        return NAN; /* in no range */
    }
    return fmax(range.low + step, fmin(x, range.high - step));
}

/* Lists the points of the grid that the interval holds. One on a border belongs to the interval
 * beyond it, if there is one. */
static void list_rapidities(workspace *space)
{
    const dyh_layout *layout = space->work->plan->layout;
    const dyh_point_grid *grid = space->work->grid;
    const size_t index = space->element->interval;
    const dyh_range interval = layout->intervals[index];
    const bool last =
        index + 1 == layout->interval_count || layout->intervals[index + 1].low > interval.high;
    const dyh_chebyshev *nodes = &layout->chebyshev[space->element->rapidity_nodes];
    space->y_count = 0;
    for (size_t k = 0; k < grid->y_count; k++) {
        const double y = layout->mirrored ? fabs(grid->y[k]) : grid->y[k];
        bool taken = false; /* mirrored bins may overlap; the first that holds the point has it */
        for (size_t other = 0; layout->mirrored && other < index; other++) {
            taken |= dyh_range_holds(layout->intervals[other], y);
        }
        if (!taken && (dyh_range_holds(interval, y) || (last && y == interval.high))) {
            double weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV];
            dyh_chebyshev_weights(nodes, interval, y, weights[DYH_VALUES], weights[DYH_ERRORS]);
            for (size_t node = 0; node < nodes->count; node++) {
                space->y_weights[node * grid->y_count + space->y_count] =
                    weights[space->figure][node];
            }
            space->y_index[space->y_count++] = k;
        }
    }
}

static void add_points(const workspace *space, bool joined, size_t ratio_index, size_t m_index)
{
    const dyh_layout *layout = space->work->plan->layout;
    const dyh_point_grid *grid = space->work->grid;
    const dyh_family *family = &layout->families[space->element->family];
    const double r = grid->qt_over_m[ratio_index];
    const double m = grid->m[m_index];
    const size_t structures = space->flavours->structure_count;
    for (size_t k = 0; k < space->y_count; k++) {
        const double y = grid->y[space->y_index[k]];

        if (!dyh_within_reach(family->terms[joined]->part_of, layout->request.process.sqrt_s, m,
                              r * m, y)) {
            continue;
        }
        const size_t point =
            (ratio_index * grid->m_count + m_index) * grid->y_count + space->y_index[k];
        double *out = space->work->figures[space->figure] +
                      point * layout->request.component_count * structures;
        const bool mirrored = layout->mirrored && y < 0 && space->figure == DYH_VALUES;
        for (size_t o = 0; o < space->outputs; o++) {
            const dyh_table_output output = space->flavours->outputs[o];
            const bool odd =
                mirrored && dyh_odd_in_beams(layout->request.components[output.integrand].helicity);
            out[output.integrand * structures + output.structure] +=
                space->at_y[k * space->width + o] * (odd ? -1 / r : 1 / r);
        }
    }
}

static void sample_ratio(const workspace *space, dyh_range ratio, size_t ratio_index,
                         double stretched)
{
    const dyh_layout *layout = space->work->plan->layout;
    const dyh_point_grid *grid = space->work->grid;
    const dyh_dense *dense = space->work->dense;
    const dyh_element *element = space->element;
    const dyh_family *family = &layout->families[element->family];
    const size_t row = element->rapidity_nodes * space->width;
    const size_t size = element->hard_nodes * row;
    double weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV];
    const dyh_chebyshev *nodes = &layout->chebyshev[family->terms[0]->ratio_nodes];
    dyh_chebyshev_weights(nodes, ratio, stretched, weights[DYH_VALUES], weights[DYH_ERRORS]);
    dense->product(1, size, nodes->count, (dyh_dense_rows){weights[space->figure], 1},
                   (dyh_dense_rows){space->turned, size}, (dyh_dense_target){space->at_ratio, 0});
    const double r = dyh_unstretch(stretched);
    for (size_t k = 0; k < grid->m_count; k++) {
        const double log_m =
            nudged((dyh_range){log(layout->m.low), log(layout->m.high)}, log(grid->m[k]));
        const double log_hard = log_m + dyh_log_hard_over_m(family->hard, r);
        const double log_qt = log(grid->qt_over_m[ratio_index] * grid->m[k]);
        if (!dyh_range_holds(element->log_hard, log_hard) ||
            isnan(nudged((dyh_range){log(layout->qt.low), log(layout->qt.high)}, log_qt))) {
            continue;
        }
        dyh_chebyshev_weights(&layout->chebyshev[element->hard_nodes], element->log_hard, log_hard,
                              weights[DYH_VALUES], weights[DYH_ERRORS]);
        dense->product(1, row, element->hard_nodes, (dyh_dense_rows){weights[space->figure], 1},
                       (dyh_dense_rows){space->at_ratio, row},
                       (dyh_dense_target){space->at_mass, 0});
        dense->product(space->y_count, space->width, element->rapidity_nodes,
                       (dyh_dense_rows){space->y_weights, grid->y_count},
                       (dyh_dense_rows){space->at_mass, space->width},
                       (dyh_dense_target){space->at_y, space->width});
        add_points(space, dyh_family_has(family, 1, ratio), ratio_index, k);
    }
}

static void sample_segment(const workspace *space, size_t element, size_t segment)
{
    const job *work = space->work;
    const dyh_layout *layout = work->plan->layout;
    const dyh_range whole = {dyh_stretch(layout->qt_over_m.low),
                             dyh_stretch(layout->qt_over_m.high)};
    const dyh_range ratio = space->element->segments[segment].ratio;
    const dyh_table table = dyh_table_of(work->plan, work->tables, element, segment);
    const size_t columns = table.plane / space->element->hard_nodes;
    const size_t rows = space->element->hard_nodes * space->element->rapidity_nodes;
    bool turned = false;
    for (size_t k = 0; k < work->grid->ratio_count; k++) {
        const double stretched = nudged(whole, dyh_stretch(work->grid->qt_over_m[k]));
        if (!dyh_range_holds(ratio, stretched)) {
            continue;
        }
        for (size_t row = 0; !turned && row < rows; row++) {
            for (size_t o = 0; o < space->outputs; o++) {
                const double *from = table.pointwise[space->figure] + (o * rows + row) * columns;
                for (size_t column = 0; column < columns; column++) {
                    space->turned[(column * rows + row) * space->width + o] = from[column];
                }
            }
        }
        turned = true;
        sample_ratio(space, ratio, k, stretched);
    }
}

static bool sample_element(const job *work, size_t index, int figure, dyh_arena *arena)
{
    const dyh_element *element = &work->plan->mesh.elements[index];
    workspace space = {.work = work,
                       .element = element,
                       .flavours = work->tables->flavours[element->family],
                       .figure = figure};
    while (space.outputs < space.flavours->output_count &&
           space.flavours->outputs[space.outputs].integrand <
               work->plan->layout->request.component_count) {
        space.outputs++;
    }
    space.width = dyh_dense_padded(space.outputs);
    const size_t row = element->rapidity_nodes * space.width;
    const size_t points = work->grid->y_count;
    dyh_arena_reset(arena);
    space.y_index = dyh_arena_take(arena, points, sizeof(size_t));
    space.y_weights = dyh_arena_take(arena, element->rapidity_nodes * points, sizeof(double));
    space.turned =
        dyh_arena_zeros(arena, DYH_MAX_RATIO_NODES * element->hard_nodes * row, sizeof(double));
    space.at_ratio = dyh_arena_take(arena, element->hard_nodes * row, sizeof(double));
    space.at_mass = dyh_arena_take(arena, row, sizeof(double));
    space.at_y = dyh_arena_take(arena, points * space.width, sizeof(double));
    if (arena->failed) {
        return false;
    }
    list_rapidities(&space);
    for (size_t segment = 0; space.y_count > 0 && segment < element->segment_count; segment++) {
        sample_segment(&space, index, segment);
    }
    return true;
}

static dyhel_status sample_interval(void *data, size_t index, int thread, dyhel_error *error)
{
    const job *work = data;
    const int figure = (int)(index % DYH_FIGURES);
    for (size_t k = 0; work->figures[figure] != NULL && k < work->plan->mesh.count; k++) {
        if (work->plan->mesh.elements[k].interval == index / DYH_FIGURES &&
            !sample_element(work, k, figure, &work->arenas[thread])) {
            return DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_sample_tables(const dyh_plan *plan, const dyh_context *context,
                               const dyh_tables *tables, const dyh_point_grid *grid,
                               dyh_arena *arenas, double *const figures[DYH_FIGURES],
                               dyhel_error *error)
{
    const size_t count = grid->ratio_count * grid->m_count * grid->y_count *
                         plan->layout->request.component_count *
                         tables->flavours[0]->structure_count;
    for (int figure = 0; figure < DYH_FIGURES; figure++) {
        if (figures[figure] != NULL) {
            memset(figures[figure], 0, count * sizeof(double));
        }
    }
    job work = {plan, tables, grid, DYH_ISA_SELECT(context->isa, dyh_dense_ops), arenas, figures};
    return dyh_parallel_for(context, plan->layout->interval_count * DYH_FIGURES, sample_interval,
                            &work, error);
}
