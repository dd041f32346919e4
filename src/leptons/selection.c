#include "leptons/selection.h"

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
