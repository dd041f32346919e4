/* All that an integrator is given, for tests that call one without a card. */
#ifndef TESTS_SUPPORT_CALCULATION_H
#define TESTS_SUPPORT_CALCULATION_H

#include <stdint.h>

#include "direct/section.h"

/* The densities that need no file, as the state of a group of tests. */
typedef struct {
    dyhel_pdf *toy, *bundled;
} test_sets;

int test_sets_open(void **state);
int test_sets_close(void **state);

typedef struct {
    dyh_context context;
    dyh_process process;
    dyh_variation variation;
} calculation;

/* NLO in pp collisions at mu = mT, in the fixed frame, with no triangle, on one thread. */
calculation calculation_make(dyh_boson boson, double sqrt_s, const dyhel_pdf *pdf);

/* Any boson, beams, order, channel, triangle, convention and scales. */
calculation calculation_random(uint64_t *seed, double sqrt_s, const dyhel_pdf *pdf);

/* By direct integration, which must succeed but need not reach the precision. */
dyh_estimate direct_point(const calculation *setup, double m, double qt, double y,
                          double precision);
dyh_estimate direct_bin(const calculation *setup, dyh_bin bin, double precision);

/* One part of a point in the fixed frame, to 1e-10 of the leading order. */
dyh_estimate direct_part(const calculation *setup, dyh_part part, double m, double qt, double y);

/* The largest qT at this mass and rapidity. */
double edge_qt(double sqrt_s, double m, double y);

void assert_precise(const dyh_estimate *estimate, double precision);

/* Fails unless the errors of `estimate` reach `better`, which is far more precise.
 * Returns the largest ratio of a shift to its error. */
double assert_covers(const dyh_estimate *estimate, const dyh_estimate *better);

/* Fails unless the two agree within the sum of their errors. */
void assert_compatible(const dyh_estimate *first, const dyh_estimate *second);

#endif
