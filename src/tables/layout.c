#include "tables/layout.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/sort.h"

/* No family is made more roughly than the first, not even one that only sets the scale, unless it
 * is small. Then it is no rougher than the second. */
static const double ROUGHEST = 3e-3, ROUGHEST_IF_SMALL = 3e-2;

static void add_integrand(dyh_layout *layout, dyh_component component, dyh_portion portion,
                          size_t target)
{
    layout->integrands[layout->integrand_count++] = (dyh_integrand){component, portion, target};
    layout->has_portion[portion] = true;
}

static void list_integrands(dyh_layout *layout)
{
    dyh_table_request *request = &layout->request;
    request->process.term = DYH_TERM_VJET;
    request->process.order = DYH_ORDER_LO;
    for (size_t k = 0; k < request->component_count; k++) {
        const dyh_component own = request->components[k];
        const dyh_kernel born = {DYH_BORN_ORDER, DYH_QQBAR, own.helicity};
        const bool subtracted =
            own.term == DYH_TERM_REMAINDER && dyh_asymptotic_term.has_kernel(born);
        add_integrand(layout, own,
                      own.outside ? DYH_OUTSIDE : (subtracted ? DYH_INSIDE : DYH_WHOLE), k);
        request->process.order = own.order == DYH_ORDER_LO ? request->process.order : DYH_ORDER_NLO;
    }
    for (size_t k = 0; k < request->component_count; k++) {
        if (layout->integrands[k].portion == DYH_INSIDE) {
            dyh_component vjet = request->components[k];
            vjet.term = DYH_TERM_VJET;
            add_integrand(layout, vjet, DYH_OUTSIDE, k);
        }
    }
}

static void find_region(dyh_layout *layout)
{
    const dyh_table_request *request = &layout->request;
    const dyh_process *process = &request->process;
    const dyh_axis *m = &request->binning.axes[DYHEL_AXIS_M];
    const dyh_axis *qt = &request->binning.axes[DYHEL_AXIS_QT];
    const dyh_range edges = {dyh_axis_low(qt), dyh_axis_high(qt)};
    layout->m = (dyh_range){dyh_axis_low(m), fmin(dyh_axis_high(m), process->sqrt_s)};
    layout->qt = (dyh_range){process->qt_min, INFINITY};
    layout->qt_over_m = (dyh_range){process->qt_over_m_min, DYH_GREATEST_RATIO};
    dyh_range *own = request->qt_edges_over_m ? &layout->qt_over_m : &layout->qt;
    *own = dyh_range_common(*own, edges);
    layout->qt_over_m =
        dyh_range_common(layout->qt_over_m, (dyh_range){layout->qt.low / layout->m.high,
                                                        layout->qt.high / layout->m.low});
    layout->from_zero = layout->qt_over_m.low == 0;
    if (layout->from_zero && request->unweighted_start > 0) { /* only the remainder starts there */
        const double first = qt->edges[1] / (request->qt_edges_over_m ? 1 : layout->m.high);
        layout->qt_over_m.low = fmin(DYH_VANISHING_RATIO, DYH_EXTRAPOLATED_SHARE * first);
    }
    layout->qt_over_m.low = fmax(layout->qt_over_m.low, DYH_LEAST_RATIO);
    layout->qt = dyh_range_common(layout->qt, (dyh_range){layout->qt_over_m.low * layout->m.low,
                                                          layout->qt_over_m.high * layout->m.high});
}

static bool has_remainder(const dyh_layout *layout)
{
    return layout->has_portion[DYH_INSIDE];
}

