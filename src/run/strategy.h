/* A way to compute the outcomes of a card. The list in solver.c says which one serves. */
#ifndef DYH_RUN_STRATEGY_H
#define DYH_RUN_STRATEGY_H

#include "base/context.h"
#include "card/settings.h"
#include "process/outcome.h"

/* What the variations will need. */
typedef struct {
    bool equal_beams; /* always the same densities in both, so that y < 0 mirrors y > 0 */
    bool varied_mu_f; /* muF is not always the central scale */
    bool prepared;    /* it is a fit, whose inputs change often */
    /* The card's densities, if others may follow and these outlive the strategy's state. */
    const dyhel_pdf *central[2];
} dyh_needs;

/* All that it points to outlives the strategy's state. */
typedef struct {
    const dyh_settings *settings;
    const double *point; /* {m, y, qT}, or NULL for the bins */
    dyh_needs needs;
} dyh_problem;

typedef struct {
    bool (*applies)(const dyh_problem *problem);
    /* Called with the first variation. Later contexts have as many threads as this one. */
    dyhel_status (*create)(const dyh_problem *problem, const dyh_context *context,
                           const dyh_variation *variation, void **state, dyhel_error *error);
    void (*destroy)(void *state);
    /* Something other than the electroweak inputs has changed. */
    void (*forget)(void *state);
    /* If `frozen`, the quadrature stays as it is, whatever the errors: the outcomes are then smooth
     * in the inputs, and the time is bounded. */
    dyhel_status (*solve)(void *state, const dyh_context *context, const dyh_variation *variation,
                          bool frozen, dyh_outcome *outcomes, dyhel_error *error);
} dyh_strategy;

/* The precision at which tables should aim. A grid's ripple, or else rounding, makes more than some
 * digits a waste of time. */
double dyh_table_precision(const dyh_settings *settings, const dyh_variation *variation);

extern const dyh_strategy dyh_from_zero, dyh_tabulated_bins, dyh_one_by_one;

#endif
