/* Bins by direct integration: against sums of points, against their own parts, and their errors. */
#include "base/gauss.h"
#include "direct/direct.h"
#include "support/calculation.h"
#include "support/check.h"
#include "support/watcher.h"

enum { M = DYHEL_AXIS_M, Y = DYHEL_AXIS_Y, QT = DYHEL_AXIS_QT };

/* One box of a plain Gauss rule over points. */
static dyh_estimate sum_of_points(const calculation *setup, dyh_bin bin, const int nodes[3],
                                  double precision)
{
    enum { MOST = 64 };
    double node[3][MOST];
    double weight[3][MOST];
    for (int axis = 0; axis < 3; axis++) {
        dyh_gauss_legendre(nodes[axis], node[axis], weight[axis]);
    }
    dyh_estimate sum = {0};
    for (int n = 0; n < nodes[0] * nodes[1] * nodes[2]; n++) {
        double at[3];
        double measure = 1;
        for (int axis = 0, rest = n; axis < 3; rest /= nodes[axis], axis++) {
            const double length = bin.high[axis] - bin.low[axis];
            at[axis] = bin.low[axis] + length * node[axis][rest % nodes[axis]];
            measure *= length * weight[axis][rest % nodes[axis]];
        }
        const dyh_estimate value = direct_point(setup, at[M], at[QT], at[Y], precision);
        dyh_estimate_add(&sum, measure, &value);
    }
    return sum;
}

static void check_against_points(const calculation *setup, dyh_bin bin, const int nodes[3])
{
    const dyh_estimate expected = sum_of_points(setup, bin, nodes, 1e-5);
    const dyh_estimate estimate = direct_bin(setup, bin, 1e-5);
    assert_precise(&estimate, 1e-5);
    assert_compatible(&estimate, &expected);
    assert_close(estimate.leading / expected.leading, 1, 1e-5);
}

static void a_bin_is_the_integral_of_its_points(void **state)
{
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_Z, 8000, sets->toy);
    setup.process.triangles = DYH_TRIANGLES_EXACT;
    setup.process.convention = DYH_CONVENTION_LHC;
    const dyh_bin narrow = {{90, -2.4, 30}, {90.5, -2, 33}, false};
    check_against_points(&setup, narrow, (int[]){3, 3, 3});
    setup.process.term = DYH_TERM_ASYMPTOTIC;
    check_against_points(&setup, narrow, (int[]){3, 3, 3});

    setup.process.term = DYH_TERM_VJET;
    setup.process.order = DYH_ORDER_LO;
    setup.variation.electroweak.running_width = true;
    check_against_points(&setup, (dyh_bin){{80, 1, 30}, {100, 1.1, 31}, false}, (int[]){64, 2, 2});
}

static void a_narrow_resonance_gives_the_narrow_width_limit(void **state)
{
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_WMINUS, 13000, sets->toy);
    setup.process.order = DYH_ORDER_LO;
    const double width = setup.variation.electroweak.width_w = 1e-5;
    const dyh_estimate estimate =
        direct_bin(&setup, (dyh_bin){{50, 1, 30}, {150, 1.001, 30.01}, false}, 1e-4);
    const dyh_estimate peak =
        direct_point(&setup, setup.variation.electroweak.mw, 30.005, 1.0005, 1e-5);
    dyh_estimate expected = {0};
    dyh_estimate_add(&expected, DYH_PI * width / 2 * 0.001 * 0.01, &peak);
    assert_precise(&estimate, 1e-4);
    assert_compatible(&estimate, &expected);
}

/* Anywhere in the phase space, often across the edge or y = 0, and with cuts in one of three. */
static dyh_bin random_bin(uint64_t *seed, dyh_process *process)
{
    dyh_bin bin = {.abs_y = random_uniform(seed, 0, 1) < 0.5};
    bin.low[M] = random_logarithmic(seed, 2, 0.9 * process->sqrt_s);
    if (process->sqrt_s > 200 && random_uniform(seed, 0, 1) < 0.3) {
        bin.low[M] = random_uniform(seed, 50, 90);
    }
    bin.high[M] = bin.low[M] * exp(random_logarithmic(seed, 0.02, 1));
    const double reach = log(process->sqrt_s / bin.low[M]);
    bin.low[Y] = random_uniform(seed, bin.abs_y ? 0 : -reach, 0.95 * reach);
    bin.high[Y] = bin.low[Y] + random_logarithmic(seed, 0.1, 4);
    const double least_y = fmax(fmax(bin.low[Y], -bin.high[Y]), 0);
    const double edge = edge_qt(process->sqrt_s, bin.low[M], least_y);
    bin.low[QT] = random_uniform(seed, 0, 1) < 0.3
                      ? edge * random_uniform(seed, 0.3, 0.9)
                      : random_logarithmic(seed, fmin(0.5, edge / 9), edge);
    bin.high[QT] = bin.low[QT] * exp(random_logarithmic(seed, 0.05, 1.5));
    if (random_uniform(seed, 0, 1) < 0.33) {
        process->qt_over_m_min = bin.low[QT] / random_uniform(seed, bin.low[M], bin.high[M]);
    }
    return bin;
}

