/* Direct integration against points.csv and bins_lo.csv. */
#include <string.h>

#include "base/gauss.h"
#include "kernels/axial.h"
#include "support/calculation.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "support/reference.h"
#include "support/shared.h"
#include "support/toy.h"

#define GRID "NNPDF40_nnlo_as_01180"

static dyhel_pdf *pdf_named(const char *name)
{
    if (strcmp(name, "toy") == 0) {
        return toy_pdf();
    }
    shared_require_pdfs();
    return open_pdf(name);
}

static int place_among(const char *text, const char *const *names)
{
    int place = 0;
    while (names[place] != NULL && strcmp(text, names[place]) != 0) {
        place++;
    }
    assert_non_null(names[place]);
    return place;
}

static calculation point_setup(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    static const char *const channels[] = {"all", "qqbar", "qg", "gg", "qq", NULL};
    static const char *const terms[] = {"lo", "correction", "triangle_heavy", "triangle_exact",
                                        NULL};
    calculation setup =
        calculation_make(reference_boson(table, row), reference_number(table, row, "sqrt_s"), pdf);
    const int term = place_among(reference_text(table, row, "term"), terms);
    setup.process.order = term == 0 ? DYH_ORDER_LO : DYH_ORDER_CORRECTION;
    setup.process.triangles = term < 2 ? DYH_TRIANGLES_NONE : (dyh_triangles)(term - 1);
    setup.process.channel =
        (dyh_channel)place_among(reference_text(table, row, "channel"), channels);
    setup.process.antiparticle[1] = reference_is(table, row, "beam2", "pbar");
    setup.variation.mu_r = reference_number(table, row, "mu_r");
    setup.variation.mu_f = reference_number(table, row, "mu_f");
    return setup;
}

typedef struct {
    calculation setup;
    double m, qt, y;
} point;

typedef double triangle_weights[DYHEL_PARTONS][DYHEL_PARTONS][DYH_TRIANGLE_CLASSES]
                               [DYHEL_HELICITIES];

static void add_loops(const point *at, triangle_weights weight, double delta, double measure,
                      double *sum)
{
    const dyh_variation *variation = &at->setup.variation;
    const double mt = hypot(at->m, at->qt);
    const double u[2] = {at->qt / mt * exp(delta), at->qt / mt * exp(-delta)};
    double xf[2][DYHEL_PARTONS];
    double alphas = 0;
    dyhel_error error;
    assert_ok(dyhel_pdf_alphas(variation->pdf[0], variation->mu_r * mt, &alphas, &error), &error);
    for (int beam = 0; beam < 2; beam++) {
        const double x =
            (1 + u[beam]) * mt * exp(beam == 0 ? at->y : -at->y) / at->setup.process.sqrt_s;
        assert_ok(dyhel_pdf_xf(variation->pdf[beam], x, variation->mu_f * mt, xf[beam], &error),
                  &error);
    }
    dyh_triangle bottom;
    dyh_triangle top;
    dyh_bottom_triangle_kernels(at->setup.context.isa, at->qt / at->m, 1, u, &bottom);
    dyh_top_triangle_kernels(at->setup.context.isa, at->qt / at->m,
                             variation->electroweak.mtop / mt, 1, u, &top);
    const double factor = measure * dyh_normalisation(at->m, at->qt) * 2 * DYH_PI *
                          pow(4 * DYH_PI * alphas / ((1 + u[0]) * (1 + u[1])), 2);
    for (int pair = 0; pair < DYH_PAIRS; pair++) {
        const int a = pair / DYHEL_PARTONS;
        const int b = pair % DYHEL_PARTONS;
        const double densities =
            xf[0][a] * xf[1][at->setup.process.antiparticle[1] ? DYHEL_PARTONS - 1 - b : b];
        for (int c = 0; c < DYH_TRIANGLE_CLASSES; c++) {
            for (int i = 0; weight[a][b][c][DYH_H4] != 0 && i < DYHEL_HELICITIES; i++) {
                sum[i] +=
                    factor * densities * weight[a][b][c][i] * (bottom.hard[c][i] + top.hard[c][i]);
            }
        }
    }
}

/* The exact triangle with equal panels of 120 Gauss nodes in Delta, which ignore its threshold. */
static dyh_estimate triangle_by_panels(const point *at, int panels)
{
    enum { NODES = 120 };
    static triangle_weights weight;
    for (int k = 0; k < DYH_PAIRS * DYH_TRIANGLE_CLASSES; k++) {
        const int a = k % DYHEL_PARTONS;
        const int b = k / DYHEL_PARTONS % DYHEL_PARTONS;
        dyh_pair_weights(DYH_BOSON_Z, &at->setup.variation.electroweak, at->m,
                         DYH_TRIANGLE_QQBAR + k / DYH_PAIRS, a, b, weight[a][b][k / DYH_PAIRS]);
    }
    const double mt = hypot(at->m, at->qt);
    const double low = -log((at->setup.process.sqrt_s * exp(at->y) - mt) / at->qt);
    const double width =
        (log((at->setup.process.sqrt_s * exp(-at->y) - mt) / at->qt) - low) / panels;
    double node[NODES];
    double node_weight[NODES];
    dyh_gauss_legendre(NODES, node, node_weight);
    dyh_estimate sum = {0};
    for (int panel = 0; panel < panels; panel++) {
        for (int k = 0; k < NODES; k++) {
            add_loops(at, weight, low + width * (panel + node[k]), width * node_weight[k],
                      sum.sigma);
        }
    }
    return sum;
}

