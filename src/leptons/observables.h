/* What a detector measures of the two leptons. Each observable serves as a cut and as an axis. */
#ifndef DYH_LEPTONS_OBSERVABLES_H
#define DYH_LEPTONS_OBSERVABLES_H

#include "electroweak/inputs.h"

typedef enum {
    DYH_LEPTON_PT,
    DYH_LEPTON_ETA,
    DYH_LEPTON_ABS_ETA,
    DYH_MINUS_PT,
    DYH_MINUS_ETA,
    DYH_MINUS_ABS_ETA,
    DYH_PLUS_PT,
    DYH_PLUS_ETA,
    DYH_PLUS_ABS_ETA,
    DYH_LEADING_PT,
    DYH_SUBLEADING_PT,
    DYH_PRODUCT_PT,
    DYH_CENTRAL_ABS_ETA,
    DYH_FORWARD_ABS_ETA,
    DYH_MISSING_PT,
    DYH_TRANSVERSE_MASS,
    DYH_COS_THETA,
    DYH_PHI,
    DYH_PHI_STAR,
    DYH_OBSERVABLES
} dyh_observable;

/* The first lepton is the charged one of a W, or l-. The second is the neutrino, or l+. */
typedef struct {
    double pt[2], eta[2];
    double transverse_mass;
    double cos_theta, phi; /* of the fermion; phi is between -pi and pi */
    double phi_star;
} dyh_lepton_pair;

/* How an observable changes with the boson's mass and rapidity, at fixed qT/m and decay angles. */
typedef enum {
    DYH_MOMENTUM,       /* it is proportional to the mass */
    DYH_PSEUDORAPIDITY, /* it is the eta of a lepton, up to a sign: y plus a constant */
    DYH_DECAY_ANGLE,    /* it sees only the sign of y */
    DYH_ACOPLANARITY,   /* not at all; it grows with qT/m */
    DYH_OBSERVABLE_KINDS
} dyh_observable_kind;

typedef enum { DYH_ANY_BOSON, DYH_Z_ONLY, DYH_W_ONLY } dyh_observable_scope;

typedef struct {
    const char *name, *unit;
    dyh_observable_kind kind;
    dyh_observable_scope scope;
    double least, greatest; /* of an edge */
    double (*value)(const dyh_lepton_pair *pair);
    /* Of each lepton: whether the value depends on it, and whether a cut keeps its own pT above the
     * lower limit, or its own |eta| within the outer one. */
    bool reads[2], bounds[2];
} dyh_observable_facts;

const dyh_observable_facts *dyh_observable_info(dyh_observable observable);

/* The observable of this name; -1 if there is none. */
int dyh_observable_find(const char *name);

bool dyh_boson_has(dyh_boson boson, dyh_observable observable);

/* What a cut on the observable bounds as well: `lepton_pt` bounds both leptons of a Z. Where there
 * is nothing else, the observable itself. */
dyh_observable dyh_observable_partner(dyh_boson boson, dyh_observable observable);

#endif
