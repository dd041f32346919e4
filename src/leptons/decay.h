/* The decay of the boson: the momenta of its leptons, and their angular distribution. */
#ifndef DYH_LEPTONS_DECAY_H
#define DYH_LEPTONS_DECAY_H

#include "base/constants.h"
#include "leptons/observables.h"

/* The fermion's direction in the Collins-Soper frame, with the polar axis towards beam 1. */
typedef struct {
    double cos_theta, sin_theta, phi, cos_phi, sin_phi;
} dyh_direction;

/* The h_i of docs/conventions.md. */
void dyh_harmonics(const dyh_direction *direction, double harmonic[DYHEL_HELICITIES]);

/* Whether a T-even harmonic changes sign with cos(theta). */
static inline bool dyh_odd_in_cos_theta(int helicity)
{
    return helicity == DYH_H1 || helicity == DYH_H4;
}

/* The leptons of a boson with m = 1, qT = `ratio` and y = 0. Momenta grow with m, and y adds to
 * each eta. */
dyh_lepton_pair dyh_decay(dyh_boson boson, double ratio, const dyh_direction *direction);

/* That pair's phi*, which rises with the ratio. */
double dyh_decay_phi_star(double ratio, const dyh_direction *direction);

#endif
