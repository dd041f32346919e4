/* The real-emission kernels and their trees, against the reference tables and quadrature. */
#include "support/check.h"

#include <string.h>

#include "base/gauss.h"
#include "kernels/program_table.h"
#include "kernels/real_programs.h"
#include "kernels/two_body.h"
#include "support/quad.h"
#include "support/reference.h"
#include "support/vectors.h"

static const dyh_step trees_table[] = {
#include "kernels/generated/real_trees.inc"
    {.operation = DYH_OP_END}};

/* A row's kinematics in the variables of kernels/real.h. */
typedef struct {
    double mt2, r, u1, s2;
} point;

static point point_of(const reference_table *table, size_t row)
{
    const double m = reference_number(table, row, "m");
    const double qt = reference_number(table, row, "qt");
    const double s2 = reference_number(table, row, "s2");
    const double mt2 = m * m + qt * qt;
    const double u1 = sqrt((s2 + qt * qt) / mt2) * exp(reference_number(table, row, "delta"));
    return (point){mt2, qt / m, u1, s2 / mt2};
}

static void check_recoil_average(dyh_isa isa, double rounding)
{
    reference_table *table = reference_open("recoil_average.csv");
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row = reference_next_group(table, row)) {
        const point p = point_of(table, row);
        const double log_mu = log(p.mt2 / pow(reference_number(table, row, "mu_f"), 2));
        const bool whole = reference_is(table, row, "term", "8pi_R");
        dyh_real real;
        assert_int_equal(dyh_real_kernels(isa, p.r, 1, &p.u1, &p.s2, rounding, &real), 0);
        reference_kernels kernels = {0};
        for (int c = 0; c < DYH_REAL_CLASSES; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                const double residue = real.residue[c][i];
                kernels.kernel[c][i] = whole ? real.finite[c][i] + residue * log_mu : residue;
            }
        }
        worst = fmax(worst, reference_check_pairs(table, row, &kernels, 1e-8));
    }
    print_message("%s, rounding %g: worst deviation %.1e\n", dyh_isa_name(isa), rounding, worst);
    reference_close(table);
}

static void recoil_average_matches_on_every_instruction_set(void **state)
{
    (void)state;
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        check_recoil_average(isa, 1e-8);
        check_recoil_average(isa, 1e-15); /* in double-double */
    }
}

typedef double helicities[DYH_T_EVEN];

/* The trees of the paired and then of the symmetric classes, and their terms of order epsilon. */
enum { GENERATED = DYH_REAL_PAIRED + DYH_REAL_SYMMETRIC };
static const dyh_class generated[GENERATED] = {DYH_REAL_PAIRED_CLASSES, DYH_REAL_SYMMETRIC_CLASSES};

typedef struct {
    helicities tree[GENERATED], epsilon[GENERATED];
} trees;

enum { CIRCLES = 96, AZIMUTHS = 64 };

/* In up to AZIMUTHS directions (v1, v2), averaged over k1 <-> k2. Double poles cancel between a
 * direction and its opposite, so that must be exact: 1 - (1 - v) rounds v to a number whose
 * complement is exact. */
static void trees_along(dyh_isa isa, point p, size_t n, const double *v1, const double *v2,
                        trees *out)
{
    enum { INPUTS = 5, OUTPUTS = GENERATED * DYH_REAL_CLASS_OUTPUTS };
    static double in[AZIMUTHS][2][INPUTS];
    static double high[AZIMUTHS][2][OUTPUTS];
    static double low[AZIMUTHS][2][OUTPUTS];
    for (size_t j = 0; j < n; j++) {
        const double both[2][INPUTS] = {{p.r, p.u1, p.s2, 1 - (1 - v1[j]), 1 - (1 - v2[j])},
                                        {p.r, p.u1, p.s2, 1 - v1[j], 1 - v2[j]}};
        memcpy(in[j], both, sizeof both);
    }
    DYH_ISA_SELECT(isa, vectors)
        ->run(trees_table, 2 * n, INPUTS, in[0][0], OUTPUTS, high[0][0], low[0][0]);
    for (size_t j = 0; j < n; j++) {
        for (int c = 0; c < GENERATED; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                const int k = c * DYH_REAL_CLASS_OUTPUTS + i;
                out[j].tree[c][i] =
                    ((high[j][0][k] + high[j][1][k]) + (low[j][0][k] + low[j][1][k])) / 2;
                out[j].epsilon[c][i] = high[j][0][k + DYH_T_EVEN];
            }
        }
    }
}

