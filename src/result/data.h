/* The inside of a result, for the code that derives from it, writes it or reads it back. */
#ifndef DYH_RESULT_DATA_H
#define DYH_RESULT_DATA_H

#include "record/record.h"
#include "result/axes.h"
#include "result/result.h"

enum { DYH_QUANTITIES = DYHEL_A0_MINUS_A2 + 1 };

/* A variation's name, and what the bands need to know of it. */
typedef struct {
    char *name;
    dyh_varied varied;
    dyh_scale_pair scale; /* {1, 1} unless the scales are varied */
    int member;
    const dyh_parameter *parameter; /* of the resummation, if one is varied */
} dyh_label;

struct dyhel_result {
    dyh_record record;
    dyh_binning binning;
    dyh_lepton_axes leptons;
    dyh_label *labels;
    size_t variations;
    double *sigma, *error; /* [variation][bin][helicity] */
};

/* A result with a copy of the record and the edges, no names yet and all numbers zero. Edges that
 * are NULL become NaN, to be filled in. */
dyhel_status dyh_result_allocate(const dyh_record *record, const dyh_binning *binning,
                                 const dyh_lepton_axes *leptons, size_t variations,
                                 dyhel_result **result, dyhel_error *error);

/* Passes the status on, and after a failure frees the result and leaves NULL. */
dyhel_status dyh_result_keep_if(dyhel_status status, dyhel_result **result);

/* Where the nine numbers of a bin begin in `sigma` and `error`. */
static inline size_t dyh_result_index(const dyhel_result *result, size_t variation, size_t bin)
{
    return (variation * dyhel_result_bins(result) + bin) * DYHEL_HELICITIES;
}

bool dyh_result_is_point(const dyhel_result *result);

/* The convention's name, and the way back, which fails for any other name. */
const char *dyh_convention_name(dyh_convention convention);
dyhel_status dyh_convention_named(const char *name, dyh_convention *convention, dyhel_error *error);

/* Names a variation after its change. */
dyhel_status dyh_label_from_change(dyh_label *label, const dyh_change *change, dyhel_error *error);
/* Recovers the change from a name. A name of a kind that we do not know takes part in no band. */
dyhel_status dyh_label_from_name(dyh_label *label, const char *name, dyhel_error *error);

/* The quantities that a result's files hold, in their order, and how many they are. A fiducial
 * result has sigma and the nine shares. */
int dyh_result_quantities(const dyhel_result *result, int quantities[DYH_QUANTITIES]);

/* Whether it is one of the A_i or A0 - A2, and not a cross section. */
bool dyh_is_coefficient(int quantity);

/* A quantity from the nine sigma_i of one of the result's bins. The two sets of them differ only
 * when numerator and denominator are varied separately. */
double dyh_quantity_value(const dyhel_result *result, int quantity, const double *numerator,
                          const double *denominator);
dyhel_status dyh_quantity_check(const dyhel_result *result, int quantity, dyhel_error *error);
dyhel_status dyh_variation_check(const dyhel_result *result, size_t variation, dyhel_error *error);

/* A quantity in one bin of one variation, and a bound on its integration error. */
double dyh_result_value(const dyhel_result *result, size_t variation, size_t bin, int quantity);
double dyh_result_value_error(const dyhel_result *result, size_t variation, size_t bin,
                              int quantity);

#endif
