/* Boson bins as weights on the tables of an interval of y. They are made once, and serve all
 * densities and all intervals that have the same rectangles. A new mass or width changes only the
 * last, small step. */
#ifndef DYH_TABLES_BIN_WEIGHTS_H
#define DYH_TABLES_BIN_WEIGHTS_H

#include "tables/mass_rule.h"
#include "tables/ratio_weights.h"

/* The cells to weigh, and all else that weights depend on but the rectangles. */
typedef struct {
    size_t first, count;
    dyh_thresholds thresholds;
    dyh_subtraction subtraction;
    dyh_resonance resonance; /* which matters unless the request is prepared */
} dyh_cells;

/* One panel in m of one cell. Cells are counted from the first that is weighed. */
typedef struct {
    size_t cell, panel;
} dyh_cell_panel;

/* The weights of one portion of the cells on one rectangle. */
typedef struct {
    size_t panel_count, row_count, cell_count;
    size_t *panels;                 /* among the cell panels */
    double *at_masses[DYH_FIGURES]; /* [panel][node in m][plane]; kept if the request is prepared */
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
    const dyh_layout *layout;
    dyh_isa isa;
    const dyh_dense *dense;
    dyh_cells cells;
    size_t users; /* it is freed when the last releases it */

    dyh_rectangle_weights *rectangles; /* one for each segment of the interval, in their order */
    size_t rectangle_count;

    dyh_mass_panel *panels; /* distinct ones */
    dyh_cell_panel *cell_panels;
    size_t panel_count, cell_panel_count;

    dyh_resonance of_panels, of_cells; /* that each was last made for */
} dyh_bin_weights;

/* For these elements, with one user. */
dyhel_status dyh_bin_weights_new(const dyh_layout *layout, const dyh_context *context,
                                 const dyh_cells *cells, const dyh_element *elements, size_t count,
                                 dyh_bin_weights **weights, dyhel_error *error);
void dyh_bin_weights_release(dyh_bin_weights *weights);

/* Whether they would be the same for these elements. */
bool dyh_bin_weights_serve(const dyh_bin_weights *weights, const dyh_element *elements,
                           size_t count);

/* Brings the panels' weights up to date. */
void dyh_bin_weights_set_panels(dyh_bin_weights *weights, const dyh_resonance *resonance);

/* Brings the cells' weights up to date too. */
void dyh_bin_weights_set_cells(dyh_bin_weights *weights, const dyh_resonance *resonance);

#endif
