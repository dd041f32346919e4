/* A section of phase space: one mass, one qT, and one rapidity or a range of it. */
#ifndef DYH_DIRECT_SECTION_H
#define DYH_DIRECT_SECTION_H

#include "direct/cubature.h"
#include "direct/job.h"

typedef struct {
    double m, qt;
    double y[2]; /* equal for one rapidity, else the ends of the integral */
    dyh_tolerance tolerance;
    double precision;       /* the relative error in view, which sets that of the arithmetic */
    const dyh_boxes *model; /* those that served a similar section, to start from; or NULL */
} dyh_section;

/* d(sigma_i)/(dm dqT), and /dy at one rapidity, of the process's term in the fixed frame.
 * `boxes` is empty before, and afterwards holds those that served. */
dyhel_status dyh_section_integrate(const dyh_context *context, const dyh_job *job,
                                   const dyh_section *section, dyh_boxes *boxes,
                                   dyh_integral *integral, dyhel_error *error);

/* The relative precision of a first look at an integral. */
#define DYH_ROUGH 0.03

/* What the tolerance comes to, relative to an integral that is roughly known. */
double dyh_relative_precision(dyh_tolerance tolerance, const dyh_estimate *rough);

/* The two terms, between which dyh_section_integrate chooses. */
dyhel_status dyh_vjet_section(const dyh_context *context, const dyh_job *job,
                              const dyh_section *section, dyh_boxes *boxes, dyh_integral *integral,
                              dyhel_error *error);
dyhel_status dyh_asymptotic_section(const dyh_context *context, const dyh_job *job,
                                    const dyh_section *section, dyh_boxes *boxes,
                                    dyh_integral *integral, dyhel_error *error);

#endif
