/* The axial kernels at their limits and thresholds. test_two_body.c has the reference rows of the
 * triangles, and tests/python/test_top_pair_diagrams.py the diagrams of the top pair. */
#include "kernels/axial.h"

#include "kernels/real.h"
#include "support/calculation.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "support/shared.h"

static dyh_triangle top_loop(double r, double mtop, double u1)
{
    dyh_triangle top;
    dyh_top_triangle_kernels(DYH_ISA_PORTABLE, r, mtop, 1, &u1, &top);
    return top;
}

/* The largest entry of a + factor b, relative to the largest of a. */
static double mismatch(dyh_triangle a, double factor, dyh_triangle b)
{
    double size = 0;
    double sum = 0;
    for (int c = 0; c < DYH_TRIANGLE_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            assert_true(isfinite(a.hard[c][i]) && isfinite(b.hard[c][i]));
            size = fmax(size, fabs(a.hard[c][i]));
            sum = fmax(sum, fabs(a.hard[c][i] + factor * b.hard[c][i]));
        }
    }
    return sum / size;
}

static void a_light_top_loop_cancels_the_bottom_loop(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 100; trial++) {
        const double r = random_logarithmic(&seed, 1e-2, 10);
        const double u1 = random_logarithmic(&seed, 1e-3, 1e2);
        dyh_triangle bottom;
        dyh_bottom_triangle_kernels(DYH_ISA_PORTABLE, r, 1, &u1, &bottom);
        assert_close(mismatch(bottom, 1, top_loop(r, 1e-9, u1)), 0, 1e-11);
    }
}

static void a_heavy_top_loop_falls_as_its_mass_squared(void **state)
{
    (void)state;
    const double masses[] = {1e2, 1e4, 1e8, 1e16, 1e50};
    for (size_t k = 0; k < sizeof masses / sizeof *masses; k++) {
        const double mtop = masses[k];
        assert_close(mismatch(top_loop(0.4, mtop, 0.7), -4, top_loop(0.4, 2 * mtop, 0.7)), 0,
                     1 / (mtop * mtop) + 1e-15);
    }
}

static void the_top_loop_is_continuous_through_both_thresholds(void **state)
{
    (void)state;
    const double r = 0.75; /* m = 0.8 and qT = 0.6 */
    const double u1 = 0.6;
    const double thresholds[] = {0.8 / 2, (1 + u1) / 2};
    for (int k = 0; k < 2; k++) {
        const dyh_triangle at = top_loop(r, thresholds[k], u1);
        for (int digits = 2; digits <= 15; digits++) {
            const double step = pow(10, -digits);
            for (int side = -1; side <= 1; side += 2) {
                const dyh_triangle near = top_loop(r, thresholds[k] * (1 + side * step), u1);
                assert_close(mismatch(at, -1, near), 0, 10 * sqrt(step));
            }
        }
    }
}

static void a_light_top_pair_cancels_the_bottom_pair(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        const double r = random_logarithmic(&seed, 1e-2, 10);
        const double u1 = random_logarithmic(&seed, 1e-2, 1e2);
        const double s2 = random_logarithmic(&seed, 1e-2, 1e2);
        dyh_real massless;
        assert_int_equal(dyh_real_kernels(DYH_ISA_PORTABLE, r, 1, &u1, &s2, 1e-15, &massless), 0);
        const double *bottom = massless.finite[DYH_IP];
        double size = 0;
        for (int i = 0; i < DYH_T_EVEN; i++) {
            size = fmax(size, fabs(bottom[i]));
        }
        for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
            double top[1][DYH_T_EVEN];
            dyh_top_pair_kernels(isa, r, 1e-9, 1, &u1, &s2, top);
            for (int i = 0; i < DYH_T_EVEN; i++) {
                assert_close(top[0][i], -bottom[i], 1e-10 * size);
            }
        }
    }
}

static void the_top_pair_starts_at_its_threshold(void **state)
{
    (void)state;
    enum { POINTS = 5 };
    const double u1[POINTS] = {2, 2, 2, 2, 2};
    const double s2[POINTS] = {1e-12, 4, 4 + 1e-12, 4 - 1e-12, 5};
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        double top[POINTS][DYH_T_EVEN];
        dyh_top_pair_kernels(isa, 0.5, 1, POINTS, u1, s2, top);
        for (int i = 0; i < DYH_T_EVEN; i++) {
            assert_true(top[0][i] == 0 && top[1][i] == 0 && top[3][i] == 0 && top[4][i] != 0);
            assert_close(top[2][i], 0, 1e-5 * fabs(top[4][i]));
        }
    }
}

/* Prints the last table of docs/electroweak.md. */
static void the_top_pair_is_small_at_the_lhc(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_pdf *pdf = open_pdf("NNPDF40_nnlo_as_01180");
    const double energies[] = {8000, 13000};
    const double qts[] = {30, 100, 300, 600};
    for (size_t e = 0; e < sizeof energies / sizeof *energies; e++) {
        calculation setup = calculation_make(DYH_BOSON_Z, energies[e], pdf);
        setup.process.triangles = DYH_TRIANGLES_EXACT;
        const double mz = setup.variation.electroweak.mz;
        for (size_t k = 0; k < sizeof qts / sizeof *qts; k++) {
            const double pair = direct_part(&setup, DYH_PART_TOP_PAIR, mz, qts[k], 1).sigma[DYH_UL];
            const double share = pair / direct_point(&setup, mz, qts[k], 1, 1e-3).sigma[DYH_UL];
            print_message("%g GeV, qT = %g GeV: %.1e of sigma_UL\n", energies[e], qts[k], share);
            assert_true(share != 0 && fabs(share) < 1e-4);
        }
    }
    dyhel_pdf_free(pdf);
}

enum { BATCH = 19 };

static void a_point_does_not_depend_on_its_batch(void **state)
{
    (void)state;
    uint64_t seed = 3;
    double u1[BATCH];
    double s2[BATCH];
    for (int k = 0; k < BATCH; k++) {
        u1[k] = random_logarithmic(&seed, 1e-4, 1e3);
        s2[k] = random_logarithmic(&seed, 1, 1e3);
    }
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        dyh_triangle loops[BATCH];
        double pairs[BATCH][DYH_T_EVEN];
        dyh_top_triangle_kernels(isa, 0.3, 1.8, BATCH, u1, loops);
        dyh_top_pair_kernels(isa, 0.3, 1.8, BATCH, u1, s2, pairs);
        for (int k = 0; k < BATCH; k++) {
            dyh_triangle loop;
            double pair[1][DYH_T_EVEN];
            dyh_top_triangle_kernels(isa, 0.3, 1.8, 1, &u1[k], &loop);
            dyh_top_pair_kernels(isa, 0.3, 1.8, 1, &u1[k], &s2[k], pair);
            assert_memory_equal(&loop, &loops[k], sizeof loop);
            for (int i = 0; i < DYH_T_EVEN; i++) {
                assert_close(pair[0][i], pairs[k][i], 0);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_light_top_loop_cancels_the_bottom_loop),
        cmocka_unit_test(a_heavy_top_loop_falls_as_its_mass_squared),
        cmocka_unit_test(the_top_loop_is_continuous_through_both_thresholds),
        cmocka_unit_test(a_light_top_pair_cancels_the_bottom_pair),
        cmocka_unit_test(the_top_pair_starts_at_its_threshold),
        cmocka_unit_test(the_top_pair_is_small_at_the_lhc),
        cmocka_unit_test(a_point_does_not_depend_on_its_batch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
