/* Evaluations of prepared fits, through each build's shared library. The paper's 66 bins are three
 * fits, and a figure is their sum. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

/* A minimiser makes many calls in a row, so the builds take turns by bursts of them. */
enum { ROUNDS = 9, BURST = 20, MEMBERS = 2, MOST_BINS = 46 };

#define CALL(name) __typeof__(dyhel_##name) *name
typedef struct {
    CALL(card_read);
    CALL(card_set);
    CALL(card_free);
    CALL(pdf_open);
    CALL(pdf_free);
    CALL(fit_prepare);
    CALL(fit_free);
    CALL(fit_set_electroweak);
    CALL(fit_set_pdf);
    CALL(fit_evaluate);
    CALL(result_free);
    CALL(fit_values); /* NULL in the first release */
    CALL(fit_refine); /* likewise */
    dyhel_fit *fits[BENCH_PAPER_CARDS];
    dyhel_pdf *members[MEMBERS];
} library;

/* What one call changes in the fit of the Z, and in those of the W. */
typedef struct {
    const char *work;
    const char *key[2]; /* both NULL for new densities */
    double value[2];
} change;

static void find(void *handle, const char *name, bool needed, void *function)
{
    void *symbol = handle != NULL ? dlsym(handle, name) : NULL;
    if (symbol == NULL && needed) {
        fprintf(stderr, "dyhel-bench: %s\n", dlerror());
        exit(EXIT_FAILURE);
    }
    memcpy(function, (const void *)&symbol, sizeof symbol);
}

static void load(const char *folder, library *own)
{
    char path[BENCH_PATH_SIZE];
    snprintf(path, sizeof path, "%s/libdyhel.so", folder);
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
#define FIND(name, needed) find(handle, "dyhel_" #name, needed, (void *)&own->name)
    FIND(card_read, true);
    FIND(card_set, true);
    FIND(card_free, true);
    FIND(pdf_open, true);
    FIND(pdf_free, true);
    FIND(fit_prepare, true);
    FIND(fit_free, true);
    FIND(fit_set_electroweak, true);
    FIND(fit_set_pdf, true);
    FIND(fit_evaluate, true);
    FIND(result_free, true);
    FIND(fit_values, false);
    FIND(fit_refine, false);
}

static void prepare(const bench_setup *setup, library *own)
{
    static const char *const members[MEMBERS] = {"NNPDF40_nnlo_as_01180/1",
                                                 "NNPDF40_nnlo_as_01180/2"};
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = 1;
    dyhel_error error;
    for (int k = 0; k < BENCH_PAPER_CARDS; k++) {
        dyhel_card *card = NULL;
        bench_require(own->card_read(bench_paper_cards[k], &card, &error), &error);
        if (!setup->has_nnpdf) {
            bench_require(own->card_set(card, "pdf", "dyhel_demo", &error), &error);
        }
        bench_require(own->fit_prepare(card, &options, &own->fits[k], &error), &error);
        own->card_free(card);
    }
    for (int k = 0; setup->has_nnpdf && k < MEMBERS; k++) {
        bench_require(own->pdf_open(members[k], &own->members[k], &error), &error);
    }
}

/* It refines when it is told to, as a minimiser would. */
static void evaluate(const library *own, dyhel_fit *fit)
{
    dyhel_error error;
    if (own->fit_values == NULL) {
        dyhel_result *result = NULL;
        bench_require(own->fit_evaluate(fit, &result, &error), &error);
        own->result_free(result);
        return;
    }
    double sigma[MOST_BINS * DYHEL_HELICITIES];
    dyhel_status status = own->fit_values(fit, sigma, NULL, &error);
    if (status == DYHEL_IMPRECISE) {
        bench_require(own->fit_refine(fit, &error), &error);
        status = own->fit_values(fit, sigma, NULL, &error);
    }
    bench_require(status, &error);
}

/* Step 0 has the card's electroweak inputs. */
static void take_step(const library *own, const change *what, int step)
{
    dyhel_error error;
    for (int k = 0; k < BENCH_PAPER_CARDS; k++) {
        const int boson = k == 0 ? 0 : 1;
        dyhel_fit *fit = own->fits[k];
        if (what->key[1] == NULL) {
            bench_require(own->fit_set_pdf(fit, own->members[step % MEMBERS], NULL, &error),
                          &error);
        } else {
            const double value = what->value[boson] * (1 + 1e-5 * step);
            bench_require(own->fit_set_electroweak(fit, what->key[boson], value, &error), &error);
        }
        evaluate(own, fit);
    }
}

static void time_change(const bench_setup *setup, const library *libraries, const change *what)
{
    const int burst = what->key[1] == NULL ? 1 : BURST;
    double seconds[BENCH_MAX_BUILDS][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        for (int build = 0; build < setup->builds; build++) {
            const double start = bench_cpu_seconds();
            for (int k = 1; k <= burst; k++) {
                take_step(&libraries[build], what, round * burst + k);
            }
            seconds[build][round] = (bench_cpu_seconds() - start) / burst;
        }
    }
    bench_cost costs[BENCH_MAX_BUILDS];
    for (int build = 0; build < setup->builds; build++) {
        costs[build] = (bench_cost){.cpu = bench_median(seconds[build], ROUNDS)};
        take_step(&libraries[build], what, 0);
    }
    bench_row(what->work, costs, setup->builds);
}

void bench_prepared(const bench_setup *setup)
{
    /* The CKM matrix comes last, because a W whose matrix has moved keeps larger tables. */
    static const change changes[] = {
        {"New couplings", {"sin2", "sin2"}, {0.2293, 0.2293}},
        {"New masses", {"mz", "mw"}, {91.1876, 80.385}},
        {"New widths", {"width_z", "width_w"}, {2.495, 2.091}},
        {"New densities, already in memory", {NULL, NULL}, {0, 0}},
        {"New couplings, with a CKM element for the W", {"sin2", "ckm.us"}, {0.2293, 0.22501}}};
    library libraries[BENCH_MAX_BUILDS] = {0};
    for (int build = 0; build < setup->builds; build++) {
        load(setup->folders[build], &libraries[build]);
        prepare(setup, &libraries[build]);
    }
    bench_heading("The paper's 66 bins, prepared", setup->builds);
    for (size_t k = 0; k < sizeof changes / sizeof *changes; k++) {
        if (changes[k].key[1] != NULL || setup->has_nnpdf) {
            time_change(setup, libraries, &changes[k]);
        }
    }
    for (int build = 0; build < setup->builds; build++) {
        for (int k = 0; k < BENCH_PAPER_CARDS; k++) {
            libraries[build].fit_free(libraries[build].fits[k]);
        }
        for (int k = 0; k < MEMBERS; k++) {
            libraries[build].pdf_free(libraries[build].members[k]);
        }
    }
}
