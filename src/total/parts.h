/* The three parts of a term from qT = 0 on the layout's strips, and their sum on the card's bins.
 */
#ifndef DYH_TOTAL_PARTS_H
#define DYH_TOTAL_PARTS_H

#include "total/angular_bins.h"
#include "total/bins.h"

struct dyh_total_bins {
    dyh_total_request request;
    int threads;
    bool is_settled;
    unsigned *halvings; /* of the strips, for each bin in y */
    double table_tolerance;

    dyh_total_layout layout;
    dyh_born_bins born;
    dyh_recoil_bins recoil;
    dyh_angular_bins angular;
    dyh_panels settled[2]; /* those of the first and the last of these parts */
    int settled_level;     /* of the last */

    /* For each bin of the strips. */
    dyh_contribution *of_born, *of_angular;
    double *per_strip;

    dyh_arena scratch[];
};

/* Makes the layout and the parts anew, for the present halvings and tolerance. */
dyhel_status dyh_total_parts_make(dyh_total_bins *total, dyhel_error *error);
void dyh_total_parts_clear(dyh_total_bins *total);

/* The bins of the strips that make up one of the card's. */
typedef struct {
    size_t first, step, count;
    size_t y_bin;
} dyh_bin_strips;

dyh_bin_strips dyh_total_strips_of(const dyh_total_bins *total, size_t bin);

/* The sum of one part over them. */
dyh_contribution dyh_contribution_of(const dyh_contribution *part, dyh_bin_strips strips);

/* Sets `per_strip` to the least that each strip's precision is relative to. */
void dyh_total_share_scales(dyh_total_bins *total);

void dyh_total_assemble(const dyh_total_bins *total, dyh_outcome *outcomes);

#endif
