/* The terms with Born kinematics, stage by stage, against the reference tables. */
#include <stdio.h>
#include <string.h>

#include "collinear/convolved.h"
#include "resummation/evolution.h"
#include "resummation/hankel.h"
#include "support/calculation.h"
#include "support/check.h"
#include "support/reference.h"
#include "support/toy.h"
#include "text/names.h"
#include "total/born_terms.h"
#include "total/born_weights.h"

static void the_kernels_match(void **state)
{
    (void)state;
    enum { STRIDE = 8, C1 = DYH_WITH_C1 - DYH_WITH_P0, C2 = DYH_WITH_C2 - DYH_WITH_P0 };
    const struct {
        const char *column;
        int kernel;
    } kernels[] = {{"C1_same", DYH_SAME_KERNELS + C1}, {"C1_gluon", DYH_GLUON_KERNELS + C1},
                   {"C2_same", DYH_SAME_KERNELS + C2}, {"C2_gluon", DYH_GLUON_KERNELS + C2},
                   {"C2_sea", DYH_ANTI_KERNELS - 1},   {"C2_anti", DYH_ANTI_KERNELS + 1}};
    reference_table *table = reference_open("collinear_coefficients.csv");
    for (dyh_isa isa = 0; isa < DYH_ISAS; isa++) {
        const dyh_collinear_formulas *formulas = DYH_ISA_SELECT(isa, dyh_formulas);
        for (size_t row = 0; dyh_isa_available(isa) && row < reference_rows(table); row++) {
            const double z = reference_number(table, row, "z");
            double values[DYH_KERNEL_OUTPUTS][STRIDE];
            formulas->kernels(1, (const double[]){-log(z)}, values[0], STRIDE);
            values[DYH_SAME_KERNELS + C2][0] -=
                formulas->constants().plus0[C2] * values[DYH_BARE_PLUS0][0];
            for (size_t k = 0; k < sizeof kernels / sizeof *kernels; k++) {
                const double expected = reference_number(table, row, kernels[k].column);
                assert_close(values[kernels[k].kernel][0] / z, expected,
                             1e-9 * fmax(1, fabs(expected)));
            }
        }
    }
    reference_close(table);
}

static void read_resummation(const reference_table *table, size_t row, calculation *setup)
{
    static const char *const accuracies[] = {"none", "nll", "nnll", "n3ll", NULL};
    setup->process.term = DYH_TERM_RESUMMED;
    setup->process.accuracy = dyh_name_find(reference_text(table, row, "accuracy"), accuracies);
    setup->variation.resummation = dyh_resummation_defaults();
    setup->variation.resummation.kappa_b = reference_number(table, row, "kappa_b");
    setup->variation.resummation.q0 = reference_number(table, row, "q0");
}

static void compare_beam(const reference_table *table, size_t row, const dyh_cell_mixtures *cell)
{
    double expected[DYH_ANNIHILATING];
    double largest = 0;
    for (int q = 0; q < DYH_ANNIHILATING; q++) {
        char name[16];
        (void)snprintf(name, sizeof name, "xB_%d", q - DYH_FLAVOURS + (q >= DYH_FLAVOURS));
        expected[q] = reference_number(table, row, name);
        largest = fmax(largest, fabs(expected[q]));
    }
    for (int q = 0; q < DYH_ANNIHILATING; q++) {
        assert_close(cell->at_node[DYH_TARGET_NODES / 2][q][0], expected[q], 1e-6 * largest);
    }
}

