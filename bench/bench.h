/* The parts of `make bench`. All times are CPU seconds on one thread, and medians, unless a line
 * says otherwise. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include <stdbool.h>
#include <stddef.h>

#include "base/isa.h"

enum { BENCH_PATH_SIZE = 4096, BENCH_MAX_REPEATS = 64, BENCH_PAPER_CARDS = 3 };

typedef struct {
    char program[BENCH_PATH_SIZE];
    char cms_card[BENCH_PATH_SIZE]; /* empty if it is not there */
    char output[BENCH_PATH_SIZE];   /* a scratch file for results */
    bool has_nnpdf, has_ct18;
    int repeats;
} bench_setup;

extern const char *const bench_paper_cards[BENCH_PAPER_CARDS];

double bench_cpu_seconds(void);

/* Sorts the values. */
double bench_median(double *values, int count);

/* One row of the table of targets. A baseline or a memory of 0 is left out. */
void bench_row(const char *work, double seconds, double target, double baseline, double megabytes);

/* Stops the benchmark with the message unless the status is DYHEL_OK. */
void bench_require(dyhel_status status, const dyhel_error *error);

void bench_whole_runs(const bench_setup *setup);
void bench_from_zero(const bench_setup *setup);
void bench_prepared(const bench_setup *setup);
void bench_leptons(const bench_setup *setup);
void bench_scaling(const bench_setup *setup);
void bench_arithmetic(void);

/* Does nothing but independent multiply-adds, and returns how many operations that was. */
typedef double bench_peak_loop(long rounds, double *sink);
DYH_ISA_DECLARE(bench_peak_loop, bench_peak);

#endif
