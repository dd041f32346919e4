/* Points by direct integration: honest errors, the whole phase space, threads and failures. */
#include "base/gauss.h"
#include "direct/direct.h"
#include "kernels/axial.h"
#include "support/calculation.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "support/shared.h"
#include "support/toy.h"

typedef struct {
    calculation setup;
    double m, qt, y;
} point;

/* Anywhere in the phase space. One in four lies close to the edge in qT. */
static point random_point(uint64_t *seed, const dyhel_pdf *pdf)
{
    const double sqrt_s = random_logarithmic(seed, 38, 1e5);
    point at = {.setup = calculation_random(seed, sqrt_s, pdf)};
    at.m = random_logarithmic(seed, 2, fmin(0.95 * sqrt_s, 5000));
    at.y = random_uniform(seed, -0.999, 0.999) * log(sqrt_s / at.m);
    const double edge = edge_qt(sqrt_s, at.m, at.y);
    at.qt = random_uniform(seed, 0, 1) < 0.25 ? edge * (1 - random_logarithmic(seed, 1e-4, 0.5))
                                              : random_logarithmic(seed, 0.01, edge);
    return at;
}

static dyh_estimate evaluate(const point *at, double precision)
{
    return direct_point(&at->setup, at->m, at->qt, at->y, precision);
}

/* Returns the largest shift to a run 100 times tighter, over the error. */
static double check_against_tighter(const point *at, uint64_t *seed)
{
    const double precision = random_logarithmic(seed, 1e-4, 1e-2);
    const dyh_estimate estimate = evaluate(at, precision);
    const dyh_estimate better = evaluate(at, precision / 100);
    return assert_covers(&estimate, &better);
}

static void errors_contain_the_shift_to_a_tighter_run(void **state)
{
    const test_sets *sets = *state;
    uint64_t seed = 2;
    double worst = 0;
    for (int k = 0; k < test_cases(12, 400); k++) {
        const point at = random_point(&seed, k % 2 == 0 ? sets->toy : sets->bundled);
        worst = fmax(worst, check_against_tighter(&at, &seed));
    }
    print_message("largest shift: %.2f of the error\n", worst);
}

/* A grid's ripple is largest there, and the boxes are fewest. */
static void errors_contain_that_shift_near_the_edge_of_real_sets(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_pdf *pdfs[] = {open_pdf("CT18NNLO"), open_pdf("NNPDF40_nnlo_as_01180")};
    uint64_t seed = 6;
    double worst = 0;
    for (int k = 0; k < test_cases(4, 600); k++) {
        point at = random_point(&seed, pdfs[k % 2]);
        at.qt = edge_qt(at.setup.process.sqrt_s, at.m, at.y) *
                (1 - random_logarithmic(&seed, 1e-4, 0.9));
        worst = fmax(worst, check_against_tighter(&at, &seed));
    }
    print_message("largest shift: %.2f of the error\n", worst);
    dyhel_pdf_free(pdfs[0]);
    dyhel_pdf_free(pdfs[1]);
}

static void the_whole_phase_space_reaches_the_precision(void **state)
{
    const test_sets *sets = *state;
    uint64_t seed = 3;
    for (int k = 0; k < test_cases(24, 1500); k++) {
        point at = random_point(&seed, k % 2 == 0 ? sets->toy : sets->bundled);
        const dyh_estimate estimate = evaluate(&at, 1e-5);
        assert_precise(&estimate, 1e-5);
        /* The other beam order and a last digit of qT give other roundings, and the same result. */
        at.setup.process.antiparticle[0] = at.setup.process.antiparticle[1];
        at.setup.process.antiparticle[1] = false;
        at.qt = nextafter(at.qt, 0);
        at.y = -at.y;
        dyh_estimate mirrored = evaluate(&at, 1e-3);
        for (int i = 0; at.setup.process.convention == DYH_CONVENTION_FIXED && i < DYHEL_HELICITIES;
             i++) {
            mirrored.sigma[i] *= dyh_odd_in_beams(i) ? -1 : 1;
        }
        assert_compatible(&estimate, &mirrored);
    }
}

static void eleven_digits_are_reached_at_low_qt(void **state)
{
    const test_sets *sets = *state;
    for (int set = 0; set < test_cases(1, 2); set++) {
        const calculation setup =
            calculation_make(DYH_BOSON_Z, 8000, set == 0 ? sets->bundled : sets->toy);
        const dyh_estimate estimate = direct_point(&setup, 91.1876, 0.01, 1, 1e-11);
        const dyh_estimate rough = direct_point(&setup, 91.1876, 0.01, 1, 1e-6);
        assert_precise(&estimate, 1e-11);
        assert_covers(&rough, &estimate);
    }
}

