/* A table is summed over its nodes in qT/m, then in ln M, then in y. The lanes run over qT/m. */
#include "tables/sample.h"

#include "tables/chebyshev_simd.h"

/* A point on the border of the bins is moved this far inside, relatively. */
static const double NUDGE = 1e-13;

enum { PASSES = DYH_RATIOS_TOGETHER / DYH_LANES };

/* What the lanes have at one mass. Outside the bins the first is NaN. */
typedef struct {
    dyh_vec log_m;
    dyh_vec edge[2]; /* the |y| at which V+jet ends, and the asymptotic term */
} mass_lanes;

typedef struct {
    const dyh_plan *plan;
    const dyh_layout *layout;
    const dyh_tables *tables;
    const dyh_point_grid *grid;
    size_t components, width;

    dyh_vec r, stretched, log_mt_over_m;
    mass_lanes *masses;
    dyh_vec *sums; /* [m][y][figure][number of the point], with PASSES between them */

    /* Of the present segment. */
    const dyh_element *element;
    const dyh_flavour_sums *flavours;
    size_t first_output, outputs; /* those that are wanted */
    dyh_vec *at_ratio;            /* [figure][output][node in ln M][node in y] */
    dyh_vec *at_mass;             /* [figure][number of the point][node in y] */
} job;

static double nudged(dyh_range range, double x)
{
    const double step = NUDGE * fmax(1, fabs(x));
    if (x < range.low - step || x > range.high + step) {
        return NAN; /* in no range */
    }
    return fmax(range.low + step, fmin(x, range.high - step));
}

static void start_lanes(job *work, size_t first)
{
    const dyh_layout *layout = work->layout;
    const dyh_point_grid *grid = work->grid;
    const double sqrt_s = layout->request.process.sqrt_s;
    const dyh_range whole = {dyh_stretch(layout->qt_over_m.low),
                             dyh_stretch(layout->qt_over_m.high)};
    work->r = dyh_load_some(grid->qt_over_m + first, grid->ratio_count - first);
    for (int lane = 0; lane < DYH_LANES; lane++) {
        work->stretched[lane] = nudged(whole, dyh_stretch(work->r[lane]));
        work->log_mt_over_m[lane] = isnan(work->stretched[lane])
                                        ? 0
                                        : dyh_log_mt_over_m(dyh_unstretch(work->stretched[lane]));
    }
    for (size_t k = 0; k < grid->m_count; k++) {
        const double m = grid->m[k];
        const double log_m = nudged((dyh_range){log(layout->m.low), log(layout->m.high)}, log(m));
        mass_lanes *own = &work->masses[k];
        own->edge[1] = dyh_splat(log(sqrt_s / m));
        for (int lane = 0; lane < DYH_LANES; lane++) {
            const double qt = m * work->r[lane];
            const bool inside =
                qt >= layout->qt.low * (1 - NUDGE) && qt <= layout->qt.high * (1 + NUDGE);
            own->log_m[lane] = inside ? log_m : NAN;
            own->edge[0][lane] = dyh_edge_rapidity(sqrt_s, m, qt);
        }
    }
}

/* Last terms are interpolated like the values. */
static void weigh(const job *work, size_t count, dyh_range range, dyh_vec x,
                  dyh_vec weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV])
{
    dyh_chebyshev_lanes(&work->layout->chebyshev[count], range, x, weights[DYH_VALUES],
                        weights[DYH_ERRORS]);
    for (size_t k = 0; work->layout->request.y_over_edge && k < count; k++) {
        weights[DYH_ERRORS][k] = weights[DYH_VALUES][k];
    }
}

static void sum_over_ratio(const job *work, const dyh_table *table, dyh_range ratio, dyh_vec factor)
{
    const size_t columns = table->plane / work->element->hard_nodes;
    const size_t rows = work->outputs * work->element->hard_nodes * work->element->rapidity_nodes;
    dyh_vec weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV];
    weigh(work, columns, ratio, work->stretched, weights);
    for (size_t figure = 0; figure < DYH_FIGURES; figure++) {
        const double *from = table->pointwise[figure] +
                             work->first_output * table->plane * work->element->rapidity_nodes;
        for (size_t row = 0; row < rows; row++, from += columns) {
            dyh_vec sum[4] = {{0}};
            for (size_t column = 0; column < columns; column += 4) {
#pragma GCC unroll 4
                for (size_t k = 0; k < 4; k++) {
                    sum[k] += from[column + k] * weights[figure][column + k];
                }
            }
            work->at_ratio[figure * rows + row] = factor * (sum[0] + sum[1] + sum[2] + sum[3]);
        }
    }
}

DYH_INLINE void add_columns(size_t rows, size_t stride, size_t count, const dyh_vec *weights,
                            const dyh_vec *from, double factor, dyh_vec *out)
{
    dyh_vec sum[4] = {{0}};
    for (size_t row = 0; row < rows; row++) {
#pragma GCC unroll 4
        for (size_t k = 0; k < count; k++) {
            sum[k] += weights[row] * from[row * stride + k];
        }
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < count; k++) {
        out[k] += factor * sum[k];
    }
}

