/* All stacks share one rule in m. The sum over them is smooth even where a patch's border crosses
 * the cell, up to jumps of the size of the interpolation error, so the rule need only follow the
 * resonance, the cuts, the thresholds and the width of the narrowest patches. */
#include "fast/cell.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"

enum { MAX_ORDER = 13, MAX_HALVINGS = 60, MAX_BREAKS = 1024 };

/* No patch counts as wider than this. */
static const double WIDEST_IN_LOG_M = 0.7;

double dyh_cell_accuracy(const dyh_plan *plan)
{
    return fmax(fmin(plan->precision, 1e-3) * 3e-3, 1e-15);
}

/* The Gauss order for this share of a patch's width. A function that a patch resolves is analytic
 * to about half that width from the real axis. */
static double order_for_share(double digits, double share)
{
    return dyh_gauss_order(digits, 0, 1.05 / share);
}

static double order_in_mass(const dyh_cell *cell, dyh_range log_m)
{
    const dyh_resonance *resonance = &cell->cells->resonance;
    const double digits = -log(dyh_cell_accuracy(cell->cells->plan));
    const double half = (log_m.high - log_m.low) / 2;
    const double ratio = resonance->width / resonance->mass;
    const double shift = (resonance->running_width ? -1 : 1) * log1p(ratio * ratio) / 4;
    const double peak = log(resonance->mass) + shift - (log_m.low + half);
    const dyh_range m = {exp(log_m.low), exp(log_m.high)};
    /* A sliver that a threshold or the bins' end has cut off says nothing of the scale. But at the
     * kinematic edge, all may happen within a narrow cell. */
    const double least_width = fmin(1e-3, log(cell->m.high / cell->m.low) / 64);
    double narrowest = WIDEST_IN_LOG_M;
    for (size_t k = 0; k < cell->stack_count; k++) {
        const dyh_stack *stack = cell->stacks[k];
        if (dyh_ranges_overlap(stack->m, m)) {
            const double width =
                fmin(dyh_range_width(stack->area.a), dyh_range_width(stack->log_r));
            narrowest = fmin(narrowest, fmax(width, least_width));
        }
    }
    return fmax(dyh_gauss_order(digits, peak / half, atan(ratio) / 2 / half) + 0.5,
                order_for_share(digits, 2 * half / narrowest));
}

/* Lays Gauss rules on the range, halving it where one will not do. Without arrays it counts. */
static void lay_range(dyh_cell *cell, dyh_range log_m)
{
    double pending[MAX_HALVINGS + 1] = {log_m.high};
    size_t depth = 1;
    double low = log_m.low;
    while (depth > 0) {
        const double high = pending[depth - 1];
        const double order = order_in_mass(cell, (dyh_range){low, high});
        if (order > MAX_ORDER && depth <= MAX_HALVINGS && high - low > 1e-14) {
            pending[depth++] = (low + high) / 2;
            continue;
        }
        const double *node = NULL;
        const double *weight = NULL;
        const size_t n =
            dyh_gauss_rule(&cell->cells->plan->gauss, fmin(order, MAX_ORDER), &node, &weight);
        for (size_t k = 0; k < n && cell->mass != NULL; k++) {
            const size_t at = cell->count + k;
            cell->log_mass[at] = low + (high - low) * node[k];
            cell->mass[at] = exp(cell->log_mass[at]);
            cell->least_qt[at] =
                fmax(cell->qt.low, dyh_qt_cut(&cell->cells->plan->process, cell->mass[at]));
            double product[DYH_PRODUCTS];
            dyh_propagator_products(&cell->cells->resonance, cell->mass[at], product);
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                cell->weight[p][at] =
                    product[p] * (high - low) * weight[k] * cell->mass[at] * cell->mass[at];
            }
        }
        cell->count += n;
        low = high;
        depth--;
    }
}

static void add_break(const dyh_cell *cell, double m, double *breaks, size_t *count)
{
    if (m > cell->m.low && m < cell->m.high && *count < MAX_BREAKS) {
        breaks[(*count)++] = log(m);
    }
}

/* The values of ln m between which the integral over qT is smooth, with the cell's ends. */
static size_t find_breaks(const dyh_cell *cell, double *breaks)
{
    const dyh_process *process = &cell->cells->plan->process;
    size_t count = 0;
    breaks[count++] = log(cell->m.low);
    breaks[count++] = log(cell->m.high);
    if (process->qt_over_m_min > 0) {
        add_break(cell, cell->qt.low / process->qt_over_m_min, breaks, &count);
    }
    for (size_t k = 0; k < cell->cells->break_count; k++) {
        const double hard = exp(cell->cells->breaks[k]);
        add_break(cell, hard, breaks, &count);
        /* A jump along a line of fixed mT leaves a logarithm of mT - m, to be met in steps. */
        const double least = fmax(cell->qt.low, dyh_qt_cut(process, fmin(hard, cell->m.high)));
        for (int step = 0; process->central == DYH_CENTRAL_MT; step++) {
            const double qt = fmin(ldexp(least, step), cell->qt.high);
            add_break(cell, sqrt(fmax(hard * hard - qt * qt, 0)), breaks, &count);
            if (qt >= fmin(hard, cell->qt.high)) {
                break;
            }
        }
    }
    dyh_sort_numbers(breaks, count);
    return count;
}