static void check_beam_function(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    calculation setup = calculation_make(DYH_BOSON_Z, 13000, pdf);
    read_resummation(table, row, &setup);
    setup.variation.resummation.has_nonperturbative = false;
    dyhel_error error;
    static dyh_evolution evolution;
    assert_ok(dyh_evolution_init(&evolution, setup.context.isa, setup.process.accuracy,
                                 &setup.variation, &error),
              &error);
    const dyh_beam_side side = dyh_evolution_at_b(&evolution, reference_number(table, row, "b"));
    const dyh_hard_side hard = dyh_evolution_at_m(&evolution, 91.1876);
    assert_close(side.mu_b / reference_number(table, row, "mu_b"), 1, 1e-8);
    assert_close(dyh_evolution_factor(&hard, &side) / reference_number(table, row, "evolution"), 1,
                 1e-7);

    const double log_x = log(reference_number(table, row, "x"));
    const dyh_x_span span = {{log_x - 1e-8, log_x - 1e-8},
                             {log_x + 1e-8, log_x + 1e-8},
                             log_x,
                             {side.mu_b, side.mu_b},
                             0};
    dyh_matrices matrices = {0};
    dyh_convolved convolved = {0};
    dyh_arena scratch = {0};
    dyh_mixture mixtures[DYH_MIXTURES] = {{0}};
    memcpy(mixtures[0].coefficient, side.beam, sizeof side.beam);
    const dyh_cell_mixtures *cells = NULL;
    assert_ok(dyh_x_cells_build(setup.context.isa, setup.variation.pdf, &span, 1e-8, 1,
                                &matrices.cells, &error),
              &error);
    assert_ok(dyh_matrices_fill(&setup.context, evolution.loops, &matrices, &error), &error);
    assert_ok(dyh_convolved_fill(&setup.context, &matrices, pdf, NULL, 1, &side.mu_b, 0, &convolved,
                                 &error),
              &error);
    assert_ok(dyh_convolved_mixtures(&convolved, mixtures,
                                     (dyh_cell_run){0, matrices.cells.targets.parts}, &scratch,
                                     &cells, &error),
              &error);
    compare_beam(table, row, cells);
    dyh_arena_clear(&scratch);
    dyh_convolved_clear(&convolved);
    dyh_matrices_clear(&matrices);
}

static void the_beam_functions_match(void **state)
{
    (void)state;
    reference_for_all_sets("beam_functions.csv", check_beam_function);
}

/* exp(-b) has the transform qT/(1 + qT^2)^(3/2), and a constant that of a delta function. */
static void the_transform_is_exact_at_any_frequency(void **state)
{
    (void)state;
    enum { MOST_PANELS = 256 };
    dyhel_pdf *toy = toy_pdf();
    dyh_partition panels = {0};
    dyh_hankel_panels((const dyhel_pdf *const[]){toy, toy}, 1, 1.7, 1000, false, &panels);
    for (size_t panel = panels.parts; panel-- > 0;) {
        dyh_partition_divide(&panels, panel, 4); /* so that exp(-b) is a polynomial on each */
    }
    assert_true(panels.parts <= MOST_PANELS);
    static dyh_hankel hankel;
    dyh_hankel_init(&hankel);
    for (int k = 0; k < 2 * 25; k++) {
        const bool below = k % 2;
        const double qt = pow(10, -3 + (k - below) / 8.0);
        double weight[MOST_PANELS * DYH_PANEL_NODES];
        double bound[MOST_PANELS];
        dyh_hankel_weights(&hankel, &panels, qt, below, 1, weight, bound);
        double sum = 0;
        for (size_t n = 0; n < panels.parts * DYH_PANEL_NODES; n++) {
            const double t = hankel.panel.node[n % DYH_PANEL_NODES];
            sum += weight[n] * (0.25 + exp(-dyh_partition_at(&panels, n / DYH_PANEL_NODES, t)));
        }
        const double root = hypot(1, qt);
        assert_close(sum, below ? 1.25 - 1 / root : qt / pow(root, 3), 1e-10 * fmin(1, qt));
    }
    dyh_partition_clear(&panels);
    dyhel_pdf_free(toy);
}

static calculation setup_of(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    calculation setup =
        calculation_make(reference_boson(table, row), reference_number(table, row, "sqrt_s"), pdf);
    setup.process.antiparticle[1] = reference_is(table, row, "beam2", "pbar");
    setup.process.central = DYH_CENTRAL_M;
    setup.variation.mu_r = reference_number(table, row, "mu_r");
    setup.variation.mu_f = reference_number(table, row, "mu_f");
    return setup;
}

