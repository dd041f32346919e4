/* The asymptotic term on its own. test_low_qt.c sets it against the V+jet cross section. */
#include "asymptotic/asymptotic.h"
#include "base/gauss.h"
#include "pdf/pdf.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "support/shared.h"
#include "support/toy.h"

enum { RAPIDITIES = 20 };

typedef struct {
    dyh_process process;
    dyh_variation variation;
    dyh_isa isa;
    double m, qt;
} setup;

static setup usual(const dyhel_pdf *pdf, dyh_boson boson)
{
    setup made = {.process = {.boson = boson, .sqrt_s = 8000, .order = DYH_ORDER_NLO},
                  .variation = {.pdf = {pdf, pdf}, .mu_r = 0.7, .mu_f = 1.6},
                  .m = 85,
                  .qt = 3};
    assert_int_equal(dyh_isa_choose(NULL, &made.isa, NULL), DYHEL_OK);
    return made;
}

static void evaluate(const setup *at, size_t n, const double *y, double precision,
                     dyh_asymptotic *out)
{
    dyhel_error error;
    assert_ok(dyh_asymptotic_points(at->isa, &at->process, &at->variation, at->m, at->qt, n, y,
                                    precision, out, &error),
              &error);
}

static dyh_asymptotic point(const setup *at, double y)
{
    dyh_asymptotic out;
    evaluate(at, 1, &y, 1e-11, &out);
    return out;
}

/* sigma_4 of `a` is `odd_sign` times that of `b`. */
static void assert_same(const dyh_asymptotic *a, const dyh_asymptotic *b, double odd_sign)
{
    assert_true(b->sigma[0][DYH_UL] != 0);
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        const double tolerance = 1e-10 * fabs(b->leading[s]);
        assert_close(a->sigma[s][DYH_UL], b->sigma[s][DYH_UL], tolerance);
        assert_close(a->sigma[s][DYH_H4], odd_sign * b->sigma[s][DYH_H4], tolerance);
        assert_close(a->leading[s], b->leading[s], tolerance);
    }
}

static void add_to(dyh_asymptotic *sum, const dyh_asymptotic *term)
{
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        sum->sigma[s][DYH_UL] += term->sigma[s][DYH_UL];
        sum->sigma[s][DYH_H4] += term->sigma[s][DYH_H4];
        sum->leading[s] += term->leading[s];
    }
}

/* x (P0 f)(x) of the toy densities, by a plain rule in ln z. */
static double toy_splitting(int parton, double x)
{
    enum { NODES = 200 };
    double node[NODES];
    double weight[NODES];
    dyh_gauss_legendre(NODES, node, weight);
    double here[DYHEL_PARTONS];
    toy_xf(x, here);
    double sum = DYH_CF * (1.5 + 2 * log(1 - x)) * here[parton];
    for (int k = 0; k < NODES; k++) {
        const double z = pow(x, node[k]);
        double there[DYHEL_PARTONS];
        toy_xf(x / z, there);
        sum -= weight[k] * log(x) * z *
               (DYH_CF * ((1 + z * z) * there[parton] - 2 * here[parton]) / (1 - z) +
                DYH_TR * (z * z + (1 - z) * (1 - z)) * there[DYH_GLUON]);
    }
    return sum;
}

static void first_order_is_the_textbook_formula(void **state)
{
    (void)state;
    dyhel_pdf *pdf = toy_pdf();
    setup at = usual(pdf, DYH_BOSON_WPLUS);
    at.process.order = DYH_ORDER_LO;
    const double y = 1.3;
    const double x[] = {at.m / 8000 * exp(y), at.m / 8000 * exp(-y)};
    const int up = DYH_GLUON + 2;
    const int antidown = DYH_GLUON - 1;
    double up_from_beam[2];
    for (int beam = 0; beam < 2; beam++) {
        double one[DYHEL_PARTONS];
        double other[DYHEL_PARTONS];
        toy_xf(x[beam], one);
        toy_xf(x[1 - beam], other);
        const double terms = DYH_CF * (4 * log(at.m / at.qt) - 3) * one[up] * other[antidown] +
                             toy_splitting(up, x[beam]) * other[antidown] +
                             one[up] * toy_splitting(antidown, x[1 - beam]);
        const double born = DYH_PB_PER_INVERSE_GEV2 * at.m / (72 * DYH_PI);
        up_from_beam[beam] = born * TOY_ALPHAS / (DYH_PI * at.qt) * terms;
    }
    const dyh_asymptotic result = point(&at, y);
    const double total = up_from_beam[0] + up_from_beam[1];
    assert_close(result.sigma[0][DYH_UL], total, 1e-11 * total);
    assert_close(result.sigma[0][DYH_H4], 2 * (up_from_beam[0] - up_from_beam[1]), 1e-11 * total);
    assert_close(result.leading[0], total, 1e-11 * total);
    for (int i = DYH_H0; i < DYHEL_HELICITIES; i++) {
        assert_true(i == DYH_H4 || result.sigma[0][i] == 0);
    }
    dyhel_pdf_free(pdf);
}