static void add_family(dyh_layout *layout, const dyh_table_term *term)
{
    const dyh_table_request *request = &layout->request;
    const dyh_process *process = &request->process;
    bool used = false;
    bool refined = false;
    for (size_t k = 0; k < request->component_count; k++) {
        const bool has = dyh_term_factor(term, request->components[k].term) != 0;
        used |= has;
        refined |= has && !request->components[k].auxiliary;
    }
    if (!used || (term->is_present != NULL && !term->is_present(process)) ||
        (!refined && term->size < ROUGHEST_IF_SMALL)) {
        return;
    }
    const bool recoils = term->part_of == DYH_TERM_VJET;
    dyh_range ratio = layout->qt_over_m;
    if (recoils) {
        ratio.high = fmin(ratio.high, process->sqrt_s / (2 * layout->m.low));
    } else if (request->asymptotic_end > 0) {
        ratio.high = fmin(ratio.high, request->asymptotic_end);
    }
    if (!recoils && has_remainder(layout)) {
        layout->families[0].terms[1] = term;
        const double end = process->central == DYH_CENTRAL_M ? DYH_ZONE_RATIO : DYH_TURNING_RATIO;
        layout->families[0].joined_start = dyh_stretch(ratio.high);
        layout->families[0].joined_end = dyh_stretch(end);
        ratio.low = fmax(ratio.low, end);
    }
    layout->families[layout->family_count++] = (dyh_family){
        .terms = {term->alone != NULL ? term->alone : term},
        .hard = recoils && process->central != DYH_CENTRAL_M ? DYH_HARD_IS_MT : DYH_HARD_IS_M,
        .scale_moves = !recoils && process->central == DYH_CENTRAL_MT,
        .ratio = {dyh_stretch(ratio.low), dyh_stretch(ratio.high)},
        .precision = fmin((refined ? fmin(request->precision, ROUGHEST) : ROUGHEST) / term->size,
                          ROUGHEST_IF_SMALL)};
}

static int by_start(const void *left, const void *right)
{
    const dyh_range *p = left;
    const dyh_range *q = right;
    const double keys[] = {p->low - q->low, p->high - q->high};
    return dyh_compare_keys(keys, 2);
}

/* The part of a y bin on one side of y = 0, as the interval that stands for it. */
static dyh_range side_of(const dyh_layout *layout, size_t bin, bool negative)
{
    const dyh_binning *binning = &layout->request.binning;
    const double *edges = binning->axes[DYHEL_AXIS_Y].edges + bin;
    const dyh_range open = {
        0, layout->request.y_over_edge ? 1 : log(layout->request.process.sqrt_s / layout->m.low)};
    const dyh_range abs_y =
        dyh_range_common(open, negative && !binning->abs_y ? (dyh_range){-edges[1], -edges[0]}
                                                           : (dyh_range){edges[0], edges[1]});
    return negative && !layout->mirrored ? (dyh_range){-abs_y.high, -abs_y.low} : abs_y;
}

static void cut_intervals(dyh_layout *layout)
{
    const size_t sides = 2 * layout->request.binning.axes[DYHEL_AXIS_Y].bins;
    dyh_range *intervals = layout->intervals;
    for (size_t side = 0; side < sides; side++) {
        intervals[side] = side_of(layout, side / 2, side % 2 == 1);
    }
    qsort(intervals, sides, sizeof *intervals, by_start);
    size_t count = 0;
    for (size_t side = 0; side < sides; side++) {
        if (!dyh_range_is_empty(intervals[side]) &&
            (count == 0 || !dyh_ranges_equal(intervals[side], intervals[count - 1]))) {
            intervals[count++] = intervals[side];
        }
    }
    layout->interval_count = count;
    for (size_t side = 0; side < sides; side++) {
        const bool negative = side % 2 == 1;
        const dyh_range own = side_of(layout, side / 2, negative);
        if (dyh_range_is_empty(own)) {
            continue;
        }
        dyh_y_bin *bin = &layout->y_bins[side / 2];
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            bin->sign[bin->count][i] =
                (negative && layout->mirrored && dyh_odd_in_beams(i) ? -1 : 1) *
                dyh_convention_sign(layout->request.process.convention, i, negative);
        }
        const dyh_range *found = bsearch(&own, intervals, count, sizeof own, by_start);
        bin->interval[bin->count++] = (size_t)(found - intervals);
    }
}

