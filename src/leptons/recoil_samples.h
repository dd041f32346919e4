/* V+jet and the remainder at sample points, from the table integrator. */
#ifndef DYH_LEPTONS_RECOIL_SAMPLES_H
#define DYH_LEPTONS_RECOIL_SAMPLES_H

#include "leptons/terms.h"
#include "tables/integrator.h"

/* The parts of a matched result. Any other has one. */
enum { DYH_PART_FIRST_ORDER, DYH_PART_SECOND_ORDER, DYH_PART_BELOW_TURN_OFF };

/* Start from zeros, but for the request. */
typedef struct {
    const dyh_terms_request *request;
    dyh_integrator *integrator; /* NULL until it is needed */
    /* Bins that nobody asked for drive the refinement of the tables. */
    dyh_table_request tables;
    dyh_bin_integrals probes;
    double *probe_scales;
} dyh_recoil_samples;

void dyh_recoil_samples_clear(dyh_recoil_samples *recoil);

/* Makes the tables of this variation. They are least-squares polynomials on the panels in y, whose
 * last terms tell how good they are. The panels and the precision count at the first call only. */
dyhel_status dyh_recoil_samples_update(dyh_recoil_samples *recoil, const dyh_context *context,
                                       const dyh_variation *variation, const dyh_axis *y_panels,
                                       double precision, bool frozen, dyhel_error *error);

/* Adds them to the targets of this source. */
dyhel_status dyh_recoil_samples_add(const dyh_recoil_samples *recoil, const dyh_context *context,
                                    const dyh_source *source, const dyh_electroweak *inputs,
                                    const dyh_sample_points *points, const dyh_sample_targets *out,
                                    dyhel_error *error);

#endif