static void channels_and_orders_add_up(void **state)
{
    (void)state;
    dyhel_pdf *pdf = toy_pdf();
    for (int boson = 0; boson < 3; boson++) {
        setup at = usual(pdf, (dyh_boson)boson);
        const dyh_asymptotic whole = point(&at, 0.8);
        dyh_asymptotic sum = {0};
        for (int channel = DYH_CHANNEL_QQBAR; channel <= DYH_CHANNEL_QQ; channel++) {
            at.process.channel = (dyh_channel)channel;
            at.process.order = DYH_ORDER_LO;
            const dyh_asymptotic first = point(&at, 0.8);
            assert_true((first.sigma[0][DYH_UL] == 0) == (channel >= DYH_CHANNEL_GG));
            at.process.order = DYH_ORDER_CORRECTION;
            const dyh_asymptotic second = point(&at, 0.8);
            assert_true(second.sigma[0][DYH_UL] != 0);
            add_to(&sum, &first);
            add_to(&sum, &second);
        }
        for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
            sum.leading[s] /= 2;
        }
        assert_same(&sum, &whole, 1);
    }
    dyhel_pdf_free(pdf);
}

static void beams_can_be_swapped_and_conjugated(void **state)
{
    (void)state;
    dyhel_pdf *toy = toy_pdf();
    dyhel_pdf *grid = open_pdf(NULL);
    setup at = usual(toy, DYH_BOSON_WPLUS);
    at.process.order = DYH_ORDER_CORRECTION;
    at.variation.pdf[1] = grid;
    at.process.antiparticle[1] = true;
    const dyh_asymptotic plus = point(&at, 2);
    at.process.boson = DYH_BOSON_WMINUS;
    at.process.antiparticle[0] = true;
    at.process.antiparticle[1] = false;
    const dyh_asymptotic minus = point(&at, 2);
    assert_same(&minus, &plus, -1);

    at.variation.pdf[0] = grid;
    const dyh_asymptotic forward = point(&at, 2);
    at.process.antiparticle[0] = false;
    at.process.antiparticle[1] = true;
    const dyh_asymptotic backward = point(&at, -2);
    assert_same(&backward, &forward, -1);
    dyhel_pdf_free(grid);
    dyhel_pdf_free(toy);
}

static void instruction_sets_agree(void **state)
{
    (void)state;
    dyhel_pdf *pdf = open_pdf(NULL);
    setup at = usual(pdf, DYH_BOSON_Z);
    const dyh_asymptotic best = point(&at, -1.1);
    for (int isa = 0; isa < DYH_ISAS; isa++) {
        if (dyh_isa_available((dyh_isa)isa)) {
            at.isa = (dyh_isa)isa;
            const dyh_asymptotic other = point(&at, -1.1);
            assert_same(&other, &best, 1);
        }
    }
    dyhel_pdf_free(pdf);
}

/* The second order must undo the first's dependence on each scale, which the bundled set has from
 * HOPPET. It does so up to a relative O(alpha_s), which is least at the highest scales. */