static trees trees_at(dyh_isa isa, point p, double v1, double v2)
{
    trees result;
    trees_along(isa, p, 1, &v1, &v2, &result);
    return result;
}

static point mirrored(point p)
{
    return (point){p.mt2, p.r, (p.s2 + p.r * p.r / (1 + p.r * p.r)) / p.u1, p.s2};
}

static void check_trees(dyh_isa isa)
{
    reference_table *table = reference_open("tree.csv");
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row = reference_next_group(table, row)) {
        const point p = point_of(table, row);
        const double v1 = reference_number(table, row, "v1");
        const double v2 = reference_number(table, row, "v2");
        const trees direct = trees_at(isa, p, v1, v2);
        const trees swapped = trees_at(isa, mirrored(p), v2, v1);
        reference_kernels kernels = {0};
        for (int c = 0; c < GENERATED; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                double sign = 0;
                const dyh_class image = dyh_class_mirror(generated[c], i, &sign);
                kernels.kernel[image][i] = sign * swapped.tree[c][i];
                kernels.kernel[generated[c]][i] = direct.tree[c][i];
            }
        }
        worst = fmax(worst, reference_check_pairs(table, row, &kernels, 1e-9));
    }
    print_message("%s: worst deviation %.1e\n", dyh_isa_name(isa), worst);
    reference_close(table);
}

static void trees_match_on_every_instruction_set(void **state)
{
    (void)state;
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        check_trees(isa);
    }
}

/* The trees peak along the beams, where D = (q + k1)^2 is least, and opposite these three axes.
 * All lie in one plane of the recoil's rest frame. */
enum { BEAM1, BEAM2, BOSON, AXES };

typedef struct {
    double angle[AXES];
    double width[AXES]; /* of the peak, in v = (1 - cos)/2 */
} axes;

static axes axes_of(point p)
{
    const double u2 = mirrored(p).u1;
    const double a1 = (1 + p.u1) * u2;
    const double a2 = (1 + u2) * p.u1;
    const double beam2 = 2 * asin(sqrt(p.s2 / (p.u1 * u2)));
    const double x = a1 + a2 * cos(beam2);
    const double y = a2 * sin(beam2);
    const double least = 1 / (1 + p.r * p.r) - p.s2 + (a1 + a2 - hypot(x, y)) / 2;
    return (axes){{0, beam2, atan2(y, x)}, {0, 0, least / hypot(x, y)}};
}

/* Adds `weight` times v times the average of the trees over a circle around an axis. A partition
 * of unity shares the sphere between the peaks, and by k1 <-> k2 each stands for its opposite. */
static void add_circle(dyh_isa isa, point p, int axis, double v, double weight, helicities *sum)
{
    const axes peaks = axes_of(p);
    double from[AXES][AZIMUTHS];
    double share[AZIMUTHS];
    for (int k = 0; k < AZIMUTHS; k++) {
        const double across = sqrt(v * (1 - v)) * cos(DYH_PI * (k + 0.5) / AZIMUTHS);
        double total = 0;
        for (int j = 0; j < AXES; j++) {
            const double angle = peaks.angle[j] - peaks.angle[axis];
            const double away = v + (1 - 2 * v) * pow(sin(angle / 2), 2) + across * sin(angle);
            total += pow(away + peaks.width[j], -4) + pow(1 - away + peaks.width[j], -4);
            from[j][k] = away;
        }
        share[k] = 2 * pow(v + peaks.width[axis], -4) / total;
    }
    trees at[AZIMUTHS];
    trees_along(isa, p, AZIMUTHS, from[BEAM1], from[BEAM2], at);
    for (int k = 0; k < AZIMUTHS; k++) {
        for (int c = 0; c < GENERATED; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                sum[c][i] += weight * v * share[k] * at[k].tree[c][i] / AZIMUTHS;
            }
        }
    }
}

