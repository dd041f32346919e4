#include "process/process.h"

#include <math.h>
#include <string.h>

#include "pdf/pdf.h"

bool dyh_has_born_terms(const dyh_process *process)
{
    return process->term == DYH_TERM_TOTAL || process->term == DYH_TERM_RESUMMED;
}

bool dyh_is_matched(const dyh_process *process)
{
    return process->term == DYH_TERM_TOTAL && process->accuracy != DYH_ACCURACY_NONE;
}

int dyh_total_power(const dyh_process *process)
{
    return process->order == DYH_ORDER_NNLO ? 2 : process->order == DYH_ORDER_NLO;
}

dyh_process dyh_recoil_process(const dyh_process *process, dyh_term term)
{
    dyh_process recoil = *process;
    recoil.term = term;
    recoil.accuracy = DYH_ACCURACY_NONE;
    recoil.order = process->order == DYH_ORDER_NNLO ? DYH_ORDER_NLO : DYH_ORDER_LO;
    return recoil;
}

bool dyh_has_axial_singlet(const dyh_process *process)
{
    const bool two_loops = process->accuracy == DYH_ACCURACY_NONE
                               ? process->order == DYH_ORDER_NNLO
                               : process->accuracy == DYH_ACCURACY_N3LL;
    return two_loops && process->boson == DYH_BOSON_Z && process->triangles != DYH_TRIANGLES_NONE;
}

bool dyh_parameter_matters(const dyh_process *process, const dyh_resummation *settings,
                           const dyh_parameter *parameter)
{
    if (parameter->kind == DYH_PARAMETER_OF_TURN_OFF) {
        return dyh_is_matched(process);
    }
    return process->accuracy != DYH_ACCURACY_NONE &&
           (parameter->kind != DYH_PARAMETER_NONPERTURBATIVE || settings->has_nonperturbative);
}

bool dyh_has_first_order(const dyh_process *process)
{
    return process->order != DYH_ORDER_CORRECTION;
}

bool dyh_has_second_order(const dyh_process *process)
{
    if (dyh_has_born_terms(process)) {
        return process->term == DYH_TERM_TOTAL && process->order == DYH_ORDER_NNLO;
    }
    return process->order != DYH_ORDER_LO;
}

bool dyh_has_triangles(const dyh_process *process)
{
    return process->boson == DYH_BOSON_Z && dyh_has_second_order(process) &&
           process->triangles != DYH_TRIANGLES_NONE;
}

bool dyh_has_top_terms(const dyh_process *process)
{
    return dyh_has_triangles(process) && process->triangles == DYH_TRIANGLES_EXACT &&
           process->term != DYH_TERM_ASYMPTOTIC;
}

bool dyh_beams_alike(const dyh_process *process, const dyh_variation *variation)
{
    return variation->pdf[0] == variation->pdf[1] &&
           process->antiparticle[0] == process->antiparticle[1];
}

double dyh_central_scale(const dyh_process *process, double m, double qt)
{
    if (process->central == DYH_CENTRAL_FIXED) {
        return process->fixed_scale;
    }
    return process->central == DYH_CENTRAL_M ? m : hypot(m, qt);
}

/* For a scale that is `multiple` times the central one. */
static double next_threshold_of(const dyhel_pdf *pdf, double multiple, double scale)
{
    const dyh_pdf_info *info = dyh_pdf_describe(pdf);
    for (size_t k = 0; k < info->threshold_count; k++) {
        if (info->thresholds[k] / multiple > scale) {
            return info->thresholds[k] / multiple;
        }
    }
    return INFINITY;
}

double dyh_next_threshold(const dyh_variation *variation, double scale)
{
    return fmin(next_threshold_of(variation->pdf[0], variation->mu_r, scale),
                fmin(next_threshold_of(variation->pdf[0], variation->mu_f, scale),
                     next_threshold_of(variation->pdf[1], variation->mu_f, scale)));
}

double dyh_qt_cut(const dyh_process *process, double m)
{
    return fmax(process->qt_min, process->qt_over_m_min * m);
}

/* There the recoil is massless and x1 = x2 = 1, so that S + m^2 = 2 sqrt(S) mT cosh y. */
double dyh_edge_mt(double sqrt_s, double m, double cosh_y)
{
    return (sqrt_s + m * m / sqrt_s) / (2 * cosh_y);
}

double dyh_edge_rapidity(double sqrt_s, double m, double qt)
{
    const double cosh_y = dyh_edge_mt(sqrt_s, m, 1) / sqrt(m * m + qt * qt);
    return m < sqrt_s && cosh_y > 1 ? acosh(cosh_y) : 0;
}

bool dyh_within_reach(dyh_term term, double sqrt_s, double m, double qt, double y)
{
    return m * exp(fabs(y)) < sqrt_s &&
           (term == DYH_TERM_ASYMPTOTIC || hypot(m, qt) < dyh_edge_mt(sqrt_s, m, cosh(y)));
}

/* The reach shrinks with each of m, qT and |y|, and the cut grows with m. */
static double least_qt(const dyh_process *process, const dyh_bin *bin)
{
    return fmax(bin->low[DYHEL_AXIS_QT], dyh_qt_cut(process, bin->low[DYHEL_AXIS_M]));
}

bool dyh_bin_starts_near_edge(const dyh_process *process, dyh_term term, const dyh_bin *bin,
                              double distance)
{
    const double y = fmax(0, fmax(bin->low[DYHEL_AXIS_Y], -bin->high[DYHEL_AXIS_Y]));
    return !dyh_within_reach(term, process->sqrt_s, bin->low[DYHEL_AXIS_M] * exp(distance),
                             least_qt(process, bin) * exp(distance), y);
}

bool dyh_bin_is_empty(const dyh_process *process, dyh_term term, const dyh_bin *bin)
{
    return least_qt(process, bin) >= bin->high[DYHEL_AXIS_QT] ||
           dyh_bin_starts_near_edge(process, term, bin, 0);
}

double dyh_convention_sign(dyh_convention convention, int helicity, bool negative_y)
{
    const bool turned =
        convention != DYH_CONVENTION_FIXED && negative_y && dyh_odd_in_beams(helicity);
    const bool reflected = convention == DYH_CONVENTION_LHC && helicity >= DYH_T_EVEN;
    return turned != reflected ? -1 : 1;
}

void dyh_apply_convention(dyh_convention convention, bool negative_y, dyh_estimate *estimate)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        /* Adding zero keeps a vanishing cross section from becoming -0. */
        estimate->sigma[i] =
            dyh_convention_sign(convention, i, negative_y) * estimate->sigma[i] + 0.0;
    }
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
        return dyh_has_top_terms(process) || dyh_has_axial_singlet(process);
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