static void second_order_undoes_the_scale_dependence_of_the_first(void **state)
{
    (void)state;
    dyhel_pdf *pdf = open_pdf(NULL);
    setup at = usual(pdf, DYH_BOSON_Z);
    at.process.sqrt_s = 1e5;
    at.m = 2e4;
    at.qt = 1e3;
    for (int scale = 0; scale < 2; scale++) {
        dyh_asymptotic ends[2];
        double first[2];
        for (int end = 0; end < 2; end++) {
            at.variation.mu_r = at.variation.mu_f = 0.2;
            *(scale == 0 ? &at.variation.mu_r : &at.variation.mu_f) *= end ? 1.1 : 1 / 1.1;
            ends[end] = point(&at, 0.2);
            first[end] = ends[end].leading[0];
        }
        /* The second order also changes through its alpha_s and densities, much as the first. */
        const double power = scale == 0 ? 2 : 1;
        const double second =
            (ends[1].sigma[0][DYH_UL] - first[1]) / pow(first[1] / first[0], power / 2) -
            (ends[0].sigma[0][DYH_UL] - first[0]) * pow(first[1] / first[0], power / 2);
        assert_close(second / (first[1] - first[0]), -1, 0.1);
    }
    dyhel_pdf_free(pdf);
}

static setup random_setup(const dyhel_pdf *pdf, uint64_t *seed, int round)
{
    setup at = usual(pdf, (dyh_boson)(round % 3));
    at.process.sqrt_s = random_logarithmic(seed, 38, 1e5);
    at.process.channel = (dyh_channel)(round % 2 ? round / 2 % 5 : DYH_CHANNEL_ALL);
    at.m = random_logarithmic(seed, 2, fmin(5000, 0.9 * at.process.sqrt_s));
    at.qt = random_logarithmic(seed, 0.01, 3 * at.m);
    at.variation.mu_r = random_logarithmic(seed, 0.5, 2);
    at.variation.mu_f = random_logarithmic(seed, 0.5, 2);
    return at;
}

/* `exact` gives the same densities as `pdf`. */
static void check_errors(const dyhel_pdf *pdf, const dyhel_pdf *exact, int rounds)
{
    uint64_t seed = 2;
    for (int round = 0; round < rounds; round++) {
        setup at = random_setup(pdf, &seed, round);
        double y[RAPIDITIES];
        for (int k = 0; k < RAPIDITIES; k++) {
            y[k] = random_uniform(&seed, -1, 1) * log(at.process.sqrt_s / at.m);
        }
        dyh_asymptotic loose[RAPIDITIES];
        dyh_asymptotic tight[RAPIDITIES];
        evaluate(&at, RAPIDITIES, y, random_logarithmic(&seed, 1e-11, 1e-4), loose);
        at.variation.pdf[0] = at.variation.pdf[1] = exact;
        evaluate(&at, RAPIDITIES, y, 0, tight);
        for (int k = 0; k < RAPIDITIES; k++) {
            for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
                for (int i = DYH_UL; i <= DYH_H4; i += DYH_H4) {
                    assert_close(loose[k].sigma[s][i], tight[k].sigma[s][i],
                                 loose[k].error[s][i] + tight[k].error[s][i]);
                }
            }
        }
    }
}

static void check_precision(const dyhel_pdf *pdf)
{
    const setup at = usual(pdf, DYH_BOSON_Z);
    for (int digits = 4; digits <= 11; digits++) {
        const double y[] = {-3, 0, 1};
        const double precision = pow(10, -digits);
        dyh_asymptotic out[3];
        evaluate(&at, 3, y, precision, out);
        for (int k = 0; k < 3; k++) {
            assert_true(out[k].error[0][DYH_UL] > 0);
            assert_close(out[k].error[0][DYH_UL], 0, precision * out[k].leading[0]);
        }
    }
}

static void errors_cover_a_tighter_run(void **state)
{
    (void)state;
    dyhel_pdf *pdfs[] = {toy_pdf(), open_pdf(NULL)};
    for (int i = 0; i < 2; i++) {
        check_errors(pdfs[i], pdfs[i], test_cases(30, 1000));
        check_precision(pdfs[i]);
        dyhel_pdf_free(pdfs[i]);
    }
}