/* At the row's m and y. */
static void evaluate(const calculation *setup, const reference_table *table, size_t row,
                     size_t count, const dyh_qt_node *qt, dyh_born_result *results)
{
    const double m = reference_number(table, row, "m");
    const double y = reference_number(table, row, "y");
    const dyh_born_grid grid = {1, 1, count, &m, &(dyh_y_range){y, y}, qt, 1};
    dyhel_error error;
    dyh_born_terms *terms = NULL;
    const dyh_born_table *values = NULL;
    assert_ok(dyh_born_terms_new(&setup->process, (dyh_born_box){m, m, y, y, qt[0].value},
                                 (dyh_born_tolerance){.relative = 1e-7}, 1, &terms, &error),
              &error);
    assert_ok(dyh_born_terms_evaluate(terms, &setup->context, &setup->variation, &grid,
                                      DYH_PLAN_SETTLE, &values, &error),
              &error);
    dyh_born_couplings couplings;
    dyh_born_couplings_init(&couplings, &setup->process, &setup->variation.electroweak);
    const dyh_born_weights weights = dyh_born_weights_at(&couplings, m);
    for (size_t k = 0; k < count; k++) {
        results[k] = dyh_born_combine(values, 0, k, &weights);
    }
    dyh_born_terms_free(terms);
}

static void compare(const reference_table *table, size_t row, const char *prefix,
                    const double sigma[DYH_BORN_HELICITIES], double tolerance)
{
    double expected[DYHEL_HELICITIES];
    assert_int_equal(reference_helicities(table, row, prefix, expected), DYH_BORN_HELICITIES);
    assert_close(sigma[DYH_BORN_UL], expected[DYH_UL], tolerance);
    assert_close(sigma[DYH_BORN_4], expected[DYH_H4], tolerance);
}

static void check_resummed(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    calculation setup = setup_of(table, row, pdf);
    read_resummation(table, row, &setup);
    setup.variation.resummation.kappa_h = reference_number(table, row, "kappa_h");
    setup.variation.resummation.has_nonperturbative =
        reference_is(table, row, "nonperturbative", "true");
    const double qt = reference_number(table, row, "qt");
    dyh_born_result results[2];
    evaluate(&setup, table, row, 2, (const dyh_qt_node[]){{.value = qt}, {qt, .below = true}},
             results);
    /* The table asks for 1e-5, and is known to 1e-8. */
    compare(table, row, "sigma_", results[0].sigma, 3e-7 * results[0].size);
    compare(table, row, "below_", results[1].sigma, 3e-7 * results[1].size);
}

static void the_resummed_term_matches(void **state)
{
    (void)state;
    reference_for_all_sets("resummed_points.csv", check_resummed);
}

static void check_cumulant(const reference_table *table, size_t row, const dyhel_pdf *pdf)
{
    static const dyh_order orders[] = {DYH_ORDER_LO, DYH_ORDER_NLO, DYH_ORDER_NNLO};
    calculation setup = setup_of(table, row, pdf);
    setup.process.term = DYH_TERM_TOTAL;
    setup.process.order = orders[(int)reference_number(table, row, "power")];
    setup.process.triangles = DYH_TRIANGLES_HEAVY;
    dyh_born_result result;
    const dyh_qt_node cut = {reference_number(table, row, "cut"), .below = true};
    evaluate(&setup, table, row, 1, &cut, &result);
    const double tolerance = 1e-6 * reference_number(table, row, "sigma_UL");
    compare(table, row, "axial_", result.axial, tolerance);
    compare(table, row, "cumulant_",
            (const double[]){result.sigma[0] - result.axial[0], result.sigma[1] - result.axial[1]},
            tolerance);
}

static void the_cumulant_and_the_axial_term_match(void **state)
{
    (void)state;
    reference_for_all_sets("nnlo_cumulants.csv", check_cumulant);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kernels_match),
        cmocka_unit_test(the_beam_functions_match),
        cmocka_unit_test(the_transform_is_exact_at_any_frequency),
        cmocka_unit_test(the_resummed_term_matches),
        cmocka_unit_test(the_cumulant_and_the_axial_term_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
