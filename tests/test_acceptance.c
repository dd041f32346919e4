/* The lepton weights, applied to smooth cross sections that are given by a formula. */
#include <stdio.h>
#include <stdlib.h>

#include "base/constants.h"
#include "leptons/export.h"
#include "support/check.h"
#include "support/events.h"
#include "support/runs.h"

/* ---- The cross sections ---------------------------------------------------------------------- */

static const dyh_resonance RESONANCE = {.mass = 88, .width = 2.2};
static const double PEAK = 0.06, WIDTH_IN_Y = 1.1;

/* The spectrum in qT/m has the integral 1, and this much more lies at qT = 0. */
static const double AT_ORIGIN = 0.25;

static double spectrum(double ratio)
{
    return 2 * ratio * PEAK * PEAK / pow(ratio * ratio + PEAK * PEAK, 2);
}

/* sigma_i over the spectrum and a Gaussian in y. Unlike beams spoil the mirror symmetry. */
static void coefficients(bool mirrored, double m, double ratio, double y,
                         double out[DYHEL_HELICITIES])
{
    const double grown = ratio / (0.2 + ratio);
    const double odd = tanh(y) + (mirrored ? 0 : 0.4);
    const double all[DYHEL_HELICITIES] = {
        1,         0.9 * grown,       0.3 * grown * odd, 0.7 * grown,      0.4 * grown,
        0.8 * odd, 0.2 * grown * odd, -0.3 * grown,      0.4 * grown * odd};
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        out[i] = all[i] * (mirrored ? 1 : 1 + 0.3 * tanh(y)) * RESONANCE.mass / m;
    }
}

static void fill(const bool *mirrored, const dyh_sample_points *points, double ratio, double factor,
                 double *out)
{
    for (size_t j = 0; j < points->masses; j++) {
        for (size_t k = 0; k < points->rapidities; k++, out += DYHEL_HELICITIES) {
            const double y = points->y[k];
            coefficients(*mirrored, points->m[j], ratio, y, out);
            const double common = factor * exp(-y * y / (2 * WIDTH_IN_Y * WIDTH_IN_Y));
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                out[i] *= common;
            }
        }
    }
}

static dyhel_status sample(void *data, const dyh_context *context, const dyh_sample_points *points,
                           const dyh_sample_targets *out, dyhel_error *error)
{
    (void)context, (void)error;
    for (size_t n = 0; n < points->ratios; n++) {
        fill(data, points, points->ratio[n], spectrum(points->ratio[n]),
             out->spectrum.values + n * points->masses * points->rapidities * DYHEL_HELICITIES);
    }
    fill(data, points, 0, AT_ORIGIN, out->below.values);
    return DYHEL_OK;
}

static bool tighten(void *data, double factor)
{
    (void)data, (void)factor;
    return false;
}

/* ---- Their bins, by weights and by events ---------------------------------------------------- */

typedef struct {
    dyh_settings settings;
    bool mirrored;
    dyh_source source;
    dyh_context context;
    dyh_fiducial *fiducial;
    size_t bins;
    dyh_outcome *outcomes;
} trial;

static dyhel_status try_to_start(trial *job, const char *text, const char *precision,
                                 dyhel_error *error)
{
    const dyhel_options options = {.size = sizeof options, .threads = 1, .ranks = 1};
    dyhel_card *card = card_of(text, SETTINGS("precision", precision));
    *job = (trial){.source = {&job->mirrored, 1, 1, RESONANCE, sample, NULL, tighten}};
    dyh_settings *settings = &job->settings;
    assert_ok(dyh_settings_from_card(card, true, settings, error), error);
    dyhel_card_free(card);
    assert_ok(dyh_context_init(&job->context, &options, error), error);
    job->mirrored = !settings->process.antiparticle[1];
    job->bins = dyh_binning_count(&settings->binning) * dyh_selection_bins(&settings->leptons);
    job->outcomes = calloc(job->bins, sizeof *job->outcomes);
    const dyh_region region = {.process = &settings->process,
                               .binning = &settings->binning,
                               .precision = settings->precision,
                               .mirrored = job->mirrored,
                               .poles = {RESONANCE},
                               .pole_count = 1};
    const dyhel_status status =
        dyh_fiducial_new(&region, &settings->leptons, &job->fiducial, error);
    return status != DYHEL_OK
               ? status
               : dyh_fiducial_refine(job->fiducial, &job->context, &job->source, error);
}

