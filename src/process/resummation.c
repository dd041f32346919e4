#include "process/resummation.h"

#include <stddef.h>
#include <string.h>

#include "base/error.h"
#include "text/number.h"

#define AT(field) offsetof(dyh_resummation, field)
#define NONPERTURBATIVE(name, from, to) \
    { \
#name, DYH_PARAMETER_NONPERTURBATIVE, AT(nonperturbative.name), (from), (to) \
    }

/* A fit may take the quadratic terms below zero, where the quartic ones must then do the damping.
 * Below 1 GeV, q0 would come near the Landau pole. */
static const dyh_parameter PARAMETERS[] = {
    {"kappa_h", DYH_PARAMETER_OF_SCALES, AT(kappa_h), 0.1, 10},
    {"kappa_b", DYH_PARAMETER_OF_SCALES, AT(kappa_b), 0.1, 10},
    {"q0", DYH_PARAMETER_OF_FREEZING, AT(q0), 1, 100},
    {"r1", DYH_PARAMETER_OF_TURN_OFF, AT(turn_off[0]), 0.03, 5},
    {"r2", DYH_PARAMETER_OF_TURN_OFF, AT(turn_off[1]), 0.03, 5},
    {"r3", DYH_PARAMETER_OF_TURN_OFF, AT(turn_off[2]), 0.03, 5},
    NONPERTURBATIVE(cs_lambda2, -1, 10),
    NONPERTURBATIVE(cs_lambda4, 0, 10),
    NONPERTURBATIVE(cs_lambda_inf, 0.01, 100),
    NONPERTURBATIVE(lambda2, -1, 10),
    NONPERTURBATIVE(delta_lambda2, -1, 10),
    NONPERTURBATIVE(lambda4, 0, 10),
    NONPERTURBATIVE(lambda_inf, 0.01, 100),
};

/* The nonperturbative values are those of CMS's predictions for the Z at 13 TeV, in the model of
 * Cridge, Marinelli and Tackmann (arXiv:2506.13874). */
dyh_resummation dyh_resummation_defaults(void)
{
    return (dyh_resummation){
        .kappa_h = 1,
        .kappa_b = 1,
        .q0 = 1.7,
        .turn_off = {0.2, 0.6, 1},
        .has_nonperturbative = true,
        .nonperturbative = {.cs_lambda2 = 0.0870,
                            .cs_lambda4 = 0.0074,
                            .cs_lambda_inf = 1.6853,
                            .lambda2 = 0.25,
                            .delta_lambda2 = 0.125,
                            .lambda4 = 0.06,
                            .lambda_inf = 1},
    };
}

const dyh_parameter *dyh_parameter_at(int index)
{
    const int count = sizeof PARAMETERS / sizeof *PARAMETERS;
    return index >= 0 && index < count ? &PARAMETERS[index] : NULL;
}

const dyh_parameter *dyh_parameter_named(const char *key)
{
    int index = 0;
    while (dyh_parameter_at(index) != NULL && strcmp(dyh_parameter_at(index)->key, key) != 0) {
        index++;
    }
    return dyh_parameter_at(index);
}

double *dyh_parameter_in(dyh_resummation *settings, const dyh_parameter *parameter)
{
    return (double *)((char *)settings + parameter->offset);
}

dyhel_status dyh_resummation_check(const dyh_resummation *settings, dyhel_error *error)
{
    dyh_resummation copy = *settings;
    for (int k = 0; dyh_parameter_at(k) != NULL; k++) {
        const dyh_parameter *parameter = dyh_parameter_at(k);
        const double value = *dyh_parameter_in(&copy, parameter);
        if (!(value >= parameter->low && value <= parameter->high)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s must be between %s and %s", parameter->key,
                            dyh_number_format(parameter->low).text,
                            dyh_number_format(parameter->high).text);
        }
    }
    const double *r = settings->turn_off;
    if (!(r[0] < r[1] && r[1] < r[2])) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the turn-off needs r1 < r2 < r3, but they are %s, %s and %s",
                        dyh_number_format(r[0]).text, dyh_number_format(r[1]).text,
                        dyh_number_format(r[2]).text);
    }
    return DYHEL_OK;
}

double dyh_turn_off(const double points[DYH_TURN_OFF_POINTS], double r)
{
    const double r1 = points[0];
    const double r2 = points[1];
    const double r3 = points[2];
    if (r < r1) {
        return 1;
    }
    if (r < r2) {
        return 1 - (r - r1) * (r - r1) / ((r2 - r1) * (r3 - r1));
    }
    return r < r3 ? (r3 - r) * (r3 - r) / ((r3 - r1) * (r3 - r2)) : 0;
}
