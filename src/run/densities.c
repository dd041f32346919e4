#include "run/densities.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "text/number.h"

static bool same_name(const char *first, const char *second)
{
    return first == NULL || second == NULL ? first == second : strcmp(first, second) == 0;
}

dyhel_status dyh_densities_open(const dyh_settings *settings, dyh_densities *densities,
                                dyhel_error *error)
{
    const dyhel_pdf *const *given = settings->central.pdf;
    if (given[0] != NULL) {
        *densities =
            (dyh_densities){{given[0], given[1] != NULL ? given[1] : given[0]}, NULL, NULL};
        return DYHEL_OK;
    }
    DYH_TRY(dyhel_pdf_open(settings->pdf_names[0], &densities->owned, error));
    densities->beam[0] = densities->beam[1] = densities->owned;
    if (!same_name(settings->pdf_names[0], settings->pdf_names[1])) {
        DYH_TRY(dyhel_pdf_open(settings->pdf_names[1], &densities->owned_second, error));
        densities->beam[1] = densities->owned_second;
    }
    return DYHEL_OK;
}

dyhel_status dyh_densities_vary(const dyh_densities *central, const dyh_change *change,
                                dyh_densities *varied, dyhel_error *error)
{
    *varied = (dyh_densities){{central->beam[0], central->beam[1]}, NULL, NULL};
    if (change->varied == DYH_VARIED_MEMBER) {
        DYH_TRY(dyh_pdf_open_member(central->beam[0], change->member, &varied->owned, error));
    } else if (change->varied == DYH_VARIED_SET) {
        DYH_TRY(dyhel_pdf_open(change->set, &varied->owned, error));
    } else {
        return DYHEL_OK;
    }
    varied->beam[0] = varied->owned;
    varied->beam[1] = central->beam[1] == central->beam[0] ? varied->owned : central->beam[1];
    return DYHEL_OK;
}

void dyh_densities_close(dyh_densities *densities)
{
    dyhel_pdf_free(densities->owned);
    dyhel_pdf_free(densities->owned_second);
    *densities = (dyh_densities){{NULL, NULL}, NULL, NULL};
}

dyhel_status dyh_check_scales(const dyh_process *process, const dyh_variation *variation, double m,
                              double qt, bool *extrapolates, dyhel_error *error)
{
    const double central = dyh_central_scale(process, m, qt);
    const struct {
        const char *name;
        double scale;
        const dyhel_pdf *pdf;
    } uses[] = {{"mu_f", variation->mu_f * central, variation->pdf[0]},
                {"mu_f", variation->mu_f * central, variation->pdf[1]},
                {"mu_r", variation->mu_r * central, variation->pdf[0]}};
    for (size_t k = 0; k < sizeof uses / sizeof uses[0]; k++) {
        const dyh_pdf_info *info = dyh_pdf_describe(uses[k].pdf);
        if (uses[k].scale < info->q_min / 2) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "scales: %s falls to %s GeV at m = %s GeV and qT = %s GeV, less than "
                            "half of the %s GeV at which the PDF set %s begins; raise the scale, "
                            "or the lowest m or qT",
                            uses[k].name, dyh_number_format(round(uses[k].scale * 1e4) / 1e4).text,
                            dyh_number_format(m).text, dyh_number_format(qt).text,
                            dyh_number_format(info->q_min).text, info->set);
        }
        *extrapolates |= uses[k].scale < info->q_min;
    }
    return DYHEL_OK;
}
