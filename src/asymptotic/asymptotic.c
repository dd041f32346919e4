/* Each point is evaluated by rules of rising order until two in a row agree. */
#include "asymptotic/asymptotic.h"

#include <math.h>
#include <stdlib.h>

#include "asymptotic/terms.h"
#include "base/error.h"

static const struct {
    dyh_convolution_rule rule;
    double typical_error;
} LADDER[] = {
    {{4, 12, 4}, 1e-6},   {{6, 16, 4}, 1e-8}, {{8, 22, 5}, 4e-11},
    {{10, 28, 6}, 2e-13}, {{13, 36, 6}, 0},   {{16, 48, 6}, 0},
};

/* The first result comes from a rule whose typical error is at most this much of the precision. */
static const double TYPICAL_SHARE = 0.1;

enum { RUNGS = sizeof LADDER / sizeof *LADDER };

/* Densities that jump converge more slowly than is typical, so less than this much of the precision
 * is never quoted. */
static const double LEAST_SHARE = 0.01;

/* The part of the error that is allowed to the roughness of the mesh. */
static const double MESH_SHARE = 0.05;

/* Rounding keeps the mesh from telling smooth from rough below this, and rules from agreeing. */
static const double FINEST_PRECISION = 1e-12;

/* Closer to x = 1 than this, a cell has too few distinct numbers in it; the term counts as zero. */
static const double LARGEST_LOG_X = -1e-14;

typedef struct {
    dyh_pdf_slice *slice;
    dyh_x_mesh mesh;
    dyh_convolver convolver[RUNGS]; /* each is prepared when a point first needs it */
} beam_state;

typedef struct {
    const dyh_asymptotic_routines *routines;
    dyh_expansion expansion;
    dyh_term_plan plan;
    double precision;
    int beams; /* 1 if the two are alike */
    beam_state beam[2];
} job;

static dyhel_status convolve_beams(job *work, int rung, const double log_x[2],
                                   dyh_beam_convolutions *result, dyhel_error *error)
{
    result->typical_error = fmax(LADDER[rung].typical_error, LEAST_SHARE * work->precision);
    for (int b = 0; b < 2; b++) {
        beam_state *beam = &work->beam[b % work->beams];
        dyh_convolver *convolver = &beam->convolver[rung];
        if (convolver->slice == NULL) {
            convolver->routines = work->routines;
            convolver->expansion = &work->expansion;
            convolver->slice = beam->slice;
            DYH_TRY(dyh_convolver_prepare(convolver, &beam->mesh, LADDER[rung].rule, error));
        }
        DYH_TRY(dyh_convolve(convolver, log_x[b], &result->beam[b], error));
    }
    return DYHEL_OK;
}

static dyhel_status evaluate_point(job *work, const double log_x[2], dyh_asymptotic *out,
                                   dyhel_error *error)
{
    int rung = 0;
    while (LADDER[rung + 1].typical_error > TYPICAL_SHARE * work->precision) {
        rung++;
    }
    dyh_beam_convolutions results[2];
    DYH_TRY(convolve_beams(work, rung, log_x, &results[rung % 2], error));
    for (rung++; rung < RUNGS; rung++) {
        dyh_beam_convolutions *fine = &results[rung % 2];
        DYH_TRY(convolve_beams(work, rung, log_x, fine, error));
        if (dyh_terms_sum(&work->plan, &results[1 - rung % 2], fine, out) <= work->precision) {
            break;
        }
    }
    return DYHEL_OK;
}

static bool is_inside(double log_tau, double y)
{
    return log_tau + fabs(y) < LARGEST_LOG_X;
}

/* `log_tau` is ln(m/sqrt(S)). Leaves `work->beams` zero if no point is inside the phase space. */
static dyhel_status prepare_beams(job *work, dyh_isa isa, const dyh_process *process,
                                  const dyh_variation *variation, double mu_f, double log_tau,
                                  size_t n, const double *y, dyhel_error *error)
{
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (size_t k = 0; k < n; k++) {
        if (is_inside(log_tau, y[k])) {
            lowest = fmin(lowest, y[k]);
            highest = fmax(highest, y[k]);
        }
    }
    if (lowest > highest) {
        return DYHEL_OK;
    }
    const bool alike = dyh_beams_alike(process, variation);
    work->beams = alike ? 1 : 2;
    const double widest = fmax(highest, -lowest);
    const double range[2][2] = {{alike ? -widest : lowest, alike ? widest : highest},
                                {-highest, -lowest}};
    for (int b = 0; b < (alike ? 1 : 2); b++) {
        const dyhel_pdf *pdf = variation->pdf[b];
        beam_state *beam = &work->beam[b];
        DYH_TRY(dyh_pdf_slice_new(pdf, mu_f, process->antiparticle[b], isa, &beam->slice, error));
        DYH_TRY(dyh_x_mesh_build(dyh_pdf_describe(pdf), beam->slice, log_tau + range[b][0],
                                 log_tau + range[b][1], MESH_SHARE * work->precision, &beam->mesh,
                                 error));
        work->plan.roughness = fmax(work->plan.roughness, beam->mesh.roughness);
    }
    return DYHEL_OK;
}

static void release(job *work)
{
    for (int b = 0; b < work->beams; b++) {
        for (int rung = 0; rung < RUNGS; rung++) {
            dyh_panel_tree_clear(&work->beam[b].convolver[rung].tree);
        }
        free(work->beam[b].mesh.edges);
        dyh_pdf_slice_free(work->beam[b].slice);
    }
}

dyhel_status dyh_asymptotic_points(dyh_isa isa, const dyh_process *process,
                                   const dyh_variation *variation, double m, double qt, size_t n,
                                   const double *y, double precision, dyh_asymptotic *out,
                                   dyhel_error *error)
{
    const double central = dyh_central_scale(process, m, qt);
    const double mu_r = variation->mu_r * central;
    const double mu_f = variation->mu_f * central;
    const double log_tau = log(m / process->sqrt_s);
    if (!(qt > 0 && isfinite(log_tau))) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the asymptotic term needs m > 0 and qT > 0");
    }
    double alphas = 0;
    DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], mu_r, &alphas, error));

    job work = {.routines = DYH_ISA_SELECT(isa, dyh_asymptotic_kernels),
                .precision = fmax(precision, FINEST_PRECISION)};
    work.routines->expand(2 * log(m / qt), 2 * log(m / mu_f), 2 * log(m / mu_r), &work.expansion);
    dyh_term_plan_init(&work.plan, process, &work.expansion, m, qt, alphas);
    dyhel_status status = prepare_beams(&work, isa, process, variation, mu_f, log_tau, n, y, error);
    for (size_t k = 0; k < n && status == DYHEL_OK; k++) {
        if (is_inside(log_tau, y[k])) {
            const double log_x[] = {log_tau + y[k], log_tau - y[k]};
            status = evaluate_point(&work, log_x, &out[k], error);
        } else {
            out[k] = (dyh_asymptotic){0};
        }
    }
    release(&work);
    return status;
}
