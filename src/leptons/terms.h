/* The term of a card as a source of cross sections: V+jet, the total at fixed order, the resummed
 * term or the matched result. */
#ifndef DYH_LEPTONS_TERMS_H
#define DYH_LEPTONS_TERMS_H

#include "leptons/region.h"
#include "total/born_terms.h"

/* What is the same for all variations. The region is borrowed. */
typedef struct {
    const dyh_region *region;
    dyh_boson_box box;
    int helicities; /* the first so many are wanted */
    bool varied_mu_f;
    dyh_electroweak usual_inputs;
    bool rough; /* they serve only for the difference between two members of a PDF set */
} dyh_terms_request;

typedef struct dyh_terms dyh_terms;

dyhel_status dyh_terms_new(const dyh_terms_request *request, dyh_terms **terms, dyhel_error *error);
void dyh_terms_free(dyh_terms *terms);

/* To be called whenever the densities or the scales change. */
void dyh_terms_forget(dyh_terms *terms);

/* Whether two variations have the same parameters of the resummation and the same electroweak
 * numbers, or with `ckm_only` those of the CKM matrix. */
bool dyh_same_inputs(const dyh_variation *first, const dyh_variation *second, bool ckm_only);

/* The source for this variation, which lasts until the next call. */
dyh_source dyh_terms_source(dyh_terms *terms, const dyh_variation *variation,
                            dyh_planning planning);

/* What that source samples: the terms with a recoil, and those with Born kinematics. */
dyhel_status dyh_terms_add_recoil(dyh_terms *terms, const dyh_context *context,
                                  const dyh_sample_points *points, const dyh_sample_targets *out,
                                  dyhel_error *error);
dyhel_status dyh_terms_add_born(dyh_terms *terms, const dyh_context *context,
                                const dyh_sample_points *points, const dyh_sample_targets *out,
                                dyhel_error *error);

/* The recoil terms of later sources, which are frozen, are their difference from this one's. */
dyhel_status dyh_terms_make_baseline(dyh_terms *terms, const dyh_context *context,
                                     const dyh_sample_points *points, dyhel_error *error);

#endif
