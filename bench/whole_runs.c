/* The parts that run the command-line program. */
#include <stdio.h>

#include "bench.h"

/* In CPU seconds. */
enum { HARD_CARD_LIMIT = 20, TERM_LIMIT = 60, VARIATIONS_LIMIT = 120 };

/* Of a job's settings, those from this one on are free. */
enum { CHANGE = 2 };

static bench_job paper(const bench_setup *setup)
{
    const char *pdf = setup->has_nnpdf ? "pdf=NNPDF40_nnlo_as_01180" : "pdf=dyhel_demo";
    return (bench_job){bench_paper_cards, BENCH_PAPER_CARDS, {pdf}, 0};
}

static bool has_cms(const bench_setup *setup)
{
    return setup->has_ct18 && setup->cms_card[0] != '\0';
}

static bench_job with_ct18(const char *const *card, const char *setting)
{
    return (bench_job){card, 1, {"pdf=CT18NNLO", setting}, 0};
}

static void compare(const bench_setup *setup, const char *name, bench_job job, bench_cost *costs)
{
    bench_measure(setup, setup->builds, job, costs);
    bench_row(name, costs, setup->builds);
}

void bench_cold(const bench_setup *setup)
{
    bench_cost costs[BENCH_MAX_BUILDS];
    bench_heading("From a cold start", setup->builds);
    compare(setup, "The paper's benchmark: 66 bins at 1e-5", paper(setup), costs);
    if (has_cms(setup)) {
        const char *card = setup->cms_card;
        compare(setup, "CMS: 4,000 bins at 5e-5", with_ct18(&card, "variations={}"), costs);
    }
}

void bench_variations(const bench_setup *setup)
{
    if (has_cms(setup)) {
        const char *card = setup->cms_card;
        bench_job job = with_ct18(&card, "variations={scales: 7, pdf_members: all}");
        job.limit = VARIATIONS_LIMIT;
        bench_cost costs[BENCH_MAX_BUILDS];
        bench_heading("Variations", setup->builds);
        compare(setup, "CMS with 65 variations", job, costs);
    }
}

static void growth_heading(const char *title, int builds)
{
    printf("\n| %s | CPU time | Time | Memory |%s\n|---|---|---|---|%s\n", title,
           builds > 1 ? " Baseline | Its time | Its memory |" : "",
           builds > 1 ? "---|---|---|" : "");
}

/* The cost with the setting `to`, and its ratios to that with `from`. */
static void print_growth(const bench_setup *setup, int builds, const char *name, bench_job job,
                         const char *from, const char *to)
{
    bench_cost before[BENCH_MAX_BUILDS];
    bench_cost after[BENCH_MAX_BUILDS];
    job.settings[CHANGE] = from;
    bench_measure(setup, builds, job, before);
    job.settings[CHANGE] = to;
    job.limit = TERM_LIMIT;
    bench_measure(setup, builds, job, after);
    printf("| %s |", name);
    for (int k = 0; k < builds; k++) {
        const char *over = after[k].ending == BENCH_TOO_SLOW ? "over " : "";
        if (before[k].ending == BENCH_FAILED || after[k].ending == BENCH_FAILED) {
            printf(" failed | | |");
        } else {
            printf(" %s%.3g s%s | %s× %.2f | × %.2f |", over, after[k].cpu,
                   after[k].ending == BENCH_IMPRECISE ? ", imprecise" : "", over,
                   after[k].cpu / before[k].cpu, after[k].megabytes / before[k].megabytes);
        }
    }
    printf("\n");
}

void bench_terms(const bench_setup *setup)
{
    const int builds = setup->builds;
    growth_heading("Against V+jet with no triangle", builds);
    bench_job job = paper(setup);
    print_growth(setup, builds, "The paper's benchmark: remainder at the scale mT", job, NULL,
                 "term=remainder");
    job.settings[1] = "scales.central=m";
    print_growth(setup, builds, "The paper's benchmark: remainder at the scale m", job, NULL,
                 "term=remainder");
    job = paper(setup);
    job.count = 1;
    print_growth(setup, builds, "The paper's Z bins: exact triangle", job, "triangle=none",
                 "triangle=exact");
    if (has_cms(setup)) {
        const char *card = setup->cms_card;
        job = with_ct18(&card, "variations={}");
        print_growth(setup, builds, "CMS: remainder", job, NULL, "term=remainder");
        print_growth(setup, builds, "CMS: exact triangle", job, "triangle=none", "triangle=exact");
    }
}

