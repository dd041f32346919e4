/* Which bosons land in which bin, for one decay.
 *
 * At fixed qT/m and decay angles, momenta are proportional to m and each eta is y plus a constant.
 * So the bosons that pass are ranges in m times ranges in y, which are found here exactly. A bin of
 * the result is the sum of a part that the mass side fixes (momenta and phi*), one that the
 * rapidity side fixes (y, eta and the angles), and its bins in m and qT.
 */
#ifndef DYH_LEPTONS_ACCEPTANCE_H
#define DYH_LEPTONS_ACCEPTANCE_H

#include "leptons/decay.h"
#include "leptons/selection.h"
#include "process/process.h"

/* An axis, or a cut, which is an axis of one bin. */
typedef struct {
    const dyh_observable_facts *facts;
    dyh_axis axis;
    size_t stride; /* among the bins of its side */
    bool wraps;    /* it is phi, from 0 to 2 pi */
} dyh_condition;

typedef struct {
    dyh_condition items[2 * DYH_OBSERVABLES];
    int count;
} dyh_conditions;

typedef struct {
    size_t bins;
    size_t *offset; /* what each adds to the number of a bin of the result */
} dyh_acceptance_side;

typedef struct {
    dyh_boson boson;
    dyh_convention convention;
    const dyh_binning *binning;
    size_t lepton_bins;
    dyh_conditions conditions[DYH_OBSERVABLE_KINDS];
    dyh_acceptance_side mass_side, rapidity_side;
    bool symmetric;     /* a mirror image lands in the same bin */
    bool from_origin;   /* no cut or edge keeps qT above 0 */
    int helicities;     /* those that do not vanish: the T-odd ones need a condition on phi */
    dyh_axis marks[3];  /* where a condition may change, in the two etas and in y; see .c */
    size_t most_ranges; /* that any function below can give */
} dyh_acceptance;

/* A range of m, y or phi*, with its bin on that side. With y comes the bin of the mirror image. */
typedef struct {
    double low, high;
    long bin[2];
} dyh_accepted_range;

enum { DYH_REJECTED = -1 };

/* Edges in eta or an angle that are this close differ by rounding, as those of a symmetric list
 * may. */
#define DYH_SAME_EDGE 1e-13

/* The binning and the selection are borrowed. */
dyhel_status dyh_acceptance_init(dyh_acceptance *acceptance, const dyh_process *process,
                                 const dyh_binning *binning, const dyh_selection *selection,
                                 dyhel_error *error);
void dyh_acceptance_clear(dyh_acceptance *acceptance);

/* Each of these lists the accepted parts of [low, high] in ascending order, and returns their
 * number. `pair` is from dyh_decay. */
size_t dyh_accepted_masses(const dyh_acceptance *acceptance, const dyh_lepton_pair *pair,
                           double low, double high, dyh_accepted_range *ranges);
size_t dyh_accepted_rapidities(const dyh_acceptance *acceptance, const dyh_lepton_pair *pair,
                               bool mirrored, double low, double high, dyh_accepted_range *ranges);
size_t dyh_accepted_phi_stars(const dyh_acceptance *acceptance, double low, double high,
                              dyh_accepted_range *ranges);

/* What the conditions keep the pT of a lepton above. It may be 0. */
double dyh_acceptance_least_pt(const dyh_acceptance *acceptance, int lepton);

/* Bounds on |eta - y| of a lepton, and on |y|, for masses up to `m_high`. They may be infinite. */
double dyh_acceptance_eta_reach(const dyh_acceptance *acceptance, int lepton, double m_high);
double dyh_acceptance_y_reach(const dyh_acceptance *acceptance, double m_high);

/* The qT/m at which the last bin in qT, in any momentum or in phi* begins, roughly, for this mass.
 */
double dyh_acceptance_last_onset(const dyh_acceptance *acceptance, double m);

/* If the rapidity side depends on the eta of one lepton and nothing else, that lepton; else -1. */
int dyh_acceptance_sole_eta(const dyh_acceptance *acceptance);

#endif
