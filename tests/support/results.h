/* Results made by hand, for tests of what is done with them. */
#ifndef TESTS_SUPPORT_RESULTS_H
#define TESTS_SUPPORT_RESULTS_H

#include "result/data.h"

/* Two mass bins, three signed rapidity bins and four qT bins. */
#define SAMPLE_CARD \
    "{boson: Z, sqrt_s: 8000, bins: {m: [80, 90, 100], y: [-2, 0, 0.3, 2], qt: [1, 2, 4, 8, 16]}}"

/* What a sample is made of. The central variation is always there. */
typedef struct {
    const char *card;         /* NULL for SAMPLE_CARD */
    const double *point;      /* NULL for the card's bins */
    int scales;               /* 0, 7 or 9 */
    const char *error_type;   /* of a set called Sample; NULL for "" */
    double confidence_level;  /* 0 for one standard deviation */
    int members, member;      /* of the set, and the central one; all others are variations, */
    int absent;               /* but for this one, unless it is 0 */
    const dyh_change *others; /* further variations */
    size_t other_count;
} sample;

/* With seeded random numbers, in which sigma_UL is positive. */
dyhel_result *sample_result(sample recipe);

/* The nine cross sections of one bin of the variation that has this name. */
double *sample_sigma(dyhel_result *result, const char *variation, size_t bin);

/* Fails unless the two agree in everything, to the last bit. */
void assert_results_equal(const dyhel_result *a, const dyhel_result *b);

#endif
