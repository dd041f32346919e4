/* The envelope of the scale variations. */
#include "result/bands.h"

#include <math.h>

#include "base/error.h"

/* Varying numerator and denominator separately costs the square of this for each bin. */
enum { MAX_UNCORRELATED_SCALES = 100 };

static bool in_envelope(const dyhel_result *result, size_t variation)
{
    return variation == 0 || result->labels[variation].varied == DYH_VARIED_SCALE;
}

/* The largest ratio among the four scales of two variations. */
static double spread(const dyhel_result *result, size_t first, size_t second)
{
    const dyh_scale_pair a = result->labels[first].scale;
    const dyh_scale_pair b = result->labels[second].scale;
    return fmax(fmax(a.mu_r, a.mu_f), fmax(b.mu_r, b.mu_f)) /
           fmin(fmin(a.mu_r, a.mu_f), fmin(b.mu_r, b.mu_f));
}

static void widen(const dyhel_result *result, int quantity, size_t numerator, size_t denominator,
                  double *low, double *high)
{
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        const double value = dyh_quantity_value(
            result, quantity, result->sigma + dyh_result_index(result, numerator, bin),
            result->sigma + dyh_result_index(result, denominator, bin));
        low[bin] = fmin(low[bin], value);
        high[bin] = fmax(high[bin], value);
    }
}

/* Pairs every two scale choices that are no further apart than some choice is from the central
 * one. For the 7-point set that is a factor 2, which leaves 31 of the 49 pairs. */
static void widen_by_pairs(const dyhel_result *result, int quantity, double *low, double *high)
{
    size_t choices[MAX_UNCORRELATED_SCALES];
    size_t count = 0;
    double widest = 1;
    for (size_t v = 0; v < result->variations && count < MAX_UNCORRELATED_SCALES; v++) {
        if (in_envelope(result, v)) {
            choices[count++] = v;
            widest = fmax(widest, spread(result, 0, v));
        }
    }
    const double allowed = widest * (1 + 1e-12); /* ratios that are equal but for rounding */
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++) {
            if (i != j && spread(result, choices[i], choices[j]) <= allowed) {
                widen(result, quantity, choices[i], choices[j], low, high);
            }
        }
    }
}

dyhel_status dyh_scale_band(const dyhel_result *result, bool uncorrelated, int quantity,
                            double *low, double *high, dyhel_error *error)
{
    const size_t others = dyh_count_varied(result, DYH_VARIED_SCALE);
    if (others == 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "a scale band needs scale variations: run with variations.scales = 7");
    }
    if (uncorrelated && others >= MAX_UNCORRELATED_SCALES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the uncorrelated scale band takes at most %d scale choices, not %zu",
                        MAX_UNCORRELATED_SCALES, others + 1);
    }
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        low[bin] = high[bin] = dyh_result_value(result, 0, bin, quantity);
    }
    for (size_t v = 1; v < result->variations; v++) {
        if (in_envelope(result, v)) {
            widen(result, quantity, v, v, low, high);
        }
    }
    if (uncorrelated && dyh_is_coefficient(quantity)) {
        widen_by_pairs(result, quantity, low, high);
    }
    return DYHEL_OK;
}
