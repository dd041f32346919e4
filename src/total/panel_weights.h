/* The weights that one bin in m and qT puts on the nodes of one pair of a surface's panels. */
#ifndef DYH_TOTAL_PANEL_WEIGHTS_H
#define DYH_TOTAL_PANEL_WEIGHTS_H

#include "total/surface.h"

enum { DYH_PANEL_PAIR_NODES = DYH_MASS_NODES * DYH_MOST_QT_NODES };

/* The integral, and the two highest modes in m and in qT, each times the integral's whole weight.
 */
enum {
    DYH_INTEGRAL,
    DYH_MASS_MODES,
    DYH_QT_MODES = DYH_MASS_MODES + 2,
    DYH_FUNCTIONALS = DYH_QT_MODES + 2
};

typedef struct {
    double of[DYH_SUMMED_COUPLING + 1][DYH_FUNCTIONALS][DYH_PANEL_PAIR_NODES];
    double magnitude[DYH_PANEL_PAIR_NODES]; /* of the integral's weights with the summed coupling */
} dyh_panel_weights;

/* Those of the integral alone. */
typedef struct {
    size_t mass_panel, qt_panel;
    double of[DYH_SUMMED_COUPLING][DYH_PANEL_PAIR_NODES];
} dyh_integral_weights;

/* The ends of a bin in m and qT. */
typedef struct {
    double m[2], qt[2];
} dyh_cell_ends;

/* The panels in qT that the bin may touch, from the first to one past the last. */
void dyh_cell_qt_panels(const dyh_surface *surface, const dyh_cell_ends *bin, size_t panels[2]);

/* Returns whether the bin has any part on this pair of panels. */
bool dyh_integral_weights_fill(const dyh_surface *surface, const dyh_surface_weights *inputs,
                               const dyh_cell_ends *bin, size_t mass_panel, size_t qt_panel,
                               dyh_integral_weights *weights);

/* Adds the modes, for the couplings that the surface's layers have. */
void dyh_panel_weights_complete(const dyh_surface *surface, const dyh_integral_weights *pair,
                                dyh_panel_weights *weights);

#endif
