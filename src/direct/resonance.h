/* A rule in ln m that integrates the resonance exactly. */
#ifndef DYH_DIRECT_RESONANCE_H
#define DYH_DIRECT_RESONANCE_H

#include "direct/cubature.h"

/* Every product of propagators is |D_V|^2 times a smooth function. These weights, for the nodes of
 * `side`, are exact for |D_V|^2 times a polynomial of a degree below their number. `smooth` are
 * those for which the null rules see the integrand with |D_V|^2 replaced by its mean. */
void dyh_resonance_weights(const dyh_resonance *resonance, const dyh_rules *rules,
                           const dyh_box_side *side, double *weight, double *smooth);

#endif
