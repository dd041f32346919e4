/* The strategy for a card with lepton cuts or axes. Its first variation settles the weights. */
#ifndef DYH_RUN_FIDUCIAL_BINS_H
#define DYH_RUN_FIDUCIAL_BINS_H

#include "leptons/fiducial.h"
#include "run/strategy.h"

extern const dyh_strategy dyh_fiducial_bins;

/* The weights in a state of that strategy that has solved a variation. */
dyh_fiducial *dyh_fiducial_of(void *state);

#endif
