/* The table integrator: its parts, the honesty of its errors, and direct integration. */
#include <stdlib.h>

#include "base/legendre.h"
#include "support/check.h"
#include "support/pdfs.h"
#include "support/runs.h"
#include "support/shared.h"
#include "support/trials.h"
#include "tables/dense.h"
#include "tables/integrator.h"
#include "tables/moments/line_rule.h"
#include "tables/table.h"
#include "tables/tiles.h"

static void the_basis_reproduces_a_smooth_function(void **state)
{
    (void)state;
    enum { SAMPLES = 80, FUNCTIONS = 40 };
    const dyh_basis basis = dyh_basis_make(-0.05, 9, 0.6);
    dyh_basis_projection projection;
    assert_true(dyh_basis_projection_init(&projection, basis.anchor, SAMPLES, FUNCTIONS));
    for (int step = 0; step <= 10; step++) {
        const double t = step / 10.0;
        const double one = 1;
        double values[FUNCTIONS];
        dyh_basis_values(&basis, 1, &t, &one, FUNCTIONS, values);
        double sum = 0;
        for (int k = 0; k < SAMPLES * FUNCTIONS; k++) {
            sum += exp(-dyh_basis_xi(&basis, projection.t[k / FUNCTIONS])) * projection.matrix[k] *
                   values[k % FUNCTIONS];
        }
        assert_close(sum, exp(-dyh_basis_xi(&basis, t)), 1e-10);
    }
    dyh_basis_projection_clear(&projection);
}

static void a_line_rule_integrates_logarithms_at_its_start(void **state)
{
    (void)state;
    dyh_gauss_rules *gauss = malloc(sizeof *gauss);
    dyh_line_rule *rule = calloc(1, sizeof *rule);
    assert_true(gauss != NULL && rule != NULL);
    dyh_gauss_rules_init(gauss);
    const dyh_basis basis = dyh_basis_make(0, 25, 1.8);
    const dyh_line_design design = {gauss, &basis, 0, 20, 24, 1.25};
    const double scale = 1e-3;
    dyh_line_rule_append(&design, 0.01, 0, 1e9, scale, false, rule);
    double sum = 0;
    for (size_t k = 0; k < rule->count; k++) {
        const double x = rule->distance[k] / scale;
        sum += rule->weight[k] / scale * log(x) * log(x) / ((1 + x) * (1 + x));
    }
    assert_close(sum, DYH_PI * DYH_PI / 3, 1e-8);
    free(rule);
    free(gauss);
}

enum { TILES = 3, MOST_ROWS = 27, ENTRIES = TILES * DYH_TILE };

static void check_contraction(const dyh_tile_loops *loops, size_t rows, dyh_packed_moments moments,
                              const double *left, const double *right)
{
    static double narrowed[MOST_ROWS * ENTRIES];
    double sums[MOST_ROWS * DYH_MAX_RATIO_NODES];
    loops->narrow((size_t)MOST_ROWS * ENTRIES, 0.5, left, narrowed);
    loops->contract((dyh_tile_rows){narrowed, MOST_ROWS}, rows, 1, TILES, moments, sums);
    for (size_t k = 0; k < rows * moments.columns; k++) {
        double plain = 0;
        for (size_t d = DYH_TILE; d < ENTRIES; d++) {
            const size_t row = d / DYH_TILE * MOST_ROWS + k / moments.columns;
            plain += left[row * DYH_TILE + d % DYH_TILE] / 2 *
                     right[d * moments.columns + k % moments.columns];
        }
        assert_true(fabs(sums[k] - plain) < (loops->size == sizeof(float) ? 3e-6 : 1e-13));
    }
}

