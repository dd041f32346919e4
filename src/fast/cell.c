/* All stacks share one rule in m. The sum over them is smooth even where a patch's border crosses
 * the cell, up to jumps of the size of the interpolation error, so the rule need only follow the
 * resonance, the cuts, the thresholds and the width of the narrowest patches. */
#include "fast/cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ORDER = 13, MOST_INNER_ORDER = 12, MOST_HALVINGS = 60, MOST_BREAKS = 1024 };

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
    double narrowest = 0.7;
    for (size_t k = 0; k < cell->stack_count; k++) {
        const dyh_stack *stack = cell->stacks[k];
        if (stack->m.low < m.high && stack->m.high > m.low) {
            const double log_r_width =
                dyh_log_r_of_v(stack->area.v.high) - dyh_log_r_of_v(stack->area.v.low);
            /* A sliver that a threshold or the bins' end has cut off says nothing of the scale. */
            const double width = fmin(stack->area.a.high - stack->area.a.low, log_r_width);
            narrowest = fmin(narrowest, fmax(width, 1e-3));
        }
    }
    return fmax(dyh_gauss_order(digits, peak / half, atan(ratio) / 2 / half) + 0.5,
                order_for_share(digits, 2 * half / narrowest));
}

/* Lays Gauss rules on the range, halving it where one will not do. Without arrays it counts. */
static void lay_range(dyh_cell *cell, dyh_range log_m)
{
    double pending[MOST_HALVINGS + 1] = {log_m.high};
    size_t depth = 1;
    double low = log_m.low;
    while (depth > 0) {
        const double high = pending[depth - 1];
        const double order = order_in_mass(cell, (dyh_range){low, high});
        if (order > MOST_ORDER && depth <= MOST_HALVINGS && high - low > 1e-14) {
            pending[depth++] = (low + high) / 2;
            continue;
        }
        const double *node = NULL;
        const double *weight = NULL;
        const size_t n =
            dyh_gauss_rule(&cell->cells->plan->gauss, fmin(order, MOST_ORDER), &node, &weight);
        for (size_t k = 0; k < n && cell->mass != NULL; k++) {
            const size_t at = cell->count + k;
            cell->log_mass[at] = low + (high - low) * node[k];
            cell->mass[at] = exp(cell->log_mass[at]);
            dyh_propagator_products(&cell->cells->resonance, cell->mass[at], cell->weight[at]);
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                cell->weight[at][p] *= (high - low) * weight[k] * cell->mass[at];
            }
        }
        cell->count += n;
        low = high;
        depth--;
    }
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

static void add_break(const dyh_cell *cell, double m, double *breaks, size_t *count)
{
    if (m > cell->m.low && m < cell->m.high && *count < MOST_BREAKS) {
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
    qsort(breaks, count, sizeof *breaks, ascending);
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
        if (stack->m.low < cell->m.high && stack->m.high > cell->m.low &&
            stack->qt.low < cell->qt.high && stack->qt.high > cell->qt.low) {
            cell->stacks[cell->stack_count++] = stack;
        }
    }
    double breaks[MOST_BREAKS];
    const size_t break_count = find_breaks(cell, breaks);
    lay_rule(cell, breaks, break_count);
    cell->mass = dyh_arena_take(arena, cell->count, sizeof *cell->mass);
    cell->log_mass = dyh_arena_take(arena, cell->count, sizeof *cell->log_mass);
    cell->weight = dyh_arena_take(arena, cell->count, sizeof *cell->weight);
    cell->scratch =
        dyh_arena_take(arena, cell->count * (DYH_MAX_PLANE + DYH_PRODUCTS), sizeof(double));
    if (arena->failed) {
        return false;
    }
    lay_rule(cell, breaks, break_count);
    return true;
}

/* The Lagrange polynomials of the nodes at x, times `weight`. */
static void lagrange(const dyh_chebyshev *nodes, dyh_range range, double x, double weight,
                     double *out)
{
    const double unit = (2 * x - range.low - range.high) / (range.high - range.low);
    double sum[2] = {0, 0};
    for (size_t k = 0; k < nodes->count; k += 2) {
        for (size_t j = 0; j < 2; j++) {
            /* The offset is far below rounding, except exactly on a node. */
            out[k + j] = nodes->barycentric[k + j] / ((unit - nodes->node[k + j]) + 1e-100);
            sum[j] += out[k + j];
        }
    }
    const double factor = weight / (sum[0] + sum[1]);
    for (size_t k = 0; k < nodes->count; k += 2) {
        out[k] *= factor;
        out[k + 1] *= factor;
    }
}

/* A stack's borders as squares of the hard scale and of r. */
typedef struct {
    dyh_range hard2, r2;
    double digits;
} borders;

