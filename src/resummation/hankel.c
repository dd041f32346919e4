#include "resummation/hankel.h"

#include <complex.h>
#include <math.h>

#include "resummation/evolution.h"

/* The first panel ends where b qT is this at most, and so holds under a thousandth of a result. */
static const double FIRST_PHASE = 0.025, LONGEST_FIRST_PANEL = 0.01;

/* In 1/GeV. Without the nonperturbative factor W nears its limit like 1/b^4, and the rest of the
 * integral is then below 1e-7 of the result. */
static const double LAST_B = 2048;

/* How much a panel's end may exceed its start: up to the b at which W has fallen, and beyond. The
 * expansion of the Bessel function below needs a ratio of at most 2. */
static const double FINE_RATIO = 1.45, FALLEN_B = 8, COARSE_RATIO = 2;

/* Up to this b qT the kinks at the knots do little harm, and the panels pass over them. */
static const double SMOOTH_PHASE = 0.3;

/* Between these b the scales freeze, and W changes fastest. For a precise result, panels there with
 * more than this ratio are halved. */
static const double FREEZING[2] = {0.8, 2}, FREEZING_RATIO = 1.3;

/* Gauss-Legendre rules, and the phase across half a panel up to which each is good to 1e-12. */
static const struct {
    int nodes;
    double phase;
} RULES[DYH_HANKEL_RULES] = {{12, 1.5}, {16, 5}, {24, 16}};

/* Above those phases the second rule carries the amplitude alone. */
enum { AMPLITUDE_RULE = 1 };

void dyh_hankel_panels(const dyhel_pdf *const pdf[2], double kappa_b, double q0, double highest_qt,
                       bool is_precise, dyh_partition *panels)
{
    const double first = fmin(FIRST_PHASE / highest_qt, LONGEST_FIRST_PANEL);
    dyh_partition_start(panels, 0, LAST_B);
    dyh_partition_cut(panels, first, 0);
    dyh_partition_cut(panels, FALLEN_B, 0);
    for (int beam = 0; beam < 2; beam++) {
        const dyh_pdf_info *info = dyh_pdf_describe(pdf[beam]);
        for (size_t k = 0; k < info->q_knot_count && !panels->failed; k++) {
            const double q = info->q_knots[k];
            const double b = q > q0 ? kappa_b * DYH_B0 / pow(pow(q, 4) - pow(q0, 4), 0.25) : 0;
            if (b > fmax(first, SMOOTH_PHASE / highest_qt)) {
                dyh_partition_cut(panels, b, 1e-9 * b);
            }
        }
    }
    for (size_t part = panels->parts; part-- > 1 && !panels->failed;) {
        const double low = panels->edges[part];
        const double ratio = panels->edges[part + 1] / low;
        const bool is_coarse = low >= FALLEN_B || low * highest_qt < SMOOTH_PHASE;
        const int pieces =
            (int)ceil(log(ratio) / log(is_coarse ? COARSE_RATIO : FINE_RATIO) - 1e-9);
        for (int k = 1; k < pieces; k++) {
            dyh_partition_cut(panels, low * pow(ratio, (double)k / pieces), 0);
        }
    }
    for (size_t part = panels->parts; is_precise && part-- > 1 && !panels->failed;) {
        const double *edges = panels->edges + part;
        const bool freezes = edges[1] > FREEZING[0] && edges[0] < FREEZING[1];
        dyh_partition_divide(panels, part, freezes && edges[1] > FREEZING_RATIO * edges[0] ? 2 : 1);
    }
}

void dyh_hankel_init(dyh_hankel *hankel)
{
    dyh_legendre_init(&hankel->panel, DYH_PANEL_NODES);
    for (int r = 0; r < DYH_HANKEL_RULES; r++) {
        dyh_legendre_init(&hankel->rule[r], RULES[r].nodes);
        for (int j = 0; j < RULES[r].nodes; j++) {
            dyh_legendre_basis(&hankel->panel, hankel->rule[r].node[j], hankel->basis[r][j]);
        }
    }
}

/* J_order(x) is the real part of this times exp(i x). Hankel's series is good to 1e-13 from x = 32.
 */
