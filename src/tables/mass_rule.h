/* The integral over m. Only the propagators are sharp in m, so all else is interpolated on a few
 * panels, and the interpolation polynomials are integrated against the propagators. Only here does
 * the resonance appear. */
#ifndef DYH_TABLES_MASS_RULE_H
#define DYH_TABLES_MASS_RULE_H

#include "tables/table.h"

typedef struct {
    dyh_range log_m;
    size_t nodes;
    /* The integral over ln m of m^2 times each product of propagators times each node's weight. */
    double weight[DYH_FIGURES][DYH_MAX_CHEBYSHEV][DYH_PRODUCTS];
} dyh_mass_panel;

enum { DYH_MAX_THRESHOLDS = 48, DYH_MAX_MASS_BREAKS = 1024 };

/* The logarithms of the central scales at which the densities or alpha_s may jump, ascending. */
typedef struct {
    double log_scale[DYH_MAX_THRESHOLDS];
    size_t count;
} dyh_thresholds;

/* Those within the bins. Any beyond the limit show in the errors. */
dyh_thresholds dyh_thresholds_of(const dyh_layout *layout, const dyh_variation *variation);
bool dyh_thresholds_equal(const dyh_thresholds *first, const dyh_thresholds *second);

/* The values of ln m between which a cell's integral over qT is smooth, with its ends, ascending.
 * Returns their number, which is 0 for a cell beyond sqrt(S). */
size_t dyh_mass_breaks(const dyh_layout *layout, const dyh_thresholds *thresholds,
                       const dyh_subtraction *subtraction, size_t cell,
                       double breaks[DYH_MAX_MASS_BREAKS]);

/* How many of the products of propagators have a coupling in this process. */
size_t dyh_products_used(const dyh_layout *layout);

/* Sets the panel's weights. They are smooth in the mass and the width to eleven digits. */
void dyh_mass_panel_weigh(const dyh_layout *layout, const dyh_resonance *resonance,
                          dyh_mass_panel *panel);

#endif
