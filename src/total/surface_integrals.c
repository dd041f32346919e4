#include "total/surface_integrals.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "total/weight_store.h"

/* Refinement stops at these numbers of panels. */
enum { MOST_MASS_PANELS = 96, MOST_QT_PANELS = 256 };

/* ---- One bin in m and qT, for all ranges of y ------------------------------------------------ */

typedef struct {
    const dyh_context *context;
    const dyh_surface *surface;
    dyh_weight_store *store;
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
    for (size_t range = 0; range < surface->band->count; range++) {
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
    const size_t ranges = surface->band->count;
    double *worst = space->sum + DYH_FUNCTIONALS * stride;
    memset(space->sum, 0, (DYH_FUNCTIONALS + 2) * stride * sizeof *space->sum);
    for (size_t k = 0; k < surface->kind.layer_count; k++) {
        const dyh_layer *layer = &surface->kind.layers[k];
        const bool is_sigma = layer->holds == DYH_HOLDS_SIGMA;
        const double *weights = is_sigma || layer->holds == DYH_HOLDS_SIZE
                                    ? space->weights.of[layer->coupling][0]
                                    : space->weights.magnitude;
        const double *values = dyh_surface_at(surface, panel[0] * DYH_MASS_NODES,
                                              panel[1] * (size_t)surface->qt_rule.count, k);
        DYH_ISA_SELECT(work->context->isa, dyh_loops)
            ->product(is_sigma ? DYH_FUNCTIONALS : 1, stride,
                      DYH_MASS_NODES * (size_t)surface->qt_rule.count,
                      (dyh_factor){weights, DYH_PANEL_PAIR_NODES}, (dyh_factor){values, stride},
                      space->product, stride);
        for (size_t range = 0; !is_sigma && range < ranges; range++) {
            add_error_layer(layer, space->product[range], &space->of_range[range]);
        }
        for (size_t n = 0; is_sigma && n < DYH_FUNCTIONALS * stride; n++) {
            space->sum[n] += space->product[n];
        }
        if (is_sigma && (k + 1 == surface->kind.layer_count || layer[1].holds != DYH_HOLDS_SIGMA ||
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
static workspace *integrate_bin(const job *work, size_t cell, bool by_panel, dyh_arena *scratch)
{
    const dyh_surface *surface = work->surface;
    const dyh_partition *masses = surface->masses;
    const size_t ranges = surface->band->count;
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
    dyh_cell_weights weights;
    if (!dyh_weight_store_get(work->store, surface, work->weights, cell, scratch, &weights) ||
        scratch->failed) {
        return NULL;
    }
    for (const dyh_integral_weights *pair = weights.pairs; pair < weights.pairs + weights.count;
         pair++) {
        dyh_panel_weights_complete(surface, pair, &space->weights);
        add_pair(work, (const size_t[]){pair->mass_panel, pair->qt_panel}, space);
    }
    return space;
}

/* ---- All bins -------------------------------------------------------------------------------- */

static size_t cells_of(const dyh_surface *surface)
{
    return surface->layout->strips.axes[DYHEL_AXIS_M].bins * dyh_surface_qt_bins(surface);
}

static size_t bin_of(const dyh_surface *surface, size_t cell, size_t strip)
{
    const size_t qt_bins = dyh_surface_qt_bins(surface);
    return dyh_total_layout_bin(surface->layout, cell / qt_bins, strip, cell % qt_bins);
}

static bool is_in_band(const dyh_surface *surface, const dyh_side *side)
{
    return side->exists && side->range >= surface->band->first &&
           side->range < surface->band->first + surface->band->count;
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

static dyhel_status add_bins(void *data, size_t cell, int thread, dyhel_error *error)
{
    const job *work = data;
    const dyh_surface *surface = work->surface;
    const dyh_total_layout *layout = surface->layout;
    const workspace *space = integrate_bin(work, cell, false, &work->weights->scratch[thread]);
    if (space == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < 2 * layout->strips.axes[DYHEL_AXIS_Y].bins; k++) {
        const dyh_side *side = &layout->sides[k / 2][k % 2];
        if (is_in_band(surface, side)) {
            add_side(layout, k % 2, &space->of_range[side->range - surface->band->first],
                     &work->bins[bin_of(surface, cell, k / 2)]);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_surfaces_integrate(const dyh_context *context, dyh_surfaces *surfaces,
                                    const dyh_surface_weights *weights, dyh_contribution *bins,
                                    dyhel_error *error)
{
    for (size_t band = 0; band < surfaces->layout->band_count; band++) {
        const dyh_surface *surface = &surfaces->of_band[band];
        DYH_TRY(dyh_weight_store_update(&surfaces->stores[band], surface, weights, error));
        job work = {context, surface, surfaces->stores[band], weights, bins};
        DYH_TRY(dyh_parallel_for(context, cells_of(surface), add_bins, &work, error));
    }
    return DYHEL_OK;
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

static dyhel_status mark_for_bins(const job *work, size_t cell, const double *allowed,
                                  bool *const marked[2], dyhel_error *error)
{
    const dyh_surface *surface = work->surface;
    const dyh_total_layout *layout = surface->layout;
    const size_t panels[2] = {surface->masses->parts, surface->qt_panels};
    const workspace *space = NULL;
    for (size_t k = 0; k < 2 * layout->strips.axes[DYHEL_AXIS_Y].bins; k++) {
        const dyh_side *sides = layout->sides[k / 2];
        const double own = allowed[bin_of(surface, cell, k / 2)];
        if (!is_in_band(surface, &sides[k % 2]) || isinf(own)) {
            continue;
        }
        space = space != NULL ? space : integrate_bin(work, cell, true, work->weights->scratch);
        if (space == NULL) {
            return DYH_NO_MEMORY(error);
        }
        for (int axis = 0; axis < 2; axis++) {
            mark_panels(space->of_panel[axis] + sides[k % 2].range - surface->band->first,
                        panels[axis], surface->band->count,
                        own / (2 * (sides[0].exists + sides[1].exists)), marked[axis]);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_surfaces_refine(const dyh_context *context, dyh_surfaces *surfaces,
                                 const dyh_surface_weights *weights, const double *allowed,
                                 bool *changed, dyhel_error *error)
{
    dyh_panels *panels = &surfaces->panels;
    bool in_qt[2 * MOST_QT_PANELS] = {false};
    for (size_t band = 0; band < surfaces->layout->band_count; band++) {
        const dyh_surface *surface = &surfaces->of_band[band];
        bool in_m[2 * MOST_MASS_PANELS] = {false};
        if (surface->masses->parts > sizeof in_m / sizeof *in_m ||
            surface->qt_panels > sizeof in_qt / sizeof *in_qt) {
            continue;
        }
        const job work = {context, surface, surfaces->stores[band], weights, NULL};
        for (size_t cell = 0; cell < cells_of(surface); cell++) {
            DYH_TRY(mark_for_bins(&work, cell, allowed, (bool *const[]){in_m, in_qt}, error));
        }
        if (surface->masses->parts < MOST_MASS_PANELS) {
            *changed |= dyh_partition_halve(&panels->masses[band], in_m);
        }
    }
    if (surfaces->kind.measure != DYH_ALL_AT_ZERO && panels->momenta.parts < MOST_QT_PANELS) {
        *changed |= dyh_partition_halve(&panels->momenta, in_qt);
    }
    return dyh_panels_status(panels, error);
}