static void the_edge_is_zero_beyond_and_flagged_where_digits_run_out(void **state)
{
    const test_sets *sets = *state;
    const calculation setup = calculation_make(DYH_BOSON_WPLUS, 1000, sets->toy);
    const double edge = edge_qt(1000, 80, 1);
    const dyh_estimate zero = {0};
    const dyh_estimate beyond[] = {
        direct_point(&setup, 80, edge * (1 + 1e-12), 1, 1e-5),
        direct_point(&setup, 80, 1, -2.6, 1e-5),
        direct_point(&setup, 1000, 1, 0, 1e-5),
        direct_point(&setup, 80, 1e9, 800, 1e-5),
    };
    for (size_t k = 0; k < sizeof beyond / sizeof *beyond; k++) {
        assert_memory_equal(&beyond[k], &zero, sizeof zero);
    }
    for (int digits = 6; digits <= 15; digits++) {
        const double qt = edge * (1 - pow(10, -digits));
        const dyh_estimate estimate = direct_point(&setup, 80, qt, 1, 1e-5);
        const dyh_estimate neighbour = direct_point(&setup, 80, nextafter(qt, 0), 1, 1e-5);
        assert_compatible(&estimate, &neighbour);
        assert_true(digits > 7 || estimate.error[DYH_UL] < 1e-5 * fabs(estimate.sigma[DYH_UL]));
        assert_true(digits < 13 || estimate.error[DYH_UL] >= 1e-3 * fabs(estimate.sigma[DYH_UL]));
    }
}

/* Adds the Z t tbar term at one Delta and s2, in GeV, without the integrator's variables. */
static void add_top_pair(const point *at, double delta, double s2, double measure, double *sum)
{
    const dyh_electroweak *inputs = &at->setup.variation.electroweak;
    const double mt = hypot(at->m, at->qt);
    const double kt = sqrt(s2 + at->qt * at->qt);
    const double x1 = exp(at->y) * (mt + kt * exp(delta)) / at->setup.process.sqrt_s;
    const double x2 = exp(-at->y) * (mt + kt * exp(-delta)) / at->setup.process.sqrt_s;
    if (x1 >= 1 || x2 >= 1) {
        return;
    }
    double kernel[1][DYH_T_EVEN];
    double xf[2][DYHEL_PARTONS];
    dyh_top_pair_kernels(at->setup.context.isa, at->qt / at->m, inputs->mtop / mt, 1,
                         &(double){kt * exp(delta) / mt}, &(double){s2 / (mt * mt)}, kernel);
    toy_xf(x1, xf[0]);
    toy_xf(x2, xf[1]);
    const double big_s = pow(at->setup.process.sqrt_s, 2);
    const double factor = DYH_PB_PER_INVERSE_GEV2 * 2 * at->m * DYH_PI * at->qt /
                          (pow(2 * DYH_PI, 4) * 8 * DYH_PI * big_s) *
                          pow(4 * DYH_PI * TOY_ALPHAS, 2) / (8 * DYH_PI) /
                          (2 * pow(x1 * x2, 2) * big_s);
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        const int b = DYHEL_PARTONS - 1 - a;
        double weight[DYHEL_HELICITIES];
        dyh_pair_weights(DYH_BOSON_Z, inputs, at->m, DYH_IP, a, b, weight);
        for (int i = 0; i < DYH_T_EVEN; i++) {
            sum[i] += measure * factor * xf[0][a] * xf[1][b] * weight[i] * kernel[0][i];
        }
    }
}

