#include "support/trials.h"

#include "run/tabulated_bins.h"
#include "support/check.h"

static bool chance(uint64_t *seed, double probability)
{
    return random_uniform(seed, 0, 1) < probability;
}

/* One to three bins from `low`, each up to `widest` times as high as it starts. */
static size_t climb(uint64_t *seed, double low, double widest, double *edges)
{
    const size_t bins = (size_t)random_uniform(seed, 1, TRIAL_EDGES);
    edges[0] = low;
    for (size_t k = 0; k < bins; k++) {
        edges[k + 1] = edges[k] * (1 + random_logarithmic(seed, 0.03, widest - 1));
    }
    return bins;
}

static void choose_rapidities(uint64_t *seed, double reach, trial *drawn)
{
    double *edges = drawn->edges[DYHEL_AXIS_Y];
    drawn->abs_y = chance(seed, 0.4);
    drawn->bins[DYHEL_AXIS_Y] = (size_t)random_uniform(seed, 1, TRIAL_EDGES);
    edges[0] = random_uniform(seed, drawn->abs_y ? 0 : -reach, 0.4 * reach);
    for (size_t k = 0; k < drawn->bins[DYHEL_AXIS_Y]; k++) {
        edges[k + 1] = edges[k] + reach * random_logarithmic(seed, 0.02, 0.8);
    }
    if (!drawn->abs_y && chance(seed, 0.25)) {
        drawn->bins[DYHEL_AXIS_Y] = 1;
        edges[0] = -INFINITY;
        edges[1] = INFINITY;
    }
}

trial trial_random(uint64_t *seed, const dyhel_pdf *pdf, bool wide)
{
    const double sqrt_s = random_logarithmic(seed, wide ? 200 : 1900, 30000);
    trial drawn = {.setup = calculation_random(seed, sqrt_s, pdf)};
    dyh_process *process = &drawn.setup.process;
    double *m = drawn.edges[DYHEL_AXIS_M];
    double *qt = drawn.edges[DYHEL_AXIS_QT];
    const double least_m =
        wide ? random_logarithmic(seed, 2, sqrt_s / 2) : random_uniform(seed, 50, 92);
    drawn.bins[DYHEL_AXIS_M] = climb(seed, least_m, wide ? 4 : 1.6, m);
    const double edge = edge_qt(sqrt_s, least_m, 0);
    const double least_qt =
        wide ? random_logarithmic(seed, 0.5, 0.7 * edge) : random_logarithmic(seed, 0.5, 200);
    drawn.bins[DYHEL_AXIS_QT] = climb(seed, least_qt, 4, qt);
    if (wide && chance(seed, 0.4)) {
        double *last = &m[drawn.bins[DYHEL_AXIS_M]];
        *last = fmax(*last, sqrt_s);
    } else if (wide && chance(seed, 0.5)) {
        double *last = &qt[drawn.bins[DYHEL_AXIS_QT]];
        *last = fmax(*last, sqrt_s);
    }
    if (chance(seed, 0.25)) {
        process->qt_over_m_min = qt[0] / m[1] * random_uniform(seed, 0.8, 1.5);
    }
    if (chance(seed, 0.1)) {
        process->central = DYH_CENTRAL_FIXED;
        process->fixed_scale = random_logarithmic(seed, 10, 300);
    }
    choose_rapidities(seed, log(sqrt_s / hypot(least_m, least_qt)), &drawn);
    return drawn;
}

dyh_binning trial_binning(trial *drawn)
{
    dyh_binning binning = {.abs_y = drawn->abs_y};
    for (int axis = 0; axis < 3; axis++) {
        binning.axes[axis] = (dyh_axis){drawn->edges[axis], drawn->bins[axis]};
    }
    return binning;
}

size_t trial_tabulate(trial *drawn, double precision, dyh_outcome outcomes[TRIAL_BINS])
{
    const calculation *setup = &drawn->setup;
    const dyh_settings settings = {
        .process = setup->process, .binning = trial_binning(drawn), .precision = precision};
    const dyh_problem problem = {&settings,
                                 NULL,
                                 {.equal_beams = setup->variation.pdf[0] == setup->variation.pdf[1],
                                  .varied_mu_f = setup->variation.mu_f != 1}};
    dyhel_error error;
    void *state = NULL;
    assert_ok(
        dyh_tabulated_bins.create(&problem, &setup->context, &setup->variation, &state, &error),
        &error);
    assert_ok(dyh_tabulate_bins(state, &setup->context, &setup->variation, false, outcomes, &error),
              &error);
    dyh_tabulated_bins.destroy(state);
    return dyh_binning_count(&settings.binning);
}
