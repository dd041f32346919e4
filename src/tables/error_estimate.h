/* From the sums of one output to its values and errors in a table. */
#ifndef DYH_TABLES_ERROR_ESTIMATE_H
#define DYH_TABLES_ERROR_ESTIMATE_H

#include "tables/table.h"

/* A contraction is summed in these parts, from which the errors follow at no further cost. */
enum { DYH_FIRST_SHELLS, DYH_SHELL_BEFORE_LAST, DYH_LAST_SHELL, DYH_NULL_RULE, DYH_PARTIAL_SUMS };

typedef struct {
    const dyh_chebyshev *hard, *rapidity, *ratio;
    bool rippled;          /* the term is large enough for a grid's ripple to show */
    bool last_terms;       /* are wanted in place of the errors, and no means */
    double relative_error; /* that no refinement of the table removes */
} dyh_table_nodes;

/* The sums are at [node in ln M][node in y][node in qT/m]; that of the null rule
 * has no nodes in y. `by_source` is the output's structure in dyh_table's array, with `source_step`
 * between the sources, or NULL. */
typedef void dyh_error_estimator(const dyh_table_nodes *nodes,
                                 const double *const sums[DYH_PARTIAL_SUMS], const dyh_table *table,
                                 size_t output, double *by_source, size_t source_step);

DYH_ISA_DECLARE(dyh_error_estimator, dyh_estimate_errors);

#endif