static void the_top_pair_matches_a_plain_product_rule(void **state)
{
    enum { NODES = 64 };
    const test_sets *sets = *state;
    point at = {calculation_make(DYH_BOSON_Z, 3000, sets->toy), 90, 200, 0.5};
    at.setup.process.triangles = DYH_TRIANGLES_EXACT;
    const dyh_estimate pair = direct_part(&at.setup, DYH_PART_TOP_PAIR, at.m, at.qt, at.y);

    double node[NODES];
    double weight[NODES];
    dyh_gauss_legendre(NODES, node, weight);
    double sum[DYH_T_EVEN] = {0};
    const double threshold = pow(2 * at.setup.variation.electroweak.mtop, 2);
    for (int j = 0; j < NODES; j++) {
        const double s2 = threshold * exp(4.4 * node[j] * node[j]);
        for (int k = 0; k < NODES; k++) {
            add_top_pair(&at, -2.6 + 4.2 * node[k], s2,
                         8.8 * node[j] * s2 * weight[j] * 4.2 * weight[k], sum);
        }
    }
    for (int i = 0; i < DYH_T_EVEN; i++) {
        assert_close(pair.sigma[i], sum[i], 1e-5 * fabs(sum[DYH_UL]));
    }

    /* The whole triangle term is the loops and this. */
    dyh_estimate parts = direct_part(&at.setup, DYH_PART_TRIANGLE, at.m, at.qt, at.y);
    const dyh_estimate whole = evaluate(&at, 1e-8);
    at.setup.process.triangles = DYH_TRIANGLES_NONE;
    const dyh_estimate without = evaluate(&at, 1e-8);
    dyh_estimate_add(&parts, 1, &pair);
    dyh_estimate_add(&parts, 1, &without);
    assert_true(fabs(pair.sigma[DYH_UL]) > 100 * whole.error[DYH_UL]);
    assert_compatible(&whole, &parts);
}

static void threads_do_not_change_a_bit(void **state)
{
    const test_sets *sets = *state;
    point at = {calculation_make(DYH_BOSON_Z, 8000, sets->bundled), 91, 20, -1};
    at.setup.process.triangles = DYH_TRIANGLES_EXACT;
    const dyh_estimate alone = evaluate(&at, 1e-6);
    at.setup.context.options.threads = 3;
    const dyh_estimate together = evaluate(&at, 1e-6);
    assert_memory_equal(&alone, &together, sizeof alone);
}

static void an_absolute_tolerance_is_enough(void **state)
{
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_Z, 8000, sets->toy);
    for (int k = 0; k < 2; k++) {
        setup.process.term = k == 0 ? DYH_TERM_VJET : DYH_TERM_ASYMPTOTIC;
        dyh_estimate estimate;
        dyhel_error error;
        assert_ok(dyh_direct_point(&setup.context, &setup.process, &setup.variation, 91, 5, 1,
                                   (dyh_tolerance){0, 1e-7}, &estimate, &error),
                  &error);
        assert_true(estimate.leading > 0.1);
        assert_close(dyh_estimate_worst_error(&estimate), 0, 1e-7);
    }
}

static int fail_at_large_x(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)user;
    (void)q;
    for (size_t k = 0; k < n; k++) {
        toy_xf(x[k], xf + k * DYHEL_PARTONS);
        if (x[k] > 0.5) {
            return 1;
        }
    }
    return 0;
}

static void failures_come_back_as_a_status(void **state)
{
    const test_sets *sets = *state;
    dyhel_pdf *failing = toy_pdf_with(fail_at_large_x);
    dyhel_error error;
    calculation setup = calculation_make(DYH_BOSON_Z, 8000, failing);
    dyh_estimate estimate;
    const dyh_tolerance tolerance = {1e-4, 0};
    assert_int_equal(dyh_direct_point(&setup.context, &setup.process, &setup.variation, 91, 5, 1,
                                      tolerance, &estimate, &error),
                     DYHEL_CALLBACK_FAILED);
    dyhel_pdf_free(failing);

    setup = calculation_make(DYH_BOSON_Z, 8000, sets->toy);
    assert_int_equal(dyh_direct_point(&setup.context, &setup.process, &setup.variation, 91, 1e-200,
                                      1, tolerance, &estimate, &error),
                     DYHEL_BAD_INPUT);
    assert_contains(error.message, "qT = 1.0e-200");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_contain_the_shift_to_a_tighter_run),
        cmocka_unit_test(errors_contain_that_shift_near_the_edge_of_real_sets),
        cmocka_unit_test(the_whole_phase_space_reaches_the_precision),
        cmocka_unit_test(eleven_digits_are_reached_at_low_qt),
        cmocka_unit_test(the_edge_is_zero_beyond_and_flagged_where_digits_run_out),
        cmocka_unit_test(the_top_pair_matches_a_plain_product_rule),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(an_absolute_tolerance_is_enough),
        cmocka_unit_test(failures_come_back_as_a_status),
    };
    return cmocka_run_group_tests(tests, test_sets_open, test_sets_close);
}
