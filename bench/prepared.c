/* Evaluations of prepared fits. The paper's 66 bins are three fits, and a figure is their sum. */
#include <stdio.h>

#include "bench.h"

enum { ROUNDS = 21 };

/* What one round changes in the fit of the Z, and in those of the W. */
typedef struct {
    const char *work;
    const char *key[2]; /* NULL for a new member, read once for the three */
    double value[2];
    double target;
} change;

static double time_round(dyhel_fit *const fits[BENCH_PAPER_CARDS], const change *what, int round,
                         dyhel_pdf **member)
{
    dyhel_error error;
    const double start = bench_cpu_seconds();
    if (what->key[1] == NULL) {
        static const char *const names[] = {"NNPDF40_nnlo_as_01180/1", "NNPDF40_nnlo_as_01180/2"};
        dyhel_pdf_free(*member);
        bench_require(dyhel_pdf_open(names[round % 2], member, &error), &error);
    }
    for (int k = 0; k < BENCH_PAPER_CARDS; k++) {
        const int boson = k == 0 ? 0 : 1;
        if (what->key[1] == NULL) {
            bench_require(dyhel_fit_set_pdf(fits[k], *member, NULL, &error), &error);
        } else if (what->key[boson] == NULL) {
            continue; /* the Z does not depend on the CKM matrix */
        } else {
            const double value = what->value[boson] * (1 + 1e-4 * (round + 1));
            bench_require(dyhel_fit_set_electroweak(fits[k], what->key[boson], value, &error),
                          &error);
        }
        dyhel_result *result = NULL;
        bench_require(dyhel_fit_evaluate(fits[k], &result, &error), &error);
        dyhel_result_free(result);
    }
    return bench_cpu_seconds() - start;
}

/* Returns the time of a new run, which is the baseline. */
static double prepare(const bench_setup *setup, const dyhel_options *options, const char *path,
                      dyhel_fit **fit)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    dyhel_result *result = NULL;
    bench_require(dyhel_card_read(path, &card, &error), &error);
    if (!setup->has_nnpdf) {
        bench_require(dyhel_card_set(card, "pdf", "dyhel_demo", &error), &error);
    }
    const double start = bench_cpu_seconds();
    bench_require(dyhel_run(card, options, &result, &error), &error);
    const double seconds = bench_cpu_seconds() - start;
    bench_require(dyhel_fit_prepare(card, options, fit, &error), &error);
    dyhel_result_free(result);
    dyhel_card_free(card);
    return seconds;
}

void bench_prepared(const bench_setup *setup)
{
    static const change changes[] = {
        {"Prepared 66 bins: new sin2", {"sin2", "sin2"}, {0.2293, 0.2293}, 0.005},
        {"Prepared 66 bins: new masses", {"mz", "mw"}, {91.1876, 80.385}, 0.005},
        {"Prepared 66 bins: new widths", {"width_z", "width_w"}, {2.495, 2.091}, 0.005},
        {"Prepared 66 bins: new CKM element", {NULL, "ckm.us"}, {0, 0.22501}, 0.005},
        {"Prepared 66 bins: new PDF member", {NULL, NULL}, {0, 0}, 0.2}};
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = 1;
    dyhel_fit *fits[BENCH_PAPER_CARDS];
    dyhel_pdf *member = NULL;
    double new_run = 0;
    for (int k = 0; k < BENCH_PAPER_CARDS; k++) {
        new_run += prepare(setup, &options, bench_paper_cards[k], &fits[k]);
    }
    for (size_t c = 0; c < sizeof changes / sizeof changes[0]; c++) {
        const change *what = &changes[c];
        if (what->key[1] == NULL && !setup->has_nnpdf) {
            continue;
        }
        double seconds[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            seconds[round] = time_round(fits, what, round, &member);
        }
        bench_row(what->work, bench_median(seconds, ROUNDS), what->target, new_run, 0);
        if (what->key[1] != NULL) {
            (void)time_round(fits, what, -1, &member); /* back to the card's values */
        }
    }
    for (int k = 0; k < BENCH_PAPER_CARDS; k++) {
        dyhel_fit_free(fits[k]);
    }
    dyhel_pdf_free(member);
}
