#include "tables/request.h"

#include <stdlib.h>

#include "base/error.h"

static double step(const double *breaks, double qt_over_m)
{
    return qt_over_m < breaks[0];
}

dyh_subtraction dyh_subtraction_below(double qt_over_m)
{
    return (dyh_subtraction){step, {qt_over_m}, 1};
}

dyhel_status dyh_bin_integrals_init(dyh_bin_integrals *integrals, const dyh_table_request *request,
                                    dyhel_error *error)
{
    const size_t bins = dyh_binning_count(&request->binning);
    *integrals = (dyh_bin_integrals){calloc(bins * request->component_count, sizeof(double)),
                                     calloc(bins * request->component_count, sizeof(double)),
                                     calloc(bins, sizeof(bool))};
    const bool has_memory =
        integrals->value != NULL && integrals->error != NULL && integrals->unseen != NULL;
    return has_memory ? DYHEL_OK : DYH_NO_MEMORY(error);
}

void dyh_bin_integrals_clear(dyh_bin_integrals *integrals)
{
    free(integrals->value);
    free(integrals->error);
    free(integrals->unseen);
    *integrals = (dyh_bin_integrals){0};
}
