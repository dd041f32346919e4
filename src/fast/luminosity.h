/* Products of the two beams' expansion coefficients, integrated over a rapidity slice. */
#ifndef DYH_FAST_LUMINOSITY_H
#define DYH_FAST_LUMINOSITY_H

#include "base/arena.h"
#include "fast/passes.h"
#include "fast/plan.h"

typedef struct {
    const dyh_plan *plan;
    const dyh_sheet *sheet;
    const dyh_variation *variation;
    dyh_isa isa;
    dyh_range a, y;
    double log_r; /* where the scale moves with it */
    int shells;
    size_t samples;  /* of each density */
    double sampling; /* for dyh_y_order */
    dyh_pass pass;
} dyh_luminosity_request;

/* The luminosities at every node of a, at data[(luminosity * nodes + node) * stride]. */
typedef struct {
    double *data;
    size_t stride;
} dyh_luminosities;

/* The result lives in the arena. */
dyhel_status dyh_luminosities_compute(const dyh_luminosity_request *request, dyh_arena *arena,
                                      dyh_luminosities *result, dyhel_error *error);

#endif