/* Every number of rows has a block of its own. */
static void the_contraction_matches_plain_loops_for_every_shape(void **state)
{
    (void)state;
    enum { COLUMNS = DYH_MAX_RATIO_NODES };
    uint64_t seed = 6;
    static double left[MOST_ROWS * ENTRIES];
    static double right[ENTRIES * COLUMNS];
    static float single[ENTRIES * COLUMNS];
    for (int k = 0; k < MOST_ROWS * ENTRIES; k++) {
        left[k] = random_uniform(&seed, -1, 1);
        right[k % (ENTRIES * COLUMNS)] = single[k % (ENTRIES * COLUMNS)] =
            (float)random_uniform(&seed, -1, 1);
    }
    for (int isa = 0; isa < DYH_ISAS && dyh_isa_available((dyh_isa)isa); isa++) {
        for (size_t rows = 1; rows <= MOST_ROWS; rows++) {
            check_contraction(DYH_ISA_SELECT((dyh_isa)isa, dyh_float_tiles), rows,
                              (dyh_packed_moments){single, COLUMNS, true}, left, right);
            for (size_t shape = 0; shape < 4; shape++) {
                const bool floats = shape < 2;
                const dyh_packed_moments moments = {floats ? (void *)single : (void *)right,
                                                    COLUMNS >> shape % 2, floats};
                check_contraction(DYH_ISA_SELECT((dyh_isa)isa, dyh_double_tiles), rows, moments,
                                  left, right);
            }
        }
    }
}

static void dense_routines_match_plain_loops_on_every_instruction_set(void **state)
{
    (void)state;
    enum { ROWS = 22, COLUMNS = 24, DEPTH = 24 };
    uint64_t seed = 5;
    double a[ROWS][DEPTH];
    double b[DEPTH][COLUMNS];
    for (int k = 0; k < DEPTH * COLUMNS; k++) {
        a[k / DEPTH % ROWS][k % DEPTH] = random_uniform(&seed, -1, 1);
        b[k / COLUMNS][k % COLUMNS] = random_uniform(&seed, -1, 1);
    }
    for (int isa = 0; isa < DYH_ISAS && dyh_isa_available((dyh_isa)isa); isa++) {
        const dyh_dense *dense = DYH_ISA_SELECT((dyh_isa)isa, dyh_dense_ops);
        double product[ROWS][COLUMNS];
        double dots[ROWS][COLUMNS] = {{0}};
        dense->product(ROWS, COLUMNS, DEPTH, (dyh_dense_rows){(double *)b, COLUMNS},
                       (dyh_dense_rows){(double *)b, COLUMNS},
                       (dyh_dense_target){(double *)product, COLUMNS});
        dense->dots(ROWS, COLUMNS, DEPTH, (dyh_dense_rows){(double *)a, DEPTH},
                    (dyh_dense_rows){(double *)b, COLUMNS},
                    (dyh_dense_target){(double *)dots, COLUMNS});
        for (int k = 0; k < ROWS * COLUMNS; k++) {
            const int i = k / COLUMNS;
            const int j = k % COLUMNS;
            double plain = 0;
            double transposed = 0;
            for (int d = 0; d < DEPTH; d++) {
                plain += b[d][i] * b[d][j];
                transposed += a[i][d] * b[j][d];
            }
            assert_close(product[i][j], plain, 1e-13);
            assert_close(dots[i][j], transposed, 1e-13);
        }
    }
}

/* The largest, over the error, which must contain it. */
static double shift_to_tighter(trial *drawn, double precision)
{
    dyh_outcome loose[TRIAL_BINS];
    dyh_outcome tight[TRIAL_BINS];
    const size_t bins = trial_tabulate(drawn, precision, loose);
    (void)trial_tabulate(drawn, precision / 100, tight);
    double worst = 0;
    for (size_t k = 0; k < bins; k++) {
        worst = fmax(worst, assert_covers(&loose[k].estimate, &tight[k].estimate));
    }
    return worst;
}

