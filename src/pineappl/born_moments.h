/* The moments of the terms with Born kinematics: the cumulant, and the asymptotic term that stands
 * in for sigma_UL and sigma_4 of V+jet at the smallest qT/m. */
#ifndef DYH_PINEAPPL_BORN_MOMENTS_H
#define DYH_PINEAPPL_BORN_MOMENTS_H

#include "pineappl/measure.h"
#include "pineappl/stack.h"
#include "tables/moments/line_rule.h"

/* Whether a node has these terms in place of V+jet. They are the first nodes of a measure. */
bool dyh_node_is_born_like(const dyh_measured_ratio *node);

/* Fills a stack whose nodes, helicities and shells are set, through this power of alpha_s. */
dyhel_status dyh_born_moments(dyh_isa isa, const dyh_line_design *design,
                              const dyh_measure *measure, int power, dyh_stack *stack,
                              dyhel_error *error);

/* Likewise for node 0 alone, with the Born term times (alpha_s/(2 pi))^2. */
dyhel_status dyh_singlet_moments(dyh_stack *stack, dyhel_error *error);

#endif
