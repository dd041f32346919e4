#include "total/resummed_line.h"

#include <math.h>

bool dyh_resummed_line_init(dyh_resummed_line *line, const dyh_born_bins *born, size_t band,
                            dyh_isa isa, dyh_arena *arena)
{
    const size_t row = born->unpolarised[band].row;
    *line = (dyh_resummed_line){.values = dyh_arena_take(arena, row, sizeof(double)),
                                .errors = dyh_arena_take(arena, row, sizeof(double)),
                                .born = born,
                                .band = band,
                                .loops = DYH_ISA_SELECT(isa, dyh_loops)};
    for (int figure = 0; figure < 2; figure++) {
        line->at_mass[figure] = dyh_arena_take(arena, DYH_MOST_QT_NODES * row, sizeof(double));
    }
    return !arena->failed;
}

/* The weights of the nodes in the values, and then in the errors. */
static void weigh(const dyh_legendre *rule, const dyh_partition *panels, size_t panel, double at,
                  double weights[2][DYH_MOST_QT_NODES])
{
    dyh_legendre_basis(rule, (at - panels->edges[panel]) / dyh_partition_width(panels, panel),
                       weights[0]);
    for (int k = 0; k < rule->count; k++) {
        weights[1][k] = fabs(weights[0][k]);
    }
}

void dyh_resummed_line_move(dyh_resummed_line *line, double m, double qt)
{
    const dyh_surface *surface = &line->born->surfaces.of_band[line->band];
    const dyh_unpolarised *known = &line->born->unpolarised[line->band];
    const size_t panel = dyh_partition_find(surface->momenta, qt);
    const size_t per_panel = DYH_MOST_QT_NODES * known->row;
    const size_t per_mass = surface->qt_panels * per_panel;
    double weights[2][DYH_MOST_QT_NODES];
    if (m != line->m || panel != line->panel) {
        const size_t mass_panel = dyh_partition_find(surface->masses, log(m));
        weigh(&surface->mass_rule, surface->masses, mass_panel, log(m), weights);
        for (int figure = 0; figure < 2; figure++) {
            const double *nodes =
                known->figures[figure] + mass_panel * DYH_MASS_NODES * per_mass + panel * per_panel;
            line->loops->product(1, per_panel, DYH_MASS_NODES, (dyh_factor){weights[figure], 0},
                                 (dyh_factor){nodes, per_mass}, line->at_mass[figure], 0);
        }
        line->m = m;
        line->panel = panel;
    }
    weigh(&surface->qt_rule, surface->momenta, panel, qt, weights);
    for (int figure = 0; figure < 2; figure++) {
        line->loops->product(1, known->row, DYH_MOST_QT_NODES, (dyh_factor){weights[figure], 0},
                             (dyh_factor){line->at_mass[figure], known->row},
                             figure == 0 ? line->values : line->errors, 0);
    }
}
