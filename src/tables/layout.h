/* What follows from a request before any refinement: the region to cover, the families of terms,
 * and the intervals of rapidity. */
#ifndef DYH_TABLES_LAYOUT_H
#define DYH_TABLES_LAYOUT_H

#include "tables/chebyshev.h"
#include "tables/moments/term.h"
#include "tables/request.h"

/* With w the weight of the dyh_subtraction: the portions 1, w and 1 - w. */
typedef enum { DYH_WHOLE, DYH_INSIDE, DYH_OUTSIDE, DYH_PORTIONS } dyh_portion;

/* In bins, a remainder is w times itself plus 1 - w times V+jet. So each component has one
 * integrand at its own index, and may have another after those. */
typedef struct {
    dyh_component component;
    dyh_portion portion;
    size_t target; /* the component that it adds to */
} dyh_integrand;

enum { DYH_MAX_INTEGRANDS = 2 * DYH_MAX_COMPONENTS, DYH_FAMILY_TERMS = 2 };

/* Terms that are summed in the same tables. Each term has a family of its own. But in a remainder
 * the asymptotic term joins V+jet as far as one basis serves both, so that their errors cancel. */
typedef struct {
    const dyh_table_term *terms[DYH_FAMILY_TERMS]; /* the second may be NULL */
    /* The second is in the segments that start below and end within these stretched qT/m. */
    double joined_start, joined_end;
    dyh_hard_scale hard;
    bool scale_moves; /* with qT/m: the central scale is mT, though M is m */
    dyh_range ratio;  /* stretched */
    double precision; /* relative to the family's own size */
} dyh_family;

/* A y bin is the sum of up to two intervals, each on one side of y = 0. */
typedef struct {
    size_t count;
    size_t interval[2];
    double sign[2][DYHEL_HELICITIES]; /* from the interval's fixed frame to the convention */
} dyh_y_bin;

typedef struct {
    dyh_table_request request;
    dyh_integrand integrands[DYH_MAX_INTEGRANDS];
    size_t integrand_count;
    bool has_portion[DYH_PORTIONS];
    dyh_family families[DYH_TABLE_TERMS];
    size_t family_count;

    dyh_range m, qt, qt_over_m; /* all of which hold in the bins, within the cuts */
    bool from_zero;
    bool mirrored;        /* y < 0 has no intervals of its own */
    dyh_range *intervals; /* ascending */
    size_t interval_count;
    dyh_y_bin *y_bins;

    dyh_gauss_rules gauss;
    dyh_chebyshev chebyshev[DYH_MAX_CHEBYSHEV + 1]; /* by their number of nodes */
} dyh_layout;

dyhel_status dyh_layout_new(const dyh_table_request *request, dyh_layout **layout,
                            dyhel_error *error);
void dyh_layout_free(dyh_layout *layout);

/* Whether the family's term with this index is present in a stretched range of qT/m. */
bool dyh_family_has(const dyh_family *family, size_t term, dyh_range ratio);

/* The ranges of m and qT within the bins that a rectangle of the tables reaches. */
void dyh_layout_reach(const dyh_layout *layout, dyh_hard_scale hard, dyh_range log_hard,
                      dyh_range ratio, dyh_range *m, dyh_range *qt);

/* The rapidities of an interval at one M. */
dyh_range dyh_layout_rapidities(const dyh_layout *layout, size_t interval, double log_hard);

/* The range of qT/m that one bin in qT has at this mass, within the cuts. */
dyh_range dyh_layout_ratios(const dyh_layout *layout, size_t qt_bin, double m);

/* A cell is one bin in m and qT, with all its bins in y. Cells are numbered with m slowest. */
size_t dyh_layout_cells(const dyh_layout *layout);
size_t dyh_layout_bin(const dyh_layout *layout, size_t cell, size_t y_bin);

#endif