dyhel_status dyh_layout_new(const dyh_table_request *request, dyh_layout **layout,
                            dyhel_error *error)
{
    const size_t y_bins = request->binning.axes[DYHEL_AXIS_Y].bins;
    dyh_layout *made = calloc(1, sizeof *made);
    if (made == NULL || (made->intervals = calloc(2 * y_bins, sizeof *made->intervals)) == NULL ||
        (made->y_bins = calloc(y_bins, sizeof *made->y_bins)) == NULL) {
        dyh_layout_free(made);
        return DYH_NO_MEMORY(error);
    }
    made->request = *request;
    made->mirrored = request->equal_beams &&
                     request->process.antiparticle[0] == request->process.antiparticle[1];
    list_integrands(made);
    find_region(made);
    for (size_t k = 0; k < DYH_TABLE_TERMS; k++) {
        add_family(made, dyh_table_terms[k]);
    }
    cut_intervals(made);
    dyh_gauss_rules_init(&made->gauss);
    for (size_t count = 1; count <= DYH_MAX_CHEBYSHEV; count++) {
        made->chebyshev[count] = dyh_chebyshev_make(count);
    }
    *layout = made;
    return DYHEL_OK;
}

void dyh_layout_free(dyh_layout *layout)
{
    if (layout != NULL) {
        free(layout->intervals);
        free(layout->y_bins);
        free(layout);
    }
}

bool dyh_family_has(const dyh_family *family, size_t term, dyh_range ratio)
{
    return term == 0 || (family->terms[term] != NULL && ratio.low < family->joined_start &&
                         ratio.high <= family->joined_end);
}

void dyh_layout_reach(const dyh_layout *layout, dyh_hard_scale hard, dyh_range log_hard,
                      dyh_range ratio, dyh_range *m, dyh_range *qt)
{
    const dyh_range r = dyh_range_common(
        layout->qt_over_m, (dyh_range){dyh_unstretch(ratio.low), dyh_unstretch(ratio.high)});
    const double least = dyh_log_hard_over_m(hard, r.low);
    const double most = dyh_log_hard_over_m(hard, r.high);
    *m = dyh_range_common(layout->m,
                          (dyh_range){exp(log_hard.low - most), exp(log_hard.high - least)});
    *qt = dyh_range_common(layout->qt,
                           (dyh_range){r.low * fmax(m->low, exp(log_hard.low - least)),
                                       r.high * fmin(m->high, exp(log_hard.high - most))});
    if (hard == DYH_HARD_IS_MT) {
        const double low = exp(2 * log_hard.low) - m->high * m->high;
        const double high = exp(2 * log_hard.high) - m->low * m->low;
        *qt = dyh_range_common(*qt, (dyh_range){sqrt(fmax(low, 0)), sqrt(fmax(high, 0))});
    }
    qt->high = dyh_range_is_empty(r) ? qt->low : qt->high;
}

dyh_range dyh_layout_rapidities(const dyh_layout *layout, size_t interval, double log_hard)
{
    const dyh_range own = layout->intervals[interval];
    const double unit =
        layout->request.y_over_edge ? log(layout->request.process.sqrt_s) - log_hard : 1;
    return (dyh_range){unit * own.low, unit * own.high};
}

dyh_range dyh_layout_ratios(const dyh_layout *layout, size_t qt_bin, double m)
{
    const dyh_table_request *request = &layout->request;
    const double *edges = request->binning.axes[DYHEL_AXIS_QT].edges + qt_bin;
    const double unit = request->qt_edges_over_m ? 1 : m;
    return (dyh_range){fmax(edges[0] / unit, dyh_qt_cut(&request->process, m) / m),
                       edges[1] / unit};
}

size_t dyh_layout_cells(const dyh_layout *layout)
{
    const dyh_axis *axes = layout->request.binning.axes;
    return axes[DYHEL_AXIS_M].bins * axes[DYHEL_AXIS_QT].bins;
}

size_t dyh_layout_bin(const dyh_layout *layout, size_t cell, size_t y_bin)
{
    const dyh_axis *axes = layout->request.binning.axes;
    const size_t qt_bins = axes[DYHEL_AXIS_QT].bins;
    return (cell / qt_bins * axes[DYHEL_AXIS_Y].bins + y_bin) * qt_bins + cell % qt_bins;
}
