#include "support/calculation.h"

#include <stdlib.h>

#include "direct/direct.h"
#include "support/check.h"
#include "support/toy.h"

int test_sets_open(void **state)
{
    static test_sets sets;
    *state = &sets;
    sets.toy = toy_pdf();
    return dyhel_pdf_open(NULL, &sets.bundled, NULL) != DYHEL_OK;
}

int test_sets_close(void **state)
{
    const test_sets *sets = *state;
    dyhel_pdf_free(sets->toy);
    dyhel_pdf_free(sets->bundled);
    return 0;
}

calculation calculation_make(dyh_boson boson, double sqrt_s, const dyhel_pdf *pdf)
{
    calculation setup = {
        .process = {.boson = boson,
                    .sqrt_s = sqrt_s,
                    .order = DYH_ORDER_NLO,
                    .triangles = DYH_TRIANGLES_NONE,
                    .convention = DYH_CONVENTION_FIXED,
                    .central = DYH_CENTRAL_MT},
        .variation = {.pdf = {pdf, pdf},
                      .mu_r = 1,
                      .mu_f = 1,
                      .electroweak = dyh_electroweak_defaults()},
    };
    dyhel_options options = DYHEL_OPTIONS_INIT;
    options.threads = 1;
    dyhel_error error;
    assert_ok(dyh_context_init(&setup.context, &options, &error), &error);
    return setup;
}

static int choose(uint64_t *seed, int count)
{
    return (int)random_uniform(seed, 0, count);
}

calculation calculation_random(uint64_t *seed, double sqrt_s, const dyhel_pdf *pdf)
{
    calculation setup = calculation_make((dyh_boson)choose(seed, 3), sqrt_s, pdf);
    dyh_process *process = &setup.process;
    process->antiparticle[1] = choose(seed, 4) == 0;
    process->order = choose(seed, 3) == 0 ? (dyh_order)choose(seed, 3) : DYH_ORDER_NLO;
    process->channel = choose(seed, 4) == 0 ? (dyh_channel)choose(seed, 5) : DYH_CHANNEL_ALL;
    process->triangles = (dyh_triangles)choose(seed, 3);
    process->convention = (dyh_convention)choose(seed, 3);
    process->central = choose(seed, 4) == 0 ? DYH_CENTRAL_M : DYH_CENTRAL_MT;
    setup.variation.mu_r = random_logarithmic(seed, 0.6, 2);
    setup.variation.mu_f = random_logarithmic(seed, 0.6, 2);
    return setup;
}

dyh_estimate direct_point(const calculation *setup, double m, double qt, double y, double precision)
{
    dyh_estimate estimate;
    dyhel_error error;
    assert_ok(dyh_direct_point(&setup->context, &setup->process, &setup->variation, m, qt, y,
                               (dyh_tolerance){precision, 0}, &estimate, &error),
              &error);
    return estimate;
}

dyh_estimate direct_bin(const calculation *setup, dyh_bin bin, double precision)
{
    dyh_estimate estimate;
    dyhel_error error;
    assert_ok(dyh_direct_bin(&setup->context, &setup->process, &setup->variation, &bin,
                             (dyh_tolerance){precision, 0}, &estimate, &error),
              &error);
    return estimate;
}

dyh_estimate direct_part(const calculation *setup, dyh_part part, double m, double qt, double y)
{
    dyh_job *job = dyh_job_new(&setup->process, &setup->variation, false);
    assert_non_null(job);
    for (dyh_part other = 0; other < DYH_PARTS; other++) {
        job->wanted[other] = other == part;
    }
    const dyh_section section = {
        .m = m, .qt = qt, .y = {y, y}, .tolerance = {1e-10, 0}, .precision = 1e-10};
    dyh_boxes boxes = {0};
    dyh_integral integral;
    dyhel_error error;
    const dyhel_status status =
        dyh_section_integrate(&setup->context, job, &section, &boxes, &integral, &error);
    free(boxes.box);
    free(job);
    assert_ok(status, &error);
    return integral.estimate;
}

double edge_qt(double sqrt_s, double m, double y)
{
    const double mt = (sqrt_s * sqrt_s + m * m) / (2 * sqrt_s * cosh(y));
    return sqrt(mt * mt - m * m);
}

void assert_precise(const dyh_estimate *estimate, double precision)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_true(isfinite(estimate->sigma[i]));
        assert_close(estimate->error[i], 0, precision * dyh_estimate_scale(estimate));
    }
}

double assert_covers(const dyh_estimate *estimate, const dyh_estimate *better)
{
    double worst = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(estimate->sigma[i], better->sigma[i], estimate->error[i]);
        worst = fmax(worst, fabs(estimate->sigma[i] - better->sigma[i]) / estimate->error[i]);
    }
    return worst;
}

void assert_compatible(const dyh_estimate *first, const dyh_estimate *second)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        assert_close(first->sigma[i], second->sigma[i], first->error[i] + second->error[i]);
    }
}
