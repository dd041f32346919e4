/* The moments of V+jet at one node in qT/m, from the terms of the table integrator. */
#ifndef DYH_PINEAPPL_RECOIL_MOMENTS_H
#define DYH_PINEAPPL_RECOIL_MOMENTS_H

#include "pineappl/stack.h"
#include "tables/moments/term.h"

/* Whether the process has this kernel of the term. */
bool dyh_recoil_has(const dyh_process *process, const dyh_table_term *term, dyh_kernel kernel);

/* Makes room for those in a stack whose nodes, helicities and shells are set. */
dyhel_status dyh_recoil_expect(const dyh_process *process, const dyh_table_term *term,
                               dyh_stack *stack, dyhel_error *error);

/* `request` lacks only its shells and places. With `regular_only`, sigma_UL and sigma_4 stay zero.
 */
dyhel_status dyh_recoil_moments(const dyh_table_term *term, dyh_moment_request request,
                                bool regular_only, const dyh_stack *stack, size_t node,
                                size_t sample, dyh_arena *arena, dyhel_error *error);

#endif
