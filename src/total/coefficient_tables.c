#include "total/coefficient_tables.h"

#include <math.h>

#include "base/error.h"

/* What the A_i multiply, times their size, is seldom more than a fifth of sigma_UL. */
static const double FIRST_SLACK = 6, ROUGHEST = 1e-3, STEP = 10;

/* The panels in y end at these distances from the edge, at the mass that matters most. */
static const double DISTANCES[] = {0.15, 0.3, 0.55, 1.1, 2.1}, WIDEST = 1.5;

/* A panel that is cut short keeps this share of its width, or else joins its neighbour. */
static const double LEAST_SHARE = 0.2;

/* The nodes on a panel, beyond one for each digit. */
static const double SPARE_NODES = 3;

static void list_components(dyh_table_request *request)
{
    const dyh_order order = request->process.order;
    request->component_count =
        order != DYH_ORDER_LO ? DYH_COEFFICIENT_COMPONENTS : DYH_SECOND_POWERS;
    request->components[0] =
        (dyh_component){.term = DYH_TERM_REMAINDER, .order = order, .helicity = DYH_UL};
    for (size_t k = DYH_FIRST_POWERS; k < request->component_count; k++) {
        request->components[k] =
            (dyh_component){.term = DYH_TERM_VJET,
                            .order = k < DYH_SECOND_POWERS ? DYH_ORDER_LO : DYH_ORDER_CORRECTION,
                            .helicity = dyh_coefficient_helicity(k)};
    }
}

static void cut_rapidities(dyh_coefficient_tables *tables, const dyh_total_layout *layout,
                           int level)
{
    const double sqrt_s = layout->process.sqrt_s;
    const double heaviest = layout->m_high * hypot(1, tables->ratios[1]);
    /* The distance of the edge from y = 0, at its least and its most. */
    const double edge[] = {fmax(log(sqrt_s / heaviest), 1e-9), log(sqrt_s / layout->m_low)};
    double low = 1;
    double high = -1;
    for (size_t k = 0; k < layout->ranges; k++) {
        const dyh_y_range *range = &layout->range[k];
        low = fmin(low, range->low / edge[range->low > 0]);
        high = fmax(high, range->high / edge[range->high < 0]);
    }
    dyh_partition *panels = &tables->rapidities;
    dyh_partition_start(panels, fmax(low, -1), fmin(high, 1));
    dyh_partition_cut(panels, 0, 0);
    const double usual = dyh_total_layout_edge(layout);
    for (size_t k = 0; k < sizeof DISTANCES / sizeof *DISTANCES && DISTANCES[k] < usual; k++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            dyh_partition_cut(panels, sign * (1 - DISTANCES[k] / usual),
                              LEAST_SHARE * DISTANCES[k] / usual);
        }
    }
    dyh_partition_limit(panels, WIDEST / usual);
    for (size_t part = panels->parts; part-- > 0;) {
        dyh_partition_divide(panels, part, (size_t)1 << (unsigned)(level > 1 ? level - 1 : 0));
    }
}

static dyhel_status start(dyh_coefficient_tables *tables, const dyh_total_layout *layout,
                          const double ratios[2], int level, dyhel_error *error)
{
    const dyh_total_request *asked = layout->request;
    const double precision = fmin(FIRST_SLACK * asked->precision, ROUGHEST) / pow(STEP, level);
    *tables = (dyh_coefficient_tables){.masses = {layout->m_low, layout->m_high},
                                       .ratios = {ratios[0], ratios[1]},
                                       .rapidities = tables->rapidities};
    cut_rapidities(tables, layout, level);
    DYH_TRY(dyh_partition_status(&tables->rapidities, error));
    dyh_table_request *request = &tables->request;
    *request = (dyh_table_request){
        .process = dyh_recoil_process(&layout->process, DYH_TERM_VJET),
        .binning = {.axes = {[DYHEL_AXIS_M] = {tables->masses, 1},
                             [DYHEL_AXIS_Y] = {tables->rapidities.edges, tables->rapidities.parts},
                             [DYHEL_AXIS_QT] = {tables->ratios, 1}}},
        .qt_edges_over_m = true,
        .precision = precision,
        .rapidity_nodes =
            (size_t)fmin(ceil(SPARE_NODES - log10(precision)), DYH_MAX_RAPIDITY_NODES),
        .y_over_edge = true,
        .asymptotic_end = ratios[1],
        .equal_beams = asked->equal_beams,
        .varied_mu_f = asked->varied_mu_f,
        .usual_inputs = asked->usual.electroweak};
    request->process.qt_min = request->process.qt_over_m_min = 0;
    list_components(request);
    return dyh_integrator_new(request, layout->threads, &tables->integrator, error);
}

dyhel_status dyh_coefficient_tables_update(dyh_coefficient_tables *tables,
                                           const dyh_total_layout *layout, const double ratios[2],
                                           int level, const dyh_context *context,
                                           const dyh_variation *variation, dyhel_error *error)
{
    if (tables->integrator == NULL) {
        DYH_TRY(start(tables, layout, ratios, level, error));
    }
    return dyh_integrator_tabulate(tables->integrator, context, variation, error);
}

void dyh_coefficient_tables_clear(dyh_coefficient_tables *tables)
{
    dyh_integrator_free(tables->integrator);
    dyh_partition_clear(&tables->rapidities);
    *tables = (dyh_coefficient_tables){0};
}
