/* dyhel-bench [REPEATS]: prints the figures of docs/performance.md. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/sort.h"
#include "bench.h"

const char *const bench_paper_cards[BENCH_PAPER_CARDS] = {
    DYHEL_SOURCE_DIR "/examples/cards/z_8tev.yaml",
    DYHEL_SOURCE_DIR "/examples/cards/wplus_13tev.yaml",
    DYHEL_SOURCE_DIR "/examples/cards/wminus_13tev.yaml"};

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

void bench_row(const char *work, double seconds, double target, double baseline, double megabytes)
{
    printf("%-44s %9.3g %8g", work, seconds, target);
    if (baseline > 0) {
        printf(" %10.4g %9.0f", baseline, baseline / seconds);
    } else {
        printf("%21s", "");
    }
    if (megabytes > 0) {
        printf(" %6.0f", megabytes);
    }
    printf("\n");
}

void bench_require(dyhel_status status, const dyhel_error *error)
{
    if (status != DYHEL_OK) {
        fprintf(stderr, "dyhel-bench: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static bool has_set(const char *name)
{
    dyhel_pdf *pdf = NULL;
    const bool found = dyhel_pdf_open(name, &pdf, NULL) == DYHEL_OK;
    dyhel_pdf_free(pdf);
    if (!found) {
        printf("%s is not on LHAPDF_DATA_PATH.\n", name);
    }
    return found;
}

/* Outside material is looked for in $DYHEL_SHARED, else in ../shared, as in the tests. */
static void find_material(bench_setup *setup)
{
    const char *shared = getenv("DYHEL_SHARED");
    shared = shared != NULL ? shared : DYHEL_SOURCE_DIR "/../shared";
    char sets[BENCH_PATH_SIZE];
    snprintf(sets, sizeof sets, "%s/pdfsets", shared);
    setenv("LHAPDF_DATA_PATH", sets, 0);
    setup->has_nnpdf = has_set("NNPDF40_nnlo_as_01180/2");
    setup->has_ct18 = has_set("CT18NNLO/58");
    snprintf(setup->cms_card, sizeof setup->cms_card, "%s/cards/cms_z_vjet.in", shared);
    if (access(setup->cms_card, R_OK) != 0) {
        printf("%s is not there.\n", setup->cms_card);
        setup->cms_card[0] = '\0';
    }
    if (!setup->has_nnpdf || !setup->has_ct18 || setup->cms_card[0] == '\0') {
        printf("The bundled set stands in for NNPDF4.0, and other rows are skipped as needed.\n\n");
    }
}

int main(int argc, char **argv)
{
    bench_setup setup = {.repeats = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 5};
    if (argc > 2 || setup.repeats < 1 || setup.repeats > BENCH_MAX_REPEATS) {
        fprintf(stderr, "usage: dyhel-bench [REPEATS], from 1 to %d\n", BENCH_MAX_REPEATS);
        return 2;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    const char *slash = strrchr(argv[0], '/');
    const int folder = slash != NULL ? (int)(slash - argv[0]) + 1 : 0;
    snprintf(setup.program, sizeof setup.program, "%.*sdyhel", folder, argv[0]);
    snprintf(setup.output, sizeof setup.output, "%.*sbench-output.csv", folder, argv[0]);
    find_material(&setup);
    printf("%-44s %9s %8s %10s %9s %6s\n", "CPU seconds", "measured", "target", "baseline", "ratio",
           "MB");
    bench_whole_runs(&setup);
    bench_from_zero(&setup);
    bench_leptons(&setup);
    /* In a process of its own, since later children would inherit its use of memory. */
    const pid_t child = fork();
    if (child == 0) {
        bench_prepared(&setup);
        return 0;
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0) {
        return EXIT_FAILURE;
    }
    bench_scaling(&setup);
    bench_arithmetic();
    remove(setup.output);
    return 0;
}