void bench_hard_cards(const bench_setup *setup)
{
    static const struct {
        const char *name;
        bool is_remainder;
    } cards[] = {
        {"fixed_target", false},      {"floor", false},          {"high_mass", false},
        {"negative", false},          {"ppbar", false},          {"remainder_forward", true},
        {"remainder_tevatron", true}, {"remainder_wide_w", true}};
    if (!setup->has_ct18 || !setup->has_nnpdf) {
        return;
    }
    bench_heading("Card in `bench/cards/`", setup->builds);
    for (size_t k = 0; k < sizeof cards / sizeof *cards; k++) {
        char text[BENCH_PATH_SIZE];
        snprintf(text, sizeof text, DYHEL_SOURCE_DIR "/bench/cards/%s.yaml", cards[k].name);
        const char *path = text;
        bench_job job = {&path, 1, {NULL}, HARD_CARD_LIMIT};
        bench_cost costs[BENCH_MAX_BUILDS];
        compare(setup, cards[k].name, job, costs);
        if (!cards[k].is_remainder) {
            char name[BENCH_PATH_SIZE];
            snprintf(name, sizeof name, "%s, as remainder", cards[k].name);
            job.settings[0] = "term=remainder";
            compare(setup, name, job, costs);
        }
    }
}

void bench_from_zero(const bench_setup *setup)
{
    enum { MEMBERS = 4 };
    static const char *const a4 = DYHEL_SOURCE_DIR "/examples/cards/z_a4.yaml";
    static const char *const matched = DYHEL_SOURCE_DIR "/examples/cards/z_matched.yaml";
    if (!setup->has_ct18) {
        return;
    }
    bench_cost central;
    bench_cost varied;
    bench_heading("From qT = 0", 1);
    bench_measure(setup, 1, with_ct18(&a4, "variations={}"), &central);
    bench_row("NNLO A4 over all qT: 200 bins at 1e-5", &central, 1);
    bench_measure(setup, 1, with_ct18(&a4, "precision=5e-5"), &central);
    bench_row("The same at 5e-5", &central, 1);
    bench_measure(setup, 1, with_ct18(&matched, "variations={}"), &central);
    bench_row("CMS from qT = 0 at NNLO+N3LL", &central, 1);
    bench_measure(setup, 1, with_ct18(&matched, "variations={pdf_members: [1, 2, 3, 4]}"), &varied);
    varied.cpu = (varied.cpu - central.cpu) / MEMBERS;
    bench_row("The same, each further member", &varied, 1);
}

typedef struct {
    char text[4 * BENCH_PATH_SIZE];
} long_setting;

/* `key=[...]` with evenly spaced numbers. */
static const char *list(long_setting *setting, const char *key, double first, double step,
                        int count)
{
    int used = sprintf(setting->text, "%s=[%g", key, first);
    for (int k = 1; k < count; k++) {
        used += sprintf(setting->text + used, ",%g", first + k * step);
    }
    sprintf(setting->text + used, "]");
    return setting->text;
}

void bench_scaling(const bench_setup *setup)
{
    if (!has_cms(setup)) {
        return;
    }
    const char *card = setup->cms_card;
    const bench_job cms = with_ct18(&card, "variations={}");
    long_setting few;
    long_setting many;
    growth_heading("CMS, ten times as large", 1);
    print_growth(setup, 1, "m bins: 10 against 1", cms, list(&few, "bins.m", 60, 60, 2),
                 list(&many, "bins.m", 60, 6, 11));
    print_growth(setup, 1, "y bins: 400 against 40", cms, NULL,
                 list(&many, "bins.y", -5, 0.025, 401));
    print_growth(setup, 1, "qT bins: 1,000 against 100", cms, NULL,
                 list(&many, "bins.qt", 0, 0.1, 1001));
    print_growth(setup, 1, "Members: 50 against 5", cms,
                 list(&few, "variations.pdf_members", 0, 1, 5),
                 list(&many, "variations.pdf_members", 0, 1, 50));
}

/* Two independent runs at once show what the machine's second core is worth. */
static void print_speed_up(const bench_setup *setup, const char *name, bench_job job)
{
    double threads[BENCH_MAX_REPEATS];
    double processes[BENCH_MAX_REPEATS];
    for (int k = 0; k < setup->repeats; k++) {
        const double one = bench_run(setup, BENCH_OWN, job, "1", 1).wall;
        threads[k] = one / bench_run(setup, BENCH_OWN, job, "2", 1).wall;
        processes[k] = 2 * one / bench_run(setup, BENCH_OWN, job, "1", 2).wall;
    }
    printf("| %s | %.2f | %.2f |\n", name, bench_median(threads, setup->repeats),
           bench_median(processes, setup->repeats));
}

void bench_threads(const bench_setup *setup)
{
    printf("\n| Speed-up in wall time on two cores | Two threads | Two runs |\n|---|---|---|\n");
    print_speed_up(setup, "The paper's benchmark", paper(setup));
    if (has_cms(setup)) {
        const char *card = setup->cms_card;
        print_speed_up(setup, "CMS with 5 members",
                       with_ct18(&card, "variations={pdf_members: [0, 1, 2, 3, 4]}"));
    }
}
