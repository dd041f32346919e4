/* Edges in phi*, which is about qT/m sin(phi). At fixed qT/m they would be steps in the decay
 * angles, so qT/m is integrated along with those, in one of two ways.
 *
 * Along a line of fixed angles, a bin is a range of qT/m. That is exact, but cuts on pT meet the
 * resonance in a sharp curve across those lines. So they converge slowly.
 *
 * On a surface of fixed phi*, the smaller pT is a coordinate, and each point has its own qT/m.
 */
#ifndef DYH_LEPTONS_PHI_STAR_H
#define DYH_LEPTONS_PHI_STAR_H

#include <stdint.h>

#include "leptons/acceptance.h"
#include "leptons/nodes.h"

/* The coordinate in the panel at which a line has this phi*, given its phi* at the panel's ends. */
double dyh_line_crossing(dyh_ratio_panel panel, const dyh_direction *direction,
                         const double ends[2], double phi_star);

/* A decay with cos(theta) > 0 and 0 < phi < pi. Its direction lacks phi itself. */
typedef struct {
    dyh_direction direction;
    double ratio;
    double weight; /* its part of d(qT/m) d(cos theta) d(phi) */
    size_t bin;    /* on the mass side */
} dyh_surface_point;

typedef struct {
    dyh_ratio_panel panel;
    int level;
    uint64_t seed;
    bool is_check; /* it then has fewer surfaces */
} dyh_surface_rule;

/* The points of all surfaces that lie within one panel. Start from all zeros. */
typedef struct {
    dyh_surface_rule rule;
    dyh_surface_point *points;
    size_t count, capacity;
    size_t tried; /* those in any panel */
} dyh_surface_points;

/* Lists them for the accepted phi* above `start`, and a smaller pT/m above `least_pt`, unless the
 * list is already that of this rule. Returns false if there is no memory. */
bool dyh_list_surface_points(const dyh_acceptance *acceptance, double start, double least_pt,
                             dyh_surface_rule rule, dyh_surface_points *list);

#endif
