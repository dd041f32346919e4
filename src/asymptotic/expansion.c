#include "asymptotic/expansion.h"

#include <math.h>

/* Left-handed lines with unit couplings have M_UL = m^4/(3 N), and d(sigma)/(dm dy) is
 * x1 f x2 f M_UL/(8 pi m^3). */
double dyh_born_normalisation(void)
{
    return DYH_PB_PER_INVERSE_GEV2 / (24 * DYH_PI * DYH_COLOURS);
}

/* The expansion is of qT^2 d/dqT^2, in alpha_s/(2 pi). */
double dyh_asymptotic_normalisation(void)
{
    return dyh_born_normalisation() * 2 / (2 * DYH_PI);
}

/* sigma_4 is reversed where the class names the helicity of beam 2. */
dyh_born_route dyh_born_route_of(dyh_class class)
{
    static const dyh_born_route routes[DYH_CLASSES] = {
        [DYH_QQBAR] = {{DYH_PARENT_SAME, DYH_PARENT_SAME}, 1, DYH_BORN_A4},
        [DYH_QG] = {{DYH_PARENT_SAME, DYH_PARENT_GLUON}, 1, DYH_BORN_A4},
        [DYH_GQ] = {{DYH_PARENT_GLUON, DYH_PARENT_SAME}, 1, -DYH_BORN_A4},
        [DYH_GG] = {{DYH_PARENT_GLUON, DYH_PARENT_GLUON}, 2, 0}, /* either may give the quark */
        [DYH_11] = {{DYH_PARENT_SAME, DYH_PARENT_SEA}, 1, DYH_BORN_A4},
        [DYH_22] = {{DYH_PARENT_SEA, DYH_PARENT_SAME}, 1, -DYH_BORN_A4},
        [DYH_X11] = {{DYH_PARENT_SAME, DYH_PARENT_ANTI}, 1, DYH_BORN_A4},
        [DYH_X22] = {{DYH_PARENT_ANTI, DYH_PARENT_SAME}, 1, -DYH_BORN_A4},
    };
    return routes[class];
}

double dyh_local_term(const dyh_expansion *expansion, int op, double end, double plus0,
                      double plus1)
{
    const double log_rest = log(-expm1(-end));
    return expansion->delta[op] + expansion->plus0[op] * (log_rest - plus0) +
           expansion->plus1[op] * (log_rest * log_rest / 2 - plus1);
}

void dyh_half_terms(const dyh_expansion *h, const dyh_dressed *own, const dyh_dressed *other,
                    double term[DYH_HALF_TERMS])
{
    const double *after = own->after;
    term[DYH_FIRST_BORN] = h->h1_born / 2 * own->bare * other->bare;
    term[DYH_FIRST_P0] = h->h1_p0 * after[DYH_OP_P0] * other->bare;
    term[DYH_SECOND_BORN] = h->h2_born / 2 * own->bare * other->bare;
    term[DYH_SECOND_LINEAR] =
        (h->h2_p0 * after[DYH_OP_P0] + h->h2_c1 * after[DYH_OP_C1]) * other->bare;
    term[DYH_SECOND_OWN] = after[DYH_OP_SECOND] * other->bare;
    term[DYH_SECOND_BOTH] = (h->h2_p0_p0 / 2 * after[DYH_OP_P0] + h->h2_c1_p0 * after[DYH_OP_C1]) *
                            other->after[DYH_OP_P0];
}
