#include "leptons/observables.h"

#include <math.h>
#include <string.h>

#define OBSERVABLE(name, formula) \
    static double name(const dyh_lepton_pair *pair) \
    { \
        return (formula); \
    }

OBSERVABLE(first_pt, pair->pt[0])
OBSERVABLE(first_eta, pair->eta[0])
OBSERVABLE(first_abs_eta, fabs(pair->eta[0]))
OBSERVABLE(second_pt, pair->pt[1])
OBSERVABLE(second_eta, pair->eta[1])
OBSERVABLE(second_abs_eta, fabs(pair->eta[1]))
OBSERVABLE(leading_pt, fmax(pair->pt[0], pair->pt[1]))
OBSERVABLE(subleading_pt, fmin(pair->pt[0], pair->pt[1]))
OBSERVABLE(product_pt, sqrt(pair->pt[0] * pair->pt[1]))
OBSERVABLE(central_abs_eta, fmin(fabs(pair->eta[0]), fabs(pair->eta[1])))
OBSERVABLE(forward_abs_eta, fmax(fabs(pair->eta[0]), fabs(pair->eta[1])))
OBSERVABLE(transverse_mass, pair->transverse_mass)
OBSERVABLE(cos_theta, pair->cos_theta)
OBSERVABLE(phi, pair->phi)
OBSERVABLE(phi_star, pair->phi_star)

#define MOMENTUM(scope) "GeV", DYH_MOMENTUM, (scope), 0, INFINITY
#define ETA(scope) "", DYH_PSEUDORAPIDITY, (scope), -INFINITY, INFINITY
#define ABS_ETA(scope) "", DYH_PSEUDORAPIDITY, (scope), 0, INFINITY

/* clang-format off */
#define FIRST {true, false}, {true, false}
#define SECOND {false, true}, {false, true}
#define BOTH(bounded) {true, true}, {(bounded), (bounded)}
/* clang-format on */

static const dyh_observable_facts FACTS[DYH_OBSERVABLES] = {
    [DYH_LEPTON_PT] = {"lepton_pt", MOMENTUM(DYH_ANY_BOSON), first_pt, FIRST},
    [DYH_LEPTON_ETA] = {"lepton_eta", ETA(DYH_ANY_BOSON), first_eta, FIRST},
    [DYH_LEPTON_ABS_ETA] = {"lepton_abs_eta", ABS_ETA(DYH_ANY_BOSON), first_abs_eta, FIRST},
    [DYH_MINUS_PT] = {"minus_pt", MOMENTUM(DYH_Z_ONLY), first_pt, FIRST},
    [DYH_MINUS_ETA] = {"minus_eta", ETA(DYH_Z_ONLY), first_eta, FIRST},
    [DYH_MINUS_ABS_ETA] = {"minus_abs_eta", ABS_ETA(DYH_Z_ONLY), first_abs_eta, FIRST},
    [DYH_PLUS_PT] = {"plus_pt", MOMENTUM(DYH_Z_ONLY), second_pt, SECOND},
    [DYH_PLUS_ETA] = {"plus_eta", ETA(DYH_Z_ONLY), second_eta, SECOND},
    [DYH_PLUS_ABS_ETA] = {"plus_abs_eta", ABS_ETA(DYH_Z_ONLY), second_abs_eta, SECOND},
    [DYH_LEADING_PT] = {"leading_pt", MOMENTUM(DYH_Z_ONLY), leading_pt, BOTH(false)},
    [DYH_SUBLEADING_PT] = {"subleading_pt", MOMENTUM(DYH_Z_ONLY), subleading_pt, BOTH(true)},
    [DYH_PRODUCT_PT] = {"product_pt", MOMENTUM(DYH_Z_ONLY), product_pt, BOTH(false)},
    [DYH_CENTRAL_ABS_ETA] = {"central_abs_eta", ABS_ETA(DYH_Z_ONLY), central_abs_eta, BOTH(false)},
    [DYH_FORWARD_ABS_ETA] = {"forward_abs_eta", ABS_ETA(DYH_Z_ONLY), forward_abs_eta, BOTH(true)},
    [DYH_MISSING_PT] = {"missing_pt", MOMENTUM(DYH_W_ONLY), second_pt, SECOND},
    [DYH_TRANSVERSE_MASS] = {"mt", MOMENTUM(DYH_ANY_BOSON), transverse_mass, BOTH(false)},
    [DYH_COS_THETA] = {"cos_theta", "", DYH_DECAY_ANGLE, DYH_ANY_BOSON, -1, 1, cos_theta,
                       BOTH(false)},
    /* -pi and 2 pi, however they are rounded. */
    [DYH_PHI] = {"phi", "", DYH_DECAY_ANGLE, DYH_ANY_BOSON, -3.2, 6.3, phi, BOTH(false)},
    [DYH_PHI_STAR] = {"phi_star", "", DYH_ACOPLANARITY, DYH_Z_ONLY, 0, INFINITY, phi_star,
                      BOTH(false)},
};

const dyh_observable_facts *dyh_observable_info(dyh_observable observable)
{
    return &FACTS[observable];
}

int dyh_observable_find(const char *name)
{
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        if (strcmp(FACTS[k].name, name) == 0) {
            return k;
        }
    }
    return -1;
}

bool dyh_boson_has(dyh_boson boson, dyh_observable observable)
{
    return FACTS[observable].scope != (boson == DYH_BOSON_Z ? DYH_W_ONLY : DYH_Z_ONLY);
}

dyh_observable dyh_observable_partner(dyh_boson boson, dyh_observable observable)
{
    const bool both = boson == DYH_BOSON_Z && observable <= DYH_LEPTON_ABS_ETA;
    return both ? (dyh_observable)(DYH_PLUS_PT + (observable - DYH_LEPTON_PT)) : observable;
}
