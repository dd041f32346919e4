/* The resummed sigma_UL along y, between the nodes in m and qT at which the bins have it. */
#ifndef DYH_TOTAL_RESUMMED_LINE_H
#define DYH_TOTAL_RESUMMED_LINE_H

#include "total/born_bins.h"

typedef struct {
    /* Over the summed coupling, for each of a band's entries in y as dyh_born_grid has them. */
    double *values, *errors;

    const dyh_born_bins *born;
    size_t band;
    const dyh_collinear_loops *loops;
    /* The last mass, with the nodes of the last panel in qT there. */
    double m;
    size_t panel;
    double *at_mass[2];
} dyh_resummed_line;

/* Returns false if memory runs out. */
bool dyh_resummed_line_init(dyh_resummed_line *line, const dyh_born_bins *born, size_t band,
                            dyh_isa isa, dyh_arena *arena);

/* It is fastest if the mass changes seldom. */
void dyh_resummed_line_move(dyh_resummed_line *line, double m, double qt);

#endif
