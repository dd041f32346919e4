/* The sum over classes and parton pairs of kernel times weight times densities. */
#ifndef DYH_DIRECT_PAIRS_H
#define DYH_DIRECT_PAIRS_H

#include "base/isa.h"
#include "pdf/pdf.h"
#include "process/process.h"

/* Rows hold the helicities side by side, then the leading order of sigma_UL. */
enum { DYH_LEADING_COLUMN = DYHEL_HELICITIES, DYH_USED_COLUMNS, DYH_COLUMNS = 16 };
typedef double dyh_row[DYH_COLUMNS];

enum { DYH_PAIRS = DYHEL_PARTONS * DYHEL_PARTONS };

/* A class with a parton pair that has a weight in it. */
typedef struct {
    short class, pair;
    signed char count[2][DYH_MAX_STRUCTURES]; /* even and odd in quarks */
} dyh_pair_term;

typedef struct {
    dyh_pair_term term[DYH_CLASSES * DYH_PAIRS]; /* in order of class */
    int first[DYH_CLASSES + 1];                  /* of each class, and their number */
} dyh_pair_terms;

void dyh_pair_terms_init(dyh_pair_terms *terms, const dyh_process *process);

/* The weight of each term, for these propagator products. NULL if memory runs out; else free it. */
dyh_row *dyh_pair_terms_weights(const dyh_pair_terms *terms, const dyh_couplings *couplings,
                                const double product[DYH_PRODUCTS]);

typedef struct {
    const dyh_pair_terms *terms;
    dyh_row *weight;
    dyh_class first, end; /* the classes to sum */
    int columns;          /* at least so many are computed, and all up to 8 or 16 may be */
} dyh_pair_sum;

/* One set of kernels, by class, with n sets of densities. */
typedef void dyh_pair_summer(const dyh_pair_sum *sum, dyh_row *kernel, int n,
                             double (*xf1)[DYH_PDF_ROW], double (*xf2)[DYH_PDF_ROW], dyh_row *out);

DYH_ISA_DECLARE(dyh_pair_summer, dyh_sum_pairs);

#endif
