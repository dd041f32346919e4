/* Where the cross sections are sampled: panels of Gauss nodes in m, y and the ratio qT/m. */
#ifndef DYH_LEPTONS_NODES_H
#define DYH_LEPTONS_NODES_H

#include "leptons/lagrange.h"
#include "leptons/region.h"

/* The panels in m follow the propagators. All else in a cross section is smooth in m, and is
 * sampled on a few panels in ln m that each hold several of those. */
typedef struct {
    dyh_lagrange basis;
    dyh_axis mass, log_mass, rapidity;
    bool mirrored;
} dyh_node_grid;

/* Panels end at the edges of the bins in m. The spacings scale their widths. */
dyhel_status dyh_node_grid_init(dyh_node_grid *grid, const dyh_region *region,
                                const dyh_boson_box *box, double mass_spacing,
                                double rapidity_spacing, dyhel_error *error);
/* The same panels in m, but several of those in ln m and in y joined into one. */
dyhel_status dyh_node_grid_coarsen(dyh_node_grid *coarse, const dyh_node_grid *fine, double spacing,
                                   dyhel_error *error);
void dyh_node_grid_clear(dyh_node_grid *grid);

/* Node `index` of one of the grid's axes, counted through all its panels. */
double dyh_node_at(const dyh_node_grid *grid, const dyh_axis *axis, size_t index);

/* The panel in ln m that holds this panel in m. */
size_t dyh_log_mass_panel(const dyh_node_grid *grid, size_t mass_panel);

/* A panel in qT/m is even in its logarithm. One that starts at 0 is even in the fourth root, which
 * tames ln^3(qT/m). */
typedef struct {
    double low, high;
} dyh_ratio_panel;

double dyh_ratio_at(dyh_ratio_panel panel, double x);
double dyh_ratio_slope(dyh_ratio_panel panel, double x);
/* The inverse of dyh_ratio_at, kept between -1 and 1. */
double dyh_ratio_coordinate(dyh_ratio_panel panel, double ratio);

#endif