static void check_against_tighter(const dyhel_pdf *pdf, dyh_term term, uint64_t seed, int cases)
{
    double worst = 0;
    for (int n = 0; n < cases; n++) {
        trial drawn = trial_random(&seed, pdf, n % 2 == 1);
        drawn.setup.process.term = term;
        /* Five digits of the asymptotic term at x near 1 take minutes. */
        const bool slow = term == DYH_TERM_ASYMPTOTIC && n % 2 == 1;
        worst = fmax(worst, shift_to_tighter(&drawn, slow ? 1e-2 : 1e-3));
    }
    print_message("largest shift over quoted error: %.2f\n", worst);
}

static void errors_contain_the_shift_to_a_run_100_times_tighter(void **state)
{
    const test_sets *sets = *state;
    check_against_tighter(sets->bundled, DYH_TERM_VJET, 11, test_cases(4, 40));
}

static void errors_contain_that_shift_for_a_rippled_grid(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_pdf *pdf = open_pdf("CT18NNLO/31");
    check_against_tighter(pdf, DYH_TERM_VJET, 12, test_cases(2, 24));
    check_against_tighter(pdf, DYH_TERM_ASYMPTOTIC, 15, test_cases(4, 24));
    dyhel_pdf_free(pdf);
}

/* In a narrow range of mass, every node sees the same ripple in y. */
static void errors_contain_that_shift_in_narrow_bins(void **state)
{
    (void)state;
    shared_require_pdfs();
    dyhel_pdf *pdf = open_pdf("CT18NNLO/31");
    uint64_t seed = 16;
    double worst = 0;
    for (int n = 0; n < test_cases(30, 2000); n++) {
        const double sqrt_s = random_logarithmic(&seed, 500, 14000);
        const double m = random_uniform(&seed, 50, 200);
        const double qt = random_logarithmic(&seed, 0.4, 150);
        const double y = random_uniform(&seed, 0, 0.7) * log(sqrt_s / hypot(m, qt));
        trial drawn = {.setup = calculation_make(DYH_BOSON_WPLUS, sqrt_s, pdf),
                       .edges = {{m, m * (1 + random_logarithmic(&seed, 1e-3, 0.1))},
                                 {y, y + random_logarithmic(&seed, 0.05, 3)},
                                 {qt, 1.05 * qt}},
                       .bins = {1, 1, 1}};
        drawn.setup.process.order = DYH_ORDER_LO;
        drawn.setup.process.central = DYH_CENTRAL_M;
        drawn.setup.process.term = n % 2 == 0 ? DYH_TERM_VJET : DYH_TERM_ASYMPTOTIC;
        worst = fmax(worst, shift_to_tighter(&drawn, n % 8 < 6 ? 1e-3 : 1e-4));
    }
    print_message("largest shift over quoted error: %.2f\n", worst);
    dyhel_pdf_free(pdf);
}

/* Direct integration costs far more, so two bins of each binning are compared: the first, and the
 * last that is not empty, which in a wide binning is the one nearest the edge. */
static void check_against_direct(trial *drawn)
{
    dyh_outcome outcomes[TRIAL_BINS];
    size_t bins = trial_tabulate(drawn, 1e-4, outcomes);
    const dyh_binning binning = trial_binning(drawn);
    while (bins > 1 && outcomes[bins - 1].scale == 0) {
        bins--;
    }
    for (size_t k = 0; k < bins; k++) {
        if (k == 0 || k + 1 == bins) {
            const dyh_estimate direct =
                direct_bin(&drawn->setup, dyh_binning_bin(&binning, k), 3e-4);
            assert_compatible(&outcomes[k].estimate, &direct);
        }
    }
}

static void tables_agree_with_direct_integration(void **state)
{
    const test_sets *sets = *state;
    uint64_t seed = 13;
    for (int n = 0; n < test_cases(4, 24); n++) {
        trial drawn = trial_random(&seed, n % 3 == 0 ? sets->toy : sets->bundled, n % 2 == 0);
        if (n % 5 == 1) {
            drawn.setup.variation.pdf[1] = sets->toy;
        }
        check_against_direct(&drawn);
    }
}

