/* The quadrature over the decay angles: Fibonacci lattices, shifted.
 *
 * What is left of the acceptance after the exact integrals over m and y is continuous, with kinks
 * along curves. Only the edges in cos(theta) and phi are steps, and each
 * rectangle between them has a lattice of its own.
 */
#ifndef DYH_LEPTONS_LATTICE_H
#define DYH_LEPTONS_LATTICE_H

#include <stdint.h>

#include "leptons/acceptance.h"
#include "leptons/charts.h"
#include "leptons/nodes.h"

/* The rectangles, which cover 0 < theta < pi/2 and 0 < phi < pi. The rest are mirror images. */
typedef struct {
    dyh_axis theta, phi;
    double least_phi_star; /* the first edge above 0 that lines meet; infinite if there is none */
    double surfaces_start; /* the phi* from which those of leptons/phi_star.h take over */
    double least_pt;       /* of any accepted lepton, over m */
    bool follows_pt;       /* then `momenta` takes their place, for qT > 0 */
    dyh_pt_chart momenta;
} dyh_lattice;

dyhel_status dyh_lattice_init(dyh_lattice *lattice, const dyh_acceptance *acceptance,
                              const dyh_axis *masses, dyhel_error *error);
void dyh_lattice_clear(dyh_lattice *lattice);

typedef struct {
    int level;     /* the whole sphere would have the Fibonacci number of this index */
    uint64_t seed; /* chooses the shift */
    double ratio;
    dyh_ratio_panel panel; /* that holds it */
} dyh_lattice_rule;

/* `weight` is the point's part of d(cos theta) d(phi). Returns whether to go on. */
typedef bool (*dyh_direction_visitor)(void *data, const dyh_direction *direction, double weight);

void dyh_lattice_visit(const dyh_lattice *lattice, dyh_lattice_rule rule,
                       dyh_direction_visitor visit, void *data);

#endif