static void errors_cover_a_tighter_run_with_real_sets(void **state)
{
    (void)state;
    shared_require_pdfs();
    /* One has ForcePositive, and one ends before x = 1. */
    const char *const names[] = {"NNPDF40_nnlo_as_01180", "CT10nlo", "xFitterPI"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        dyhel_pdf *pdf = open_pdf(names[i]);
        check_errors(pdf, pdf, test_cases(20, 1000));
        check_precision(pdf);
        dyhel_pdf_free(pdf);
    }
}

typedef struct {
    const dyhel_pdf *grid;
    bool single_precision;
    double fails_above;
} wrapper;

static int wrapped_xf(void *user, size_t n, const double *x, double q, double *xf)
{
    const wrapper *wrapped = user;
    for (size_t k = 0; k < n; k++) {
        double *row = xf + k * DYHEL_PARTONS;
        if (x[k] > wrapped->fails_above ||
            dyhel_pdf_xf(wrapped->grid, x[k], q, row, NULL) != DYHEL_OK) {
            return 1;
        }
        for (int p = 0; wrapped->single_precision && p < DYHEL_PARTONS; p++) {
            row[p] = (float)row[p];
        }
    }
    return 0;
}

static int wrapped_alphas(void *user, double q, double *alphas)
{
    return dyhel_pdf_alphas(((const wrapper *)user)->grid, q, alphas, NULL) != DYHEL_OK;
}

static void callbacks_may_hide_knots_be_noisy_or_fail(void **state)
{
    (void)state;
    dyhel_pdf *grid = open_pdf(NULL);
    wrapper wrapped = {.grid = grid, .fails_above = 1};
    dyhel_pdf_callbacks callbacks = DYHEL_PDF_CALLBACKS_INIT;
    callbacks.xf = wrapped_xf;
    callbacks.alphas = wrapped_alphas;
    callbacks.user = &wrapped;
    dyhel_pdf *pdf = NULL;
    assert_int_equal(dyhel_pdf_from_callbacks(&callbacks, &pdf, NULL), DYHEL_OK);
    check_errors(pdf, grid, test_cases(10, 300));

    wrapped.single_precision = true;
    const setup at = usual(pdf, DYH_BOSON_Z);
    const setup clean = usual(grid, DYH_BOSON_Z);
    dyh_asymptotic noisy = point(&at, 1);
    assert_close(noisy.sigma[0][DYH_UL], point(&clean, 1).sigma[0][DYH_UL], noisy.error[0][DYH_UL]);

    wrapped.fails_above = 0.5;
    const double y = 1;
    assert_int_equal(dyh_asymptotic_points(at.isa, &at.process, &at.variation, at.m, at.qt, 1, &y,
                                           1e-6, &noisy, NULL),
                     DYHEL_CALLBACK_FAILED);
    dyhel_pdf_free(pdf);
    dyhel_pdf_free(grid);
}

static void it_ends_where_a_momentum_fraction_reaches_one(void **state)
{
    (void)state;
    dyhel_pdf *pdf = open_pdf(NULL);
    const setup at = usual(pdf, DYH_BOSON_Z);
    const double edge = log(at.process.sqrt_s / at.m);
    const double y[] = {edge - 1e-3, edge - 1e-12, edge, -edge - 1, INFINITY};
    dyh_asymptotic out[5];
    evaluate(&at, 5, y, 1e-8, out);
    assert_true(out[0].sigma[0][DYH_UL] != 0 && isfinite(out[1].sigma[0][DYH_UL]));
    for (int k = 2; k < 5; k++) {
        assert_true(out[k].sigma[0][DYH_UL] == 0 && out[k].error[0][DYH_UL] == 0);
    }
    assert_true(point(&at, edge + 1).leading[0] == 0);
    dyhel_pdf_free(pdf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_order_is_the_textbook_formula),
        cmocka_unit_test(channels_and_orders_add_up),
        cmocka_unit_test(beams_can_be_swapped_and_conjugated),
        cmocka_unit_test(instruction_sets_agree),
        cmocka_unit_test(second_order_undoes_the_scale_dependence_of_the_first),
        cmocka_unit_test(errors_cover_a_tighter_run),
        cmocka_unit_test(errors_cover_a_tighter_run_with_real_sets),
        cmocka_unit_test(callbacks_may_hide_knots_be_noisy_or_fail),
        cmocka_unit_test(it_ends_where_a_momentum_fraction_reaches_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
