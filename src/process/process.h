/* What to compute, in the terms that every integrator shares. */
#ifndef DYH_PROCESS_PROCESS_H
#define DYH_PROCESS_PROCESS_H

#include <stdbool.h>

#include "electroweak/weights.h"

typedef enum { DYH_ORDER_LO, DYH_ORDER_NLO, DYH_ORDER_CORRECTION } dyh_order;

typedef enum {
    DYH_CHANNEL_ALL,
    DYH_CHANNEL_QQBAR, /* any quark with any antiquark */
    DYH_CHANNEL_QG,    /* a gluon with a quark or an antiquark, in either order */
    DYH_CHANNEL_GG,
    DYH_CHANNEL_QQ /* two quarks or two antiquarks */
} dyh_channel;

typedef enum { DYH_TRIANGLES_NONE, DYH_TRIANGLES_HEAVY, DYH_TRIANGLES_EXACT } dyh_triangles;
typedef enum { DYH_TERM_VJET, DYH_TERM_ASYMPTOTIC, DYH_TERM_REMAINDER } dyh_term;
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
} dyh_variation;

typedef struct {
    double *edges; /* bins + 1, ascending; those of y may be infinite */
    size_t bins;
} dyh_axis;

/* Bins are numbered with m slowest, then y, then qT. */
typedef struct {
    dyh_axis axes[3]; /* by dyhel_axis */
    bool abs_y;       /* the y edges are in |y|, and both signs are summed */
} dyh_binning;

typedef struct {
    double low[3], high[3]; /* by dyhel_axis */
    bool abs_y;
} dyh_bin;

/* The cross sections of one bin or point, in the process's sign convention. */
typedef struct {
    double sigma[DYHEL_HELICITIES];
    double error[DYHEL_HELICITIES];
    double leading; /* sigma_UL at O(alpha_s), whatever the order asked for */
} dyh_estimate;

/* An error is small enough below `relative` times dyh_estimate_scale, or below `absolute`. */
typedef struct {
    double relative, absolute;
} dyh_tolerance;

/* The term that the process asks for, and what its precision is relative to. */
typedef struct {
    dyh_estimate estimate;
    double scale;
} dyh_outcome;

size_t dyh_binning_count(const dyh_binning *binning);
dyh_bin dyh_binning_bin(const dyh_binning *binning, size_t index);

double dyh_central_scale(const dyh_process *process, double m, double qt);

/* The smallest qT that passes the cuts. */
double dyh_qt_cut(const dyh_process *process, double m);

/* Whether the beams have the energy for this point. The asymptotic term has no recoil to pay for.
 */
bool dyh_within_reach(dyh_term term, double sqrt_s, double m, double qt, double y);

/* Whether no point of the bin is within reach and passes the cuts. */
bool dyh_bin_is_empty(const dyh_process *process, dyh_term term, const dyh_bin *bin);

/* The factor, 1 or -1, that takes a helicity from the fixed frame to the convention. */
double dyh_convention_sign(dyh_convention convention, int helicity, bool negative_y);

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

/* What `precision` is relative to: |sigma_UL| or its leading order, whichever is larger. */
double dyh_estimate_scale(const dyh_estimate *estimate);

/* The error that the tolerance allows this estimate. */
double dyh_estimate_allowance(const dyh_estimate *estimate, dyh_tolerance tolerance);

double dyh_estimate_worst_error(const dyh_estimate *estimate);

/* Adds `factor` times `term` to `sum`. Errors add in magnitude. */
void dyh_estimate_add(dyh_estimate *sum, double factor, const dyh_estimate *term);

/* Far above qT = m, and at V+jet's kinematic edge, the asymptotic term dwarfs the cross section.
 * The scale of an outcome is that of V+jet, but at least this share of the asymptotic term's. */
#define DYH_ASYMPTOTIC_SHARE 0.3

/* Forms the term from its ingredients. */
dyh_outcome dyh_outcome_of(dyh_term term, const dyh_estimate *vjet, const dyh_estimate *asymptotic);

/* The worst error over the error allowed: at most 1 if the tolerance is met. */
double dyh_outcome_excess(const dyh_outcome *outcome, dyh_tolerance tolerance);

/* The tolerance for a set of bins. One that holds under a millionth of their sum is allowed the
 * error of a bin that holds a millionth. */
dyh_tolerance dyh_tolerance_of_bins(double precision, const dyh_outcome *outcomes, size_t count);

#endif
