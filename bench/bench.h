/* The parts of `make bench`, each of which prints Markdown tables. All times are CPU seconds on one
 * thread, and medians, unless a heading says otherwise. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include <stdbool.h>
#include <stddef.h>

#include "base/isa.h"

enum { BENCH_PATH_SIZE = 4096, BENCH_MAX_REPEATS = 64, BENCH_PAPER_CARDS = 3 };
enum { BENCH_OWN, BENCH_BASELINE, BENCH_MAX_BUILDS };

typedef struct {
    const char *folders[BENCH_MAX_BUILDS];
    int builds;                     /* 1 without a baseline */
    char cms_card[BENCH_PATH_SIZE]; /* empty if it is not there */
    char output[BENCH_PATH_SIZE];   /* a scratch file for results */
    bool has_nnpdf, has_ct18;
    int repeats;
} bench_setup;

/* From best to worst. The last two have no time, but that of BENCH_TOO_SLOW is its limit. */
typedef enum { BENCH_DONE, BENCH_IMPRECISE, BENCH_TOO_SLOW, BENCH_FAILED } bench_ending;

typedef struct {
    double cpu, wall;
    double megabytes; /* 0 if not measured */
    bench_ending ending;
} bench_cost;

extern const char *const bench_paper_cards[BENCH_PAPER_CARDS];

/* ---- figures.c ------------------------------------------------------------------------------- */

double bench_cpu_seconds(void);

/* Sorts the values. */
double bench_median(double *values, int count);

/* A table of the costs of so many builds, with their ratio if there are two. */
void bench_heading(const char *title, int builds);
void bench_row(const char *work, const bench_cost *costs, int builds);

/* A row of this build alone. */
void bench_own_row(const char *work, double seconds, double megabytes);

/* Stops the benchmark with the message unless the status is DYHEL_OK. */
void bench_require(dyhel_status status, const dyhel_error *error);

/* ---- programs.c ------------------------------------------------------------------------------ */

enum { BENCH_MAX_SETTINGS = 4 };

typedef struct {
    const char *const *cards; /* run one after the other */
    int count;
    const char *settings[BENCH_MAX_SETTINGS]; /* for --set; any may be NULL */
    int limit;                                /* in CPU seconds for each card; 0 for none */
} bench_job;

/* Runs one build's program on each card, in so many copies at once. */
bench_cost bench_run(const bench_setup *setup, int build, bench_job job, const char *threads,
                     int copies);

/* The median costs of the first so many builds, which take turns. */
void bench_measure(const bench_setup *setup, int builds, bench_job job, bench_cost *costs);

/* ---- The parts ------------------------------------------------------------------------------- */

/* Does the work in a process of its own, whose memory is then its own. */
void bench_apart(void (*work)(const bench_setup *setup), const bench_setup *setup);

void bench_cold(const bench_setup *setup);
void bench_variations(const bench_setup *setup);
void bench_terms(const bench_setup *setup);
void bench_hard_cards(const bench_setup *setup);
void bench_from_zero(const bench_setup *setup);
void bench_scaling(const bench_setup *setup);
void bench_threads(const bench_setup *setup);
void bench_prepared(const bench_setup *setup);
void bench_leptons(const bench_setup *setup);
void bench_arithmetic(const bench_setup *setup);

/* Does nothing but independent multiply-adds, and returns how many operations that was. */
typedef double bench_peak_loop(long rounds, double *sink);
DYH_ISA_DECLARE(bench_peak_loop, bench_peak);

#endif
