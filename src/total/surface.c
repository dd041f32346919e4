#include "total/surface.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "total/panel_weights.h"

/* The width in ln m on which a luminosity is a polynomial to about this precision. */
static const double USUAL_WIDTH = 0.3, USUAL_PRECISION = 1e-5;

/* Refinement stops at these numbers of panels. */
enum { MOST_MASS_PANELS = 96, MOST_QT_PANELS = 256 };

/* ---- Panels and values ----------------------------------------------------------------------- */

void dyh_panels_copy(dyh_panels *copy, const dyh_panels *panels)
{
    dyh_partition_copy(&copy->masses, &panels->masses);
    dyh_partition_copy(&copy->momenta, &panels->momenta);
}

void dyh_panels_clear(dyh_panels *panels)
{
    dyh_partition_clear(&panels->masses);
    dyh_partition_clear(&panels->momenta);
}

dyhel_status dyh_panels_status(const dyh_panels *panels, dyhel_error *error)
{
    DYH_TRY(dyh_partition_status(&panels->masses, error));
    return dyh_partition_status(&panels->momenta, error);
}

void dyh_panels_start_masses(dyh_panels *panels, const dyh_total_layout *layout)
{
    const double finest = 1e-8; /* beyond that, refinement knows better */
    const double precision = fmax(layout->request->precision, finest);
    dyh_partition_start(&panels->masses, log(layout->m_low), log(layout->m_high));
    dyh_partition_limit(&panels->masses,
                        USUAL_WIDTH * pow(precision / USUAL_PRECISION, 1.0 / (DYH_MASS_NODES - 1)));
}

static size_t pair_nodes(const dyh_surface *surface)
{
    return DYH_MASS_NODES * (size_t)surface->qt_rule.count;
}

dyhel_status dyh_surface_init(dyh_surface *surface, int qt_nodes, dyh_arena *memory,
                              dyhel_error *error)
{
    dyh_legendre_init(&surface->mass_rule, DYH_MASS_NODES);
    dyh_legendre_init(&surface->qt_rule, qt_nodes);
    surface->qt_panels = surface->measure == DYH_ALL_AT_ZERO ? 1 : surface->panels->momenta.parts;
    surface->stride = (surface->layout->ranges + DYH_MIXTURES - 1) / DYH_MIXTURES * DYH_MIXTURES;
    surface->values = dyh_arena_zeros(
        memory, surface->panels->masses.parts * surface->qt_panels * pair_nodes(surface),
        DYH_SURFACE_LAYERS * surface->stride * sizeof(double));
    return surface->values != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
}

double *dyh_surface_at(const dyh_surface *surface, size_t mass, size_t momentum, size_t layer)
{
    const size_t count = (size_t)surface->qt_rule.count;
    const size_t pair = mass / DYH_MASS_NODES * surface->qt_panels + momentum / count;
    const size_t node = mass % DYH_MASS_NODES * count + momentum % count;
    return surface->values +
           ((pair * DYH_SURFACE_LAYERS + layer) * pair_nodes(surface) + node) * surface->stride;
}

/* ---- One bin in m and qT, for all ranges of y ------------------------------------------------ */

typedef struct {
    const dyh_context *context;
    const dyh_surface *surface;
    const dyh_surface_weights *weights;
    dyh_contribution *bins;
} job;

typedef struct {
    dyh_contribution *of_range;
    double *product, *sum; /* [functional][range] */
    double *of_panel[2];   /* if wanted, the errors by [panel][range] in m and in qT */
    dyh_panel_weights weights;
} workspace;

static void add_error_layer(const dyh_layer *layer, double value, dyh_contribution *sum)
{
    sum->size += layer->holds == DYH_HOLDS_SIZE ? value : 0;
    sum->of_table += layer->holds == DYH_HOLDS_TABLE_ERROR ? value : 0;
    sum->of_strips += layer->holds == DYH_HOLDS_STRIP_ERROR ? value : 0;
    for (unsigned i = 0; i < DYHEL_HELICITIES; i++) {
        sum->estimate.error[i] += layer->helicities >> i & 1U ? value : 0;
    }
}

/* Moves the sums of one helicity to the ranges. `worst` holds the largest errors in m and in qT. */
static void add_helicity(const dyh_surface *surface, int helicity, workspace *space, double *worst)
{
    const size_t stride = surface->stride;
    for (size_t range = 0; range < surface->layout->ranges; range++) {
        const double *sum = space->sum + range;
        dyh_estimate *estimate = &space->of_range[range].estimate;
        estimate->sigma[helicity] += sum[DYH_INTEGRAL * stride];
        for (size_t axis = 0; axis < 2; axis++) {
            const double *modes = sum + (axis == 0 ? DYH_MASS_MODES : DYH_QT_MODES) * stride;
            const double tail = dyh_legendre_tail(modes[0], modes[stride]);
            estimate->error[helicity] += tail;
            worst[axis * stride + range] =
                tail > worst[axis * stride + range] ? tail : worst[axis * stride + range];
        }
    }
    memset(space->sum, 0, DYH_FUNCTIONALS * stride * sizeof *space->sum);
}