static void lay_rule(dyh_cell *cell, const double *breaks, size_t count)
{
    cell->count = 0;
    for (size_t k = 0; k + 1 < count; k++) {
        if (breaks[k] < breaks[k + 1]) {
            lay_range(cell, (dyh_range){breaks[k], breaks[k + 1]});
        }
    }
}

bool dyh_cell_init(dyh_cell *cell, const dyh_cells *cells, dyh_range m, dyh_range qt,
                   dyh_arena *arena)
{
    const dyh_process *process = &cells->plan->process;
    *cell = (dyh_cell){.cells = cells,
                       .m = {m.low, fmin(m.high, process->sqrt_s)},
                       .qt = {fmax(qt.low, dyh_qt_cut(process, m.low)), qt.high}};
    if (process->qt_over_m_min > 0) {
        cell->m.high = fmin(cell->m.high, qt.high / process->qt_over_m_min);
    }
    cell->stacks = dyh_arena_take(arena, cells->stack_count, sizeof(dyh_stack *));
    if (arena->failed || cell->m.low >= cell->m.high || cell->qt.low >= cell->qt.high) {
        return !arena->failed;
    }
    for (size_t k = 0; k < cells->stack_count; k++) {
        const dyh_stack *stack = &cells->stacks[k];
        if (dyh_ranges_overlap(stack->m, cell->m) && dyh_ranges_overlap(stack->qt, cell->qt)) {
            cell->stacks[cell->stack_count++] = stack;
        }
    }
    double breaks[MAX_BREAKS];
    const size_t break_count = find_breaks(cell, breaks);
    lay_rule(cell, breaks, break_count);
    cell->mass = dyh_arena_take(arena, cell->count, sizeof *cell->mass);
    cell->log_mass = dyh_arena_take(arena, cell->count, sizeof *cell->log_mass);
    cell->least_qt = dyh_arena_take(arena, cell->count, sizeof *cell->least_qt);
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        cell->weight[p] = dyh_arena_take(arena, cell->count, sizeof(double));
    }
    if (arena->failed) {
        return false;
    }
    lay_rule(cell, breaks, break_count);
    return true;
}

/* The Gauss order in qT, for the cell's longest stretch in the stack at one mass. */
static double order_in_qt(const dyh_cell *cell, const dyh_stack *stack)
{
    const double digits = -log(dyh_cell_accuracy(cell->cells->plan));
    const dyh_range qt = dyh_range_common(cell->qt, stack->qt);
    const dyh_range m = dyh_range_common(cell->m, stack->m);
    const double length = fmin(log(qt.high / qt.low), dyh_range_width(stack->log_r));
    /* v moves fastest, and has its branch points, nearest to r = 1. */
    const double gap = fmax(0, fmax(log(qt.low / m.high), -log(qt.high / m.low)));
    const double v_share =
        length / hypot(DYH_LOG_R_UNIT, gap) / fmin(1.5, dyh_range_width(stack->area.v));
    const double a_length =
        stack->sheet->m_is_hard_scale ? 0 : log(hypot(m.low, qt.high) / hypot(m.low, qt.low));
    const double a_share = a_length / dyh_range_width(stack->area.a);
    return fmax(order_for_share(digits, fmin(fmax(v_share, a_share), 1.3)),
                dyh_gauss_order(digits, gap > 0 ? 1 + 2 * gap / length : 0, DYH_PI / length));
}

bool dyh_cell_weigh(const dyh_cell *cell, const dyh_stack *stack, dyh_cell_weights *weights)
{
    size_t first = 0;
    size_t end = cell->count;
    while (first < end && cell->mass[first] < stack->m.low * (1 - 1e-12)) {
        first++;
    }
    while (end > first && cell->mass[end - 1] > stack->m.high * (1 + 1e-12)) {
        end--;
    }
    if (first == end) {
        return false;
    }
    dyh_weights_request request = {.sheet = stack->sheet,
                                   .area = stack->area,
                                   .masses = {end - first,
                                              cell->mass + first,
                                              cell->log_mass + first,
                                              cell->least_qt + first,
                                              {0}},
                                   .most_qt = cell->qt.high,
                                   .products = cell->cells->products};
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        request.masses.weight[p] = cell->weight[p] + first;
    }
    request.order = dyh_gauss_rule(&cell->cells->plan->gauss,
                                   fmin(order_in_qt(cell, stack), DYH_MAX_INNER_ORDER),
                                   &request.node, &request.node_weight);
    memset(weights->signed_weight, 0, sizeof weights->signed_weight);
    cell->cells->weigher(&request, weights->signed_weight);
    for (size_t p = 0; p < DYH_PRODUCTS; p++) {
        for (size_t k = 0; k < DYH_MAX_PLANE; k++) {
            weights->magnitude[p][k] = fabs(weights->signed_weight[p][k]);
        }
    }
    return true;
}

void dyh_cell_integrate(const dyh_cell *cell, const dyh_sheet *sheet,
                        const dyh_cell_weights *weights, const double *planes, size_t count,
                        bool errors, double (*integrals)[DYH_PRODUCTS])
{
    const size_t plane = dyh_plane_size(sheet);
    memset(integrals, 0, count * sizeof *integrals);
    cell->cells->dense->dots(
        count, DYH_PRODUCTS, plane, NULL, (dyh_dense_rows){planes, plane},
        (dyh_dense_rows){errors ? weights->magnitude[0] : weights->signed_weight[0], DYH_MAX_PLANE},
        (dyh_dense_target){(double *)integrals, DYH_PRODUCTS});
}
