/* The clock, medians, and the rows of the tables. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/sort.h"
#include "bench.h"

double bench_cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double bench_median(double *values, int count)
{
    dyh_sort_numbers(values, (size_t)count);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void bench_heading(const char *title, int builds)
{
    printf("\n| %s | CPU time |%s\n|---|---|%s\n", title,
           builds > 1 ? " Baseline | Times faster |" : "", builds > 1 ? "---|---|" : "");
}

static void print_cost(bench_cost cost)
{
    if (cost.ending == BENCH_FAILED) {
        printf(" failed |");
        return;
    }
    printf(cost.ending == BENCH_TOO_SLOW ? " over " : " ");
    if (cost.cpu >= 0.1) {
        printf("%.3g s", cost.cpu);
    } else if (cost.cpu >= 1e-3) {
        printf("%.3g ms", 1e3 * cost.cpu);
    } else {
        printf("%.3g µs", 1e6 * cost.cpu);
    }
    if (cost.megabytes > 0) {
        printf(", %.0f MB", cost.megabytes);
    }
    printf(cost.ending == BENCH_IMPRECISE ? ", imprecise |" : " |");
}

void bench_row(const char *work, const bench_cost *costs, int builds)
{
    printf("| %s |", work);
    for (int build = 0; build < builds; build++) {
        print_cost(costs[build]);
    }
    if (builds > 1) {
        const bench_cost own = costs[BENCH_OWN];
        const bench_cost baseline = costs[BENCH_BASELINE];
        if (own.ending < BENCH_TOO_SLOW && baseline.ending < BENCH_FAILED) {
            printf(" %s%.1f", baseline.ending == BENCH_TOO_SLOW ? "over " : "",
                   baseline.cpu / own.cpu);
        }
        printf(" |");
    }
    printf("\n");
}

void bench_own_row(const char *work, double seconds, double megabytes)
{
    bench_row(work, &(bench_cost){.cpu = seconds, .megabytes = megabytes}, 1);
}

void bench_require(dyhel_status status, const dyhel_error *error)
{
    if (status != DYHEL_OK) {
        fprintf(stderr, "dyhel-bench: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}
