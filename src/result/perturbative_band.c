/* The band of a resummed result: the largest shift of each group of variations, in quadrature. */
#include "result/bands.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

enum { RESUMMATION_SCALES, FIXED_ORDER_SCALES, TURN_OFF, GROUPS };

/* GROUPS for a variation that is in none. */
static int group_of(const dyh_label *label)
{
    if (label->varied == DYH_VARIED_SCALE) {
        return FIXED_ORDER_SCALES;
    }
    if (label->parameter != NULL && label->parameter->kind == DYH_PARAMETER_OF_SCALES) {
        return RESUMMATION_SCALES;
    }
    return label->parameter != NULL && label->parameter->kind == DYH_PARAMETER_OF_TURN_OFF
               ? TURN_OFF
               : GROUPS;
}

bool dyh_has_perturbative_band(const dyhel_result *result)
{
    bool present[GROUPS + 1] = {false};
    const dyh_parameter *first_scale = NULL;
    for (size_t v = 0; v < result->variations; v++) {
        const dyh_label *label = &result->labels[v];
        if (group_of(label) != RESUMMATION_SCALES) {
            present[group_of(label)] = true;
        } else if (first_scale == NULL) {
            first_scale = label->parameter;
        } else {
            present[RESUMMATION_SCALES] |= label->parameter != first_scale;
        }
    }
    const bool alone =
        strstr(dyh_record_text(&result->record, DYH_FIELD_CALCULATION), "resummed term") != NULL;
    return present[RESUMMATION_SCALES] &&
           (alone || (present[FIXED_ORDER_SCALES] && present[TURN_OFF]));
}

dyhel_status dyh_perturbative_band(const dyhel_result *result, int quantity, double *low,
                                   double *high, dyhel_error *error)
{
    if (!dyh_has_perturbative_band(result)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the perturbative band needs a resummed result and all its groups of "
                        "variations: run with variations.perturbative = true");
    }
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        const double central = dyh_result_value(result, 0, bin, quantity);
        double largest[GROUPS + 1] = {0};
        for (size_t v = 1; v < result->variations; v++) {
            double *own = &largest[group_of(&result->labels[v])];
            *own = fmax(*own, fabs(dyh_result_value(result, v, bin, quantity) - central));
        }
        const double width = hypot(hypot(largest[RESUMMATION_SCALES], largest[FIXED_ORDER_SCALES]),
                                   largest[TURN_OFF]);
        low[bin] = central - width;
        high[bin] = central + width;
    }
    return DYHEL_OK;
}
