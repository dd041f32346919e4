/* The sum over classes and parton pairs of kernel times weight times densities. */
#ifndef DYH_DIRECT_PAIRS_H
#define DYH_DIRECT_PAIRS_H

#include "base/isa.h"
#include "pdf/pdf.h"
#include "process/process.h"

/* Rows hold the helicities side by side, then the leading order of sigma_UL. */
enum { DYH_USED_COLUMNS = DYH_LEADING + 1, DYH_COLUMNS = 16 };
typedef double dyh_helicity_row[DYH_COLUMNS];

enum { DYH_PAIRS = DYHEL_PARTONS * DYHEL_PARTONS };

/* A class, and how often a parton pair holds each structure in it. */
typedef struct {
    unsigned char class;
    signed char count[2][DYH_MAX_STRUCTURES]; /* even and odd in quarks */
} dyh_pair_term;

/* The terms of a range of classes. Pairs that have the same terms form one group. */
typedef struct {
    int columns; /* that are needed */
    int groups;
    unsigned char group_of[DYH_PAIRS];
    int first[DYH_PAIRS + 1]; /* term of each group, and then their number */
    dyh_pair_term term[DYH_REAL_CLASSES * DYH_PAIRS];
} dyh_pair_table;

/* For the classes from `first` to before `end`, of which there are at most DYH_REAL_CLASSES. */
void dyh_pair_table_init(dyh_pair_table *table, const dyh_process *process, dyh_class first,
                         dyh_class end, int columns);

/* The weights of the terms, one row of dyh_pair_row_length after the other, from those of the
 * structures. NULL if memory runs out; else free it. */
double *dyh_pair_table_weights(const dyh_pair_table *table,
                               double of_structure[DYH_MAX_STRUCTURES][DYHEL_HELICITIES]);

static inline int dyh_pair_row_length(const dyh_pair_table *table)
{
    return table->columns <= DYH_COLUMNS / 2 ? DYH_COLUMNS / 2 : DYH_COLUMNS;
}

/* One set of kernels, by class, with n sets of densities. */
typedef void dyh_pair_summer(const dyh_pair_table *table, const double *weight,
                             dyh_helicity_row *kernel, int n, double (*xf1)[DYH_PDF_ROW],
                             double (*xf2)[DYH_PDF_ROW], dyh_helicity_row *out);

DYH_ISA_DECLARE(dyh_pair_summer, dyh_sum_pairs);

#endif