static void errors_contain_the_shift_to_a_tighter_run(void **state)
{
    const test_sets *sets = *state;
    uint64_t seed = 4;
    double worst = 0;
    for (int k = 0; k < test_cases(6, 24); k++) {
        calculation setup = calculation_random(&seed, random_logarithmic(&seed, 38, 1e5),
                                               k % 3 == 0 ? sets->toy : sets->bundled);
        const dyh_bin bin = random_bin(&seed, &setup.process);
        double precision = random_logarithmic(&seed, 1e-3, 1e-2);
        if (k % test_cases(6, 2) != 0) {
            setup.process.order = DYH_ORDER_LO;
            precision /= k % 3 == 0 ? 100 : 1;
        }
        const dyh_estimate estimate = direct_bin(&setup, bin, precision);
        const dyh_estimate better = direct_bin(&setup, bin, precision / 100);
        assert_precise(&estimate, precision);
        worst = fmax(worst, assert_covers(&estimate, &better));
    }
    print_message("largest shift: %.2f of the error\n", worst);
}

/* The bin is wide in y, but too little of that is open to smooth out the grid's ripple. */
static void errors_contain_that_shift_where_few_rapidities_are_open(void **state)
{
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_Z, 13000, sets->bundled);
    setup.process.order = DYH_ORDER_LO;
    const dyh_bin bin = {{18.559665, 2.911901, 704.135567}, {18.561195, 3.06, 704.140228}, false};
    const dyh_estimate estimate = direct_bin(&setup, bin, 1e-3);
    const dyh_estimate better = direct_bin(&setup, bin, 1e-5);
    assert_covers(&estimate, &better);
}

static void check_halves(const calculation *setup, dyh_bin bin, int axis, double place)
{
    dyh_bin below = bin;
    dyh_bin above = bin;
    below.high[axis] = above.low[axis] = place;
    const dyh_estimate whole = direct_bin(setup, bin, 1e-4);
    const dyh_estimate upper = direct_bin(setup, above, 1e-4);
    dyh_estimate sum = direct_bin(setup, below, 1e-4);
    dyh_estimate_add(&sum, 1, &upper);
    assert_precise(&whole, 1e-4);
    assert_compatible(&whole, &sum);
}

static void the_halves_of_a_bin_add_up(void **state)
{
    const test_sets *sets = *state;
    uint64_t seed = 5;
    for (int k = 0; k < test_cases(6, 60); k++) {
        calculation setup =
            calculation_random(&seed, random_logarithmic(&seed, 38, 1e5), sets->bundled);
        setup.process.order = DYH_ORDER_LO;
        const dyh_bin bin = random_bin(&seed, &setup.process);
        const int axis = k % 3;
        check_halves(&setup, bin, axis, random_uniform(&seed, bin.low[axis], bin.high[axis]));
    }
}

static void the_regions_of_a_bin_cover_just_what_is_open(void **state)
{
    /* Every limit acts here: both cuts, the edge, and the bottom threshold in mT. */
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_Z, 20, sets->bundled);
    setup.process.order = DYH_ORDER_LO;
    setup.process.qt_min = 1;
    setup.process.qt_over_m_min = 0.3;
    const dyh_estimate estimate =
        direct_bin(&setup, (dyh_bin){{2, 1, 0}, {30, 1.001, 50}, false}, 1e-5);

    const double masses[] = {2, 1 / 0.3, 4.5, 7};
    dyh_estimate expected = {0};
    double node[12];
    double weight[12];
    dyh_gauss_legendre(12, node, weight);
    for (int n = 0; n < 3 * 12; n++) {
        const double length = masses[n / 12 + 1] - masses[n / 12];
        const double m = masses[n / 12] + length * node[n % 12];
        const double low = fmax(1, 0.3 * m);
        const double folds = log(fmax(edge_qt(20, m, 1.0005) / low, 1));
        for (int k = 0; k < 12; k++) {
            const double qt = low * exp(folds * node[k]);
            const dyh_estimate value = direct_point(&setup, m, qt, 1.0005, 1e-4);
            dyh_estimate_add(&expected, 0.001 * length * weight[n % 12] * qt * folds * weight[k],
                             &value);
        }
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(estimate.sigma[i], expected.sigma[i], 2e-5 * expected.sigma[DYH_UL]);
    }
}