static void apply(trial *job)
{
    dyhel_error error;
    assert_ok(dyh_fiducial_apply(job->fiducial, &job->context, &job->source, &error), &error);
    dyh_fiducial_read(job->fiducial, &job->source.resonance, 1, job->outcomes);
}

static void start(trial *job, const char *text, const char *precision)
{
    dyhel_error error;
    assert_ok(try_to_start(job, text, precision, &error), &error);
    apply(job);
}

static void finish(trial *job)
{
    dyh_fiducial_free(job->fiducial);
    dyh_settings_clear(&job->settings);
    free(job->outcomes);
}

static double total_of(const dyh_outcome *outcome)
{
    double total = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        total += outcome->estimate.sigma[i];
    }
    return total;
}

/* Draws an event from the resonance, the spectrum and the Gaussian, and returns the integral of
 * those over the range in m, with the Jacobian m. */
static double draw(uint64_t *seed, const dyh_axis *masses, test_event *event)
{
    const double scale = RESONANCE.mass * RESONANCE.width;
    const double square = RESONANCE.mass * RESONANCE.mass;
    const double low = atan((pow(dyh_axis_low(masses), 2) - square) / scale);
    const double high = atan((pow(dyh_axis_high(masses), 2) - square) / scale);
    const double u = random_uniform(seed, -AT_ORIGIN, 1);
    const double radius = sqrt(-2 * log(1 - random_uniform(seed, 0, 1)));
    event->m = sqrt(square + scale * tan(random_uniform(seed, low, high)));
    event->qt = u < 0 ? 0 : event->m * PEAK * sqrt(u / (1 - u));
    event->y = WIDTH_IN_Y * radius * cos(random_uniform(seed, 0, 2 * DYH_PI));
    event->cos_theta = random_uniform(seed, -1, 1);
    event->phi = random_uniform(seed, -DYH_PI, DYH_PI);
    event->azimuth = random_uniform(seed, -DYH_PI, DYH_PI);
    return (high - low) / (2 * scale) * (1 + AT_ORIGIN) * WIDTH_IN_Y * sqrt(2 * DYH_PI);
}

static void compare_with_events(const trial *job, uint64_t *seed, int events, const char *text)
{
    double(*sums)[DYHEL_HELICITIES][2] = calloc(job->bins, sizeof *sums);
    assert_true(sums != NULL);
    double weight = 0;
    for (int k = 0; k < events; k++) {
        test_event event;
        weight = 0.75 * draw(seed, &job->settings.binning.axes[DYHEL_AXIS_M], &event) / events;
        const long bin = event_bin(&job->settings, &event);
        double sigma[DYHEL_HELICITIES];
        double harmonics[DYHEL_HELICITIES];
        coefficients(job->mirrored, event.m, event.qt / event.m, event.y, sigma);
        event_harmonics(event.cos_theta, event.phi, harmonics);
        for (int i = 0; bin >= 0 && i < DYHEL_HELICITIES; i++) {
            sums[bin][i][0] += weight * sigma[i] * harmonics[i];
            sums[bin][i][1] += pow(weight * sigma[i] * harmonics[i], 2);
        }
    }
    for (size_t bin = 0; bin < job->bins; bin++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            /* Five standard deviations, and a few events for a bin that is nearly empty. */
            const double allowed = 5 * sqrt(sums[bin][i][1]) + 15 * weight;
            const dyh_estimate *estimate = &job->outcomes[bin].estimate;
            if (!(fabs(estimate->sigma[i] - sums[bin][i][0]) <= allowed + estimate->error[i])) {
                fail_msg("bin %zu, helicity %d: %g, but events give %g +- %g, for\n%s", bin, i,
                         estimate->sigma[i], sums[bin][i][0], allowed / 5, text);
            }
        }
    }
    free(sums);
}

