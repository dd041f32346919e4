/* The program from a cold start to its written result. */
#define _DEFAULT_SOURCE /* for wait4 */
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

typedef struct {
    double cpu, wall, megabytes;
} cost;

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

typedef struct {
    const char *const *cards; /* run one after the other */
    int count;
    const char *pdf, *setting; /* for --set */
} work;

/* Starts `copies` runs of one card at once, and requires that they give a result. */
static cost run_card(const bench_setup *setup, work job, int card, const char *threads, int copies)
{
    const char *arguments[] = {setup->program, "run",   job.cards[card], "--set",
                               job.pdf,        "--set", job.setting,     "--threads",
                               threads,        "-o",    setup->output,   NULL};
    const double start = wall_seconds();
    for (int copy = 0; copy < copies; copy++) {
        if (fork() == 0) {
            dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
            execv(setup->program, (char *const *)arguments);
            _exit(EXIT_FAILURE);
        }
    }
    struct rusage usage = {0};
    for (int copy = 0; copy < copies; copy++) {
        int status = 0;
        const bool ended = wait4(-1, &status, 0, &usage) >= 0 && WIFEXITED(status);
        if (ended && WEXITSTATUS(status) == DYHEL_IMPRECISE) {
            printf("(the next row misses its precision in some bins)\n");
        } else if (!ended || WEXITSTATUS(status) != 0) {
            fprintf(stderr, "dyhel-bench: failed: %s run %s --set '%s' --set '%s'\n",
                    setup->program, job.cards[card], job.pdf, job.setting);
            exit(EXIT_FAILURE);
        }
    }
    return (cost){seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime), wall_seconds() - start,
                  (double)usage.ru_maxrss / 1024};
}

static cost run_work(const bench_setup *setup, work job, const char *threads, int copies)
{
    cost total = {0, 0, 0};
    for (int k = 0; k < job.count; k++) {
        const cost one = run_card(setup, job, k, threads, copies);
        total = (cost){total.cpu + one.cpu, total.wall + one.wall,
                       fmax(total.megabytes, one.megabytes)};
    }
    return total;
}

static cost median_cost(const bench_setup *setup, work job, int repeats)
{
    double cpu[BENCH_MAX_REPEATS];
    cost last = {0, 0, 0};
    for (int k = 0; k < repeats; k++) {
        last = run_work(setup, job, "1", 1);
        cpu[k] = last.cpu;
    }
    last.cpu = bench_median(cpu, repeats);
    return last;
}

static work paper(const bench_setup *setup)
{
    return (work){bench_paper_cards, BENCH_PAPER_CARDS,
                  setup->has_nnpdf ? "pdf=NNPDF40_nnlo_as_01180" : "pdf=dyhel_demo",
                  "variations={}"};
}

static bool has_cms(const bench_setup *setup)
{
    return setup->has_ct18 && setup->cms_card[0] != '\0';
}

void bench_whole_runs(const bench_setup *setup)
{
    cost measured = median_cost(setup, paper(setup), setup->repeats);
    bench_row("The paper's benchmark: 66 bins at 1e-5", measured.cpu, 3, 3100, measured.megabytes);
    if (!has_cms(setup)) {
        return;
    }
    const char *card = setup->cms_card;
    measured =
        median_cost(setup, (work){&card, 1, "pdf=CT18NNLO", "variations={}"}, setup->repeats);
    bench_row("CMS: 4,000 bins at 5e-5", measured.cpu, 5, 28000, measured.megabytes);
    const work all = {&card, 1, "pdf=CT18NNLO", "variations={scales: 7, pdf_members: all}"};
    measured = median_cost(setup, all, (setup->repeats + 1) / 2);
    bench_row("CMS with 65 variations", measured.cpu, 60, 65 * 28000, measured.megabytes);
}

