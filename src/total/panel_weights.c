#include "total/panel_weights.h"

#include <math.h>
#include <string.h>

/* The integral over m is cut into pieces no wider than this share of the distance from their start
 * to the propagator's pole. The panel's own rule is then good to 1e-9 on each. */
static const double SHARE_OF_DISTANCE = 0.5;

typedef struct {
    const dyh_surface *surface;
    const dyh_surface_weights *inputs;
    const dyh_cell_ends *bin;
    size_t mass_panel, qt_panel;
    bool any;
    dyh_integral_weights *weights;
} job;

static double coordinate_of(const dyh_surface *surface, double m, double qt)
{
    return surface->kind.measure == DYH_PER_QT ? qt : log(qt / m);
}

void dyh_cell_qt_panels(const dyh_surface *surface, const dyh_cell_ends *bin, size_t panels[2])
{
    for (size_t end = 0; end < 2; end++) {
        panels[end] =
            end + (surface->kind.measure == DYH_ALL_AT_ZERO
                       ? 0
                       : dyh_partition_find(surface->momenta,
                                            coordinate_of(surface, bin->m[1 - end], bin->qt[end])));
    }
}

/* Adds the integrals from `low` to `high`, on which the turn-off is smooth. */
static void add_piece(const job *work, double m, double low, double high, double *sums)
{
    const dyh_surface *surface = work->surface;
    const dyh_partition *momenta = surface->momenta;
    const dyh_legendre *rule = &surface->mass_rule; /* exact for the basis times a parabola */
    for (int n = 0; n < rule->count; n++) {
        const double at = low + (high - low) * rule->node[n];
        double weight = (high - low) * rule->weight[n];
        if (work->inputs->turn_off != NULL) {
            weight *= dyh_turn_off(work->inputs->turn_off,
                                   surface->kind.measure == DYH_PER_QT ? at / m : exp(at));
        }
        double basis[DYH_MOST_QT_NODES];
        dyh_legendre_basis(&surface->qt_rule,
                           (at - momenta->edges[work->qt_panel]) /
                               dyh_partition_width(momenta, work->qt_panel),
                           basis);
        for (int j = 0; j < surface->qt_rule.count; j++) {
            sums[j] += weight * basis[j];
        }
    }
}

/* The weights of the nodes in qT at one mass. Returns whether there are any. */
static bool integrate_qt(const job *work, double m, double *sums)
{
    const dyh_surface *surface = work->surface;
    memset(sums, 0, DYH_MOST_QT_NODES * sizeof *sums);
    if (surface->kind.measure == DYH_ALL_AT_ZERO) {
        sums[0] = 1;
        return true;
    }
    const double *edges = surface->momenta->edges + work->qt_panel;
    const double *turn_off = work->inputs->turn_off;
    const double least = fmax(work->bin->qt[0], dyh_qt_cut(&surface->layout->process, m));
    const double start = fmax(edges[0], coordinate_of(surface, m, least));
    const double end = fmin(edges[1], coordinate_of(surface, m, work->bin->qt[1]));
    double low = start;
    for (int k = 0; k < (turn_off != NULL ? DYH_TURN_OFF_POINTS : 1) && low < end; k++) {
        const double high =
            turn_off != NULL ? fmin(end, coordinate_of(surface, m, turn_off[k] * m)) : end;
        if (high > low) {
            add_piece(work, m, low, high, sums);
            low = high;
        }
    }
    return low > start;
}

static void add_mass(job *work, double m, double weight)
{
    const dyh_surface *surface = work->surface;
    double in_qt[DYH_MOST_QT_NODES];
    if (!integrate_qt(work, m, in_qt)) {
        return;
    }
    if (!work->any) {
        *work->weights =
            (dyh_integral_weights){.mass_panel = work->mass_panel, .qt_panel = work->qt_panel};
        work->any = true;
    }
    const dyh_partition *masses = surface->masses;
    double in_m[DYH_MASS_NODES];
    dyh_legendre_basis(&surface->mass_rule,
                       (log(m) - masses->edges[work->mass_panel]) /
                           dyh_partition_width(masses, work->mass_panel),
                       in_m);
    const dyh_born_weights couplings = dyh_tree_weights_at(work->inputs->couplings, m);
    const int count = surface->qt_rule.count;
    for (int c = 0; c < DYH_SUMMED_COUPLING; c++) {
        const double coupling =
            weight * couplings.value[c / DYH_BORN_HELICITIES][c % DYH_BORN_HELICITIES];
        double *sums = work->weights->of[c];
        for (int k = 0; k < DYH_MASS_NODES && coupling != 0; k++, sums += count) {
#pragma omp simd
            for (int j = 0; j < count; j++) {
                sums[j] += coupling * in_m[k] * in_qt[j];
            }
        }
    }
}

/* The first mass above `m` at which the integral over qT has a kink: where an end of the bin meets
 * a point of the turn-off, the cut on qT/m or the function's jump. */
