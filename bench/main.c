/* dyhel-bench: prints the figures of docs/performance.md. */
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

static const struct {
    const char *name;
    void (*run)(const bench_setup *setup);
} parts[] = {{"cold", bench_cold},         {"variations", bench_variations},
             {"prepared", bench_prepared}, {"terms", bench_terms},
             {"cards", bench_hard_cards},  {"total", bench_from_zero},
             {"leptons", bench_leptons},   {"scaling", bench_scaling},
             {"threads", bench_threads},   {"arithmetic", bench_arithmetic}};
enum { PARTS = sizeof parts / sizeof *parts };

const char *const bench_paper_cards[BENCH_PAPER_CARDS] = {
    DYHEL_SOURCE_DIR "/examples/cards/z_8tev.yaml",
    DYHEL_SOURCE_DIR "/examples/cards/wplus_13tev.yaml",
    DYHEL_SOURCE_DIR "/examples/cards/wminus_13tev.yaml"};

void bench_apart(void (*work)(const bench_setup *setup), const bench_setup *setup)
{
    int status = 0;
    fflush(stdout);
    if (fork() == 0) {
        work(setup);
        exit(EXIT_SUCCESS);
    }
    if (wait(&status) < 0 || status != 0) {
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

/* Returns whether they make sense. */
static bool read_arguments(int count, char **arguments, bench_setup *setup, bool chosen[PARTS])
{
    for (int k = 1; k < count; k++) {
        size_t part = 0;
        while (part < PARTS && strcmp(arguments[k], parts[part].name) != 0) {
            part++;
        }
        if (part < PARTS) {
            chosen[part] = true;
        } else if (k + 1 < count && strcmp(arguments[k], "--baseline") == 0) {
            setup->folders[BENCH_BASELINE] = arguments[++k];
            setup->builds = BENCH_MAX_BUILDS;
        } else if (k + 1 < count && strcmp(arguments[k], "--repeats") == 0) {
            char *end = NULL;
            const long repeats = strtol(arguments[++k], &end, 10);
            if (*end != '\0' || repeats < 1 || repeats > BENCH_MAX_REPEATS) {
                return false;
            }
            setup->repeats = (int)repeats;
        } else {
            return false;
        }
    }
    return true;
}

int main(int argc, char **argv)
{
    bench_setup setup = {.folders = {dirname(argv[0])}, .builds = 1, .repeats = 5};
    bool chosen[PARTS] = {false};
    if (!read_arguments(argc, argv, &setup, chosen)) {
        fprintf(stderr,
                "usage: dyhel-bench [--baseline BUILD_FOLDER] [--repeats 1..%d] [PART ...]\nparts:",
                BENCH_MAX_REPEATS);
        for (size_t k = 0; k < PARTS; k++) {
            fprintf(stderr, " %s", parts[k].name);
        }
        fputs("\n", stderr);
        return 2;
    }
    for (int build = 0; build < setup.builds; build++) {
        char program[BENCH_PATH_SIZE];
        snprintf(program, sizeof program, "%s/dyhel", setup.folders[build]);
        if (access(program, X_OK) != 0) {
            fprintf(stderr, "dyhel-bench: there is no program %s\n", program);
            return 2;
        }
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    snprintf(setup.output, sizeof setup.output, "%s/bench-output.csv", setup.folders[BENCH_OWN]);
    find_material(&setup);
    const bool all = memchr(chosen, true, sizeof chosen) == NULL;
    for (size_t k = 0; k < PARTS; k++) {
        if (all || chosen[k]) {
            bench_apart(parts[k].run, &setup);
        }
    }
    remove(setup.output);
    return 0;
}