static void add_pair(const job *work, const size_t panel[2], workspace *space)
{
    const dyh_surface *surface = work->surface;
    const size_t stride = surface->stride;
    const size_t ranges = surface->layout->ranges;
    double *worst = space->sum + DYH_FUNCTIONALS * stride;
    memset(space->sum, 0, (DYH_FUNCTIONALS + 2) * stride * sizeof *space->sum);
    for (size_t k = 0; k < DYH_SURFACE_LAYERS; k++) {
        const dyh_layer *layer = &surface->layers[k];
        const bool is_sigma = layer->holds == DYH_HOLDS_SIGMA;
        const double *weights = is_sigma || layer->holds == DYH_HOLDS_SIZE
                                    ? space->weights.of[layer->coupling][0]
                                    : space->weights.magnitude;
        const double *values = dyh_surface_at(surface, panel[0] * DYH_MASS_NODES,
                                              panel[1] * (size_t)surface->qt_rule.count, k);
        DYH_ISA_SELECT(work->context->isa, dyh_loops)
            ->product(is_sigma ? DYH_FUNCTIONALS : 1, stride, pair_nodes(surface),
                      (dyh_factor){weights, DYH_PANEL_PAIR_NODES}, (dyh_factor){values, stride},
                      space->product, stride);
        for (size_t range = 0; !is_sigma && range < ranges; range++) {
            add_error_layer(layer, space->product[range], &space->of_range[range]);
        }
        for (size_t n = 0; is_sigma && n < DYH_FUNCTIONALS * stride; n++) {
            space->sum[n] += space->product[n];
        }
        if (is_sigma && (k + 1 == DYH_SURFACE_LAYERS || layer[1].holds != DYH_HOLDS_SIGMA ||
                         layer[1].helicities != layer->helicities)) {
            add_helicity(surface, __builtin_ctz(layer->helicities), space, worst);
        }
    }
    for (size_t n = 0; n < 2 * ranges; n++) {
        const size_t axis = n / ranges;
        const size_t range = n % ranges;
        space->of_range[range].of_panels += worst[axis * stride + range];
        if (space->of_panel[axis] != NULL) {
            space->of_panel[axis][panel[axis] * ranges + range] += worst[axis * stride + range];
        }
    }
}

/* Returns NULL for a lack of memory. */
static workspace *integrate_bin(const job *work, size_t m_bin, size_t qt_bin, bool by_panel,
                                dyh_arena *scratch)
{
    const dyh_surface *surface = work->surface;
    const dyh_partition *masses = &surface->panels->masses;
    const size_t ranges = surface->layout->ranges;
    dyh_arena_reset(scratch);
    workspace *space = dyh_arena_take(scratch, 1, sizeof *space);
    if (space == NULL) {
        return NULL;
    }
    space->of_range = dyh_arena_zeros(scratch, ranges, sizeof *space->of_range);
    space->product = dyh_arena_take(scratch, DYH_FUNCTIONALS * surface->stride, sizeof(double));
    space->sum = dyh_arena_take(scratch, (DYH_FUNCTIONALS + 2) * surface->stride, sizeof(double));
    space->of_panel[0] =
        by_panel ? dyh_arena_zeros(scratch, masses->parts * ranges, sizeof(double)) : NULL;
    space->of_panel[1] =
        by_panel ? dyh_arena_zeros(scratch, surface->qt_panels * ranges, sizeof(double)) : NULL;
    if (scratch->failed) {
        return NULL;
    }
    const double *m = surface->layout->strips.axes[DYHEL_AXIS_M].edges + m_bin;
    const double *qt = surface->layout->strips.axes[DYHEL_AXIS_QT].edges + qt_bin;
    const dyh_bin_ends bin = {{m[0], m[1]}, {qt[0], qt[1]}};
    size_t in_qt[2];
    dyh_bin_qt_panels(surface, &bin, in_qt);
    const size_t last = dyh_partition_find(masses, log(m[1]));
    for (size_t first = dyh_partition_find(masses, log(m[0])); first <= last; first++) {
        for (size_t second = in_qt[0]; second < in_qt[1]; second++) {
            if (dyh_panel_weights_fill(surface, work->weights, &bin, first, second,
                                       &space->weights)) {
                add_pair(work, (const size_t[]){first, second}, space);
            }
        }
    }
    return space;
}

/* ---- All bins -------------------------------------------------------------------------------- */

static size_t qt_bins_of(const dyh_surface *surface)
{
    return surface->measure == DYH_ALL_AT_ZERO ? 1
                                               : surface->layout->strips.axes[DYHEL_AXIS_QT].bins;
}