/* ---- Tests ----------------------------------------------------------------------------------- */

static void every_observable_agrees_with_explicit_momenta(void **state)
{
    (void)state;
    uint64_t seed = 12;
    /* Every second observable is an axis, and those between are cuts. */
    for (int k = 0; k < test_cases(1, 10) * DYH_OBSERVABLES; k += 2) {
        char text[1024];
        random_lepton_card(&seed, (dyh_observable)(k % DYH_OBSERVABLES), text, sizeof text);
        trial job;
        start(&job, text, is_thorough() ? "3e-3" : "3e-2");
        compare_with_events(&job, &seed, test_cases(150000, 2000000), text);
        finish(&job);
    }
}

#define W_HEAD "boson: W+\nsqrt_s: 13000\nterm: total\nbins.m: [60, 120]\n"

/* Bins in the eta of one lepton share their weights, unless a cut on y or on an angle joins them.
 */
static void shared_columns_agree_with_separate_ones(void **state)
{
    (void)state;
    static const char *const cards[] = {
        W_HEAD "bins.lepton_eta: [-2.4, -1, -0.9, 0, 2, .inf]\ncuts.lepton_pt: [26, 45]\n",
        W_HEAD "bins.lepton_abs_eta: [0, 1, 2, 3, 4]\nbeams: [p, pbar]\n"};
    for (size_t k = 0; k < sizeof cards / sizeof *cards; k++) {
        char text[512];
        (void)snprintf(text, sizeof text, "%scuts.cos_theta: [-1, 1]\n", cards[k]);
        trial jobs[2];
        start(&jobs[0], cards[k], "1e-3");
        start(&jobs[1], text, "1e-3");
        for (size_t bin = 0; bin < jobs[0].bins; bin++) {
            assert_close(total_of(&jobs[0].outcomes[bin]), total_of(&jobs[1].outcomes[bin]),
                         1e-3 * jobs[0].outcomes[bin].scale);
        }
        finish(&jobs[0]);
        finish(&jobs[1]);
    }
}

/* A cut that passes everything takes phi* from its surfaces back to lines of fixed angles. */
static void surfaces_of_phi_star_agree_with_lines(void **state)
{
    (void)state;
#define PHI_STAR_CARD \
    "boson: Z\nsqrt_s: 13000\nterm: total\nbins: {m: [80, 96], phi_star: [0, 0.01, 0.2, 1, " \
    ".inf]}\n" \
    "cuts.subleading_pt: [20, .inf]\ncuts.minus_eta: [-1, 2]\n"
    trial jobs[2];
    start(&jobs[0], PHI_STAR_CARD, "1e-2");
    start(&jobs[1], PHI_STAR_CARD "cuts.cos_theta: [-1, 1]", "1e-2");
    for (size_t bin = 0; bin < jobs[0].bins; bin++) {
        for (int i = 0; i < DYH_T_EVEN; i++) {
            const dyh_estimate *lines = &jobs[1].outcomes[bin].estimate;
            assert_close(jobs[0].outcomes[bin].estimate.sigma[i], lines->sigma[i], lines->error[i]);
        }
    }
    finish(&jobs[0]);
    finish(&jobs[1]);
}

