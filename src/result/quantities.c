/* The cross section, the sigma_i, the A_i and A0 - A2 as functions of one bin's cross sections. */
#include "result/data.h"

#include <math.h>

#include "base/error.h"

const char *dyhel_quantity_name(int quantity)
{
    static const char *const names[DYH_QUANTITIES] = {
        "sigma_UL", "sigma_0", "sigma_1", "sigma_2", "sigma_3", "sigma_4",
        "sigma_5",  "sigma_6", "sigma_7", "A0",      "A1",      "A2",
        "A3",       "A4",      "A5",      "A6",      "A7",      "A0-A2"};
    if (quantity == DYHEL_SIGMA) {
        return "sigma";
    }
    return quantity >= 0 && quantity < DYH_QUANTITIES ? names[quantity] : NULL;
}

bool dyh_is_coefficient(int quantity)
{
    return quantity >= DYHEL_A0 && quantity <= DYHEL_A0_MINUS_A2;
}

int dyh_result_quantities(const dyhel_result *result, int quantities[DYH_QUANTITIES])
{
    const bool fiducial = result->record.fiducial;
    const int count = fiducial ? 1 + DYHEL_HELICITIES : DYH_QUANTITIES;
    for (int k = 0; k < count; k++) {
        quantities[k] = fiducial && k == 0 ? DYHEL_SIGMA : k - fiducial;
    }
    return count;
}

dyhel_status dyh_quantity_check(const dyhel_result *result, int quantity, dyhel_error *error)
{
    if (result->record.fiducial && dyh_is_coefficient(quantity)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "a result with cuts or bins in the leptons has no %s, only sigma and each "
                        "harmonic's share of it",
                        dyhel_quantity_name(quantity));
    }
    if (dyhel_quantity_name(quantity) == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "quantity %d is not between 0 and %d", quantity,
                        DYH_QUANTITIES - 1);
    }
    return DYHEL_OK;
}

/* Zero for an empty bin. Adding zero turns -0 into 0. */
static double ratio(double numerator, double denominator)
{
    const double value = denominator != 0 ? numerator / denominator : 0;
    return isfinite(value) ? value + 0.0 : 0;
}

/* Over all decay angles, only sigma_UL is left. */
static double cross_section(const dyhel_result *result, int quantity, const double *helicities)
{
    if (quantity != DYHEL_SIGMA) {
        return helicities[quantity];
    }
    double sum = helicities[DYH_UL];
    for (int i = DYH_H0; result->record.fiducial && i < DYHEL_HELICITIES; i++) {
        sum += helicities[i];
    }
    return sum;
}

double dyh_quantity_value(const dyhel_result *result, int quantity, const double *numerator,
                          const double *denominator)
{
    if (!dyh_is_coefficient(quantity)) {
        return cross_section(result, quantity, numerator);
    }
    if (quantity == DYHEL_A0_MINUS_A2) {
        return ratio(numerator[DYH_H0] - numerator[DYH_H2], denominator[DYH_UL]);
    }
    return ratio(numerator[DYH_H0 + quantity - DYHEL_A0], denominator[DYH_UL]);
}

double dyh_result_value(const dyhel_result *result, size_t variation, size_t bin, int quantity)
{
    const double *sigma = result->sigma + dyh_result_index(result, variation, bin);
    return dyh_quantity_value(result, quantity, sigma, sigma);
}

/* Quadrature errors are not random, so they add in magnitude. Where there are shares, the error of
 * sigma_UL is that of their sum. */
double dyh_result_value_error(const dyhel_result *result, size_t variation, size_t bin,
                              int quantity)
{
    const size_t index = dyh_result_index(result, variation, bin);
    const double *sigma = result->sigma + index;
    const double *error = result->error + index;
    if (!dyh_is_coefficient(quantity)) {
        return error[quantity == DYHEL_SIGMA ? DYH_UL : quantity];
    }
    const double own = quantity == DYHEL_A0_MINUS_A2 ? error[DYH_H0] + error[DYH_H2]
                                                     : error[DYH_H0 + quantity - DYHEL_A0];
    const double value = dyh_quantity_value(result, quantity, sigma, sigma);
    return ratio(own + fabs(value) * error[DYH_UL], fabs(sigma[DYH_UL]));
}

dyhel_status dyh_variation_check(const dyhel_result *result, size_t variation, dyhel_error *error)
{
    if (variation >= result->variations) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no variation %zu: the result has %zu",
                        variation, result->variations);
    }
    return DYHEL_OK;
}

static dyhel_status check_request(const dyhel_result *result, size_t variation, int quantity,
                                  dyhel_error *error)
{
    DYH_TRY(dyh_variation_check(result, variation, error));
    return dyh_quantity_check(result, quantity, error);
}

dyhel_status dyhel_result_values(const dyhel_result *result, size_t variation, int quantity,
                                 double *values, dyhel_error *error)
{
    DYH_TRY(check_request(result, variation, quantity, error));
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        values[bin] = dyh_result_value(result, variation, bin, quantity);
    }
    return DYHEL_OK;
}

dyhel_status dyhel_result_errors(const dyhel_result *result, size_t variation, int quantity,
                                 double *errors, dyhel_error *error)
{
    DYH_TRY(check_request(result, variation, quantity, error));
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        errors[bin] = dyh_result_value_error(result, variation, bin, quantity);
    }
    return DYHEL_OK;
}