static void both_signs_of_the_rapidity_follow_the_convention(void **state)
{
    const test_sets *sets = *state;
    for (int k = 0; k < 4; k++) {
        calculation setup = calculation_make(DYH_BOSON_WPLUS, 2000, sets->bundled);
        setup.process.antiparticle[1] = k % 2 == 1;
        /* The T-odd helicities need the second order, and once is enough. */
        setup.process.order = k == 2 ? DYH_ORDER_NLO : DYH_ORDER_LO;
        setup.process.convention = k / 2 == 0 ? DYH_CONVENTION_FIXED : DYH_CONVENTION_LHC;
        const dyh_estimate both =
            direct_bin(&setup, (dyh_bin){{80, 0, 30}, {81, 1, 31}, true}, 1e-3);
        const dyh_estimate across =
            direct_bin(&setup, (dyh_bin){{80, -1, 30}, {81, 1, 31}, false}, 1e-3);
        assert_memory_equal(&both, &across, sizeof both);

        const dyh_convention convention = setup.process.convention;
        setup.process.convention = DYH_CONVENTION_FIXED;
        const dyh_estimate backward =
            direct_bin(&setup, (dyh_bin){{80, -1, 30}, {81, 0, 31}, false}, 1e-3);
        dyh_estimate sum = direct_bin(&setup, (dyh_bin){{80, 0, 30}, {81, 1, 31}, false}, 1e-3);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            sum.sigma[i] = dyh_convention_sign(convention, i, false) * sum.sigma[i] +
                           dyh_convention_sign(convention, i, true) * backward.sigma[i];
        }
        assert_compatible(&both, &sum);
    }
}

static void empty_bins_are_zero_and_divergent_ones_refused(void **state)
{
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_Z, 1000, sets->toy);
    dyh_estimate estimate;
    dyhel_error error;
    assert_int_equal(dyh_direct_bin(&setup.context, &setup.process, &setup.variation,
                                    &(dyh_bin){{80, 0, 0}, {100, 1, 5}, true},
                                    (dyh_tolerance){1e-3, 0}, &estimate, &error),
                     DYHEL_BAD_INPUT);
    assert_contains(error.message, "diverges");

    setup.process.qt_over_m_min = 0.1;
    const dyh_bin empty[] = {
        {{80, 0, 0}, {100, 1, 8}, true},
        {{80, 2.6, 10}, {100, INFINITY, 20}, true},
        {{80, -INFINITY, 497}, {100, INFINITY, 600}, false},
        {{1000, 0, 200}, {2000, 1, 300}, true},
    };
    const dyh_estimate zero = {0};
    for (size_t k = 0; k < sizeof empty / sizeof *empty; k++) {
        estimate = direct_bin(&setup, empty[k], 1e-5);
        assert_memory_equal(&estimate, &zero, sizeof zero);
    }
}

static void threads_do_not_change_a_bit_and_progress_can_cancel(void **state)
{
    const test_sets *sets = *state;
    calculation setup = calculation_make(DYH_BOSON_Z, 8000, sets->bundled);
    const dyh_bin bin = {{85, -0.5, 20}, {95, 1, 25}, false};
    watcher seen;
    watcher_start(&seen, INFINITY, &setup.context.options);
    const dyh_estimate alone = direct_bin(&setup, bin, 1e-3);
    assert_true(seen.calls > 20 && !seen.backwards && seen.last <= 1);

    watcher_start(&seen, 0.1, &setup.context.options);
    dyh_estimate together;
    dyhel_error error;
    assert_int_equal(dyh_direct_bin(&setup.context, &setup.process, &setup.variation, &bin,
                                    (dyh_tolerance){1e-3, 0}, &together, &error),
                     DYHEL_CANCELLED);

    setup.context.options.progress = NULL;
    setup.context.options.threads = 3;
    together = direct_bin(&setup, bin, 1e-3);
    assert_memory_equal(&alone, &together, sizeof alone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bin_is_the_integral_of_its_points),
        cmocka_unit_test(a_narrow_resonance_gives_the_narrow_width_limit),
        cmocka_unit_test(errors_contain_the_shift_to_a_tighter_run),
        cmocka_unit_test(errors_contain_that_shift_where_few_rapidities_are_open),
        cmocka_unit_test(the_halves_of_a_bin_add_up),
        cmocka_unit_test(the_regions_of_a_bin_cover_just_what_is_open),
        cmocka_unit_test(both_signs_of_the_rapidity_follow_the_convention),
        cmocka_unit_test(empty_bins_are_zero_and_divergent_ones_refused),
        cmocka_unit_test(threads_do_not_change_a_bit_and_progress_can_cancel),
    };
    return cmocka_run_group_tests(tests, test_sets_open, test_sets_close);
}