static void errors_contain_the_shift_to_a_tighter_run(void **state)
{
    (void)state;
    uint64_t seed = 5;
    double worst = 0;
    for (int k = 0; k < test_cases(2, 3 * DYH_OBSERVABLES); k++) {
        char text[1024];
        random_lepton_card(&seed, (dyh_observable)((5 * k + 11) % DYH_OBSERVABLES), text,
                           sizeof text);
        trial jobs[2];
        start(&jobs[0], text, is_thorough() ? "3e-3" : "3e-2");
        start(&jobs[1], text, is_thorough() ? "3e-4" : "3e-3");
        for (size_t bin = 0; bin < jobs[0].bins; bin++) {
            const dyh_outcome *loose = &jobs[0].outcomes[bin];
            const double shift = fabs(total_of(loose) - total_of(&jobs[1].outcomes[bin]));
            if (shift > loose->estimate.error[DYH_UL]) {
                print_error("bin %zu of this card moves by %g:\n%s", bin, shift, text);
            }
            worst = shift > 0 ? fmax(worst, shift / loose->estimate.error[DYH_UL]) : worst;
        }
        finish(&jobs[0]);
        finish(&jobs[1]);
    }
    print_message("the largest shift is %.2f of the error\n", worst);
    assert_true(worst <= 1);
}

/* The last bin opens suddenly within a panel in qT/m, whose two Gauss rules miss by one amount. */
static void rules_that_agree_by_luck_are_found_out(void **state)
{
    (void)state;
    const double on_narrow_panels = 2.37105e-5; /* to 3e-4 */
    trial job;
    start(&job,
          W_HEAD "bins.mt: [12.968, 41.402, 65.22, 88.728, .inf]\n"
                 "cuts: {cos_theta: [-1, 0.751], missing_pt: [10, 38.156]}",
          "1.2e-3");
    const dyh_outcome *last = &job.outcomes[job.bins - 1];
    assert_close(total_of(last), on_narrow_panels, last->estimate.error[DYH_UL]);
    finish(&job);
}

static void another_resonance_needs_only_the_sums(void **state)
{
    (void)state;
    trial job;
    start(&job, W_HEAD "bins.lepton_pt: [30, 42, 43, 44, 45, 50]\n", "1e-4");
    dyh_outcome rescaled[2][5];
    const dyh_resonance far = {.mass = 70, .width = 0.5};
    job.source.resonance = (dyh_resonance){.mass = 88.3, .width = 2.1, .running_width = true};
    dyh_fiducial_read(job.fiducial, &job.source.resonance, 2, rescaled[0]);
    dyh_fiducial_read(job.fiducial, &far, 1, rescaled[1]);
    apply(&job);
    for (size_t bin = 0; bin < job.bins; bin++) {
        const double sigma = total_of(&job.outcomes[bin]);
        assert_close(total_of(&rescaled[0][bin]), 2 * sigma, 1e-12 * sigma);
        assert_true(job.outcomes[bin].estimate.error[DYH_UL] <= 1e-4 * sigma);
    }
    /* The nodes do not resolve the far one, and the error says so. */
    assert_true(rescaled[1][0].estimate.error[DYH_UL] > 0.1 * rescaled[1][0].scale);
    finish(&job);
}

typedef struct {
    const trial *job;
    double totals[24];
} export_sums;

static dyhel_status add_exported(void *data, const dyh_node_weights *node, dyhel_error *error)
{
    (void)error;
    export_sums *sums = data;
    const size_t count = node->masses * node->rapidities;
    const dyh_sample_points points = {
        .masses = node->masses, .rapidities = node->rapidities, .m = node->m, .y = node->y};
    double *sigma = malloc(count * DYHEL_HELICITIES * sizeof *sigma);
    assert_true(sigma != NULL);
    fill(&sums->job->mirrored, &points, node->ratio,
         node->ratio > 0 ? spectrum(node->ratio) : AT_ORIGIN, sigma);
    for (size_t k = 0; k < node->bins * count; k++) {
        for (size_t i = 0; i < node->helicities; i++) {
            sums->totals[k / count] +=
                node->weights[(k * DYH_PRODUCTS + DYH_VV) * node->helicities + i] *
                sigma[k % count * DYHEL_HELICITIES + i];
        }
    }
    free(sigma);
    return DYHEL_OK;
}

