/* The variations of a run, each as its change from the central choice. */
#ifndef DYH_RUN_CHANGES_H
#define DYH_RUN_CHANGES_H

#include "run/densities.h"

/* The central choice, the scales, the parameters of the resummation, the members, the sets and the
 * electroweak scans, in that order. Release the list with free(); it borrows from the settings. */
dyhel_status dyh_changes_list(const dyh_settings *settings, const dyh_densities *central,
                              size_t bins, dyh_change **changes, size_t *count, dyhel_error *error);

/* The central variation with the change made, and with these densities. */
dyh_variation dyh_change_apply(const dyh_settings *settings, const dyh_change *change,
                               const dyh_densities *densities);

#endif