static double complex amplitude(int order, double x)
{
    enum { TERMS = 11 };
    double complex sum = 1;
    for (int k = TERMS - 1; k > 0; k--) {
        const double factor = (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8.0 * k * x);
        sum = 1 - factor * cimag(sum) + factor * creal(sum) * I;
    }
    return sum * ((order == 0 ? 1 : -1) - I) / sqrt(DYH_PI * x);
}

/* The weights of a rule for a smooth function times exp(i phase (2 t - 1)). The Legendre
 * polynomials integrate to spherical Bessel functions, whose recurrence is stable up to the order
 * `phase`. */
static void oscillating_weights(const dyh_legendre *rule, double phase, double complex *weight)
{
    double before = cos(phase) / phase;
    double bessel = sin(phase) / phase;
    double parts[2][DYH_MAX_LEGENDRE_NODES] = {{0}};
    for (int k = 0; k < rule->count; k++) {
        for (int j = 0; j < rule->count; j++) {
            parts[k % 2][j] += (k % 4 < 2 ? bessel : -bessel) * rule->to_mode[k][j];
        }
        const double next = (2 * k + 1) * bessel / phase - before;
        before = bessel;
        bessel = next;
    }
    for (int j = 0; j < rule->count; j++) {
        weight[j] = parts[0][j] + parts[1][j] * I;
    }
}

/* The Bessel function's weights at the nodes of a rule, whose place is returned. */
static int bessel_weights(const dyh_hankel *hankel, int order, double low, double width,
                          double *weight)
{
    int r = 0;
    while (r < DYH_HANKEL_RULES && width / 2 > RULES[r].phase) {
        r++;
    }
    const dyh_legendre *rule = &hankel->rule[r < DYH_HANKEL_RULES ? r : AMPLITUDE_RULE];
    if (r < DYH_HANKEL_RULES) {
        for (int j = 0; j < rule->count; j++) {
            const double x = low + width * rule->node[j];
            weight[j] = rule->weight[j] * (order == 0 ? j0(x) : j1(x));
        }
        return r;
    }
    double complex oscillating[DYH_MAX_LEGENDRE_NODES];
    oscillating_weights(rule, width / 2, oscillating);
    const double complex turn = cexp((low + width / 2) * I);
    for (int j = 0; j < rule->count; j++) {
        weight[j] = creal(turn * oscillating[j] * amplitude(order, low + width * rule->node[j]));
    }
    return AMPLITUDE_RULE;
}

void dyh_hankel_weights(const dyh_hankel *hankel, const dyh_partition *panels, double qt,
                        bool below, size_t stride, double *weight, double *bound)
{
    const dyh_legendre *nodes = &hankel->panel;
    double of_constant = 0;
    for (size_t panel = 0; panel < panels->parts; panel++) {
        const double width = dyh_partition_width(panels, panel);
        double bessel[DYH_MAX_LEGENDRE_NODES];
        const int r = bessel_weights(hankel, below, qt * panels->edges[panel], qt * width, bessel);
        double sum[DYH_PANEL_NODES] = {0};
        for (int j = 0; j < hankel->rule[r].count; j++) {
            const double b = below ? 1 : dyh_partition_at(panels, panel, hankel->rule[r].node[j]);
            for (int n = 0; n < DYH_PANEL_NODES; n++) {
                sum[n] += qt * width * b * bessel[j] * hankel->basis[r][j][n];
            }
        }
        bound[panel * stride] = 0;
        for (size_t k = 0; k < DYH_PANEL_NODES; k++) {
            double of_mode = 0;
            for (size_t n = 0; n < DYH_PANEL_NODES; n++) {
                of_mode += sum[n] * nodes->to_mode[k][n] / ((double)(2 * k + 1) * nodes->weight[n]);
            }
            bound[panel * stride] = fmax(bound[panel * stride], fabs(of_mode));
            weight[(panel * DYH_PANEL_NODES + k) * stride] = sum[k];
            of_constant += sum[k];
        }
    }
    weight[(panels->parts * DYH_PANEL_NODES - 1) * stride] += below - of_constant;
}