/* What is compared, with the largest deviation so far. */
typedef struct {
    size_t row;
    double leading;    /* the point's LO sigma_UL */
    dyh_estimate fine; /* the row's exact triangle, which serves every instruction set */
    double lo, correction, disputed, t_odd, heavy, exact_same_rule, exact_converged;
} record;

/* Helicities `first` to before `end`, relative to `scale`, or if that is 0 to their largest. */
static void compare(const record *seen, const double *value, const double *expected, int first,
                    int end, double scale, double tolerance, double *worst)
{
    double largest = 0;
    for (int i = first; i < end; i++) {
        largest = fmax(largest, fabs(expected[i]));
    }
    scale = scale > 0 ? scale : largest;
    for (int i = first; i < end; i++) {
        if (!(fabs(value[i] - expected[i]) <= tolerance * scale)) {
            fail_msg("points.csv line %zu, helicity %d: %.9g, not %.9g", seen->row + 2, i - 1,
                     value[i], expected[i]);
        }
        *worst = fmax(*worst, fabs(value[i] - expected[i]) / scale);
    }
}

/* The triangle rows have the loops without Z t tbar. Where s = 4 mtop^2 is within reach, the exact
 * ones are not converged: two panels give them to nine digits with the toy densities, and more
 * panels move them by up to 5e-4. So the integrand is held against the table under the table's
 * rule, and the integrator against that integrand under a fine one. */
static void check_triangle(const point *at, const double *expected, record *seen)
{
    const dyh_estimate loops = direct_part(&at->setup, DYH_PART_TRIANGLE, at->m, at->qt, at->y);
    if (at->setup.process.triangles == DYH_TRIANGLES_HEAVY) {
        compare(seen, loops.sigma, expected, 0, DYHEL_HELICITIES, 0, 1e-4, &seen->heavy);
        return;
    }
    const dyh_estimate coarse = triangle_by_panels(at, 2);
    if (at->setup.context.isa == DYH_ISA_PORTABLE) {
        seen->fine = triangle_by_panels(at, 30);
    }
    compare(seen, coarse.sigma, expected, 0, DYHEL_HELICITIES, 0, 1e-4, &seen->exact_same_rule);
    compare(seen, loops.sigma, seen->fine.sigma, 0, DYHEL_HELICITIES, 0, 1e-4,
            &seen->exact_converged);
}

/* In these lines, all W+ at qT = 300 GeV, sigma_1 and sigma_4 are not within 2e-5 of the table.
 * docs/validation.md gives the evidence that the table is at fault. */
static bool is_disputed(size_t row)
{
    const size_t line = row + 2;
    return line == 227 || line == 235 || line == 239;
}

static void check_disputed(const dyh_estimate *value, const double *expected, record *seen)
{
    for (int i = 0; i < DYH_T_EVEN; i++) {
        const bool odd = dyh_odd_in_beams(i);
        compare(seen, value->sigma, expected, i, i + 1, seen->leading, odd ? 6e-5 : 2e-5,
                odd ? &seen->disputed : &seen->correction);
    }
}

static void check_point(const reference_table *table, const calculation *setup, record *seen)
{
    const point at = {*setup, reference_number(table, seen->row, "m"),
                      reference_number(table, seen->row, "qt"),
                      reference_number(table, seen->row, "y")};
    double expected[DYHEL_HELICITIES];
    assert_int_equal(reference_helicities(table, seen->row, "sigma_", expected), DYHEL_HELICITIES);
    if (setup->process.triangles != DYH_TRIANGLES_NONE) {
        check_triangle(&at, expected, seen);
        return;
    }
    /* Asking for less precision than the comparison needs makes it quicker, and no easier. */
    const bool lo = setup->process.order == DYH_ORDER_LO;
    const double precision = lo ? 1e-6 : (is_thorough() ? 1e-6 : 1e-3);
    const dyh_estimate value = direct_point(setup, at.m, at.qt, at.y, precision);
    if (is_disputed(seen->row)) {
        check_disputed(&value, expected, seen);
    } else {
        compare(seen, value.sigma, expected, 0, DYH_T_EVEN, seen->leading, 2e-5,
                lo ? &seen->lo : &seen->correction);
    }
    compare(seen, value.sigma, expected, DYH_T_EVEN, DYHEL_HELICITIES, 0, 1e-4, &seen->t_odd);
}

