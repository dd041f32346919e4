/* Cross sections with lepton cuts and bins: one set of weights, refined once and then applied to
 * any variation. docs/leptons.md describes the method.
 *
 *     selection -> acceptance -> weights, for each node in qT/m --+
 *                                                                 +-> sums by node in m -> bins
 *     source -> samples at the nodes in qT/m, m and y ------------+
 *
 * A source may also be a leptons/difference.h, which is added to the sums of a baseline.
 */
#ifndef DYH_LEPTONS_FIDUCIAL_H
#define DYH_LEPTONS_FIDUCIAL_H

#include "leptons/region.h"
#include "leptons/selection.h"
#include "process/outcome.h"

typedef struct dyh_fiducial dyh_fiducial;

/* The selection is borrowed. */
dyhel_status dyh_fiducial_new(const dyh_region *region, const dyh_selection *selection,
                              dyh_fiducial **fiducial, dyhel_error *error);
void dyh_fiducial_free(dyh_fiducial *fiducial);

/* Sources are sampled within this box, for the first so many helicities. */
dyh_boson_box dyh_fiducial_box(const dyh_fiducial *fiducial);
int dyh_fiducial_helicities(const dyh_fiducial *fiducial);

/* Makes and refines the weights until this source's bins meet the precision, or more work would not
 * help or take too long. Refuses cuts that leave nothing. All processes take part. */
dyhel_status dyh_fiducial_refine(dyh_fiducial *fiducial, const dyh_context *context,
                                 const dyh_source *source, dyhel_error *error);

/* Applies the weights as they are, and keeps the sums for each node in m. */
dyhel_status dyh_fiducial_apply(dyh_fiducial *fiducial, const dyh_context *context,
                                const dyh_source *source, dyhel_error *error);

/* Whether differences save time, and their samples are few enough to be kept. */
bool dyh_fiducial_suits_differences(const dyh_fiducial *fiducial);

/* Differences leave out a tail in qT/m that is smaller than the errors. */
dyh_boson_box dyh_fiducial_box_of_differences(const dyh_fiducial *fiducial);

/* Keeps the present sums as a baseline. */
dyhel_status dyh_fiducial_keep_baseline(dyh_fiducial *fiducial, dyhel_error *error);

/* The sums become the baseline's, plus those of a source with the same resonance that is sampled on
 * the coarse grid, in one call. */
dyhel_status dyh_fiducial_apply_difference(dyh_fiducial *fiducial, const dyh_context *context,
                                           const dyh_source *source, dyhel_error *error);

/* The bins of the source last applied. Each harmonic has its share, and the error of their sum.
 * A source with only one product of propagators can be given another resonance and a factor. */
void dyh_fiducial_read(const dyh_fiducial *fiducial, const dyh_resonance *resonance, double factor,
                       dyh_outcome *outcomes);

#endif
