#include "process/process.h"

#include <math.h>
#include <string.h>

size_t dyh_binning_count(const dyh_binning *binning)
{
    return binning->axes[0].bins * binning->axes[1].bins * binning->axes[2].bins;
}

dyh_bin dyh_binning_bin(const dyh_binning *binning, size_t index)
{
    dyh_bin bin = {.abs_y = binning->abs_y};
    for (int k = DYHEL_AXIS_QT; k >= DYHEL_AXIS_M; k--) {
        const dyh_axis *axis = &binning->axes[k];
        bin.low[k] = axis->edges[index % axis->bins];
        bin.high[k] = axis->edges[index % axis->bins + 1];
        index /= axis->bins;
    }
    return bin;
}

double dyh_central_scale(const dyh_process *process, double m, double qt)
{
    if (process->central == DYH_CENTRAL_FIXED) {
        return process->fixed_scale;
    }
    return process->central == DYH_CENTRAL_M ? m : hypot(m, qt);
}

double dyh_qt_cut(const dyh_process *process, double m)
{
    return fmax(process->qt_min, process->qt_over_m_min * m);
}

bool dyh_within_reach(dyh_term term, double sqrt_s, double m, double qt, double y)
{
    const double mt = term == DYH_TERM_ASYMPTOTIC ? m : hypot(m, qt);
    const double forward = sqrt_s - mt * exp(fabs(y));
    const double backward = sqrt_s - mt * exp(-fabs(y));
    return forward > 0 && (term == DYH_TERM_ASYMPTOTIC || forward * backward > qt * qt);
}

bool dyh_bin_is_empty(const dyh_process *process, dyh_term term, const dyh_bin *bin)
{
    /* The reach shrinks with each of m, qT and |y|, and the cut grows with m. */
    const double m = bin->low[DYHEL_AXIS_M];
    const double qt = fmax(bin->low[DYHEL_AXIS_QT], dyh_qt_cut(process, m));
    const double y = fmax(0, fmax(bin->low[DYHEL_AXIS_Y], -bin->high[DYHEL_AXIS_Y]));
    return qt >= bin->high[DYHEL_AXIS_QT] || !dyh_within_reach(term, process->sqrt_s, m, qt, y);
}

double dyh_convention_sign(dyh_convention convention, int helicity, bool negative_y)
{
    const bool turned =
        convention != DYH_CONVENTION_FIXED && negative_y && dyh_odd_in_beams(helicity);
    const bool reflected = convention == DYH_CONVENTION_LHC && helicity >= DYH_T_EVEN;
    return turned != reflected ? -1 : 1;
}

bool dyh_channel_has(dyh_channel channel, int a, int b)
{
    const int product = (a - DYH_GLUON) * (b - DYH_GLUON);
    dyh_channel own = a == b ? DYH_CHANNEL_GG : DYH_CHANNEL_QG;
    if (product != 0) {
        own = product < 0 ? DYH_CHANNEL_QQBAR : DYH_CHANNEL_QQ;
    }
    return channel == DYH_CHANNEL_ALL || channel == own;
}

void dyh_process_weights(const dyh_process *process, int structure, dyh_class class,
                         bool odd_in_quarks, dyh_flavour_matrix *matrix)
{
    dyh_flavour_weights(process->boson, structure, class, odd_in_quarks, matrix);
    const bool left_out = class >= DYH_REAL_CLASSES && process->triangles == DYH_TRIANGLES_NONE;
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        for (int b = 0; b < DYHEL_PARTONS; b++) {
            if (left_out || !dyh_channel_has(process->channel, a, b)) {
                matrix->weight[a][b] = 0;
            }
        }
    }
}

bool dyh_process_uses(const dyh_process *process, const dyh_electroweak *inputs, const char *key)
{
    if (strcmp(key, "mtop") == 0) {
        return process->boson == DYH_BOSON_Z && process->triangles == DYH_TRIANGLES_EXACT &&
               process->order != DYH_ORDER_LO && process->term != DYH_TERM_ASYMPTOTIC;
    }
    return dyh_electroweak_uses(inputs, process->boson, key);
}

double dyh_normalisation(double m, double qt)
{
    /* The phase space of the boson and its decay, and the 1/2 of the flux. */
    const double two_pi = 2 * DYH_PI;
    const double phase_space =
        2 * m * DYH_PI * qt / (two_pi * two_pi * two_pi * two_pi * 8 * DYH_PI);
    return DYH_PB_PER_INVERSE_GEV2 * phase_space / (2 * (m * m + qt * qt));
}

double dyh_estimate_scale(const dyh_estimate *estimate)
{
    return fmax(fabs(estimate->sigma[DYH_UL]), fabs(estimate->leading));
}

double dyh_estimate_allowance(const dyh_estimate *estimate, dyh_tolerance tolerance)
{
    return fmax(tolerance.relative * dyh_estimate_scale(estimate), tolerance.absolute);
}

double dyh_estimate_worst_error(const dyh_estimate *estimate)
{
    double worst = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        worst = fmax(worst, estimate->error[i]);
    }
    return worst;
}

void dyh_estimate_add(dyh_estimate *sum, double factor, const dyh_estimate *term)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        sum->sigma[i] += factor * term->sigma[i];
        sum->error[i] += fabs(factor) * term->error[i];
    }
    sum->leading += factor * term->leading;
}

dyh_outcome dyh_outcome_of(dyh_term term, const dyh_estimate *vjet, const dyh_estimate *asymptotic)
{
    dyh_outcome outcome = {.scale = dyh_estimate_scale(vjet)};
    if (term != DYH_TERM_ASYMPTOTIC) {
        outcome.estimate = *vjet;
    }
    if (term != DYH_TERM_VJET) {
        dyh_estimate_add(&outcome.estimate, term == DYH_TERM_REMAINDER ? -1 : 1, asymptotic);
        outcome.scale = fmax(outcome.scale, DYH_ASYMPTOTIC_SHARE * dyh_estimate_scale(asymptotic));
    }
    return outcome;
}

double dyh_outcome_excess(const dyh_outcome *outcome, dyh_tolerance tolerance)
{
    const double worst = dyh_estimate_worst_error(&outcome->estimate);
    return worst == 0 ? 0 : worst / fmax(tolerance.relative * outcome->scale, tolerance.absolute);
}

dyh_tolerance dyh_tolerance_of_bins(double precision, const dyh_outcome *outcomes, size_t count)
{
    double total = 0;
    for (size_t k = 0; k < count; k++) {
        total += outcomes[k].scale;
    }
    return (dyh_tolerance){precision, precision * 1e-6 * total};
}
