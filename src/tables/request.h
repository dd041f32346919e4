/* What the table integrator is asked for. It is the same for all variations of a run. */
#ifndef DYH_TABLES_REQUEST_H
#define DYH_TABLES_REQUEST_H

#include "process/process.h"

enum { DYH_MAX_COMPONENTS = 24, DYH_MAX_RAPIDITY_NODES = 16 };

/* One function of (m, qT, y) that the tables hold. */
typedef struct {
    dyh_term term;   /* V+jet, the asymptotic term or the remainder */
    dyh_order order; /* counted as for V+jet */
    int helicity;
    bool auxiliary; /* it has errors like the others, but they cause no refinement */
    bool outside;   /* in bins, it is multiplied by 1 less the weight of the dyh_subtraction */
} dyh_component;

typedef struct {
    dyh_process process; /* its term and order play no part: the components have their own */
    /* The region to cover, and the bins whose errors drive the refinement. Its edges are borrowed.
     * Those of qT may start at zero; the components that converge there are then integrated down
     * to it, and the others mean nothing in that bin. */
    dyh_binning binning;
    bool qt_edges_over_m; /* the edges of that axis are in qT/m */
    dyh_component components[DYH_MAX_COMPONENTS];
    size_t component_count;
    double precision; /* sets the first mesh, and the accuracy of all that is not refined */

    /* On each side of y = 0 within each bin, the tables are the least-squares polynomial in y with
     * this many coefficients. 0 or 1 gives the mean, which is all that boson bins need; the cost
     * grows in proportion. The errors leave out what a higher degree would add. */
    size_t rapidity_nodes;
    /* For values at points up to the kinematic edge: the edges in y are shares of ln(sqrt(S)/M), so
     * that the tables follow it. There are then no bins. In place of errors such tables have their
     * last terms, with their signs, so that errors can cancel in a ratio. */
    bool y_over_edge;

    double asymptotic_end; /* the qT/m above which the asymptotic term is not needed; 0 for none */
    /* In bins, a component with no weight of the dyh_subtraction counts only above this qT/m, which
     * must then be one of that subtraction's breaks. Below it the tables may lack all helicities
     * but the singular ones. */
    double unweighted_start;
    bool equal_beams;     /* always the same densities in both, so that y < 0 mirrors y > 0 */
    bool varied_mu_f;     /* muF is not always the central scale */
    bool without_margins; /* the caller applies dyh_with_margin to the errors of a larger sum */
    bool prepared;        /* the bins will be asked for often, with other electroweak inputs */
    dyh_electroweak usual_inputs; /* a W is cheapest with this CKM matrix */
} dyh_table_request;

/* A weight on the asymptotic term inside the remainder: bins then hold V+jet minus the weight times
 * that term. It is 1 below the first of the `breaks`, 0 above the last, and smooth between them. */
typedef struct {
    double (*weight)(const double *breaks, double qt_over_m);
    double breaks[4]; /* in qT/m, ascending */
    size_t break_count;
} dyh_subtraction;

/* The weight that falls from 1 to 0 in one step. */
dyh_subtraction dyh_subtraction_below(double qt_over_m);

/* The integrals over the bins in pb, in the process's convention. The arrays are the caller's. */
typedef struct {
    double *value, *error; /* at [bin * component_count + component] */
    bool *unseen;          /* for each bin: a sliver at the kinematic edge, see dyh_outcome */
} dyh_bin_integrals;

/* Makes room for the request's bins. Clear them even after a failure. */
dyhel_status dyh_bin_integrals_init(dyh_bin_integrals *integrals, const dyh_table_request *request,
                                    dyhel_error *error);
void dyh_bin_integrals_clear(dyh_bin_integrals *integrals);

/* How the bins are formed and judged. */
typedef struct {
    const dyh_subtraction *subtraction; /* NULL for a weight of 1 */
    /* What the request's precision is relative to in one bin, given that bin's values. The floor of
     * dyh_tolerance_of_bins applies. It is infinite for a bin that needs no precision. */
    double (*scale)(const void *user, size_t bin, const double *values);
    const void *user;
} dyh_bin_goal;

typedef struct {
    double of[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
} dyh_structure_factors;

/* The tables are sampled at so many qT/m at a time. */
enum { DYH_RATIOS_TOGETHER = 8 };

/* All combinations of these coordinates. */
typedef struct {
    const double *qt_over_m, *m, *y;
    size_t ratio_count, m_count, y_count;
    /* NULL, or for each m what multiplies the structures, which are then summed. */
    const dyh_structure_factors *weights;
    size_t first_component, components; /* that are wanted; 0 and 0 for all */
    /* NULL, or where each y ends. It is then the part of a bin on one side of y = 0, the positive
     * one if the beams are alike, and tables with one node in y give their mean there. */
    const double *y_end;
} dyh_point_grid;

#endif