/* The integral over qT at one mass of each node's polynomial, at out[a][v]. */
static bool weigh_mass(const dyh_cell *cell, const dyh_stack *stack, const borders *own, size_t at,
                       double *out)
{
    const dyh_sheet *sheet = stack->sheet;
    const double m = cell->mass[at];
    const double m2 = m * m;
    const double least = fmax(cell->qt.low, dyh_qt_cut(&cell->cells->plan->process, m));
    dyh_range r2 = {fmax(least * least / m2, own->r2.low),
                    fmin(cell->qt.high * cell->qt.high / m2, own->r2.high)};
    if (!sheet->m_is_hard_scale) {
        r2 = (dyh_range){fmax(r2.low, own->hard2.low / m2 - 1),
                         fmin(r2.high, own->hard2.high / m2 - 1)};
    } else if (cell->log_mass[at] < stack->area.a.low || cell->log_mass[at] >= stack->area.a.high) {
        return false;
    }
    if (!(r2.low < r2.high)) {
        return false;
    }
    const double v_low = dyh_v_of_log_r(log(r2.low) / 2);
    const double v_width = dyh_v_of_log_r(log(r2.high) / 2) - v_low;
    const double a_width = sheet->m_is_hard_scale ? 0 : log((1 + r2.high) / (1 + r2.low)) / 2;
    const double share = fmax(v_width / fmin(1.5, stack->area.v.high - stack->area.v.low),
                              2 * a_width / (stack->area.a.high - stack->area.a.low));
    const double *node = NULL;
    const double *weight = NULL;
    const size_t n =
        dyh_gauss_rule(&cell->cells->plan->gauss,
                       fmin(order_for_share(own->digits, share), MOST_INNER_ORDER), &node, &weight);
    _Alignas(64) double along_a[MOST_INNER_ORDER][DYH_MAX_NODES_V];
    _Alignas(64) double along_v[MOST_INNER_ORDER][DYH_MAX_NODES_V];
    for (size_t k = 0; k < n; k++) {
        const double v = v_low + v_width * node[k];
        double slope = 0;
        const double r = exp(dyh_log_r_and_slope(v, &slope));
        const double stretch = 1 + r * r; /* mT^2/m^2 */
        const double measure = v_width * weight[k] * slope * m * r;
        const double a = cell->log_mass[at] + (sheet->m_is_hard_scale ? 0 : log(stretch) / 2);
        lagrange(&sheet->nodes_a, stack->area.a, a, 1, along_a[k]);
        lagrange(&sheet->nodes_v, stack->area.v, v,
                 measure * dyh_normalisation(m, m * r) * stretch / (r * r), along_v[k]);
    }
    cell->cells->dense->product(sheet->nodes_a.count, sheet->nodes_v.count, n,
                                (dyh_strided){along_a[0], 1, DYH_MAX_NODES_V},
                                (dyh_rows){along_v[0], DYH_MAX_NODES_V},
                                (dyh_target){out, sheet->nodes_v.count});
    return true;
}

bool dyh_cell_weigh(const dyh_cell *cell, const dyh_stack *stack, dyh_cell_weights *weights)
{
    const dyh_rectangle area = stack->area;
    const borders own = {
        {exp(2 * area.a.low), exp(2 * area.a.high)},
        {exp(2 * dyh_log_r_of_v(area.v.low)), exp(2 * dyh_log_r_of_v(area.v.high))},
        -log(dyh_cell_accuracy(cell->cells->plan))};
    const size_t nodes = dyh_plane_size(stack->sheet);
    double *by_mass = cell->scratch;
    double *products = cell->scratch + cell->count * nodes;
    size_t used = 0;
    for (size_t at = 0; at < cell->count; at++) {
        if (weigh_mass(cell, stack, &own, at, by_mass + used * nodes)) {
            for (size_t p = 0; p < DYH_PRODUCTS; p++) {
                products[used * DYH_PRODUCTS + p] = cell->weight[at][p];
            }
            used++;
        }
    }
    if (used == 0) {
        return false;
    }
    cell->cells->dense->product(DYH_PRODUCTS, nodes, used, (dyh_strided){products, 1, DYH_PRODUCTS},
                                (dyh_rows){by_mass, nodes},
                                (dyh_target){weights->signed_weight[0], DYH_MAX_PLANE});
    for (size_t p = 0; p < DYH_PRODUCTS; p++) {
        for (size_t k = 0; k < nodes; k++) {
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
        count, DYH_PRODUCTS, plane, NULL, (dyh_rows){planes, plane},
        (dyh_rows){errors ? weights->magnitude[0] : weights->signed_weight[0], DYH_MAX_PLANE},
        (dyh_target){(double *)integrals, DYH_PRODUCTS});
}