void bench_from_zero(const bench_setup *setup)
{
    enum { MEMBERS = 4 };
    static const char *const cards[] = {DYHEL_SOURCE_DIR "/examples/cards/z_a4.yaml",
                                        DYHEL_SOURCE_DIR "/examples/cards/z_matched.yaml"};
    if (!setup->has_ct18) {
        return;
    }
    const int repeats = (setup->repeats + 1) / 2;
    cost measured =
        median_cost(setup, (work){&cards[0], 1, "pdf=CT18NNLO", "variations={}"}, repeats);
    bench_row("NNLO A4 over all qT: 200 bins at 1e-5", measured.cpu, 1, 0, measured.megabytes);
    work matched = {&cards[1], 1, "pdf=CT18NNLO", "variations={}"};
    const cost central = median_cost(setup, matched, repeats);
    bench_row("CMS from qT = 0 at NNLO+N3LL", central.cpu, 3, 0, central.megabytes);
    matched.setting = "variations={pdf_members: [1, 2, 3, 4]}";
    measured = median_cost(setup, matched, repeats);
    bench_row("The same, each further member", (measured.cpu - central.cpu) / MEMBERS, 0.2, 0,
              measured.megabytes);
}

/* Two independent runs at once show what the machine's second core is worth. */
static void print_speed_up(const bench_setup *setup, const char *name, work job)
{
    double threads[BENCH_MAX_REPEATS];
    double processes[BENCH_MAX_REPEATS];
    for (int k = 0; k < setup->repeats; k++) {
        const double one = run_work(setup, job, "1", 1).wall;
        threads[k] = one / run_work(setup, job, "2", 1).wall;
        processes[k] = 2 * one / run_work(setup, job, "1", 2).wall;
    }
    printf("%-44s %9.2f %8.2f\n", name, bench_median(threads, setup->repeats),
           bench_median(processes, setup->repeats));
}

static void print_growth(const bench_setup *setup, const char *name, work few, const char *many)
{
    const cost base = median_cost(setup, few, (setup->repeats + 1) / 2);
    few.setting = many;
    const cost grown = median_cost(setup, few, (setup->repeats + 1) / 2);
    printf("%-44s %9.2f %8.2f\n", name, grown.cpu / base.cpu, grown.megabytes / base.megabytes);
}

/* `key=[...]` with evenly spaced numbers. */
static const char *list(char text[BENCH_PATH_SIZE * 4], const char *key, double first, double step,
                        int count)
{
    int used = sprintf(text, "%s=[%g", key, first);
    for (int k = 1; k < count; k++) {
        used += sprintf(text + used, ",%g", first + k * step);
    }
    sprintf(text + used, "]");
    return text;
}

void bench_scaling(const bench_setup *setup)
{
    printf("\n%-44s %9s %8s\n", "Speed-up in wall time on two cores", "threads", "two runs");
    print_speed_up(setup, "The paper's benchmark", paper(setup));
    if (!has_cms(setup)) {
        return;
    }
    const char *card = setup->cms_card;
    const work cms = {&card, 1, "pdf=CT18NNLO", "variations={}"};
    char few[BENCH_PATH_SIZE * 4];
    char many[BENCH_PATH_SIZE * 4];
    const work members = {&card, 1, cms.pdf, list(few, "variations.pdf_members", 0, 1, 5)};
    print_speed_up(setup, "CMS with 5 members", members);
    printf("\n%-44s %9s %8s\n", "Other terms, against V+jet with no triangle", "time", "memory");
    work z_bins = paper(setup);
    z_bins.count = 1;
    print_growth(setup, "The paper's Z bins: exact triangle", z_bins, "triangle=exact");
    print_growth(setup, "The paper's benchmark: remainder", paper(setup), "term=remainder");
    print_growth(setup, "CMS: remainder", cms, "term=remainder");
    printf("\n%-44s %9s %8s\n", "CMS, ten times as large", "time", "memory");
    print_growth(setup, "qT bins: 1,000 against 100", cms, list(many, "bins.qt", 0, 0.1, 1001));
    print_growth(setup, "y bins: 400 against 40", cms, list(many, "bins.y", -5, 0.025, 401));
    print_growth(setup, "members: 50 against 5", members,
                 list(many, "variations.pdf_members", 0, 1, 50));
}
