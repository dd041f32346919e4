/* Products of the two beams' expansion coefficients, integrated over a rapidity slice. */
#ifndef DYH_FAST_LUMINOSITY_H
#define DYH_FAST_LUMINOSITY_H

#include "base/arena.h"
#include "fast/plan.h"

/* A composite Gauss rule over a slice. */
typedef struct {
    size_t count;
    double *fraction, *weight; /* on [0, 1] */
} dyh_y_rule;

/* The part of the slice with |y| < limit; it has no width if there is none. */
dyh_range dyh_slice_within(dyh_range slice, double limit);

/* The rule for ranges of up to this width. Check `arena->failed` afterwards. */
dyh_y_rule dyh_y_rule_make(const dyh_plan *plan, double width, double sampling, dyh_arena *arena);

typedef struct {
    const dyh_plan *plan;
    const dyh_sheet *sheet;
    const dyh_variation *variation;
    dyh_isa isa;
    dyh_range a, y;
    int shells;
    size_t samples;  /* of each density */
    double sampling; /* for dyh_y_rule_make */
} dyh_luminosity_request;

/* The luminosities at every node of a, at data[(luminosity * nodes + node) * stride]. */
typedef struct {
    double *data;
    size_t stride;
} dyh_luminosities;

/* The result lives in the arena. */
dyhel_status dyh_luminosities_compute(const dyh_luminosity_request *request, dyh_arena *arena,
                                      dyh_luminosities *result, dyhel_error *error);

/* The central scale where the sheet's hard scale is e^a. */
double dyh_central_scale_at(const dyh_process *process, double a);

#endif
