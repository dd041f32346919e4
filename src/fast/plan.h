/* What is fixed for all variations of a run: flavour sums, sheets and rapidity slices. */
#ifndef DYH_FAST_PLAN_H
#define DYH_FAST_PLAN_H

#include "fast/gauss_rules.h"
#include "fast/sheet.h"
#include "process/outcome.h"

/* A y bin is the sum of up to two slices, each on one side of y = 0. */
typedef struct {
    size_t count;
    size_t slice[2];
    double sign[2][DYHEL_HELICITIES]; /* from the slice's fixed frame to the convention */
} dyh_y_bin;

typedef struct {
    dyh_process process;
    dyh_binning binning; /* borrowed */
    double precision;
    dyh_needs needs;
    dyh_flavour_sums *flavours[DYH_CONTENTS];
    dyh_sheet *sheets;
    size_t sheet_count;
    dyh_range *slices;
    size_t slice_count;
    dyh_y_bin *y_bins;
    dyh_gauss_rules gauss;
} dyh_plan;

dyhel_status dyh_plan_new(const dyh_process *process, const dyh_binning *binning, double precision,
                          dyh_needs needs, dyh_plan **plan, dyhel_error *error);
void dyh_plan_free(dyh_plan *plan);

/* The couplings of the structures that the tables hold. */
void dyh_plan_couplings(const dyh_plan *plan, const dyh_electroweak *inputs,
                        dyh_couplings *couplings);

/* The relative accuracy that a first attempt at the sheet's own terms should have. */
double dyh_plan_accuracy(const dyh_plan *plan, const dyh_sheet *sheet);

#endif
