#include "total/weight_store.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* A cell and a panel in m take about 4 kB. */
enum { MOST_KEPT = 8000 };

struct dyh_weight_store {
    /* What they were made for. */
    dyh_partition masses, momenta;
    dyh_couplings couplings;
    double turn_off[DYH_TURN_OFF_POINTS];

    size_t cells; /* 0 if none are kept */
    dyh_cell_weights of_cell[];
};

void dyh_weight_store_free(dyh_weight_store *store)
{
    if (store == NULL) {
        return;
    }
    for (size_t cell = 0; cell < store->cells; cell++) {
        free(store->of_cell[cell].pairs);
    }
    dyh_partition_clear(&store->masses);
    dyh_partition_clear(&store->momenta);
    free(store);
}

static bool same_numbers(size_t count, const double *first, const double *second)
{
    bool same = true;
    for (size_t k = 0; k < count; k++) {
        same &= first[k] == second[k];
    }
    return same;
}

static bool same_panels(const dyh_partition *first, const dyh_partition *second)
{
    return first->parts == second->parts &&
           (first->parts == 0 || same_numbers(first->parts + 1, first->edges, second->edges));
}

static bool serves(const dyh_weight_store *store, const dyh_surface *surface,
                   const dyh_surface_weights *inputs)
{
    const dyh_couplings *couplings = &inputs->couplings->tree;
    return same_panels(&store->masses, surface->masses) &&
           same_panels(&store->momenta, surface->momenta) &&
           dyh_resonances_equal(&store->couplings.resonance, &couplings->resonance) &&
           same_numbers(sizeof couplings->coupling / sizeof(double),
                        (const double *)store->couplings.coupling,
                        (const double *)couplings->coupling) &&
           (inputs->turn_off == NULL ||
            same_numbers(DYH_TURN_OFF_POINTS, store->turn_off, inputs->turn_off));
}

dyhel_status dyh_weight_store_update(dyh_weight_store **store, const dyh_surface *surface,
                                     const dyh_surface_weights *inputs, dyhel_error *error)
{
    if (*store != NULL && serves(*store, surface, inputs)) {
        return DYHEL_OK;
    }
    const size_t m_bins = surface->layout->strips.axes[DYHEL_AXIS_M].bins;
    const size_t qt_bins = dyh_surface_qt_bins(surface);
    const size_t cells =
        (m_bins + surface->masses->parts) * qt_bins <= MOST_KEPT ? m_bins * qt_bins : 0;
    dyh_weight_store_free(*store);
    dyh_weight_store *made = *store = calloc(1, sizeof *made + cells * sizeof *made->of_cell);
    if (made == NULL) {
        return DYH_NO_MEMORY(error);
    }
    made->cells = cells;
    made->couplings = inputs->couplings->tree;
    if (inputs->turn_off != NULL) {
        memcpy(made->turn_off, inputs->turn_off, sizeof made->turn_off);
    }
    dyh_partition_copy(&made->masses, surface->masses);
    dyh_partition_copy(&made->momenta, surface->momenta);
    DYH_TRY(dyh_partition_status(&made->masses, error));
    return dyh_partition_status(&made->momenta, error);
}

bool dyh_weight_store_get(dyh_weight_store *store, const dyh_surface *surface,
                          const dyh_surface_weights *inputs, size_t cell, dyh_arena *scratch,
                          dyh_cell_weights *weights)
{
    if (store->cells > 0 && store->of_cell[cell].pairs != NULL) {
        *weights = store->of_cell[cell];
        return true;
    }
    const dyh_axis *axes = surface->layout->strips.axes;
    const double *m = axes[DYHEL_AXIS_M].edges + cell / dyh_surface_qt_bins(surface);
    const double *qt = axes[DYHEL_AXIS_QT].edges + cell % dyh_surface_qt_bins(surface);
    const dyh_cell_ends bin = {{m[0], m[1]}, {qt[0], qt[1]}};
    size_t in_qt[2];
    dyh_cell_qt_panels(surface, &bin, in_qt);
    const size_t first = dyh_partition_find(surface->masses, log(m[0]));
    const size_t end = dyh_partition_find(surface->masses, log(m[1])) + 1;
    *weights = (dyh_cell_weights){
        dyh_arena_take(scratch, (end - first) * (in_qt[1] - in_qt[0]), sizeof *weights->pairs), 0};
    for (size_t mass_panel = first; weights->pairs != NULL && mass_panel < end; mass_panel++) {
        for (size_t qt_panel = in_qt[0]; qt_panel < in_qt[1]; qt_panel++) {
            weights->count += dyh_integral_weights_fill(surface, inputs, &bin, mass_panel, qt_panel,
                                                        &weights->pairs[weights->count]);
        }
    }
    const size_t bytes = weights->count * sizeof *weights->pairs;
    void *kept = store->cells > 0 && weights->pairs != NULL ? malloc(bytes + 1) : NULL;
    if (kept != NULL) {
        store->of_cell[cell] =
            (dyh_cell_weights){memcpy(kept, weights->pairs, bytes), weights->count};
    }
    return weights->pairs != NULL;
}
