/* The V+jet cross section against the asymptotic term, which shares no formula with it.
 *
 * qT times the O(alpha_s^2) remainder must be (qT/m)^power times a cubic in ln qT, up to higher
 * powers. The cubic through four values of qT then predicts the remainder far below them, where it
 * is 1e-8 of either term, and the least leading-power leftover would spoil the prediction. */
#include "support/calculation.h"
#include "support/check.h"

/* The harmonics with one power of cos(phi) or sin(phi) vanish linearly. */
static const int POWER[DYHEL_HELICITIES] = {2, 2, 1, 2, 1, 2, 2, 1, 1};

/* qT falls from 100 GeV in thirds of a decade. The cubic is fixed between 1 GeV and 0.1 GeV. */
enum { FIRST_FITTED = 6, FITTED = 4, AT_46_MEV = 10, AT_10_MEV = 12 };

/* Of the largest value. Higher powers of qT/m at 1 GeV shift the prediction at 0.01 GeV by up to a
 * half of the first. A thorough run also predicts each point from the four before it. */
static const double TOLERANCE = 0.1, NEAR_TOLERANCE = 0.01;

typedef struct {
    dyh_boson boson;
    double m, mu_r, mu_f;
    dyh_triangles triangles;
    dyh_channel channel;
} low_qt_case;

static calculation set_up(const test_sets *sets, low_qt_case tested)
{
    calculation setup =
        calculation_make(tested.boson, tested.boson == DYH_BOSON_Z ? 8000 : 13000, sets->toy);
    setup.process.order = DYH_ORDER_CORRECTION;
    setup.process.triangles = tested.triangles;
    setup.process.channel = tested.channel;
    setup.variation.mu_r = tested.mu_r;
    setup.variation.mu_f = tested.mu_f;
    return setup;
}

/* qT times the remainder at y = 1, over (qT/m)^power. */
static void scaled_remainder(calculation setup, double m, int step, double *scaled)
{
    const double qt = 100 * pow(10, -step / 3.0);
    const double ratio = qt / m;
    setup.process.term = DYH_TERM_VJET;
    const double share = step < FIRST_FITTED + FITTED || is_thorough() ? 0.03 : 0.3;
    const dyh_estimate vjet = direct_point(&setup, m, qt, 1, fmin(1e-5, share * ratio * ratio));
    setup.process.term = DYH_TERM_ASYMPTOTIC;
    const dyh_estimate asymptotic = direct_point(&setup, m, qt, 1, 1e-11);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        scaled[i] = qt * (vjet.sigma[i] - asymptotic.sigma[i]) / pow(ratio, POWER[i]);
    }
}

static double cubic_through(double (*scaled)[DYHEL_HELICITIES], int helicity, int first, int step)
{
    double sum = 0;
    for (int k = first; k < first + FITTED; k++) {
        double basis = 1;
        for (int j = first; j < first + FITTED; j++) {
            basis *= j == k ? 1 : (double)(step - j) / (k - j);
        }
        sum += basis * scaled[k][helicity];
    }
    return sum;
}

static void check_power_law(const test_sets *sets, low_qt_case tested, int last)
{
    const calculation setup = set_up(sets, tested);
    double scaled[AT_10_MEV + 1][DYHEL_HELICITIES] = {0};
    for (int step = 0; step <= last; step++) {
        if (step < FIRST_FITTED + FITTED || step == last || is_thorough()) {
            scaled_remainder(setup, tested.m, step, scaled[step]);
        }
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        double largest = 0;
        for (int step = FIRST_FITTED; step <= last; step++) {
            largest = fmax(largest, fabs(scaled[step][i]));
        }
        /* Channels with no Born term have no T-odd part, and two gluons no parity-odd one. */
        if ((tested.channel == DYH_CHANNEL_GG && i >= DYH_H3) ||
            (tested.channel == DYH_CHANNEL_QQ && i >= DYH_T_EVEN)) {
            assert_close(largest, 0, 1e-6 * fabs(scaled[last][DYH_UL]));
            continue;
        }
        assert_true(largest > 0);
        /* Higher powers matter above 1 GeV, but the logarithms are smaller there. */
        for (int step = 0; step < FIRST_FITTED; step++) {
            assert_close(scaled[step][i], 0, 2 * largest);
        }
        assert_close(scaled[last][i], cubic_through(scaled, i, FIRST_FITTED, last),
                     TOLERANCE * largest);
        for (int step = FIRST_FITTED + FITTED; is_thorough() && step <= last; step++) {
            assert_close(scaled[step][i], cubic_through(scaled, i, step - FITTED, step),
                         NEAR_TOLERANCE * largest);
        }
    }
}

/* A point at 0.01 GeV takes seconds, so each boson goes there once unless the run is thorough. */
static int usual_depth(void)
{
    return is_thorough() ? AT_10_MEV : AT_46_MEV;
}

static void on_the_peak(void **state)
{
    check_power_law(*state,
                    (low_qt_case){DYH_BOSON_Z, 91.1876, 1, 1, .triangles = DYH_TRIANGLES_EXACT},
                    AT_10_MEV);
    check_power_law(*state, (low_qt_case){DYH_BOSON_WPLUS, 80.385, 1, .mu_f = 1}, AT_10_MEV);
    check_power_law(*state, (low_qt_case){DYH_BOSON_WMINUS, 80.385, 1, .mu_f = 1}, usual_depth());
}

static void off_the_peak_with_unequal_scales(void **state)
{
    check_power_law(*state,
                    (low_qt_case){DYH_BOSON_Z, 70, 2, 0.5, .triangles = DYH_TRIANGLES_HEAVY},
                    usual_depth());
    check_power_law(*state, (low_qt_case){DYH_BOSON_WPLUS, 60, 3, .mu_f = 0.7}, usual_depth());
    check_power_law(*state, (low_qt_case){DYH_BOSON_WMINUS, 120, 0.5, .mu_f = 2}, AT_10_MEV);
}

static void in_each_channel(void **state)
{
    for (int channel = DYH_CHANNEL_QQBAR; channel <= DYH_CHANNEL_QQ; channel++) {
        check_power_law(*state,
                        (low_qt_case){DYH_BOSON_Z, 100, 0.5, 1.5, .channel = (dyh_channel)channel},
                        usual_depth());
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_the_peak),
        cmocka_unit_test(off_the_peak_with_unequal_scales),
        cmocka_unit_test(in_each_channel),
    };
    return cmocka_run_group_tests(tests, test_sets_open, test_sets_close);
}