/* Adds the rows, each times its weight and all times the factor. */
DYH_INLINE void add_rows(size_t rows, size_t columns, const dyh_vec *weights, const dyh_vec *from,
                         double factor, dyh_vec *out)
{
    size_t k = 0;
    for (; k + 3 <= columns; k += 3) {
        add_columns(rows, columns, 3, weights, from + k, factor, out + k);
    }
    for (; k < columns; k++) {
        add_columns(rows, columns, 1, weights, from + k, factor, out + k);
    }
}

static void sum_over_hard(const job *work, size_t mass, dyh_vec log_hard)
{
    const dyh_element *element = work->element;
    const size_t along_y = element->rapidity_nodes;
    dyh_vec weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV];
    weigh(work, element->hard_nodes, element->log_hard, log_hard, weights);
    memset(work->at_mass, 0, DYH_FIGURES * work->width * along_y * sizeof(dyh_vec));
    const dyh_vec *from = work->at_ratio;
    for (size_t figure = 0; figure < DYH_FIGURES; figure++) {
        for (size_t o = 0; o < work->outputs; o++, from += element->hard_nodes * along_y) {
            const dyh_table_output output = work->flavours->outputs[work->first_output + o];
            const size_t component = output.integrand - work->grid->first_component;
            size_t place = component * work->flavours->structure_count + output.structure;
            double factor = 1;
            if (work->grid->weights != NULL) {
                const int helicity = work->layout->request.components[output.integrand].helicity;
                factor = work->grid->weights[mass].of[output.structure][helicity];
                factor = figure == DYH_ERRORS && !work->layout->request.y_over_edge ? fabs(factor)
                                                                                    : factor;
                place = component;
            }
            add_rows(element->hard_nodes, along_y, weights[figure], from, factor,
                     work->at_mass + (figure * work->width + place) * along_y);
        }
    }
}

/* 1 in the lanes that the element's interval has at this coordinate in y. A point on a border
 * belongs to the interval beyond it, if there is one. Mirrored bins may overlap, and then the first
 * has it. */
static dyh_vec in_interval(const job *work, dyh_vec y)
{
    const dyh_layout *layout = work->layout;
    const size_t index = work->element->interval;
    dyh_range own = layout->intervals[index];
    if (index + 1 == layout->interval_count || layout->intervals[index + 1].low > own.high) {
        own.high = nextafter(own.high, INFINITY);
    }
    dyh_vec held = dyh_if_held(own, y, dyh_splat(1));
    for (size_t other = 0; layout->mirrored && other < index; other++) {
        if (layout->intervals[other].high > own.low) {
            held -= dyh_if_held(layout->intervals[other], y, held);
        }
    }
    return held;
}

static void add_point(const job *work, dyh_vec coordinate, dyh_vec factor, dyh_vec *sums)
{
    const size_t along_y = work->element->rapidity_nodes;
    dyh_vec weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV];
    weigh(work, along_y, work->layout->intervals[work->element->interval], coordinate, weights);
    const dyh_vec *from = work->at_mass;
    for (size_t figure = 0; figure < DYH_FIGURES; figure++) {
        for (size_t k = 0; k < work->width; k++, from += along_y) {
            dyh_vec sum = {0};
            for (size_t y = 0; y < along_y; y++) {
                sum += weights[figure][y] * from[y];
            }
            sums[(figure * work->width + k) * PASSES] += factor * sum;
        }
    }
}

static void sample_mass(const job *work, size_t mass, dyh_term term)
{
    const dyh_layout *layout = work->layout;
    const dyh_point_grid *grid = work->grid;
    const mass_lanes *own = &work->masses[mass];
    const bool is_mt = layout->families[work->element->family].hard == DYH_HARD_IS_MT;
    const dyh_vec log_hard = own->log_m + (is_mt ? work->log_mt_over_m : (dyh_vec){0});
    const dyh_vec held = dyh_if_held(work->element->log_hard, log_hard, dyh_splat(1));
    const dyh_range interval = layout->intervals[work->element->interval];
    if (!dyh_any(held > 0)) {
        return;
    }
    const dyh_vec per_y = layout->request.y_over_edge
                              ? 1 / (log(layout->request.process.sqrt_s) - log_hard)
                              : dyh_splat(1);
    bool summed = false;
    for (size_t k = 0; k < grid->y_count; k++) {
        const double y = layout->mirrored ? fabs(grid->y[k]) : grid->y[k];
        const dyh_vec coordinate = y * per_y;
        dyh_vec factor = held;
        if (grid->y_end != NULL) {
            factor *= y == interval.low && grid->y_end[k] == interval.high ? 1 : 0;
        } else if (dyh_any(dyh_abs(2 * coordinate - (interval.low + interval.high)) <
                           2 * dyh_range_width(interval))) {
            factor *= dyh_select(own->edge[term == DYH_TERM_ASYMPTOTIC] > fabs(y),
                                 in_interval(work, coordinate), (dyh_vec){0});
        } else {
            continue;
        }
        if (!dyh_any(factor > 0)) {
            continue;
        }
        if (!summed) {
            sum_over_hard(work, mass, log_hard);
            summed = true;
        }
        add_point(work, coordinate, factor,
                  work->sums + (mass * grid->y_count + k) * DYH_FIGURES * work->width * PASSES);
    }
}

