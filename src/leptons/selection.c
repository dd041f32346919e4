#include "leptons/selection.h"

#include <stdlib.h>

void dyh_selection_clear(dyh_selection *selection)
{
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        free(selection->cuts[k].edges);
        free(selection->bins[k].edges);
        selection->cuts[k] = selection->bins[k] = (dyh_axis){0};
    }
}

bool dyh_selection_is_used(const dyh_selection *selection)
{
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        if (selection->cuts[k].bins > 0 || selection->bins[k].bins > 0) {
            return true;
        }
    }
    return false;
}

int dyh_selection_axes(const dyh_selection *selection, dyh_observable axes[DYH_MAX_LEPTON_AXES])
{
    int count = 0;
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        if (selection->bins[k].bins > 0 && count++ < DYH_MAX_LEPTON_AXES) {
            axes[count - 1] = (dyh_observable)k;
        }
    }
    return count;
}

size_t dyh_selection_bins(const dyh_selection *selection)
{
    size_t bins = 1;
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        bins *= selection->bins[k].bins > 0 ? selection->bins[k].bins : 1;
    }
    return bins;
}

size_t dyh_selection_all_bins(const dyh_selection *selection, const dyh_binning *binning)
{
    return dyh_binning_count(binning) * dyh_selection_bins(selection);
}
