/* What the command-line program costs, from a cold start to its written result. */
#define _DEFAULT_SOURCE /* for wait4 */
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

/* A build's runs of one job are not repeated once they have taken this many seconds. */
static const double ENOUGH_SECONDS = 15;

static double wall_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

static void start(const char *const *arguments, int limit)
{
    if (fork() != 0) {
        return;
    }
    if (limit > 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        setrlimit(RLIMIT_CPU, &(struct rlimit){(rlim_t)limit, (rlim_t)limit + 1});
    }
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    execv(arguments[0], (char *const *)arguments);
    _exit(EXIT_FAILURE);
}

static bench_ending wait_for_one(struct rusage *usage)
{
    int status = 0;
    if (wait4(-1, &status, 0, usage) < 0) {
        return BENCH_FAILED;
    }
    if (!WIFEXITED(status)) {
        return WTERMSIG(status) == SIGXCPU ? BENCH_TOO_SLOW : BENCH_FAILED;
    }
    if (WEXITSTATUS(status) == DYHEL_IMPRECISE) {
        return BENCH_IMPRECISE;
    }
    return WEXITSTATUS(status) == 0 ? BENCH_DONE : BENCH_FAILED;
}

bench_cost bench_run(const bench_setup *setup, int build, bench_job job, const char *threads,
                     int copies)
{
    enum { CARD = 2, FIXED = 7 };
    char program[BENCH_PATH_SIZE];
    snprintf(program, sizeof program, "%s/dyhel", setup->folders[build]);
    const char *arguments[FIXED + 2 * BENCH_MAX_SETTINGS + 1] = {
        program, "run", NULL, "--threads", threads, "-o", setup->output};
    for (size_t k = 0, next = FIXED; k < BENCH_MAX_SETTINGS; k++) {
        if (job.settings[k] != NULL) {
            arguments[next++] = "--set";
            arguments[next++] = job.settings[k];
        }
    }
    bench_cost cost = {.wall = -wall_seconds()};
    for (int card = 0; card < job.count && cost.ending < BENCH_TOO_SLOW; card++) {
        arguments[CARD] = job.cards[card];
        for (int copy = 0; copy < copies; copy++) {
            start(arguments, job.limit);
        }
        for (int copy = 0; copy < copies; copy++) {
            struct rusage usage = {0};
            const bench_ending ending = wait_for_one(&usage);
            cost.ending = ending > cost.ending ? ending : cost.ending;
            cost.cpu += ending == BENCH_TOO_SLOW
                            ? job.limit
                            : seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
            cost.megabytes = fmax(cost.megabytes, (double)usage.ru_maxrss / 1024);
        }
    }
    cost.wall += wall_seconds();
    if (cost.ending == BENCH_FAILED) {
        fputs("dyhel-bench: failed:", stderr);
        for (size_t k = 0; arguments[k] != NULL; k++) {
            fprintf(stderr, " '%s'", arguments[k]);
        }
        fputs("\n", stderr);
        if (build == BENCH_OWN) {
            exit(EXIT_FAILURE);
        }
    }
    return cost;
}

void bench_measure(const bench_setup *setup, int builds, bench_job job, bench_cost *costs)
{
    double seconds[BENCH_MAX_BUILDS][BENCH_MAX_REPEATS];
    double spent[BENCH_MAX_BUILDS] = {0};
    for (int round = 0; round < setup->repeats; round++) {
        for (int build = 0; build < builds; build++) {
            if (round > 0 &&
                (spent[build] > ENOUGH_SECONDS || costs[build].ending >= BENCH_TOO_SLOW)) {
                continue;
            }
            costs[build] = bench_run(setup, build, job, "1", 1);
            spent[build] += seconds[build][round] = costs[build].cpu;
            if (costs[build].ending < BENCH_TOO_SLOW) {
                costs[build].cpu = bench_median(seconds[build], round + 1);
            }
        }
    }
}
