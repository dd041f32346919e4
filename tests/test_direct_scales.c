/* The dependence of the NLO result on muF and muR is of higher order, with the bundled set. */
#include "base/gauss.h"
#include "support/calculation.h"
#include "support/check.h"

enum { NODES = 400 };

/* The bundled set held at one scale. */
typedef struct {
    const dyhel_pdf *pdf;
    double q, alphas;
    double node[NODES], weight[NODES];
} frozen;

static int frozen_alphas(void *user, double q, double *alphas)
{
    (void)q;
    *alphas = ((const frozen *)user)->alphas;
    return 0;
}

static int frozen_xf(void *user, size_t n, const double *x, double q, double *xf)
{
    (void)q;
    const frozen *set = user;
    for (size_t k = 0; k < n; k++) {
        if (dyhel_pdf_xf(set->pdf, x[k], set->q, xf + k * DYHEL_PARTONS, NULL) != DYHEL_OK) {
            return 1;
        }
    }
    return 0;
}

/* The splitting functions at z times `from`, the densities at x/z, with the plus prescription. */
static void add_splittings(double z, double weight, const double *from, const double *at_x,
                           double *sum)
{
    const double gluon = from[DYH_GLUON];
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        if (p != DYH_GLUON) {
            sum[p] += weight * DYH_CF * ((1 + z * z) * from[p] - 2 * at_x[p]) / (1 - z);
            sum[p] += weight * DYH_TR * (z * z + (1 - z) * (1 - z)) * gluon;
            sum[DYH_GLUON] += weight * DYH_CF * (1 + (1 - z) * (1 - z)) / z * from[p];
        }
    }
    sum[DYH_GLUON] += weight * 2 * DYH_CA *
                      ((z * gluon - at_x[DYH_GLUON]) / (1 - z) + (1 - z) * (1 / z + z) * gluon);
}

/* d(x f)/d(ln mu^2) at the first order in alpha_s. */
static int evolution(void *user, size_t n, const double *x, double q, double *slope)
{
    const frozen *set = user;
    int failed = 0;
    for (size_t k = 0; k < n; k++, slope += DYHEL_PARTONS) {
        double at_x[DYHEL_PARTONS] = {0};
        failed |= frozen_xf(user, 1, &x[k], q, at_x);
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            slope[p] = at_x[p] * (p == DYH_GLUON ? 2 * DYH_CA * log1p(-x[k]) + DYH_BETA0 / 2
                                                 : DYH_CF * (2 * log1p(-x[k]) + 1.5));
        }
        for (int j = 0; j < NODES; j++) {
            const double z = pow(x[k], set->node[j]);
            const double parent = x[k] / z;
            double from[DYHEL_PARTONS] = {0};
            failed |= frozen_xf(user, 1, &parent, q, from);
            add_splittings(z, -log(x[k]) * z * set->weight[j], from, at_x, slope);
        }
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            slope[p] *= set->alphas / (2 * DYH_PI);
        }
    }
    return failed;
}

static dyhel_pdf *wrap(frozen *set, int (*xf)(void *, size_t, const double *, double, double *))
{
    dyhel_pdf_callbacks callbacks = DYHEL_PDF_CALLBACKS_INIT;
    callbacks.xf = xf;
    callbacks.alphas = frozen_alphas;
    callbacks.user = set;
    dyhel_pdf *pdf = NULL;
    dyhel_error error;
    assert_ok(dyhel_pdf_from_callbacks(&callbacks, &pdf, &error), &error);
    return pdf;
}

typedef struct {
    dyh_boson boson;
    double sqrt_s, m, qt, y;
} point;

/* The derivative with respect to ln mu^2, for the multiple of the scale that `mu` points to. */
static dyh_estimate slope_in(calculation *setup, double *mu, point at)
{
    dyh_estimate slope = {0};
    for (int sign = -1; sign <= 1; sign += 2) {
        *mu = exp(sign / 4.0);
        const dyh_estimate value = direct_point(setup, at.m, at.qt, at.y, 1e-4);
        dyh_estimate_add(&slope, sign, &value);
    }
    *mu = 1;
    return slope;
}

/* Without running, the correction's slope must be just what cancels the running of the leading
 * order. What is left in a real run then has one more power of alpha_s. */
