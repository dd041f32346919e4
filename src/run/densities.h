/* The parton densities of one variation. */
#ifndef DYH_RUN_DENSITIES_H
#define DYH_RUN_DENSITIES_H

#include "result/result.h"

/* Start from all zeros. */
typedef struct {
    const dyhel_pdf *beam[2];
    dyhel_pdf *owned[2]; /* those of them that were opened here */
} dyh_densities;

/* Those of the card. */
dyhel_status dyh_densities_open(const dyh_settings *settings, dyh_densities *densities,
                                dyhel_error *error);

/* Another member or set replaces beam 1, and beam 2 as well if it had the same. Other changes
 * leave both. `central` must outlive `varied`. */
dyhel_status dyh_densities_vary(const dyh_densities *central, const dyh_change *change,
                                dyh_densities *varied, dyhel_error *error);

void dyh_densities_close(dyh_densities *densities);

#endif
