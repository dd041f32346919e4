/* Boson bins as weights on the tables. They are made once for a plan, and serve all intervals of y
 * and all densities. A new mass or width changes only the last, small step. */
#ifndef DYH_TABLES_BIN_WEIGHTS_H
#define DYH_TABLES_BIN_WEIGHTS_H

#include "tables/mass_rule.h"
#include "tables/ratio_rule.h"

/* One panel in m of one cell. Cells are counted from the first that has weights. */
typedef struct {
    size_t cell, panel;
} dyh_cell_panel;

/* The weights of one portion of the cells on one rectangle. */
typedef struct {
    size_t panel_count, row_count, cell_count;
    size_t *panels;                 /* among the cell panels */
    double *at_masses[DYH_FIGURES]; /* [panel][node in m][plane] */
    size_t *cells;
    double *of_cells[DYH_FIGURES]; /* integrated over m: [cell][product of propagators][plane] */
} dyh_portion_weights;

typedef struct {
    dyh_rectangle rectangle;
    dyh_smoothness smoothness;
    dyh_range m, qt; /* its reach */
    dyh_portion_weights portions[DYH_PORTIONS];
} dyh_rectangle_weights;

typedef struct {
    const dyh_plan *plan;
    const dyh_dense *dense;
    size_t first_cell, cell_count;
    dyh_subtraction subtraction;

    dyh_rectangle_weights *rectangles;
    size_t rectangle_count;
    size_t (*rectangle_of)[DYH_MAX_SEGMENTS]; /* by element and segment */
    size_t *first_element;                    /* of each interval of y, and then their end */

    dyh_mass_panel *panels; /* distinct ones */
    dyh_cell_panel *cell_panels;
    size_t panel_count, cell_panel_count;

    dyh_resonance of_panels, of_cells; /* that each was last made for */
} dyh_bin_weights;

/* The weights of so many cells from `first_cell` on. They borrow the plan. */
dyhel_status dyh_bin_weights_new(const dyh_plan *plan, const dyh_context *context,
                                 const dyh_thresholds *thresholds,
                                 const dyh_subtraction *subtraction, size_t first_cell,
                                 size_t cell_count, dyh_bin_weights **weights, dyhel_error *error);
void dyh_bin_weights_free(dyh_bin_weights *weights);

/* Brings the panels' weights up to date. */
void dyh_bin_weights_set_panels(dyh_bin_weights *weights, const dyh_resonance *resonance);

/* Brings the cells' weights up to date too. */
void dyh_bin_weights_set_cells(dyh_bin_weights *weights, const dyh_resonance *resonance);

bool dyh_resonances_equal(const dyh_resonance *first, const dyh_resonance *second);

#endif
