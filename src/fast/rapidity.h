/* Quadrature over a slice of rapidity. */
#ifndef DYH_FAST_RAPIDITY_H
#define DYH_FAST_RAPIDITY_H

#include "base/arena.h"
#include "fast/plan.h"

/* A composite Gauss rule over a slice. */
typedef struct {
    size_t count;
    double *fraction, *weight; /* on [0, 1] */
} dyh_y_rule;

/* The part of the slice with |y| < limit; it has no width if there is none. */
dyh_range dyh_slice_within(dyh_range slice, double limit);

/* The nodes of the main pass, for ranges of up to this width. */
double dyh_y_order(const dyh_plan *plan, double width, double sampling);

/* Those of the check, in one of its DYH_CHECK_TURNS. */
double dyh_y_check_order(double main_order, int turn);

/* Check `arena->failed` afterwards. */
dyh_y_rule dyh_y_rule_make(const dyh_plan *plan, double order, dyh_arena *arena);

#endif
