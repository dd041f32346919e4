/* From the tables to the bins. */
#ifndef DYH_FAST_BINS_H
#define DYH_FAST_BINS_H

#include "fast/visit.h"

dyhel_status dyh_bins_sum(const dyh_tour *tour, dyh_outcome *outcomes, dyhel_error *error);

#endif
