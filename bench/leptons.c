/* Lepton cuts and event weights. Each part is a process of its own, whose memory is then its own.
 */
#include <stdlib.h>
#include <sys/resource.h>

#include "bench.h"

enum { ROUNDS = 5, EVENTS = 1000000 };

static const dyhel_options ONE_THREAD = {.size = sizeof(dyhel_options), .threads = 1, .ranks = 1};

static double megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static dyhel_card *example_card(const bench_setup *setup, const char *path)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    bench_require(dyhel_card_read(path, &card, &error), &error);
    if (setup->has_nnpdf) {
        bench_require(dyhel_card_set(card, "pdf", "NNPDF40_nnlo_as_01180", &error), &error);
    }
    return card;
}

static void time_fiducial_z(const bench_setup *setup)
{
    dyhel_card *card = example_card(setup, DYHEL_SOURCE_DIR "/examples/cards/z_fiducial.yaml");
    double seconds[BENCH_MAX_REPEATS];
    for (int k = 0; k < setup->repeats; k++) {
        dyhel_error error;
        dyhel_result *result = NULL;
        const double start = bench_cpu_seconds();
        bench_require(dyhel_run(card, &ONE_THREAD, &result, &error), &error);
        seconds[k] = bench_cpu_seconds() - start;
        dyhel_result_free(result);
    }
    bench_own_row("Fiducial Z at NNLO and 1e-4", bench_median(seconds, setup->repeats),
                  megabytes());
    dyhel_card_free(card);
}

/* The median time of a new mass, or of a new member. */
static double time_changes(dyhel_fit *fit, bool of_member)
{
    double seconds[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        dyhel_error error;
        dyhel_result *result = NULL;
        const double start = bench_cpu_seconds();
        bench_require(of_member ? dyhel_fit_set_member(fit, 1 + round % 2, &error)
                                : dyhel_fit_set_electroweak(fit, "mw", 80.3 + 0.02 * round, &error),
                      &error);
        bench_require(dyhel_fit_evaluate(fit, &result, &error), &error);
        seconds[round] = bench_cpu_seconds() - start;
        dyhel_result_free(result);
    }
    return bench_median(seconds, ROUNDS);
}

static void time_template(const bench_setup *setup)
{
    dyhel_card *card = example_card(setup, DYHEL_SOURCE_DIR "/examples/cards/wplus_template.yaml");
    dyhel_error error;
    dyhel_fit *fit = NULL;
    const double start = bench_cpu_seconds();
    bench_require(dyhel_fit_prepare(card, &ONE_THREAD, &fit, &error), &error);
    const double new_run = bench_cpu_seconds() - start;
    bench_own_row("W+ template: 30 x 48 bins at N3LL and 1e-4", new_run, megabytes());
    bench_own_row("Prepared template: new mass", time_changes(fit, false), 0);
    if (setup->has_nnpdf) {
        const double seconds = time_changes(fit, true);
        bench_own_row("Prepared template: new PDF member", seconds, megabytes());
    }
    dyhel_fit_free(fit);
    dyhel_card_free(card);
}

static void time_events(const bench_setup *setup)
{
    dyhel_card *card = example_card(setup, DYHEL_SOURCE_DIR "/examples/cards/z_fiducial.yaml");
    dyhel_error error;
    dyhel_fit *fit = NULL;
    bench_require(dyhel_card_set(card, "cuts", "{}", &error), &error);
    bench_require(dyhel_card_set(card, "precision", "1e-3", &error), &error);
    bench_require(dyhel_card_set(card, "resummation.accuracy", "n3ll", &error), &error);
    bench_require(dyhel_fit_prepare(card, &ONE_THREAD, &fit, &error), &error);
    double *m = malloc((size_t)EVENTS * (3 + DYHEL_HELICITIES) * sizeof *m);
    if (m == NULL) {
        exit(EXIT_FAILURE);
    }
    double *qt = m + EVENTS;
    double *y = qt + EVENTS;
    for (int k = 0; k < EVENTS; k++) {
        m[k] = 66 + 50 * drand48();
        qt[k] = 200 * drand48() * drand48();
        y[k] = 8 * drand48() - 4;
    }
    double seconds[1 + ROUNDS];
    for (int round = 0; round <= ROUNDS; round++) {
        const double start = bench_cpu_seconds();
        bench_require(dyhel_fit_sigma(fit, EVENTS, m, qt, y, y + EVENTS, NULL, &error), &error);
        seconds[round] = bench_cpu_seconds() - start;
    }
    bench_own_row("A million events, with the making of their table", seconds[0], 0);
    bench_own_row("A million events, once their table is made", bench_median(seconds + 1, ROUNDS),
                  megabytes());
    free(m);
    dyhel_fit_free(fit);
    dyhel_card_free(card);
}

void bench_leptons(const bench_setup *setup)
{
    bench_heading("Leptons and events", 1);
    bench_apart(time_fiducial_z, setup);
    bench_apart(time_template, setup);
    bench_apart(time_events, setup);
}