static double next_kink(const job *work, double m)
{
    const dyh_process *process = &work->surface->layout->process;
    const double *turn_off = work->inputs->turn_off;
    const double ends[] = {fmax(work->bin->qt[0], process->qt_min), work->bin->qt[1]};
    double ratios[2 + DYH_TURN_OFF_POINTS] = {process->qt_over_m_min, work->surface->kind.jump};
    if (turn_off != NULL) {
        memcpy(ratios + 2, turn_off, DYH_TURN_OFF_POINTS * sizeof *turn_off);
    }
    double next = INFINITY;
    for (size_t k = 0; k < 2 * sizeof ratios / sizeof *ratios; k++) {
        const double kink = ratios[k / 2] > 0 ? ends[k % 2] / ratios[k / 2] : 0;
        next =
            kink > m && kink < next && work->surface->kind.measure != DYH_ALL_AT_ZERO ? kink : next;
    }
    return next;
}

/* From the integral's weights for one coupling to those of the modes. */
static void add_modes(const dyh_surface *surface, double (*of)[DYH_PANEL_PAIR_NODES])
{
    const int count = surface->qt_rule.count;
    double over_m[DYH_MOST_QT_NODES] = {0};
    double over_qt[DYH_MASS_NODES] = {0};
    for (int k = 0; k < DYH_MASS_NODES; k++) {
        for (int j = 0; j < count; j++) {
            over_m[j] += of[DYH_INTEGRAL][k * count + j];
            over_qt[k] += of[DYH_INTEGRAL][k * count + j];
        }
    }
    for (int mode = 0; mode < 2; mode++) {
        const double *in_m = surface->mass_rule.to_mode[DYH_MASS_NODES - 1 - mode];
        const double *in_qt = surface->qt_rule.to_mode[count > 1 ? count - 1 - mode : 0];
        for (int k = 0; k < DYH_MASS_NODES; k++) {
            for (int j = 0; j < count; j++) {
                of[DYH_MASS_MODES + mode][k * count + j] = in_m[k] * over_m[j];
                of[DYH_QT_MODES + mode][k * count + j] = count > 1 ? over_qt[k] * in_qt[j] : 0;
            }
        }
    }
}

/* The masses at which the bin has a part on the panels. The panels in ln(qT/m) cut it aslant. */
static void find_masses(const job *work, double *low, double *high)
{
    const dyh_surface *surface = work->surface;
    const double *edges = surface->masses->edges + work->mass_panel;
    *low = fmax(work->bin->m[0], exp(edges[0]));
    *high = fmin(work->bin->m[1], exp(edges[1]));
    if (surface->kind.measure == DYH_PER_LOG_RATIO) {
        const double *ratios = surface->momenta->edges + work->qt_panel;
        if (work->bin->qt[0] * exp(-ratios[1]) >= *high ||
            work->bin->qt[1] * exp(-ratios[0]) <= *low) {
            *high = *low;
        }
    }
}

bool dyh_integral_weights_fill(const dyh_surface *surface, const dyh_surface_weights *inputs,
                               const dyh_cell_ends *bin, size_t mass_panel, size_t qt_panel,
                               dyh_integral_weights *weights)
{
    job work = {surface, inputs, bin, mass_panel, qt_panel, false, weights};
    const dyh_resonance *pole = &inputs->couplings->tree.resonance;
    double m = 0;
    double end = 0;
    find_masses(&work, &m, &end);
    while (m < end) {
        const double step = SHARE_OF_DISTANCE * hypot(m - pole->mass, pole->width / 2);
        const double next = fmin(fmin(end, next_kink(&work, m)), fmax(m + step, nextafter(m, end)));
        for (int n = 0; n < DYH_MASS_NODES; n++) {
            add_mass(&work, m + (next - m) * surface->mass_rule.node[n],
                     (next - m) * surface->mass_rule.weight[n]);
        }
        m = next;
    }
    return work.any;
}

void dyh_panel_weights_complete(const dyh_surface *surface, const dyh_integral_weights *pair,
                                dyh_panel_weights *weights)
{
    for (int n = 0; n < DYH_MASS_NODES * surface->qt_rule.count; n++) {
        const double sum =
            pair->of[DYH_BORN_UL][n] + pair->of[DYH_BORN_HELICITIES + DYH_BORN_UL][n];
        weights->of[DYH_SUMMED_COUPLING][DYH_INTEGRAL][n] = sum;
        weights->magnitude[n] = fabs(sum);
    }
    add_modes(surface, weights->of[DYH_SUMMED_COUPLING]);
    for (size_t k = 0; k < surface->kind.layer_count; k++) {
        const int coupling = surface->kind.layers[k].coupling;
        if (coupling != DYH_SUMMED_COUPLING) {
            memcpy(weights->of[coupling][DYH_INTEGRAL], pair->of[coupling], sizeof pair->of[0]);
            add_modes(surface, weights->of[coupling]);
        }
    }
}
