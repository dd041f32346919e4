/* The fast integrator: all bins from one set of tables, refined until each meets the precision.
 * docs/method.md describes it. Missing the precision is not a failure: the errors then say so.
 *
 *     kernels -> moments -> store --+
 *                                   +-> column -> fill -> tables -> cell -> bins -> blame
 *     densities -> luminosity ------+                       ^                         |
 *                                                           +--------- mesh <---------+
 *
 * The words of this folder, each with the header that defines it:
 *
 *     a, v     the tables' coordinates, which stand for the hard scale and qT/m      sheet.h
 *     sheet    a rectangle in (a, v) with one basis, for one kind of term            sheet.h
 *     slice    a range of rapidity on one side of y = 0                              plan.h
 *     patch    a part of a sheet, for one slice; the mesh is all patches             mesh.h
 *     table    the values and errors at the nodes of a patch                         table.h
 *     column   the patches with the same slice and range of a, which share densities mesh.h
 *     stack    the patches with the same rectangle, which share weights              cell.h
 *     cell     a bin in m and qT, with all its bins in y                             cell.h
 *     shell    the next so many products of basis polynomials                        basis.h
 *     grade    how many shells the moments hold, and how accurately                  mesh.h
 *     row      one sum of kernels, whose moments are stored                          flavour_sums.h
 *     pass     the main quadrature, or the coarser one that checks it                passes.h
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
