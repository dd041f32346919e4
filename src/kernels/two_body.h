/* The terms at s2 = 0: Born, one loop, and the endpoint of the real emission.
 * Variables and units are those of kernels/real.h. */
#ifndef DYH_KERNELS_TWO_BODY_H
#define DYH_KERNELS_TWO_BODY_H

#include <stddef.h>

#include "base/isa.h"
#include "kernels/classes.h"

/* One Born class. With B = born, L = ln(mT^2/muF^2), k = plus + plus_log_mu L, and A the upper end
 * of the subtraction in s2,
 *     8 pi R_sing = B (k + plus_log_s2 ln s2) / s2,
 *     8 pi E = delta + B (delta_log_mu L + beta0 ln(muR^2/muF^2)
 *                         + k ln A + plus_log_s2 (ln A)^2 / 2).
 */
typedef struct {
    double born[DYHEL_HELICITIES];
    double delta[DYHEL_HELICITIES];
    double delta_log_mu, plus, plus_log_mu, plus_log_s2;
} dyh_endpoint;

typedef struct {
    dyh_endpoint classes[DYH_BORN_CLASSES];
} dyh_two_body;

/* Evaluates n points with u1 > 0. */
void dyh_two_body_kernels(dyh_isa isa, double r, size_t n, const double *u1, dyh_two_body *out);

/* The one-loop term H alone, at the scale `mu`, for comparison with other calculations. The
 * integrators do not need it, as dyh_endpoint's `delta` contains it. */
void dyh_hard_kernels(dyh_isa isa, double r, double u1, double mu,
                      double hard[DYH_BORN_CLASSES][DYHEL_HELICITIES]);

#endif