/* The finite part of the integral of f(v)/v is the integral of (f(v) - f(0))/v. */
static void integrate_angles(dyh_isa isa, point p, helicities *average, helicities *residue)
{
    const double at_pole = 0x1p-40;
    double node[CIRCLES];
    double weight[CIRCLES];
    dyh_gauss_legendre(CIRCLES, node, weight);
    for (int axis = 0; axis < AXES; axis++) {
        double subtraction = 0;
        for (int k = 0; k < CIRCLES; k++) {
            const double v = 1 - (1 - pow(node[k], 3)); /* so that 1 - v is exact */
            add_circle(isa, p, axis, v, 3 * weight[k] / node[k], average);
            subtraction += 3 * weight[k] / node[k];
        }
        if (axis != BOSON) {
            add_circle(isa, p, axis, at_pole, -subtraction, average);
            add_circle(isa, p, axis, at_pole, 1, residue);
        }
    }
}

/* The first has a recoil far heavier than the boson, unlike any row of the tables. */
static point integration_point(uint64_t *seed, int n)
{
    if (n == 0) {
        return (point){.r = 3.7, .u1 = 9, .s2 = 30};
    }
    point p = {.r = random_logarithmic(seed, 0.01, 3)};
    const double qt2 = p.r * p.r / (1 + p.r * p.r);
    p.s2 = qt2 * random_logarithmic(seed, 0.1, 10); /* the fixed rule needs the peaks apart */
    p.u1 = sqrt(p.s2 + qt2) * random_logarithmic(seed, 0.2, 5);
    return p;
}

static dyh_isa best_isa(void)
{
    dyh_isa isa = DYH_ISA_PORTABLE;
    dyhel_error error;
    assert_ok(dyh_isa_choose(NULL, &isa, &error), &error);
    return isa;
}

static void closed_forms_are_the_integrals_of_the_trees(void **state)
{
    (void)state;
    const dyh_isa isa = best_isa();
    uint64_t seed = 1;
    for (int n = 0; n < test_cases(2, 8); n++) {
        double worst = 0;
        const point p = integration_point(&seed, n);
        helicities average[GENERATED] = {0};
        helicities residue[GENERATED] = {0};
        integrate_angles(isa, p, average, residue);
        const trees any = trees_at(isa, p, 0.3, 0.4);
        dyh_real real;
        assert_int_equal(dyh_real_kernels(isa, p.r, 1, &p.u1, &p.s2, 1e-12, &real), 0);
        const double size = real_kernel_size(&real);
        for (int c = 0; c < GENERATED; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                const double finite = average[c][i] + residue[c][i] * log(p.s2) - any.epsilon[c][i];
                assert_close(real.finite[generated[c]][i], finite, 1e-6 * size);
                assert_close(real.residue[generated[c]][i], residue[c][i], 1e-6 * size);
                worst = fmax(worst, fabs(real.finite[generated[c]][i] - finite) / size);
            }
        }
        print_message("r = %.2g, u1 = %.2g, s2 = %.2g: within %.1e\n", p.r, p.u1, p.s2, worst);
    }
}

/* The two sides of the subtraction come from separate derivations. */
static void real_emission_tends_to_its_subtraction(void **state)
{
    (void)state;
    const dyh_isa isa = best_isa();
    uint64_t seed = 2;
    for (int n = 0; n < test_cases(100, 10000); n++) {
        const double r = random_logarithmic(&seed, 1e-4, 1e2);
        const double qt = r / hypot(1, r);
        const double u1 = qt * random_logarithmic(&seed, 1e-3, 1e3);
        const double s2 = 1e-14 * qt * qt / (1 + r * r);
        dyh_real real;
        dyh_two_body two_body;
        assert_int_equal(dyh_real_kernels(isa, r, 1, &u1, &s2, 1e-12, &real), 0);
        dyh_two_body_kernels(isa, r, 1, &u1, &two_body);
        const double tolerance = 1e-9 * s2 * real_kernel_size(&real);
        for (int c = 0; c < DYH_REAL_CLASSES; c++) {
            const dyh_endpoint end = c < DYH_BORN_CLASSES ? two_body.classes[c] : (dyh_endpoint){0};
            for (int i = 0; i < DYH_T_EVEN; i++) {
                const double plus = end.plus + end.plus_log_s2 * log(s2);
                assert_close(s2 * real.finite[c][i], end.born[i] * plus, tolerance);
                assert_close(s2 * real.residue[c][i], end.born[i] * end.plus_log_mu, tolerance);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_match_on_every_instruction_set),
        cmocka_unit_test(recoil_average_matches_on_every_instruction_set),
        cmocka_unit_test(closed_forms_are_the_integrals_of_the_trees),
        cmocka_unit_test(real_emission_tends_to_its_subtraction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