static void asymptotic_tables_agree_with_direct_integration(void **state)
{
    const test_sets *sets = *state;
    uint64_t seed = 14;
    for (int n = 0; n < test_cases(2, 12); n++) {
        trial drawn = trial_random(&seed, sets->bundled, n % 2 == 1);
        drawn.setup.process.term = DYH_TERM_ASYMPTOTIC;
        drawn.setup.process.central = n % 3 == 0 ? DYH_CENTRAL_M : drawn.setup.process.central;
        check_against_direct(&drawn);
    }
}

/* The tables weigh the asymptotic term by classes, and direct integration parton by parton. */
static void each_channel_of_the_asymptotic_term_agrees_with_direct_integration(void **state)
{
    const test_sets *sets = *state;
    for (int k = 0; k < 3 * DYH_CHANNEL_QQ; k++) {
        trial drawn = {.setup = calculation_make((dyh_boson)(k % 3), 2000, sets->toy),
                       .edges = {{84, 85}, {0.8, 1}, {20, 21}},
                       .bins = {1, 1, 1}};
        dyh_process *process = &drawn.setup.process;
        process->term = DYH_TERM_ASYMPTOTIC;
        process->channel = (dyh_channel)(DYH_CHANNEL_QQBAR + k / 3);
        process->central = (dyh_central)((k + k / 3) % 3);
        process->fixed_scale = 50;
        process->antiparticle[1] = k % 2 == 1;
        drawn.setup.variation.mu_r = 0.6;
        drawn.setup.variation.mu_f = k % 4 == 0 ? 1 : 1.7;
        dyh_outcome outcomes[TRIAL_BINS];
        (void)trial_tabulate(&drawn, 1e-7, outcomes);
        const dyh_binning binning = trial_binning(&drawn);
        const dyh_estimate direct = direct_bin(&drawn.setup, dyh_binning_bin(&binning, 0), 1e-7);
        assert_compatible(&outcomes[0].estimate, &direct);
        assert_precise(&outcomes[0].estimate, 1e-5);
    }
}

/* With mu = m and qT far above it, x1 x2 = 1 lies well inside the range of the basis. */
static void tables_alone_reach_the_precision_at_high_qt(void **state)
{
    const test_sets *sets = *state;
    trial drawn = {.setup = calculation_make(DYH_BOSON_WMINUS, 1960, sets->bundled),
                   .edges = {{66, 116}, {0, 1, 3}, {200, 400, 800}},
                   .bins = {1, 2, 2}};
    drawn.setup.process.central = DYH_CENTRAL_M;
    dyh_outcome outcomes[TRIAL_BINS];
    const size_t bins = trial_tabulate(&drawn, 1e-4, outcomes);
    for (size_t k = 0; k < bins; k++) {
        assert_close(dyh_outcome_excess(&outcomes[k], dyh_tolerance_of_bins(1e-4, outcomes, bins)),
                     0, 1);
    }
}

static void a_narrow_bin_at_the_edge_agrees_with_direct_integration(void **state)
{
    const test_sets *sets = *state;
    trial drawn = {.setup = calculation_make(DYH_BOSON_Z, 1000, sets->bundled),
                   .edges = {{999.999, 1001}, {-1, 1}, {1, 2}},
                   .bins = {1, 1, 1}};
    drawn.setup.process.term = DYH_TERM_ASYMPTOTIC;
    drawn.setup.process.order = DYH_ORDER_LO;
    check_against_direct(&drawn);
}