/* Whether any point can be in the element's interval, at any M. */
static bool may_hold_points(const job *work)
{
    const dyh_element *element = work->element;
    const dyh_range ends[] = {
        dyh_layout_rapidities(work->layout, element->interval, element->log_hard.low),
        dyh_layout_rapidities(work->layout, element->interval, element->log_hard.high)};
    bool any = false;
    for (size_t k = 0; k < work->grid->y_count; k++) {
        const double y = work->layout->mirrored ? fabs(work->grid->y[k]) : work->grid->y[k];
        any |= y >= fmin(ends[0].low, ends[1].low) && y <= fmax(ends[0].high, ends[1].high);
    }
    return any;
}

static void sample_element(job *work, size_t index)
{
    const dyh_element *element = work->element = &work->plan->mesh.elements[index];
    const dyh_family *family = &work->layout->families[element->family];
    if (!may_hold_points(work)) {
        return;
    }
    work->flavours = work->tables->flavours[element->family];
    work->first_output = work->outputs = 0;
    for (size_t k = 0; k < work->flavours->output_count; k++) {
        const size_t integrand = work->flavours->outputs[k].integrand;
        const bool is_before = integrand < work->grid->first_component;
        work->first_output += is_before;
        work->outputs += !is_before && integrand < work->grid->first_component + work->components;
    }
    for (size_t segment = 0; work->outputs > 0 && segment < element->segment_count; segment++) {
        const dyh_range ratio = element->segments[segment].ratio;
        const dyh_vec factor = dyh_if_held(ratio, work->stretched, 1 / work->r);
        if (!dyh_any(factor > 0)) {
            continue;
        }
        const dyh_table table = dyh_table_of(work->plan, work->tables, index, segment);
        sum_over_ratio(work, &table, ratio, factor);
        for (size_t mass = 0; mass < work->grid->m_count; mass++) {
            sample_mass(work, mass, family->terms[dyh_family_has(family, 1, ratio)]->part_of);
        }
    }
}

/* Takes the points at y < 0 from the mirror image to the fixed frame. */
static void mirror(const job *work)
{
    const dyh_point_grid *grid = work->grid;
    const dyh_table_request *request = &work->layout->request;
    for (size_t point = 0; point < grid->m_count * grid->y_count; point++) {
        dyh_vec *sums = work->sums + point * DYH_FIGURES * work->width * PASSES;
        const size_t signed_figures =
            grid->y[point % grid->y_count] < 0 ? 1U + request->y_over_edge : 0;
        for (size_t k = 0; k < signed_figures * work->width; k++) {
            const size_t component =
                grid->first_component + k % work->width / (work->width / work->components);
            sums[k * PASSES] *= dyh_odd_in_beams(request->components[component].helicity) ? -1 : 1;
        }
    }
}

double *DYH_ISA_SYMBOL(dyh_sample_tables)(const dyh_plan *plan, const dyh_tables *tables,
                                          const dyh_point_grid *grid, dyh_arena *arena)
{
    const size_t all = plan->layout->request.component_count;
    job work = {.plan = plan,
                .layout = plan->layout,
                .tables = tables,
                .grid = grid,
                .components = grid->components > 0 ? grid->components : all,
                .width = dyh_sample_width(plan, tables, grid)};
    const size_t along_y = (size_t)DYH_FIGURES * DYH_MAX_RAPIDITY_NODES * sizeof(dyh_vec);
    dyh_vec *sums = dyh_arena_zeros(arena, grid->m_count * grid->y_count,
                                    DYH_FIGURES * work.width * PASSES * sizeof *sums);
    work.masses = dyh_arena_take(arena, grid->m_count, sizeof *work.masses);
    work.at_mass = dyh_arena_take(arena, work.width, along_y);
    work.at_ratio =
        dyh_arena_take(arena, work.components * DYH_MAX_STRUCTURES * DYH_MAX_HARD_NODES, along_y);
    if (arena->failed) {
        return NULL;
    }
    for (size_t pass = 0; pass * DYH_LANES < grid->ratio_count; pass++) {
        work.sums = sums + pass;
        start_lanes(&work, pass * DYH_LANES);
        for (size_t k = 0; k < plan->mesh.count; k++) {
            sample_element(&work, k);
        }
        if (work.layout->mirrored) {
            mirror(&work);
        }
    }
    return (double *)sums;
}