static void add_side(const dyh_total_layout *layout, bool negative, const dyh_contribution *side,
                     dyh_contribution *sum)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        const double mirror = negative && layout->mirrored && dyh_odd_in_beams(i) ? -1 : 1;
        sum->estimate.sigma[i] += mirror * side->estimate.sigma[i] *
                                  dyh_convention_sign(layout->process.convention, i, negative);
        sum->estimate.error[i] += side->estimate.error[i];
    }
    sum->size += fabs(side->size);
    sum->of_panels += side->of_panels;
    sum->of_table += side->of_table;
    sum->of_strips += side->of_strips;
}

static dyhel_status add_bins(void *data, size_t index, int thread, dyhel_error *error)
{
    const job *work = data;
    const dyh_total_layout *layout = work->surface->layout;
    const size_t m_bin = index / qt_bins_of(work->surface);
    const size_t qt_bin = index % qt_bins_of(work->surface);
    const workspace *space =
        integrate_bin(work, m_bin, qt_bin, false, &work->weights->scratch[thread]);
    if (space == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < 2 * layout->strips.axes[DYHEL_AXIS_Y].bins; k++) {
        const dyh_side *side = &layout->sides[k / 2][k % 2];
        if (side->exists) {
            add_side(layout, k % 2, &space->of_range[side->range],
                     &work->bins[dyh_total_layout_bin(layout, m_bin, k / 2, qt_bin)]);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_surface_integrate(const dyh_context *context, const dyh_surface *surface,
                                   const dyh_surface_weights *weights, dyh_contribution *bins,
                                   dyhel_error *error)
{
    job work = {context, surface, weights, bins};
    return dyh_parallel_for(context,
                            surface->layout->strips.axes[DYHEL_AXIS_M].bins * qt_bins_of(surface),
                            add_bins, &work, error);
}

/* If the errors of an axis are too large for one range, marks the panels that have the largest. */
static void mark_panels(const double *errors, size_t panels, size_t ranges, double allowed,
                        bool *marked)
{
    const double share_of_largest = 0.25;
    double sum = 0;
    double largest = 0;
    for (size_t panel = 0; panel < panels; panel++) {
        sum += errors[panel * ranges];
        largest = fmax(largest, errors[panel * ranges]);
    }
    for (size_t panel = 0; panel < panels && sum > allowed; panel++) {
        marked[panel] |= errors[panel * ranges] >= share_of_largest * largest;
    }
}

static dyhel_status mark_for_bins(const job *work, size_t m_bin, size_t qt_bin,
                                  const double *allowed, bool *const marked[2], dyhel_error *error)
{
    const dyh_surface *surface = work->surface;
    const dyh_total_layout *layout = surface->layout;
    const size_t panels[2] = {surface->panels->masses.parts, surface->qt_panels};
    const workspace *space = NULL;
    for (size_t k = 0; k < 2 * layout->strips.axes[DYHEL_AXIS_Y].bins; k++) {
        const dyh_side *sides = layout->sides[k / 2];
        const double own = allowed[dyh_total_layout_bin(layout, m_bin, k / 2, qt_bin)];
        if (!sides[k % 2].exists || isinf(own)) {
            continue;
        }
        space = space != NULL ? space
                              : integrate_bin(work, m_bin, qt_bin, true, work->weights->scratch);
        if (space == NULL) {
            return DYH_NO_MEMORY(error);
        }
        for (int axis = 0; axis < 2; axis++) {
            mark_panels(space->of_panel[axis] + sides[k % 2].range, panels[axis], layout->ranges,
                        own / (2 * (sides[0].exists + sides[1].exists)), marked[axis]);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_surface_refine(const dyh_context *context, const dyh_surface *surface,
                                const dyh_surface_weights *weights, const double *allowed,
                                dyh_panels *panels, bool *changed, dyhel_error *error)
{
    bool in_m[2 * MOST_MASS_PANELS] = {false};
    bool in_qt[2 * MOST_QT_PANELS] = {false};
    if (panels->masses.parts > sizeof in_m / sizeof *in_m ||
        surface->qt_panels > sizeof in_qt / sizeof *in_qt) {
        return DYHEL_OK;
    }
    const job work = {context, surface, weights, NULL};
    const size_t qt_bins = qt_bins_of(surface);
    for (size_t k = 0; k < surface->layout->strips.axes[DYHEL_AXIS_M].bins * qt_bins; k++) {
        DYH_TRY(mark_for_bins(&work, k / qt_bins, k % qt_bins, allowed,
                              (bool *const[]){in_m, in_qt}, error));
    }
    if (panels->masses.parts < MOST_MASS_PANELS) {
        *changed |= dyh_partition_halve(&panels->masses, in_m);
    }
    if (surface->measure != DYH_ALL_AT_ZERO && panels->momenta.parts < MOST_QT_PANELS) {
        *changed |= dyh_partition_halve(&panels->momenta, in_qt);
    }
    return dyh_panels_status(panels, error);
}
