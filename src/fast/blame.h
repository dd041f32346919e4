/* Tracing the error of a bin to the patches and causes that make it. */
#ifndef DYH_FAST_BLAME_H
#define DYH_FAST_BLAME_H

#include "fast/visit.h"

/* Sets the demands of the patches that keep some bin from meeting the tolerance. */
dyhel_status dyh_blame(const dyh_tour *tour, const dyh_outcome *outcomes, dyh_tolerance tolerance,
                       dyhel_error *error);

#endif
