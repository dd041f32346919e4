#include "tables/mass_rule.h"

#include <string.h>

#include "base/constants.h"
#include "base/sort.h"

/* The aim of the integrals against the propagators, and the longest piece of their variable. */
static const double E_FOLDS = 25, LONGEST_PIECE = 5;

/* Below this share of a threshold, qT no longer moves it in m by anything that counts. */
static const double LEAST_SHARE_OF_THRESHOLD = 1e-3;

dyh_thresholds dyh_thresholds_of(const dyh_layout *layout, const dyh_variation *variation)
{
    const dyh_process *process = &layout->request.process;
    const double most = dyh_central_scale(process, layout->m.high, layout->qt.high);
    dyh_thresholds thresholds = {0};
    double scale =
        dyh_next_threshold(variation, dyh_central_scale(process, layout->m.low, layout->qt.low));
    while (scale < most && thresholds.count < DYH_MAX_THRESHOLDS) {
        thresholds.log_scale[thresholds.count++] = log(scale);
        scale = dyh_next_threshold(variation, scale);
    }
    return thresholds;
}

bool dyh_thresholds_equal(const dyh_thresholds *first, const dyh_thresholds *second)
{
    bool same = first->count == second->count;
    for (size_t k = 0; same && k < first->count; k++) {
        same = first->log_scale[k] == second->log_scale[k];
    }
    return same;
}

typedef struct {
    dyh_range m;
    double *log_m;
    size_t count;
} break_list;

static void add_break(break_list *list, double m)
{
    if (m > list->m.low && m < list->m.high && list->count < DYH_MAX_MASS_BREAKS) {
        list->log_m[list->count++] = log(m);
    }
}

/* A jump along a line of fixed mT leaves a logarithm of mT - m, which is met in steps. */
static void add_threshold(break_list *list, const dyh_layout *layout, size_t qt_bin, double scale)
{
    add_break(list, scale);
    if (layout->request.process.central != DYH_CENTRAL_MT) {
        return;
    }
    const bool over_m = layout->request.qt_edges_over_m;
    const double m = fmin(scale, list->m.high);
    const dyh_range r = dyh_layout_ratios(layout, qt_bin, m);
    const double least = fmax(r.low, LEAST_SHARE_OF_THRESHOLD);
    for (int step = 0;; step++) {
        const double ratio = fmin(ldexp(least, step), r.high);
        add_break(list, over_m ? scale / hypot(1, ratio)
                               : sqrt(fmax(scale * scale - ratio * ratio * m * m, 0)));
        if (ratio >= fmin(scale / list->m.low, r.high)) {
            return;
        }
    }
}

size_t dyh_mass_breaks(const dyh_layout *layout, const dyh_thresholds *thresholds,
                       const dyh_subtraction *subtraction, size_t cell,
                       double breaks[DYH_MAX_MASS_BREAKS])
{
    const dyh_table_request *request = &layout->request;
    const dyh_axis *qt_axis = &request->binning.axes[DYHEL_AXIS_QT];
    const double *m = request->binning.axes[DYHEL_AXIS_M].edges + cell / qt_axis->bins;
    const double *edges = qt_axis->edges + cell % qt_axis->bins;
    break_list list = {dyh_range_common((dyh_range){m[0], m[1]}, layout->m), breaks, 2};
    if (dyh_range_is_empty(list.m)) {
        return 0;
    }
    breaks[0] = log(list.m.low);
    breaks[1] = log(list.m.high);
    /* There is a kink wherever a limit in qT crosses one in qT/m. */
    const bool over_m = request->qt_edges_over_m;
    const double qt[] = {request->process.qt_min, over_m ? 0 : edges[0], over_m ? 0 : edges[1]};
    const double ratio[] = {request->process.qt_over_m_min, over_m ? edges[0] : 0,
                            over_m ? edges[1] : 0};
    for (size_t k = 0; k < 3; k++) {
        for (size_t j = 0; j < 3 + subtraction->break_count; j++) {
            const double own = j < 3 ? ratio[j] : subtraction->breaks[j - 3];
            add_break(&list, own > 0 ? qt[k] / own : 0);
        }
    }
    for (size_t k = 0; k < thresholds->count; k++) {
        add_threshold(&list, layout, cell % qt_axis->bins, exp(thresholds->log_scale[k]));
    }
    dyh_sort_numbers(breaks, list.count);
    return list.count;
}

size_t dyh_products_used(const dyh_layout *layout)
{
    const dyh_process *process = &layout->request.process;
    if (process->boson != DYH_BOSON_Z) {
        return DYH_VV + 1;
    }
    return dyh_has_triangles(process) ? DYH_PRODUCTS : DYH_MIXED_IMAG;
}

static void add_mass(const dyh_layout *layout, const dyh_resonance *resonance, double log_m,
                     double measure, dyh_mass_panel *panel)
{
    const double m = exp(log_m);
    double product[DYH_FIGURES][DYH_PRODUCTS];
    double weights[DYH_FIGURES][DYH_MAX_CHEBYSHEV];
    dyh_propagator_products(resonance, m, product[DYH_VALUES]);
    dyh_chebyshev_weights(&layout->chebyshev[panel->nodes], panel->log_m, log_m,
                          weights[DYH_VALUES], weights[DYH_ERRORS]);
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        product[DYH_VALUES][p] *= measure * m * m;
        product[DYH_ERRORS][p] = fabs(product[DYH_VALUES][p]);
    }
    for (int figure = 0; figure < DYH_FIGURES; figure++) {
        for (size_t k = 0; k < panel->nodes; k++) {
#pragma omp simd
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                panel->weight[figure][k][p] += weights[figure][k] * product[figure][p];
            }
        }
    }
}

/* With ln m = peak + width sinh(u), the poles are at u = +-i pi/2 however narrow the resonance. */
void dyh_mass_panel_weigh(const dyh_layout *layout, const dyh_resonance *resonance,
                          dyh_mass_panel *panel)
{
    const double ratio = resonance->width / resonance->mass;
    const double peak =
        log(resonance->mass) + (resonance->running_width ? -1 : 1) * log1p(ratio * ratio) / 4;
    const double width = atan(ratio) / 2;
    const dyh_range whole = {asinh((panel->log_m.low - peak) / width),
                             asinh((panel->log_m.high - peak) / width)};
    const size_t pieces = (size_t)ceil(dyh_range_width(whole) / LONGEST_PIECE);
    memset(panel->weight, 0, sizeof panel->weight);
    for (size_t piece = 0; piece < pieces; piece++) {
        const dyh_range u = dyh_range_piece(whole, piece, pieces);
        const double length = dyh_range_width(u);
        const double order =
            dyh_gauss_order(E_FOLDS, 0, DYH_PI / length) + (double)panel->nodes / 2;
        const double *node = NULL;
        const double *weight = NULL;
        const size_t count = dyh_gauss_rule(&layout->gauss, order, &node, &weight);
        for (size_t k = 0; k < count; k++) {
            const double rise = exp(u.low + length * node[k]);
            add_mass(layout, resonance, peak + width * (rise - 1 / rise) / 2,
                     length * weight[k] * width * (rise + 1 / rise) / 2, panel);
        }
    }
}
