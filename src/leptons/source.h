/* Where the nine cross sections come from. The weights know nothing else of the calculation. */
#ifndef DYH_LEPTONS_SOURCE_H
#define DYH_LEPTONS_SOURCE_H

#include "base/context.h"
#include "electroweak/weights.h"
#include "process/binning.h"
#include "process/estimate.h"

enum { DYH_MAX_PARTS = 3 };

/* The qT/m up to which the singular terms are integrated, at most. It is well below the width of
 * the resonance over its mass, on which scale the acceptance changes. */
#define DYH_ORIGIN_TOP 4e-3

/* A box around all bosons that matter. With mirrored beams it holds y >= 0 only. */
typedef struct {
    double m_low, m_high, ratio_low, ratio_high, y_low, y_high;
    double ratio_bulk; /* above this qT/m lie only the tails of bins, as far as their edges tell */
} dyh_boson_box;

/* All combinations of these values of qT/m, m and y. */
typedef struct {
    size_t ratios, masses, rapidities;
    const double *ratio, *m, *y;
    const dyh_axis *y_panels; /* each has the same number of those rapidities */
    /* If qT = 0 is wanted: the qT/m up to which it is integrated, and how many of the first ratios
     * lie below that. Otherwise both are 0. */
    double origin_top;
    size_t origin_ratios;
} dyh_sample_points;

/* In the fixed frame, with the couplings but without the propagators, at
 * [ratio][m][y][product of propagators][part][helicity]. */
typedef struct {
    double *values, *errors;
} dyh_sample_arrays;

/* All arrays arrive filled with zeros. */
typedef struct {
    dyh_sample_arrays spectrum; /* d(sigma_i)/(dm dqT dy) */
    /* The terms that are singular at qT = 0, in the first part, for the ratios below origin_top.
     * The errors are those of the cross section less these terms. */
    dyh_sample_arrays singular;
    dyh_sample_arrays below; /* their integral over qT/m up to origin_top, as for one ratio */
} dyh_sample_targets;

/* A cross section may be a function of several parts, each of which is linear in the products. */
typedef struct {
    void *data;
    int products, parts;
    dyh_resonance resonance;

    dyhel_status (*sample)(void *data, const dyh_context *context, const dyh_sample_points *points,
                           const dyh_sample_targets *out, dyhel_error *error);

    /* For several parts: their cross section, with its errors. */
    dyh_estimate (*combine)(const void *data, double ratio, double m, double y,
                            const dyh_estimate *parts);

    /* Makes later samples more accurate by this factor, which is below 1, if it can. */
    bool (*tighten)(void *data, double factor);
} dyh_source;

/* The part of the arrays that is for one ratio. */
static inline dyh_sample_arrays dyh_sample_row(const dyh_source *source,
                                               const dyh_sample_points *points,
                                               dyh_sample_arrays arrays, size_t row)
{
    const size_t offset = row * points->masses * points->rapidities * (size_t)source->products *
                          (size_t)source->parts * DYHEL_HELICITIES;
    return (dyh_sample_arrays){arrays.values + offset, arrays.errors + offset};
}

#endif
