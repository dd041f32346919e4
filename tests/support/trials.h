/* The table integrator without a card, and seeded binnings to try it on. */
#ifndef TESTS_SUPPORT_TRIALS_H
#define TESTS_SUPPORT_TRIALS_H

#include "process/outcome.h"
#include "support/calculation.h"

enum { TRIAL_EDGES = 4, TRIAL_BINS = (TRIAL_EDGES - 1) * (TRIAL_EDGES - 1) * (TRIAL_EDGES - 1) };

typedef struct {
    calculation setup;
    double edges[3][TRIAL_EDGES]; /* by dyhel_axis */
    size_t bins[3];
    bool abs_y;
} trial;

/* Any process at 200 GeV to 30 TeV, with bins of any width. A `wide` one has masses anywhere from
 * 2 GeV to sqrt(S), and bins that run over the kinematic edge; the others lie around the peak. */
trial trial_random(uint64_t *seed, const dyhel_pdf *pdf, bool wide);

/* It points into the trial. */
dyh_binning trial_binning(trial *drawn);

/* Fills one outcome for each bin, which need not reach the precision, and returns their number. */
size_t trial_tabulate(trial *drawn, double precision, dyh_outcome outcomes[TRIAL_BINS]);

#endif
