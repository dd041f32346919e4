/* The rounding errors of the real kernels, against the same programs in quadruple precision. */
#include "support/check.h"

#include "kernels/real_programs.h"
#include "support/calculation.h"
#include "support/quad.h"

static enum { AS_ASKED, DOUBLE_DOUBLE, QUADRUPLE } arithmetic;

/* This takes the place of the library's function, so that the integrator can be given each. */
size_t dyh_real_kernels(dyh_isa isa, double r, size_t n, const double *u1, const double *s2,
                        double rounding, dyh_real *out)
{
    if (arithmetic == AS_ASKED) {
        return DYH_ISA_SELECT(isa, dyh_real_evaluate)(r, n, u1, s2, rounding, out);
    }
    if (arithmetic == DOUBLE_DOUBLE) {
        return DYH_ISA_SELECT(isa, dyh_real_evaluate)(r, n, u1, s2, 2 * DBL_EPSILON, out);
    }
    for (size_t k = 0; k < n; k++) {
        quad_real_kernels(r, u1[k], s2[k], &out[k]);
    }
    return 0;
}

enum { BATCH = 11 }; /* which fills no whole number of vectors */

typedef struct {
    double r, u1[BATCH], s2[BATCH];
} batch;

/* Points up to sqrt(s) = 1e5 mT, with some next to s2 = 0 and some next to t = u. */
static batch random_batch(uint64_t *seed)
{
    const double s_max = 1e10;
    batch points = {.r = random_logarithmic(seed, 1e-7, 1e5)};
    const double qt2 = points.r * points.r / (1 + points.r * points.r);
    for (int k = 0; k < BATCH;) {
        const double s2 = k % 2 ? qt2 * random_logarithmic(seed, 1e-14, 1e2)
                                : random_logarithmic(seed, qt2, s_max);
        const double kt = sqrt(s2 + qt2);
        const double widest = k % 3 ? log(s_max / kt) : random_logarithmic(seed, 1e-16, 1);
        const double u1 = kt * exp(random_uniform(seed, -widest, widest));
        if ((1 + u1) * (1 + kt * kt / u1) < s_max) {
            points.u1[k] = u1;
            points.s2[k++] = s2;
        }
    }
    return points;
}

static double worst_error(const dyh_real *values, const dyh_real *exact)
{
    double worst = 0;
    for (int k = 0; k < BATCH; k++) {
        const double distance = real_kernel_distance(&values[k], &exact[k]);
        worst = fmax(worst, distance / real_kernel_size(&exact[k]));
    }
    return worst;
}

static void errors_stay_below_the_rounding_asked_for(void **state)
{
    (void)state;
    uint64_t seed = 1;
    double worst = 0;
    for (int n = 0; n < test_cases(60, 1000); n++) {
        const batch points = random_batch(&seed);
        dyh_real exact[BATCH];
        for (int k = 0; k < BATCH; k++) {
            quad_real_kernels(points.r, points.u1[k], points.s2[k], &exact[k]);
        }
        for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
            /* With many roundings, some points come close to being sent to double-double. */
            for (int k = 0; k < 4; k++) {
                const double rounding = random_logarithmic(&seed, 1e-14, 1e-6);
                dyh_real out[BATCH];
                assert_int_equal(
                    dyh_real_kernels(isa, points.r, BATCH, points.u1, points.s2, rounding, out), 0);
                assert_close(worst_error(out, exact), 0, rounding);
                worst = fmax(worst, worst_error(out, exact) / rounding);
            }
        }
    }
    print_message("largest error over the rounding asked for: %.2f\n", worst);
}

