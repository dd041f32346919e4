/* What the files behind leptons/fiducial.h share. */
#ifndef DYH_LEPTONS_STATE_H
#define DYH_LEPTONS_STATE_H

#include "leptons/fiducial.h"
#include "leptons/samples.h"
#include "leptons/weights.h"

enum { DYH_MAX_RATIO_PANELS = 128, DYH_MAX_PANEL_WEIGHTS = DYH_LAGRANGE_NODES + 1 };

/* Usually each node in qT/m has a lattice with a shift of its own, so that their errors average
 * out. Where nodes cancel each other, they share one lattice instead: in the panel from qT = 0, and
 * in all panels if phi* is binned or cut. Its error is then found from this many coarser ones. */
enum { DYH_SHARED_CHECKS = 4 };

/* What one panel in qT/m gave to one bin, for the source of the refinement. */
typedef struct {
    double value;
    double errors[DYH_ERROR_CAUSES];
    double lattice_error, ratio_error;
    double shared_shifts[DYH_SHARED_CHECKS];
} dyh_panel_contribution;

typedef struct {
    dyh_ratio_panel ratios;
    int level;
    uint64_t seed; /* 0 for the shared lattice */
    bool current;  /* all below is that of the above, and of the present grid */
    bool sampled;  /* and the contributions are those of the source as it is now */
    bool kept;     /* or else the weights are made again whenever they are needed */
    dyh_weights weights[DYH_MAX_PANEL_WEIGHTS];
    dyh_lagrange condensed_basis; /* for differences, if it has nodes */
    dyh_weights condensed[DYH_MAX_PANEL_WEIGHTS];
    size_t blocks;
    double work;
    dyh_panel_contribution *contributions;
} dyh_weighted_panel;

struct dyh_fiducial {
    dyh_region region;
    dyh_acceptance acceptance;
    dyh_boson_box box;
    size_t bins;
    double mass_spacing, rapidity_spacing;
    dyh_node_grid grid, coarse_grid;   /* the second is for differences */
    dyh_rapidity_weights *from_coarse; /* the interpolation to each node in y of the first */
    dyh_weights_layout layout;
    dyh_lagrange ratio_basis, check_basis;
    dyh_weighted_panel panels[DYH_MAX_RATIO_PANELS];
    size_t panel_count;
    double tail_ratio; /* differences leave out the panels from this qT/m on */
    uint64_t seeds;    /* given out so far */
    /* For each bin, the error of the weights, and the size of the cross section that it is for. */
    double *weight_errors, *magnitudes;
    double *sums; /* [panel in m][sum][field][node in m] */
    double *baseline_sums;
    dyh_resonance summed_resonance;
    dyh_weights_space *spaces; /* for each thread, while the panels are being visited */
};

/* fiducial.c: lays out the grid for the present spacings, which outdates all weights. */
dyhel_status dyh_fiducial_lay_out(dyh_fiducial *fiducial, dyh_isa isa, dyhel_error *error);

/* fiducial.c */
void dyh_fiducial_add_panel(dyh_fiducial *fiducial, dyh_ratio_panel ratios, int level);
void dyh_panel_drop_weights(dyh_weighted_panel *panel);

/* sums.c: the bins within one bin in m, the doubles of their sums for one panel in m, and the
 * number of the first bin that this panel feeds. */
size_t dyh_bins_per_mass(const dyh_fiducial *fiducial);
size_t dyh_sums_length(const dyh_fiducial *fiducial, dyh_fields fields);
size_t dyh_first_bin(const dyh_fiducial *fiducial, size_t mass_panel);

/* The fields of the sums that are kept. */
static inline dyh_fields dyh_summed_fields(const dyh_fiducial *fiducial)
{
    return dyh_fields_with(fiducial->acceptance.helicities, 1);
}

/* sums.c: a node of a rule, with the lattice of the panel or that of its check number `check`. */
dyh_ratio_node dyh_node_of(const dyh_weighted_panel *panel, const dyh_ratio_rule *rule, int node,
                           int check, int coarser_by);

/* node_sums.c: `qt` has room for a row for each bin in qT. */
void dyh_find_qt_factors(const dyh_fiducial *fiducial, const dyh_ratio_rule *rule, int node,
                         size_t mass_panel, dyh_qt_factors *qt);

/* node_sums.c: whether a bin's share of each node is the Gauss weight times one function of qT/m.
 */
bool dyh_is_plain_quadrature(const dyh_fiducial *fiducial, const dyh_weighted_panel *panel);

/* One node in qT/m, with its samples and weights. */
typedef struct {
    const dyh_samples *samples;
    const dyh_ratio_rule *rule;
    int node;
    const dyh_weights *weights;
    dyh_fields fields; /* of the sums */
} dyh_weighted_node;

/* node_sums.c: room for dyh_add_node, to be released with free(). */
double *dyh_node_scratch(const dyh_fiducial *fiducial, const dyh_samples *samples);
void dyh_add_node(const dyh_fiducial *fiducial, const dyh_weighted_node *node, size_t mass_panel,
                  double *scratch, double *sums);

typedef enum { DYH_VISIT_TO_CHECK, DYH_VISIT_TO_SUM, DYH_VISIT_TO_SUM_COARSELY } dyh_visit_purpose;

/* visit.c: samples the source for each panel, and visits it. rules[0] is the panel's own. Checks
 * leave out the panels that are current and sampled, and get rules[1], which has fewer nodes. */
typedef dyhel_status (*dyh_panel_visitor)(dyh_fiducial *fiducial, const dyh_context *context,
                                          dyh_weighted_panel *panel, const dyh_samples *samples,
                                          const dyh_ratio_rule *rules, dyhel_error *error);
dyhel_status dyh_visit_panels(dyh_fiducial *fiducial, const dyh_context *context,
                              const dyh_source *source, dyh_visit_purpose purpose,
                              dyh_panel_visitor visit, dyhel_error *error);

/* condense.c: gives the narrow panels their condensed weights. */
dyhel_status dyh_condense_panels(dyh_fiducial *fiducial, dyhel_error *error);

/* checks.c: a visitor that makes a panel's weights and finds its contributions. */
dyhel_status dyh_check_panel(dyh_fiducial *fiducial, const dyh_context *context,
                             dyh_weighted_panel *panel, const dyh_samples *samples,
                             const dyh_ratio_rule *rules, dyhel_error *error);

#endif
