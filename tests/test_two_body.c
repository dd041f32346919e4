/* The Born, one-loop, endpoint and triangle kernels. tests/data/README.md has the reference table
 * and its tolerances. */
#include "kernels/two_body.h"

#include "kernels/axial.h"
#include "support/check.h"
#include "support/reference.h"

/* A row of two_body.csv in the variables of the kernels. */
typedef struct {
    double mt, r, u1, mu;
} point;

typedef void kernel_function(dyh_isa isa, const point *at, reference_kernels *out);

static point point_of(const reference_table *table, size_t row)
{
    const double m = reference_number(table, row, "m");
    const double qt = reference_number(table, row, "qt");
    const double mt = hypot(m, qt);
    return (point){mt, qt / m, qt / mt * exp(reference_number(table, row, "delta")),
                   reference_number(table, row, "mu") / mt};
}

static void check_term(const char *term, kernel_function *function, double tolerance)
{
    reference_table *table = reference_open("two_body.csv");
    int groups = 0;
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row = reference_next_group(table, row)) {
        if (!reference_is(table, row, "term", term)) {
            continue;
        }
        const point at = point_of(table, row);
        for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
            reference_kernels kernels = {0};
            function(isa, &at, &kernels);
            for (int c = 0; c < DYH_CLASSES; c++) {
                for (int i = 0; i < DYHEL_HELICITIES; i++) {
                    kernels.kernel[c][i] *= at.mt * at.mt;
                }
            }
            worst = fmax(worst, reference_check_pairs(table, row, &kernels, tolerance));
            groups++;
        }
    }
    reference_close(table);
    assert_true(groups > 0);
    print_message("%s: largest deviation %.1e\n", term, worst);
}

static void born(dyh_isa isa, const point *at, reference_kernels *out)
{
    dyh_two_body kernels;
    dyh_two_body_kernels(isa, at->r, 1, &at->u1, &kernels);
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            out->kernel[c][i] = kernels.classes[c].born[i];
        }
    }
}

static void hard(dyh_isa isa, const point *at, reference_kernels *out)
{
    dyh_hard_kernels(isa, at->r, at->u1, at->mu, out->kernel);
}

static void add_triangle(const dyh_triangle *loop, reference_kernels *out)
{
    for (int c = 0; c < DYH_TRIANGLE_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            out->kernel[DYH_TRIANGLE_QQBAR + c][i] += loop->hard[c][i];
        }
    }
}

static void heavy_triangle(dyh_isa isa, const point *at, reference_kernels *out)
{
    dyh_triangle bottom;
    dyh_bottom_triangle_kernels(isa, at->r, 1, &at->u1, &bottom);
    add_triangle(&bottom, out);
}

static void exact_triangle(dyh_isa isa, const point *at, reference_kernels *out)
{
    const double mtop = 172.5;
    dyh_triangle top;
    heavy_triangle(isa, at, out);
    dyh_top_triangle_kernels(isa, at->r, mtop / at->mt, 1, &at->u1, &top);
    add_triangle(&top, out);
}

static void born_matches_the_reference(void **state)
{
    (void)state;
    check_term("born", born, 1e-9);
}

static void hard_matches_the_reference(void **state)
{
    (void)state;
    check_term("hard", hard, 1e-9);
}

static void triangles_match_the_reference(void **state)
{
    (void)state;
    check_term("triangle_exact", exact_triangle, 1e-9);
    check_term("triangle_exact_no_photon", exact_triangle, 1e-9);
    check_term("triangle_heavy", heavy_triangle, 1e-5);
}

/* 8 pi (E - 2 pi H)/B at muR = muF = mu, from the jet and the soft function. */
static double jet_and_soft(dyh_class class, double qt, double mu, double end)
{
    const double pi2 = DYH_PI * DYH_PI;
    const double l = log(end / (mu * mu));
    const double soft = 8 * pow(log(end / (mu * qt)), 2) - pi2 / 3;
    if (class == DYH_QQBAR) {
        return 2 * DYH_CA * l * l - DYH_BETA0 * l + DYH_CA * (67.0 / 9 - pi2) -
               20 * DYH_TR * DYH_FLAVOURS / 9 + (DYH_CF - DYH_CA / 2) * soft;
    }
    return 2 * DYH_CF * l * l - 3 * DYH_CF * l + DYH_CF * (7 - pi2) + DYH_CA / 2 * soft;
}

static void endpoint_is_hard_plus_jet_and_soft(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 50; trial++) {
        const double r = random_logarithmic(&seed, 1e-3, 1e2);
        const double u1 = random_logarithmic(&seed, 1e-4, 1e2);
        const double mu = random_logarithmic(&seed, 0.1, 10);
        const double end = random_logarithmic(&seed, 1e-3, 1e3);
        dyh_two_body kernels;
        double loop[DYH_BORN_CLASSES][DYHEL_HELICITIES];
        dyh_two_body_kernels(DYH_ISA_PORTABLE, r, 1, &u1, &kernels);
        dyh_hard_kernels(DYH_ISA_PORTABLE, r, u1, mu, loop);
        for (dyh_class c = 0; c < DYH_BORN_CLASSES; c++) {
            const dyh_endpoint *e = &kernels.classes[c];
            const double log_mu = -2 * log(mu);
            const double logs = e->delta_log_mu * log_mu +
                                (e->plus + e->plus_log_mu * log_mu) * log(end) +
                                e->plus_log_s2 * log(end) * log(end) / 2;
            const double expected = jet_and_soft(c, r / hypot(1, r), mu, end);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                assert_close(e->delta[i] + e->born[i] * logs,
                             16 * DYH_PI * DYH_PI * loop[c][i] + e->born[i] * expected,
                             1e-11 * e->born[DYH_UL]);
            }
        }
    }
}

enum { BATCH = 19 };

static void a_point_does_not_depend_on_its_batch(void **state)
{
    (void)state;
    uint64_t seed = 2;
    double u1[BATCH];
    for (int k = 0; k < BATCH; k++) {
        u1[k] = random_logarithmic(&seed, 1e-6, 1e4);
    }
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        dyh_two_body together[BATCH];
        dyh_two_body_kernels(isa, 0.3, BATCH, u1, together);
        for (int k = 0; k < BATCH; k++) {
            dyh_two_body alone;
            dyh_two_body_kernels(isa, 0.3, 1, &u1[k], &alone);
            assert_memory_equal(&alone, &together[k], sizeof alone);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(born_matches_the_reference),
        cmocka_unit_test(hard_matches_the_reference),
        cmocka_unit_test(triangles_match_the_reference),
        cmocka_unit_test(endpoint_is_hard_plus_jet_and_soft),
        cmocka_unit_test(a_point_does_not_depend_on_its_batch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