/* Here the size of the terms understates the error most. Double-double is the yardstick. */
static void errors_are_bounded_for_a_very_heavy_recoil_at_rest(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int n = 0; n < 100; n++) {
        batch points = {.r = random_logarithmic(&seed, 0.01, 0.3)};
        for (int k = 0; k < BATCH; k++) {
            points.u1[k] = random_logarithmic(&seed, 1e4, 1e7);
            points.s2[k] = points.u1[k] * points.u1[k];
        }
        const double rounding = random_logarithmic(&seed, 1e-12, 1e-9);
        dyh_real out[BATCH];
        dyh_real exact[BATCH];
        dyh_real_kernels(DYH_ISA_PORTABLE, points.r, BATCH, points.u1, points.s2, rounding, out);
        dyh_real_kernels(DYH_ISA_PORTABLE, points.r, BATCH, points.u1, points.s2, 0, exact);
        assert_close(worst_error(out, exact), 0, rounding);
    }
}

static void a_point_does_not_depend_on_its_neighbours(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int n = 0; n < 20; n++) {
        const batch points = random_batch(&seed);
        for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
            dyh_real together[BATCH];
            dyh_real_kernels(isa, points.r, BATCH, points.u1, points.s2, 1e-11, together);
            for (int k = 0; k < BATCH; k++) {
                dyh_real alone;
                dyh_real_kernels(isa, points.r, 1, &points.u1[k], &points.s2[k], 1e-11, &alone);
                assert_memory_equal(&alone, &together[k], sizeof alone);
            }
        }
    }
}

static void points_that_fall_short_are_counted(void **state)
{
    (void)state;
    const double u1[] = {1, 0, 1, NAN, 1e300, 2};
    const double s2[] = {1, 1, 0, 1, 1, 3};
    dyh_real out[sizeof u1 / sizeof *u1];
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        assert_int_equal(dyh_real_kernels(isa, 0.5, 6, u1, s2, 1e-8, out), 4);
        assert_int_equal(dyh_real_kernels(isa, 0.5, 1, u1, s2, 1e-20, out), 1);
        assert_int_equal(dyh_real_kernels(isa, 1e15, 1, u1, s2, 1e-8, out), 1);
        assert_int_equal(dyh_real_kernels(isa, 0.5, 0, NULL, NULL, 1e-8, NULL), 0);
    }
}

static void check_cross_section(const calculation *setup, double m, double qt)
{
    const double y = qt < 1000 ? 1 : 0.2;
    const double precision = 1e-4;
    const dyh_estimate plain = direct_point(setup, m, qt, y, precision);
    /* Quadruple precision is slow, so only a thorough run takes it. Double-double is held to it in
     * errors_stay_below_the_rounding_asked_for. */
    arithmetic = is_thorough() ? QUADRUPLE : DOUBLE_DOUBLE;
    const dyh_estimate exact = direct_point(setup, m, qt, y, precision);
    arithmetic = AS_ASKED;
    double worst = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        worst = fmax(worst, fabs((plain.sigma[i] - exact.sigma[i]) / exact.sigma[DYH_UL]));
    }
    const double own = fabs(plain.sigma[DYH_H2] / exact.sigma[DYH_H2] - 1);
    print_message("qT = %g GeV: %.1e of sigma_UL; sigma_2 to %.1e\n", qt, worst, own);
    assert_close(worst, 0, 1e-8);
    assert_close(own, 0, 1e-5);
}

static void cross_sections_keep_sigma_2_down_to_low_qt(void **state)
{
    const test_sets *sets = *state;
    const calculation z = calculation_make(DYH_BOSON_Z, 8000, sets->toy);
    const calculation w = calculation_make(DYH_BOSON_WPLUS, 13000, sets->toy);
    const double qt[] = {0.01, 3000, 0.1, 0.03, 0.06, 1, 0.3, 100};
    for (int k = 0; k < test_cases(6, sizeof qt / sizeof *qt); k++) {
        check_cross_section(k % 2 ? &w : &z, k % 2 ? 80.4 : 91.19, qt[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_stay_below_the_rounding_asked_for),
        cmocka_unit_test(errors_are_bounded_for_a_very_heavy_recoil_at_rest),
        cmocka_unit_test(a_point_does_not_depend_on_its_neighbours),
        cmocka_unit_test(points_that_fall_short_are_counted),
        cmocka_unit_test(cross_sections_keep_sigma_2_down_to_low_qt),
    };
    return cmocka_run_group_tests(tests, test_sets_open, test_sets_close);
}
