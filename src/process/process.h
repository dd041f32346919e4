/* What to compute, in the terms that every integrator shares. */
#ifndef DYH_PROCESS_PROCESS_H
#define DYH_PROCESS_PROCESS_H

#include <stdbool.h>

#include "electroweak/weights.h"
#include "process/binning.h"
#include "process/estimate.h"
#include "process/resummation.h"

/* Counted from the term's own leading order. */
typedef enum { DYH_ORDER_LO, DYH_ORDER_NLO, DYH_ORDER_CORRECTION, DYH_ORDER_NNLO } dyh_order;

typedef enum {
    DYH_CHANNEL_ALL,
    DYH_CHANNEL_QQBAR, /* any quark with any antiquark */
    DYH_CHANNEL_QG,    /* a gluon with a quark or an antiquark, in either order */
    DYH_CHANNEL_GG,
    DYH_CHANNEL_QQ /* two quarks or two antiquarks */
} dyh_channel;

typedef enum { DYH_TRIANGLES_NONE, DYH_TRIANGLES_HEAVY, DYH_TRIANGLES_EXACT } dyh_triangles;
typedef enum {
    DYH_TERM_VJET,
    DYH_TERM_ASYMPTOTIC,
    DYH_TERM_REMAINDER,
    DYH_TERM_TOTAL,
    DYH_TERM_RESUMMED
} dyh_term;
typedef enum { DYH_CONVENTION_PAPER, DYH_CONVENTION_LHC, DYH_CONVENTION_FIXED } dyh_convention;
typedef enum { DYH_CENTRAL_MT, DYH_CENTRAL_M, DYH_CENTRAL_FIXED } dyh_central;

/* What all variations of a run have in common. */
typedef struct {
    dyh_boson boson;
    double sqrt_s;
    bool antiparticle[2]; /* of each beam */
    dyh_order order;
    dyh_channel channel;
    dyh_triangles triangles;
    dyh_term term;
    dyh_accuracy accuracy;
    dyh_convention convention;
    dyh_central central;
    double fixed_scale; /* for DYH_CENTRAL_FIXED */
    double qt_min, qt_over_m_min;
} dyh_process;

/* What may differ between them. */
typedef struct {
    const dyhel_pdf *pdf[2]; /* alpha_s comes from the first */
    double mu_r, mu_f;       /* multiples of the central scale */
    dyh_electroweak electroweak;
    dyh_resummation resummation;
} dyh_variation;

/* Whether the term reaches qT = 0: the total, or the resummed term. */
bool dyh_has_born_terms(const dyh_process *process);

/* Whether it is the resummation matched to fixed order. */
bool dyh_is_matched(const dyh_process *process);

/* The highest power of alpha_s in the total. */
int dyh_total_power(const dyh_process *process);

/* The process of V+jet, the asymptotic term or the remainder within a total beyond the Born term.
 */
dyh_process dyh_recoil_process(const dyh_process *process, dyh_term term);

/* Whether the result has the axial singlet term at qT = 0. */
bool dyh_has_axial_singlet(const dyh_process *process);

/* Whether a parameter of the resummation has any effect. */
bool dyh_parameter_matters(const dyh_process *process, const dyh_resummation *settings,
                           const dyh_parameter *parameter);

/* Whether the result holds the terms of O(alpha_s), and those of O(alpha_s^2). */
bool dyh_has_first_order(const dyh_process *process);
bool dyh_has_second_order(const dyh_process *process);

/* Whether V+jet has the axial triangles. */
bool dyh_has_triangles(const dyh_process *process);

/* Whether the result has the terms that depend on the top mass: its loop, and Z t tbar. */
bool dyh_has_top_terms(const dyh_process *process);

/* Whether the two beams are the same, so that y < 0 is the mirror image of y > 0. */
bool dyh_beams_alike(const dyh_process *process, const dyh_variation *variation);

double dyh_central_scale(const dyh_process *process, double m, double qt);

/* The first central scale above `scale` at which muR or muF meets a threshold of the variation's
 * densities or alpha_s. Infinite if there is none. */
double dyh_next_threshold(const dyh_variation *variation, double scale);

/* The smallest qT that passes the cuts. */
double dyh_qt_cut(const dyh_process *process, double m);

/* The mT of V+jet's kinematic edge at this mass and rapidity. */
double dyh_edge_mt(double sqrt_s, double m, double cosh_y);

/* The |y| of that edge, or 0 if the mass and qT are beyond it. */
double dyh_edge_rapidity(double sqrt_s, double m, double qt);

/* Whether the beams have the energy for this point. The asymptotic term has no recoil, and so no
 * edge in qT. */
bool dyh_within_reach(dyh_term term, double sqrt_s, double m, double qt, double y);

/* Whether no point of the bin is within reach and passes the cuts. */
bool dyh_bin_is_empty(const dyh_process *process, dyh_term term, const dyh_bin *bin);

/* Whether the kinematic edge is within this distance, in ln m and ln qT, of where the bin starts.
 */
bool dyh_bin_starts_near_edge(const dyh_process *process, dyh_term term, const dyh_bin *bin,
                              double distance);

/* The factor, 1 or -1, that takes a helicity from the fixed frame to the convention. */
double dyh_convention_sign(dyh_convention convention, int helicity, bool negative_y);

/* Takes an estimate from the fixed frame to the convention. */
void dyh_apply_convention(dyh_convention convention, bool negative_y, dyh_estimate *estimate);

/* Whether partons a and b, by their places among the DYHEL_PARTONS, belong to the channel. */
bool dyh_channel_has(dyh_channel channel, int a, int b);

/* dyh_flavour_weights within the process's channel; zero for triangles that it leaves out. */
void dyh_process_weights(const dyh_process *process, int structure, dyh_class class,
                         bool odd_in_quarks, dyh_flavour_matrix *matrix);

/* Whether the electroweak number that `key` names has any effect on the process. */
bool dyh_process_uses(const dyh_process *process, const dyh_electroweak *inputs, const char *key);

/* The factor N in d(sigma)/(dm dqT dy) = N integral of dDelta ds2 x1 f(x1) x2 f(x2) / s^2 times
 * [g^2 2 pi B delta(s2) + g^4 (E delta(s2) + R)], in pb, with s, s2, B, E and R in units of mT and
 * with the propagators in GeV^-4. */
double dyh_normalisation(double m, double qt);

#endif
