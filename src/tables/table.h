/* The table of one segment. It holds d(sigma)/(d ln m d ln qT dy) over m^2, without couplings and
 * propagators, at Chebyshev nodes. */
#ifndef DYH_TABLES_TABLE_H
#define DYH_TABLES_TABLE_H

#include "tables/plan.h"

enum { DYH_MAX_RATIO_NODES = 16, DYH_MAX_PLANE = DYH_MAX_HARD_NODES * DYH_MAX_RATIO_NODES };

/* Values and their errors go through the same steps, each with its own weights. */
enum { DYH_VALUES, DYH_ERRORS, DYH_FIGURES };

/* The sources of a table's error. The first three are noise at the nodes, and the others are
 * interpolations. */
typedef enum {
    DYH_FROM_BASIS,
    DYH_FROM_SAMPLING, /* of the densities, in x and in y */
    DYH_FROM_MOMENTS,  /* their quadrature */
    DYH_FROM_HARD,
    DYH_FROM_RATIO,
    DYH_ERROR_SOURCES
} dyh_error_source;

/* A plane is [node in ln M][node in qT/m]. */
typedef struct {
    size_t plane;
    double *mean[DYH_FIGURES]; /* over the interval of y, at [output][plane] */
    /* At [output][node in ln M][node in y][node in qT/m]. With one node in y these are the means.
     */
    double *pointwise[DYH_FIGURES];
    /* The largest mean error of any output that is refined, at [source][structure][plane]. NULL for
     * a portion that the layout lacks. */
    double *by_source[DYH_PORTIONS];
} dyh_table;

/* The tables of one variation on one plan. */
typedef struct {
    const dyh_variation *variation;
    dyh_flavour_sums *const *flavours; /* of each family */
    double **of_element;               /* NULL until they are made */
    /* If this is not NULL, each element subtracts the partial sums that it has here, or else leaves
     * its own. */
    double **baselines;
} dyh_tables;

/* The numbers in all tables of an element. */
size_t dyh_element_size(const dyh_layout *layout, const dyh_element *element,
                        const dyh_flavour_sums *flavours);

dyh_table dyh_table_of(const dyh_plan *plan, const dyh_tables *tables, size_t element,
                       size_t segment);

/* Frees the tables of one element. */
void dyh_tables_drop(dyh_tables *tables, size_t element);

#endif
