#include "total/surface.h"

#include <math.h>

#include "base/error.h"
#include "total/weight_store.h"

/* The width in ln m on which a luminosity is a polynomial to about this precision. */
static const double USUAL_WIDTH = 0.3, USUAL_PRECISION = 1e-5;

/* Nearer to the edge than this in y, the densities fall fast and a grid's ripple grows. Panels are
 * then narrower in proportion, down to this share. A rough result does not see that. */
static const double NEAR_EDGE = 1.5, LEAST_SHARE = 0.22, ROUGH = 3e-4;

/* Below each of these shares, the panels that hold the peak are halved once more. It has about this
 * half-width in ln m. */
static const double CROWDED_SHARES[] = {0.7, 0.5}, PEAK_WIDTH = 0.03;

void dyh_panels_copy(dyh_panels *copy, const dyh_panels *panels)
{
    for (size_t band = 0; band < DYH_BANDS; band++) {
        dyh_partition_copy(&copy->masses[band], &panels->masses[band]);
    }
    dyh_partition_copy(&copy->momenta, &panels->momenta);
}

void dyh_panels_clear(dyh_panels *panels)
{
    for (size_t band = 0; band < DYH_BANDS; band++) {
        dyh_partition_clear(&panels->masses[band]);
    }
    dyh_partition_clear(&panels->momenta);
}

dyhel_status dyh_panels_status(const dyh_panels *panels, dyhel_error *error)
{
    for (size_t band = 0; band < DYH_BANDS; band++) {
        DYH_TRY(dyh_partition_status(&panels->masses[band], error));
    }
    return dyh_partition_status(&panels->momenta, error);
}

void dyh_surfaces_start(dyh_surfaces *surfaces, const dyh_total_layout *layout,
                        dyh_surface_kind kind)
{
    const double finest = 1e-8; /* beyond that, refinement knows better */
    const double precision = fmax(layout->request->precision, finest);
    const double usual = USUAL_WIDTH * pow(precision / USUAL_PRECISION, 1.0 / (DYH_MASS_NODES - 1));
    const double peak =
        log(dyh_boson_mass(layout->process.boson, &layout->request->usual.electroweak));
    surfaces->layout = layout;
    surfaces->kind = kind;
    for (size_t band = 0; band < layout->band_count; band++) {
        dyh_partition *masses = &surfaces->panels.masses[band];
        const double share = precision < ROUGH ? layout->bands[band].distance / NEAR_EDGE : 1;
        dyh_partition_start(masses, log(layout->m_low), log(layout->m_high));
        dyh_partition_limit(masses, usual * fmin(fmax(share, LEAST_SHARE), 1));
        for (int round = 0; round < 2 && share < CROWDED_SHARES[round]; round++) {
            const double reach = PEAK_WIDTH / (1 + round);
            for (size_t part = masses->parts; part-- > 0 && !masses->failed;) {
                const bool near =
                    masses->edges[part] < peak + reach && masses->edges[part + 1] > peak - reach;
                dyh_partition_divide(masses, part, near ? 2 : 1);
            }
        }
    }
}

void dyh_surfaces_clear(dyh_surfaces *surfaces)
{
    for (size_t band = 0; band < DYH_BANDS; band++) {
        dyh_weight_store_free(surfaces->stores[band]);
    }
    dyh_panels_clear(&surfaces->panels);
    dyh_arena_clear(&surfaces->memory);
    *surfaces = (dyh_surfaces){0};
}

dyhel_status dyh_surfaces_lay_out(dyh_surfaces *surfaces, dyhel_error *error)
{
    const dyh_surface_kind *kind = &surfaces->kind;
    DYH_TRY(dyh_panels_status(&surfaces->panels, error));
    dyh_arena_reset(&surfaces->memory);
    for (size_t band = 0; band < surfaces->layout->band_count; band++) {
        dyh_surface *surface = &surfaces->of_band[band];
        surface->layout = surfaces->layout;
        surface->band = &surfaces->layout->bands[band];
        surface->kind = *kind;
        surface->masses = &surfaces->panels.masses[band];
        surface->momenta = &surfaces->panels.momenta;
        dyh_legendre_init(&surface->mass_rule, DYH_MASS_NODES);
        dyh_legendre_init(&surface->qt_rule, kind->qt_nodes);
        surface->qt_panels = kind->measure == DYH_ALL_AT_ZERO ? 1 : surface->momenta->parts;
        surface->stride = dyh_whole_vectors(surface->band->count);
        const size_t masses = surface->masses->parts * DYH_MASS_NODES;
        surface->m = dyh_arena_take(&surfaces->memory, masses, sizeof(double));
        surface->values =
            dyh_arena_zeros(&surfaces->memory, masses * surface->qt_panels * (size_t)kind->qt_nodes,
                            kind->layer_count * surface->stride * sizeof(double));
        if (surfaces->memory.failed) {
            return DYH_NO_MEMORY(error);
        }
        for (size_t k = 0; k < masses; k++) {
            surface->m[k] = exp(dyh_partition_at(surface->masses, k / DYH_MASS_NODES,
                                                 surface->mass_rule.node[k % DYH_MASS_NODES]));
        }
    }
    return DYHEL_OK;
}

double *dyh_surface_at(const dyh_surface *surface, size_t mass, size_t momentum, size_t layer)
{
    const size_t count = (size_t)surface->kind.qt_nodes;
    const size_t pair = mass / DYH_MASS_NODES * surface->qt_panels + momentum / count;
    const size_t node = mass % DYH_MASS_NODES * count + momentum % count;
    return surface->values +
           ((pair * surface->kind.layer_count + layer) * DYH_MASS_NODES * count + node) *
               surface->stride;
}
