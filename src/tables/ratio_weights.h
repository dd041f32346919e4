/* The integral over a bin in qT at some masses, as weights on the nodes of a table. */
#ifndef DYH_TABLES_RATIO_WEIGHTS_H
#define DYH_TABLES_RATIO_WEIGHTS_H

#include "tables/ratio_rule.h"

typedef struct {
    const dyh_layout *layout;
    const dyh_rectangle *rectangle;
    dyh_smoothness smoothness;
    const dyh_subtraction *subtraction;
    dyh_portion portion;
    size_t qt_bin;
} dyh_bin_portion;

/* Fills a plane for each mass. Returns whether the portion meets the rectangle at any of them;
 * otherwise the planes mean nothing. */
typedef bool dyh_ratio_weigher(const dyh_bin_portion *bin, size_t count, const double *log_m,
                               double *const planes[DYH_FIGURES]);

DYH_ISA_DECLARE(dyh_ratio_weigher, dyh_weigh_ratios);

#endif
