/* The cuts and bins in the leptons that a card asks for. */
#ifndef DYH_LEPTONS_SELECTION_H
#define DYH_LEPTONS_SELECTION_H

#include "leptons/observables.h"
#include "process/binning.h"

enum { DYH_MAX_LEPTON_AXES = 2 };

/* An axis without bins is not used. A cut is an axis with one bin. Edges may be infinite. */
typedef struct {
    dyh_axis cuts[DYH_OBSERVABLES], bins[DYH_OBSERVABLES];
} dyh_selection;

/* Releases the edges. */
void dyh_selection_clear(dyh_selection *selection);

/* Whether there is any cut or axis. */
bool dyh_selection_is_used(const dyh_selection *selection);

/* Lists the first axes in the order of dyh_observable, and returns how many there are in all.
 * Lepton bins are numbered in that order, with the last axis fastest. */
int dyh_selection_axes(const dyh_selection *selection, dyh_observable axes[DYH_MAX_LEPTON_AXES]);

/* The lepton bins within each bin of the boson: 1 if there are only cuts. */
size_t dyh_selection_bins(const dyh_selection *selection);

/* Those times the boson's bins. */
size_t dyh_selection_all_bins(const dyh_selection *selection, const dyh_binning *binning);

#endif
