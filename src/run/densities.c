#include "run/densities.h"

#include <string.h>

#include "base/error.h"

static bool same_name(const char *first, const char *second)
{
    return first == NULL || second == NULL ? first == second : strcmp(first, second) == 0;
}

dyhel_status dyh_densities_open(const dyh_settings *settings, dyh_densities *densities,
                                dyhel_error *error)
{
    const dyhel_pdf *const *given = settings->central.pdf;
    if (given[0] != NULL) {
        *densities = (dyh_densities){.beam = {given[0], given[1] != NULL ? given[1] : given[0]}};
        return DYHEL_OK;
    }
    DYH_TRY(dyhel_pdf_open(settings->pdf_names[0], &densities->owned[0], error));
    densities->beam[0] = densities->beam[1] = densities->owned[0];
    if (!same_name(settings->pdf_names[0], settings->pdf_names[1])) {
        DYH_TRY(dyhel_pdf_open(settings->pdf_names[1], &densities->owned[1], error));
        densities->beam[1] = densities->owned[1];
    }
    return DYHEL_OK;
}

dyhel_status dyh_densities_vary(const dyh_densities *central, const dyh_change *change,
                                dyh_densities *varied, dyhel_error *error)
{
    *varied = (dyh_densities){.beam = {central->beam[0], central->beam[1]}};
    if (change->varied == DYH_VARIED_MEMBER) {
        DYH_TRY(dyh_pdf_open_member(central->beam[0], change->member, &varied->owned[0], error));
    } else if (change->varied == DYH_VARIED_SET) {
        DYH_TRY(dyhel_pdf_open(change->set, &varied->owned[0], error));
    } else {
        return DYHEL_OK;
    }
    varied->beam[0] = varied->owned[0];
    varied->beam[1] = central->beam[1] == central->beam[0] ? varied->owned[0] : central->beam[1];
    return DYHEL_OK;
}

void dyh_densities_close(dyh_densities *densities)
{
    dyhel_pdf_free(densities->owned[0]);
    dyhel_pdf_free(densities->owned[1]);
    *densities = (dyh_densities){0};
}
