/* The fast integrator: all bins from one set of tables, refined until each meets the precision.
 * docs/method.md describes it. Data flows
 *
 *     kernels -> moments -> store --+
 *                                   +-> column -> tables of the mesh -> cell -> bins -> blame
 *     densities -> luminosity ------+
 *
 * and the blame refines the mesh. Missing the precision is not a failure: the errors then say so.
 */
#ifndef DYH_FAST_FAST_H
#define DYH_FAST_FAST_H

#include "base/context.h"
#include "fast/plan.h"

typedef struct dyh_fast dyh_fast;

/* The binning is borrowed. Later contexts may have at most `threads` threads. */
dyhel_status dyh_fast_new(const dyh_process *process, const dyh_binning *binning, double precision,
                          dyh_needs needs, int threads, dyh_fast **fast, dyhel_error *error);
void dyh_fast_free(dyh_fast *fast);

/* Computes new tables, and from them one outcome for each bin. Every call but the first starts
 * from the mesh that the first arrived at, so its result does not depend on the calls between. */
dyhel_status dyh_fast_integrate(dyh_fast *fast, const dyh_context *context,
                                const dyh_variation *variation, dyh_outcome *outcomes,
                                dyhel_error *error);

/* Reuses the tables, for a variation that differs from the last in its electroweak inputs alone. */
dyhel_status dyh_fast_reweigh(dyh_fast *fast, const dyh_context *context,
                              const dyh_variation *variation, dyh_outcome *outcomes,
                              dyhel_error *error);

#endif
