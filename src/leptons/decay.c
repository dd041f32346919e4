#include "leptons/decay.h"

#include <float.h>
#include <math.h>

#include "base/constants.h"

void dyh_harmonics(const dyh_direction *direction, double harmonic[DYHEL_HELICITIES])
{
    const double z = direction->cos_theta;
    const double x = direction->sin_theta * direction->cos_phi;
    const double y = direction->sin_theta * direction->sin_phi;
    harmonic[DYH_UL] = 1 + z * z;
    harmonic[DYH_H0] = (1 - 3 * z * z) / 2;
    harmonic[DYH_H1] = 2 * z * x;
    harmonic[DYH_H2] = (x * x - y * y) / 2;
    harmonic[DYH_H3] = x;
    harmonic[DYH_H4] = z;
    harmonic[DYH_H5] = 2 * x * y;
    harmonic[DYH_H6] = 2 * z * y;
    harmonic[DYH_H7] = y;
}

/* Of the fermion and the antifermion, with the boson's qT along x. */
typedef struct {
    double pt[2];
    double along, against; /* pT pT' (1 + cos) and pT pT' (1 - cos) of the azimuth between them */
} transverse_momenta;

static transverse_momenta transverse_momenta_of(double ratio, const dyh_direction *direction)
{
    const double reach = sqrt(1 + ratio * ratio) * direction->sin_theta * direction->cos_phi;
    const double px[2] = {(ratio + reach) / 2, (ratio - reach) / 2};
    const double py = direction->sin_theta * direction->sin_phi / 2;
    transverse_momenta momenta;
    for (int k = 0; k < 2; k++) {
        momenta.pt[k] = sqrt(px[k] * px[k] + py * py + DBL_MIN);
    }
    /* The product of `along` and `against` is the square of the cross product, which gives the
     * smaller one without cancellation. */
    const double dot = px[0] * px[1] - py * py;
    const double larger = momenta.pt[0] * momenta.pt[1] + fabs(dot);
    const double smaller = ratio * py * ratio * py / larger;
    momenta.along = dot > 0 ? larger : smaller;
    momenta.against = dot > 0 ? smaller + DBL_MIN : larger;
    return momenta;
}

/* The mass shell gives cosh^2 of half the difference in eta. */
static double phi_star_of(const transverse_momenta *momenta)
{
    const double cosh_squared = (1 + 2 * momenta->along) / (4 * momenta->pt[0] * momenta->pt[1]);
    return sqrt(momenta->along / (momenta->against * cosh_squared));
}

/* asinh(pz/pT), to the absolute precision that an eta needs, in half the time. */
static double pseudorapidity(double pz, double pt)
{
    return copysign(log((fabs(pz) + sqrt(pz * pz + pt * pt)) / pt), pz);
}

dyh_lepton_pair dyh_decay(dyh_boson boson, double ratio, const dyh_direction *direction)
{
    const transverse_momenta momenta = transverse_momenta_of(ratio, direction);
    const int fermion = boson == DYH_BOSON_WPLUS ? 1 : 0;
    dyh_lepton_pair pair = {.transverse_mass = sqrt(2 * momenta.against),
                            .cos_theta = direction->cos_theta,
                            .phi = direction->phi,
                            .phi_star = phi_star_of(&momenta)};
    pair.pt[fermion] = momenta.pt[0];
    pair.pt[1 - fermion] = momenta.pt[1];
    pair.eta[fermion] = pseudorapidity(direction->cos_theta / 2, momenta.pt[0]);
    pair.eta[1 - fermion] = pseudorapidity(-direction->cos_theta / 2, momenta.pt[1]);
    return pair;
}

double dyh_decay_phi_star(double ratio, const dyh_direction *direction)
{
    const transverse_momenta momenta = transverse_momenta_of(ratio, direction);
    return phi_star_of(&momenta);
}