/* Both top thresholds lie inside these bins, and the top terms are far above the errors. */
static void the_top_terms_agree_with_direct_integration(void **state)
{
    const test_sets *sets = *state;
    trial drawn = {.setup = calculation_make(DYH_BOSON_Z, 13000, sets->toy),
                   .edges = {{300, 400}, {0.3, 1.2}, {150, 400}},
                   .bins = {1, 1, 1}};
    drawn.setup.process.order = DYH_ORDER_CORRECTION;
    dyh_outcome heavy[TRIAL_BINS];
    dyh_outcome exact[TRIAL_BINS];
    drawn.setup.process.triangles = DYH_TRIANGLES_HEAVY;
    (void)trial_tabulate(&drawn, 1e-5, heavy);
    drawn.setup.process.triangles = DYH_TRIANGLES_EXACT;
    (void)trial_tabulate(&drawn, 1e-5, exact);
    const dyh_binning binning = trial_binning(&drawn);
    const dyh_estimate direct = direct_bin(&drawn.setup, dyh_binning_bin(&binning, 0), 1e-5);
    assert_compatible(&exact[0].estimate, &direct);
    assert_true(fabs(heavy[0].estimate.sigma[DYH_H1] - direct.sigma[DYH_H1]) >
                10 * (exact[0].estimate.error[DYH_H1] + direct.error[DYH_H1]));
}

/* A variation has the plan that the central run settled, unless its own errors ask for more. */
static void errors_contain_that_shift_for_variations(void **state)
{
    (void)state;
    shared_require_pdfs();
    static const char card[] =
        "{boson: W-, sqrt_s: 7000, pdf: CT18NNLO, bins: {m: [70, 90], abs_y: "
        "[0, 0.3, 2.4, 3], qt: [3, 5, 30, 150]}, variations: {scales: [[2, "
        "0.5]], pdf_members: [7, 44], electroweak: {mw: [79]}}}";
    dyhel_result *loose = run_of(card, SETTINGS("precision", "1.0e-4"), NULL);
    dyhel_result *tight = run_of(card, SETTINGS("precision", "3.0e-6"), NULL);
    assert_int_equal(dyhel_result_variations(loose), 5);
    for (size_t variation = 0; variation < 5; variation++) {
        for (size_t k = 0; k < dyhel_result_bins(loose) * DYHEL_HELICITIES; k++) {
            assert_close(dyhel_result_sigma(loose, variation)[k],
                         dyhel_result_sigma(tight, variation)[k],
                         dyhel_result_error(loose, variation)[k]);
        }
    }
    dyhel_result_free(loose);
    dyhel_result_free(tight);
}

static double size_of_ul(const void *user, size_t bin, const double *values)
{
    (void)user;
    (void)bin;
    return fabs(values[DYH_UL]);
}

/* The errors of the tables are those of integrals over y with a smooth weight, here a ramp. Events
 * add what a single point lacks, and test_fiducial checks that. */
