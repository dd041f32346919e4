/* dyhel_collins_soper and dyhel_harmonics: from the momenta of events to the terms of their weight.
 */
#include <math.h>

#include "base/constants.h"
#include "base/error.h"
#include "leptons/decay.h"
#include "result/data.h"

enum { PX, PY, PZ, ENERGY, MOMENTUM };

/* The frame is reached by a boost along the beams, and then one along qT. Returns false if the pair
 * has no rest frame, or the fermion no direction in it. */
static bool find_angles(const double *fermion, const double *antifermion, dyh_convention convention,
                        double *out)
{
    double pair[MOMENTUM];
    for (int k = 0; k < MOMENTUM; k++) {
        pair[k] = fermion[k] + antifermion[k];
    }
    const double qt = hypot(pair[PX], pair[PY]);
    const double mt = sqrt((pair[ENERGY] + pair[PZ]) * (pair[ENERGY] - pair[PZ]));
    const double m = sqrt((mt - qt) * (mt + qt));
    const double y = asinh(pair[PZ] / mt);
    const double along[2] = {qt > 0 ? pair[PX] / qt : 1, qt > 0 ? pair[PY] / qt : 0};
    const double energy = (fermion[ENERGY] * pair[ENERGY] - fermion[PZ] * pair[PZ]) / mt;
    const double pz = (fermion[PZ] * pair[ENERGY] - fermion[ENERGY] * pair[PZ]) / mt;
    const double px = (mt * (fermion[PX] * along[0] + fermion[PY] * along[1]) - qt * energy) / m;
    const double py = fermion[PY] * along[0] - fermion[PX] * along[1];
    out[DYHEL_EVENT_M] = m;
    out[DYHEL_EVENT_QT] = qt;
    out[DYHEL_EVENT_Y] = y;
    out[DYHEL_EVENT_COS_THETA] =
        dyh_convention_sign(convention, DYH_H4, y < 0) * pz / sqrt(px * px + py * py + pz * pz);
    out[DYHEL_EVENT_PHI] = dyh_convention_sign(convention, DYH_H7, y < 0) * atan2(py, px);
    return pair[ENERGY] > 0 && m > 0 && isfinite(m + y + out[DYHEL_EVENT_COS_THETA]);
}

dyhel_status dyhel_collins_soper(size_t count, const double *fermions, const double *antifermions,
                                 const char *convention, double *events, dyhel_error *error)
{
    dyh_convention choice = DYH_CONVENTION_PAPER;
    DYH_TRY(dyh_convention_named(convention, &choice, error));
    for (size_t k = 0; k < count; k++) {
        if (!find_angles(fermions + k * MOMENTUM, antifermions + k * MOMENTUM, choice,
                         events + k * DYHEL_EVENT_VARIABLES)) {
            return DYH_FAIL(
                error, DYHEL_BAD_INPUT,
                "event %zu: the two momenta have no rest frame; each is (px, py, pz, E)", k);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyhel_harmonics(size_t count, const double *cos_theta, const double *phi,
                             double *harmonics, dyhel_error *error)
{
    for (size_t k = 0; k < count; k++) {
        const double z = cos_theta[k];
        if (!(fabs(z) <= 1) || !isfinite(phi[k])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "event %zu: cos_theta must lie between -1 and 1, and phi be finite", k);
        }
        const dyh_direction direction = {z, sqrt((1 - z) * (1 + z)), phi[k], cos(phi[k]),
                                         sin(phi[k])};
        dyh_harmonics(&direction, harmonics + k * DYHEL_HELICITIES);
    }
    return DYHEL_OK;
}
