/* From the convolutions of the two beams to the cross section: flavours, channels and orders. */
#ifndef DYH_ASYMPTOTIC_TERMS_H
#define DYH_ASYMPTOTIC_TERMS_H

#include "asymptotic/asymptotic.h"
#include "asymptotic/convolution.h"

/* No quark or antiquark annihilates with more than three others. */
enum { DYH_MAX_BORN_PAIRS = 3 * DYHEL_PARTONS, DYH_PARTON_KINDS = 3 };

typedef struct {
    int structure, parton[2];
    double even, odd; /* its weights in sigma_UL and sigma_4 */
} dyh_born_pair;

typedef struct {
    const dyh_expansion *expansion;
    double first_order; /* the Born cross section times alpha_s/(2 pi) */
    double by_order[2]; /* what multiplies each order in the result; 0 if left out */
    double roughness;   /* of the meshes */
    size_t pair_count, sources;
    dyh_born_pair pairs[DYH_MAX_BORN_PAIRS];
    /* The channel as a sum of products: 1 for the partons of each beam that count, else 0. */
    double source[DYH_PARTON_KINDS][2][DYHEL_PARTONS];
} dyh_term_plan;

void dyh_term_plan_init(dyh_term_plan *plan, const dyh_process *process,
                        const dyh_expansion *expansion, double m, double qt, double alphas);

/* The convolutions of beams 1 and 2 by one rule. */
typedef struct {
    dyh_convolutions beam[2];
    double typical_error; /* of the rule, relative: what is quoted if two rules agree by accident */
} dyh_beam_convolutions;

/* The result from the finer of two rules. Its error comes from their difference, term by term, and
 * from rounding and roughness. Returns the part that a finer rule would lessen, relative to the
 * leading order, for the structure where that is largest. */
double dyh_terms_sum(const dyh_term_plan *plan, const dyh_beam_convolutions *coarse,
                     const dyh_beam_convolutions *fine, dyh_asymptotic *out);

#endif