static void check_points(const char *pdf_name, int rows)
{
    dyhel_pdf *pdf = pdf_named(pdf_name);
    reference_table *table = reference_open("points.csv");
    record seen = {0};
    for (size_t row = 0; row < reference_rows(table); row++) {
        if (!reference_is(table, row, "pdf", pdf_name)) {
            continue;
        }
        /* This row comes first at each point. */
        if (reference_is(table, row, "term", "lo") && reference_is(table, row, "channel", "all")) {
            seen.leading = reference_number(table, row, "sigma_UL");
        }
        seen.row = row;
        calculation setup = point_setup(table, row, pdf);
        for (setup.context.isa = 0; setup.context.isa < DYH_ISAS; setup.context.isa++) {
            if (dyh_isa_available(setup.context.isa)) {
                check_point(table, &setup, &seen);
            }
        }
        rows--;
    }
    assert_int_equal(rows, 0);
    print_message("worst: LO %.1e, correction %.1e (disputed %.1e), T-odd %.1e, heavy triangle "
                  "%.1e, exact triangle "
                  "%.1e under the table's rule and %.1e from a fine one\n",
                  seen.lo, seen.correction, seen.disputed, seen.t_odd, seen.heavy,
                  seen.exact_same_rule, seen.exact_converged);
    reference_close(table);
    dyhel_pdf_free(pdf);
}

static void points_match_with_the_toy_densities(void **state)
{
    (void)state;
    check_points("toy", 170);
}

static void points_match_with_nnpdf(void **state)
{
    (void)state;
    check_points(GRID, 168);
}

static dyh_bin table_bin(const reference_table *table, size_t row)
{
    static const char *const columns[2][3] = {{"m_lo", "abs_y_lo", "qt_lo"},
                                              {"m_hi", "abs_y_hi", "qt_hi"}};
    dyh_bin bin = {.abs_y = true};
    for (int axis = 0; axis < 3; axis++) {
        bin.low[axis] = reference_number(table, row, columns[0][axis]);
        bin.high[axis] = reference_number(table, row, columns[1][axis]);
    }
    return bin;
}

static void check_leading_bins(const char *pdf_name, int rows)
{
    dyhel_pdf *pdf = pdf_named(pdf_name);
    reference_table *table = reference_open("bins_lo.csv");
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row++) {
        if (!reference_is(table, row, "pdf", pdf_name)) {
            continue;
        }
        calculation setup = calculation_make(reference_boson(table, row),
                                             reference_number(table, row, "sqrt_s"), pdf);
        setup.process.order = DYH_ORDER_LO;
        setup.process.convention = DYH_CONVENTION_PAPER;
        double expected[DYHEL_HELICITIES];
        reference_helicities(table, row, "sigma_", expected);
        /* The points try every instruction set, so that here the best one is usually enough. */
        for (setup.context.isa = is_thorough() ? 0 : setup.context.isa;
             setup.context.isa < DYH_ISAS; setup.context.isa++) {
            if (!dyh_isa_available(setup.context.isa)) {
                continue;
            }
            const dyh_estimate estimate = direct_bin(&setup, table_bin(table, row), 1e-5);
            assert_precise(&estimate, 1e-5);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                assert_close(estimate.sigma[i], expected[i], 1e-5 * expected[DYH_UL]);
                worst = fmax(worst, fabs(estimate.sigma[i] - expected[i]) / expected[DYH_UL]);
            }
        }
        rows--;
    }
    assert_int_equal(rows, 0);
    print_message("worst: %.1e\n", worst);
    reference_close(table);
    dyhel_pdf_free(pdf);
}

static void leading_bins_match_with_the_toy_densities(void **state)
{
    (void)state;
    check_leading_bins("toy", 2);
}

static void leading_bins_match_with_nnpdf(void **state)
{
    (void)state;
    check_leading_bins(GRID, 4);
}

static void unpolarised_bins_match_with_nnpdf(void **state)
{
    (void)state;
    dyhel_pdf *pdf = pdf_named(GRID);
    reference_table *table = reference_open("bins_unpolarised.csv");
    double worst[2] = {0};
    for (size_t row = is_thorough() ? 0 : 8; row < reference_rows(table);
         row += is_thorough() ? 1 : 66) {
        const calculation setup = calculation_make(reference_boson(table, row),
                                                   reference_number(table, row, "sqrt_s"), pdf);
        const dyh_bin bin = table_bin(table, row);
        const dyh_estimate estimate = direct_bin(&setup, bin, is_thorough() ? 1e-4 : 1e-3);
        const double deviation =
            estimate.sigma[DYH_UL] / reference_number(table, row, "sigma_UL") - 1;
        const bool low = bin.low[DYHEL_AXIS_QT] < 17;
        assert_close(deviation, 0, low ? 5e-4 : 2e-4);
        worst[low] = fmax(worst[low], fabs(deviation));
    }
    assert_true(worst[0] + worst[1] > 0);
    print_message("worst: %.1e below 17 GeV, %.1e above\n", worst[1], worst[0]);
    reference_close(table);
    dyhel_pdf_free(pdf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_match_with_the_toy_densities),
        cmocka_unit_test(points_match_with_nnpdf),
        cmocka_unit_test(leading_bins_match_with_the_toy_densities),
        cmocka_unit_test(leading_bins_match_with_nnpdf),
        cmocka_unit_test(unpolarised_bins_match_with_nnpdf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
