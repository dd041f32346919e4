/* The factors of the resummed formula that know no densities, as in formulas/resummation.txt. */
#ifndef DYH_RESUMMATION_EVOLUTION_H
#define DYH_RESUMMATION_EVOLUTION_H

#include "collinear/formulas.h"
#include "collinear/loops.h"
#include "process/process.h"

/* 2 exp(-gamma) */
#define DYH_B0 1.1229189671337703

/* No scale may be lower, in GeV: the Landau pole is near. */
#define DYH_LOWEST_RESUMMATION_SCALE 1.0

/* a = alpha_s/(2 pi) at t = ln mu^2, and the integrals up to there of the anomalous dimensions. */
typedef struct {
    double a, cusp, cusp_times_t, noncusp;
} dyh_running_state;

/* The solution is kept at steps in t, from 1 GeV to 1e13 GeV. A Runge-Kutta step of this length is
 * good to 1e-10. */
enum { DYH_STEPS_PER_UNIT = 16, DYH_RUNNING_STEPS = 60 * DYH_STEPS_PER_UNIT };

typedef struct {
    const dyh_collinear_formulas *formulas;
    dyh_collinear_constants constants; /* without the orders that the accuracy leaves out */
    int loops;                         /* of the hard and beam functions */
    dyh_resummation settings;          /* with q0 within the grids */
    dyh_running_state state[DYH_RUNNING_STEPS];
} dyh_evolution;

/* The loops of the hard and beam functions at an accuracy. */
int dyh_accuracy_loops(dyh_accuracy accuracy);

/* The scale at which mu_b freezes: q0, or where a grid begins if that is higher. */
double dyh_freezing_scale(const dyh_variation *variation);

/* The coupling runs at four loops with five flavours, from the set's value at the Z's mass. */
dyhel_status dyh_evolution_init(dyh_evolution *evolution, dyh_isa isa, dyh_accuracy accuracy,
                                const dyh_variation *variation, dyhel_error *error);

/* What depends on b alone. */
typedef struct {
    double b, mu_b, log_star; /* the last is ln mu_star^2 */
    dyh_running_state running;
    double kernel, nonperturbative_kernel;
    double beam[DYH_ONE_BEAM_TERMS]; /* the coefficients of B */
} dyh_beam_side;

dyh_beam_side dyh_evolution_at_b(const dyh_evolution *evolution, double b);

/* What depends on m alone. kappa_h m is at least the lowest scale. */
typedef struct {
    double log_m; /* ln m^2 */
    dyh_running_state running;
    double hard;
} dyh_hard_side;

dyh_hard_side dyh_evolution_at_m(const dyh_evolution *evolution, double m);

/* H exp(S), with the part of F_np that depends on m. */
double dyh_evolution_factor(const dyh_hard_side *hard, const dyh_beam_side *beam);

/* Sets one mixture of the part of F_np that depends on y. */
void dyh_damping_at(const dyh_nonperturbative *model, double b, size_t mixture,
                    dyh_damping *damping);

/* A bound on ln F_np at this b, for all |y| up to `reach`, where m b is above b0. */
double dyh_largest_log_damping(const dyh_nonperturbative *model, double b, double m, double reach);

#endif