static void check_cancellation(const dyhel_pdf *bundled, point at)
{
    frozen set = {.pdf = bundled, .q = hypot(at.m, at.qt)};
    dyhel_error error;
    assert_ok(dyhel_pdf_alphas(bundled, set.q, &set.alphas, &error), &error);
    dyh_gauss_legendre(NODES, set.node, set.weight);
    dyhel_pdf *held = wrap(&set, frozen_xf);
    dyhel_pdf *derivative = wrap(&set, evolution);

    calculation setup = calculation_make(at.boson, at.sqrt_s, held);
    const dyh_estimate in_mu_f = slope_in(&setup, &setup.variation.mu_f, at);
    const dyh_estimate in_mu_r = slope_in(&setup, &setup.variation.mu_r, at);
    setup.process.order = DYH_ORDER_LO;
    const dyh_estimate leading = direct_point(&setup, at.m, at.qt, at.y, 1e-5);
    dyh_estimate running = {0};
    for (int beam = 0; beam < 2; beam++) {
        setup.variation.pdf[beam] = derivative;
        setup.variation.pdf[1 - beam] = held;
        const dyh_estimate one_beam = direct_point(&setup, at.m, at.qt, at.y, 1e-3);
        dyh_estimate_add(&running, 1, &one_beam);
    }
    double worst = 0;
    for (int i = 0; i < DYH_T_EVEN; i++) {
        const double coupling = -DYH_BETA0 * set.alphas / (4 * DYH_PI) * leading.sigma[i];
        assert_close(in_mu_f.sigma[i] / running.sigma[i], -1, 1e-3);
        assert_close(in_mu_r.sigma[i] / coupling, -1, 1e-3);
        worst = fmax(worst, fabs(in_mu_f.sigma[i] / running.sigma[i] + 1));
        worst = fmax(worst, fabs(in_mu_r.sigma[i] / coupling + 1));
    }
    print_message("left of the leading order's slope: %.1e\n", worst);
    dyhel_pdf_free(held);
    dyhel_pdf_free(derivative);
}

/* With the set's own running. The coefficient of alpha_s is of the size of beta0 and the K factor's
 * own; this test is coarse, and the one above is sharp. */
static void check_reduction(const dyhel_pdf *bundled, point at)
{
    double alphas = 0;
    dyhel_error error;
    assert_ok(dyhel_pdf_alphas(bundled, hypot(at.m, at.qt), &alphas, &error), &error);
    calculation setup = calculation_make(at.boson, at.sqrt_s, bundled);
    double *const scales[] = {&setup.variation.mu_f, &setup.variation.mu_r};
    for (int k = 0; k < 2; k++) {
        setup.process.order = DYH_ORDER_LO;
        const dyh_estimate first = slope_in(&setup, scales[k], at);
        setup.process.order = DYH_ORDER_NLO;
        const dyh_estimate second = slope_in(&setup, scales[k], at);
        for (int i = 0; i < DYH_T_EVEN; i++) {
            assert_close(second.sigma[i] / first.sigma[i], 0, 15 * alphas);
        }
    }
}

static void the_logarithms_cancel_the_running_of_the_leading_order(void **state)
{
    const test_sets *sets = *state;
    static const point points[] = {{DYH_BOSON_Z, 8000, 91, 30, 0.8},
                                   {DYH_BOSON_WPLUS, 13000, 80, 150, -2},
                                   {DYH_BOSON_WMINUS, 1960, 70, 10, 1.2}};
    for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
        check_cancellation(sets->bundled, points[k]);
    }
}

static void the_slopes_at_nlo_are_smaller_by_a_power_of_alphas(void **state)
{
    const test_sets *sets = *state;
    static const point points[] = {{DYH_BOSON_Z, 100000, 5000, 5000, 0.8},
                                   {DYH_BOSON_WPLUS, 100000, 8000, 4000, -0.7},
                                   {DYH_BOSON_WMINUS, 13000, 800, 500, 1.2}};
    for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
        check_reduction(sets->bundled, points[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_logarithms_cancel_the_running_of_the_leading_order),
        cmocka_unit_test(the_slopes_at_nlo_are_smaller_by_a_power_of_alphas),
    };
    return cmocka_run_group_tests(tests, test_sets_open, test_sets_close);
}