static void exported_weights_give_the_bins(void **state)
{
    (void)state;
    static const char *const cards[] = {
        W_HEAD "bins.lepton_eta: [-2, -1, 0, 1, 2]\ncuts.lepton_pt: [26, .inf]\nbins.qt: [0, 30]\n",
        "boson: Z\nsqrt_s: 13000\nterm: total\nbeams: [p, pbar]\n"
        "bins: {m: [70, 88, 100], y: [-1, 0.5, 1], qt: [0, 5, 20], leading_pt: [30, 44, 60]}"};
    for (size_t k = 0; k < sizeof cards / sizeof *cards; k++) {
        trial job;
        start(&job, cards[k], "0.1");
        export_sums sums = {.job = &job};
        dyhel_error error;
        assert_ok(dyh_fiducial_export(job.fiducial, &RESONANCE, add_exported, &sums, &error),
                  &error);
        for (size_t bin = 0; bin < job.bins; bin++) {
            assert_close(sums.totals[bin], total_of(&job.outcomes[bin]),
                         1e-10 * job.outcomes[bin].scale);
        }
        finish(&job);
    }
}

static void cuts_that_leave_nothing_are_refused(void **state)
{
    (void)state;
    static const char *const cards[] = {
        W_HEAD "cuts: {mt: [130, .inf]}", W_HEAD "cuts: {lepton_pt: [70, .inf]}\norder: lo",
        W_HEAD "cuts: {lepton_abs_eta: [0, 1], lepton_pt: [30, 90]}\nbins.abs_y: [3, 4]"};
    for (size_t k = 0; k < sizeof cards / sizeof *cards; k++) {
        trial job;
        dyhel_error error;
        assert_int_equal(try_to_start(&job, cards[k], "1e-4", &error), DYHEL_BAD_INPUT);
        assert_contains(error.message, "they leave nothing");
        finish(&job);
    }
}

static void the_angles_come_back_from_the_momenta(void **state)
{
    (void)state;
    static const char *const conventions[] = {"paper", "lhc", "fixed"};
    const dyh_axis masses = {(double[]){20, 500}, 1};
    uint64_t seed = 3;
    dyhel_error error;
    double found[DYHEL_EVENT_VARIABLES];
    for (int k = 0; k < 300; k++) {
        test_event event;
        draw(&seed, &masses, &event);
        event.qt += 0.1;
        double momenta[2][4];
        event_momenta(&event, momenta);
        assert_ok(dyhel_collins_soper(1, momenta[0], momenta[1], conventions[k % 3], found, &error),
                  &error);
        const double turn = k % 3 != 2 && event.y < 0 ? -1 : 1;
        const double expected[] = {event.m, event.qt, event.y, turn * event.cos_theta,
                                   (k % 3 == 1 ? -turn : turn) * event.phi};
        double harmonics[2][DYHEL_HELICITIES];
        event_harmonics(event.cos_theta, event.phi, harmonics[0]);
        assert_ok(dyhel_harmonics(1, &event.cos_theta, &event.phi, harmonics[1], &error), &error);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            assert_close(found[i % DYHEL_EVENT_VARIABLES], expected[i % DYHEL_EVENT_VARIABLES],
                         1e-8);
            assert_close(harmonics[1][i], harmonics[0][i], 1e-12);
        }
    }
    const double energy_first[] = {50, 30, 0, 40};
    assert_int_equal(dyhel_collins_soper(1, energy_first, energy_first, "lhc", found, &error),
                     DYHEL_BAD_INPUT);
    assert_contains(error.message, "(px, py, pz, E)");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_observable_agrees_with_explicit_momenta),
        cmocka_unit_test(shared_columns_agree_with_separate_ones),
        cmocka_unit_test(surfaces_of_phi_star_agree_with_lines),
        cmocka_unit_test(errors_contain_the_shift_to_a_tighter_run),
        cmocka_unit_test(rules_that_agree_by_luck_are_found_out),
        cmocka_unit_test(another_resonance_needs_only_the_sums),
        cmocka_unit_test(exported_weights_give_the_bins),
        cmocka_unit_test(cuts_that_leave_nothing_are_refused),
        cmocka_unit_test(the_angles_come_back_from_the_momenta),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