static void sampled_tables_agree_with_direct_integration(void **state)
{
    const test_sets *sets = *state;
    enum { RATIOS = 2, MASSES = 2, NODES = 6, RAPIDITIES = 2 * NODES };
    enum { POINTS = RATIOS * MASSES * RAPIDITIES };
    static const double ratios[RATIOS] = {0.1, 0.9};
    static const double masses[MASSES] = {80, 93};
    dyh_legendre rule;
    dyh_legendre_init(&rule, NODES);
    double rapidities[RAPIDITIES];
    for (int k = 0; k < RAPIDITIES; k++) {
        rapidities[k] = rule.node[k % NODES] - (k < NODES ? 2 : 0);
    }
    trial drawn = {.setup = calculation_make(DYH_BOSON_Z, 8000, sets->toy),
                   .edges = {{80, 100}, {0, 1, 2}, {0.1, 0.3, 1}},
                   .bins = {1, 2, 2},
                   .abs_y = true};
    const calculation *setup = &drawn.setup;
    dyh_table_request request = {.process = setup->process,
                                 .binning = trial_binning(&drawn),
                                 .qt_edges_over_m = true,
                                 .component_count = DYHEL_HELICITIES,
                                 .precision = 1e-5,
                                 .rapidity_nodes = 10,
                                 .equal_beams = true};
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        request.components[i] =
            (dyh_component){.term = DYH_TERM_VJET, .order = DYH_ORDER_NLO, .helicity = i};
    }
    dyhel_error error;
    dyh_integrator *integrator = NULL;
    double integrals[2][TRIAL_BINS * DYHEL_HELICITIES];
    bool unseen[TRIAL_BINS];
    double values[POINTS][DYHEL_HELICITIES][DYH_MAX_STRUCTURES];
    double errors[POINTS][DYHEL_HELICITIES][DYH_MAX_STRUCTURES];
    const dyh_point_grid grid = {ratios, masses, rapidities, RATIOS, MASSES, .y_count = RAPIDITIES};
    assert_ok(dyh_integrator_new(&request, 1, &integrator, &error), &error);
    assert_ok(dyh_integrator_converge(integrator, &setup->context, &setup->variation,
                                      &(dyh_bin_goal){.scale = size_of_ul},
                                      (dyh_bin_integrals){integrals[0], integrals[1], unseen},
                                      &error),
              &error);
    assert_ok(dyh_integrator_sample(integrator, &setup->context, &grid, (double *)values,
                                    (double *)errors, &error),
              &error);
    dyh_couplings couplings;
    (void)dyh_integrator_couplings(integrator, &setup->variation.electroweak, &couplings);
    for (int first = 0; first < POINTS; first += NODES) {
        const double m = masses[first / RAPIDITIES % MASSES];
        const double qt = m * ratios[first / (RAPIDITIES * MASSES)];
        double products[DYH_PRODUCTS];
        double weights[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
        dyh_propagator_products(&couplings.resonance, m, products);
        dyh_structure_weights(&couplings, products, weights);
        dyh_estimate sampled = {0};
        dyh_estimate direct = {0};
        for (int k = first; k < first + NODES; k++) {
            const double ramp = rule.weight[k % NODES] * rule.node[k % NODES];
            const dyh_estimate point = direct_point(setup, m, qt, rapidities[k % RAPIDITIES], 1e-6);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                direct.sigma[i] += ramp * point.sigma[i];
                direct.error[i] += ramp * point.error[i];
                for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
                    sampled.sigma[i] += ramp * weights[s][i] * values[k][i][s];
                    sampled.error[i] += ramp * fabs(weights[s][i]) * errors[k][i][s];
                }
            }
        }
        assert_compatible(&sampled, &direct);
        assert_precise(&sampled, 5 * request.precision);
    }
    dyh_integrator_free(integrator);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_basis_reproduces_a_smooth_function),
        cmocka_unit_test(a_line_rule_integrates_logarithms_at_its_start),
        cmocka_unit_test(the_contraction_matches_plain_loops_for_every_shape),
        cmocka_unit_test(dense_routines_match_plain_loops_on_every_instruction_set),
        cmocka_unit_test(errors_contain_the_shift_to_a_run_100_times_tighter),
        cmocka_unit_test(errors_contain_that_shift_for_a_rippled_grid),
        cmocka_unit_test(errors_contain_that_shift_in_narrow_bins),
        cmocka_unit_test(errors_contain_that_shift_for_variations),
        cmocka_unit_test(sampled_tables_agree_with_direct_integration),
        cmocka_unit_test(tables_agree_with_direct_integration),
        cmocka_unit_test(asymptotic_tables_agree_with_direct_integration),
        cmocka_unit_test(each_channel_of_the_asymptotic_term_agrees_with_direct_integration),
        cmocka_unit_test(tables_alone_reach_the_precision_at_high_qt),
        cmocka_unit_test(a_narrow_bin_at_the_edge_agrees_with_direct_integration),
        cmocka_unit_test(the_top_terms_agree_with_direct_integration),
    };
    return cmocka_run_group_tests(tests, test_sets_open, test_sets_close);
}
