#include "leptons/difference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* The baseline at one point. With other densities the tables give the change of the recoil terms,
 * but the Born terms come whole. So a part is their sum plus `rest`, which holds the baseline's
 * recoil terms, and the errors of the Born terms that are subtracted. */
typedef struct {
    dyh_estimate rest[DYH_MAX_PARTS];
    double sigma[DYHEL_HELICITIES];
} baseline_point;

struct dyh_difference {
    dyh_terms *terms;
    dyh_variation baseline, varied;
    bool settled, baseline_sampled;
    /* The rows are those of the spectrum, of the singular terms, and of their integral. */
    baseline_point *points;
    dyh_sample_arrays rows;
};

dyhel_status dyh_difference_new(const dyh_terms_request *request, dyh_difference **difference,
                                dyhel_error *error)
{
    *difference = calloc(1, sizeof **difference);
    if (*difference == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_terms_request rough = *request;
    rough.rough = true;
    const dyhel_status status = dyh_terms_new(&rough, &(*difference)->terms, error);
    if (status != DYHEL_OK) {
        dyh_difference_free(*difference);
        *difference = NULL;
    }
    return status;
}

void dyh_difference_free(dyh_difference *difference)
{
    if (difference != NULL) {
        dyh_terms_free(difference->terms);
        free(difference->points);
        free(difference->rows.values);
    }
    free(difference);
}

void dyh_difference_set_baseline(dyh_difference *difference, const dyh_variation *baseline)
{
    difference->baseline = *baseline;
    difference->baseline_sampled = false;
}

/* ---- The terms' rows ------------------------------------------------------------------------- */

typedef struct {
    dyh_difference *difference;
    const dyh_sample_points *points;
    dyh_source terms;
    size_t rows, per_row, per_point; /* the points of a row, and the numbers of a point */
} sampling;

static size_t length_of(const sampling *job)
{
    return job->rows * job->per_row * job->per_point;
}

static dyh_sample_targets cleared_targets(const sampling *job)
{
    const dyh_sample_arrays rows = job->difference->rows;
    memset(rows.values, 0, 2 * length_of(job) * sizeof(double));
    return (dyh_sample_targets){rows,
                                dyh_sample_row(&job->terms, job->points, rows, job->points->ratios),
                                dyh_sample_row(&job->terms, job->points, rows, job->rows - 1)};
}

/* Adds the parts at one point, with the propagators over that of the boson. That is smooth in m. */
static void add_parts(const sampling *job, size_t point, dyh_estimate *parts)
{
    const dyh_sample_points *points = job->points;
    const double *values = job->difference->rows.values + point * job->per_point;
    const double *errors = job->difference->rows.errors + point * job->per_point;
    double products[DYH_PRODUCTS] = {[DYH_VV] = 1};
    if (job->terms.products > 1) {
        dyh_propagator_products(&job->terms.resonance,
                                points->m[point % job->per_row / points->rapidities], products);
    }
    for (int p = 0; p < job->terms.products; p++) {
        const double factor = products[p] / products[DYH_VV];
        for (dyh_estimate *part = parts; part < parts + job->terms.parts; part++) {
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                part->sigma[i] += factor * *values++;
                part->error[i] += fabs(factor) * *errors++;
            }
        }
    }
}

static dyh_estimate whole_of(const sampling *job, size_t point, const dyh_estimate *parts)
{
    const size_t row = point / job->per_row;
    return job->terms.parts > 1 && row < job->points->ratios
               ? job->terms.combine(job->terms.data, job->points->ratio[row],
                                    job->points->m[point % job->per_row / job->points->rapidities],
                                    job->points->y[point % job->points->rapidities], parts)
               : parts[0];
}

/* ---- The baseline ---------------------------------------------------------------------------- */

static dyhel_status make_room(const sampling *job, dyhel_error *error)
{
    dyh_difference *difference = job->difference;
    if (difference->points == NULL) {
        difference->points = malloc(job->rows * job->per_row * sizeof *difference->points);
    }
    if (difference->rows.values == NULL) {
        difference->rows.values = malloc(2 * length_of(job) * sizeof(double));
    }
    if (difference->points == NULL || difference->rows.values == NULL) {
        return DYH_NO_MEMORY(error);
    }
    difference->rows.errors = difference->rows.values + length_of(job);
    return DYHEL_OK;
}

static dyhel_status sample_baseline(const sampling *job, const dyh_context *context,
                                    dyhel_error *error)
{
    dyh_difference *difference = job->difference;
    const size_t count = job->rows * job->per_row;
    DYH_TRY(make_room(job, error));
    memset(difference->points, 0, count * sizeof *difference->points);
    DYH_TRY(dyh_terms_make_baseline(difference->terms, context, job->points, error));
    dyh_sample_targets targets = cleared_targets(job);
    DYH_TRY(dyh_terms_add_recoil(difference->terms, context, job->points, &targets, error));
    for (size_t point = 0; point < count; point++) {
        add_parts(job, point, difference->points[point].rest);
    }
    targets = cleared_targets(job);
    DYH_TRY(dyh_terms_add_born(difference->terms, context, job->points, &targets, error));
    for (size_t point = 0; point < count; point++) {
        baseline_point *own = &difference->points[point];
        dyh_estimate parts[DYH_MAX_PARTS] = {{.leading = 0}};
        add_parts(job, point, parts);
        for (int k = 0; k < job->terms.parts; k++) {
            memcpy(own->rest[k].error, parts[k].error, sizeof parts[k].error);
            dyh_estimate_add(&parts[k], 1, &own->rest[k]);
        }
        const dyh_estimate whole = whole_of(job, point, parts);
        memcpy(own->sigma, whole.sigma, sizeof own->sigma);
    }
    difference->settled = difference->baseline_sampled = true;
    return DYHEL_OK;
}

/* ---- The source ------------------------------------------------------------------------------ */

static void subtract_rows(const sampling *job, size_t first, size_t end, dyh_sample_arrays out)
{
    for (size_t point = first * job->per_row; point < end * job->per_row; point++) {
        const baseline_point *baseline = &job->difference->points[point];
        dyh_estimate parts[DYH_MAX_PARTS];
        memcpy(parts, baseline->rest, sizeof parts);
        add_parts(job, point, parts);
        const dyh_estimate whole = whole_of(job, point, parts);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            *out.values++ = whole.sigma[i] - baseline->sigma[i];
            *out.errors++ = whole.error[i];
        }
    }
}

static dyhel_status sample(void *data, const dyh_context *context, const dyh_sample_points *points,
                           const dyh_sample_targets *out, dyhel_error *error)
{
    dyh_difference *difference = data;
    /* A baseline is kept by the process that made it, so each does all the work. */
    dyh_context alone = *context;
    alone.options.rank = 0;
    alone.options.ranks = 1;
    sampling job = {.difference = difference,
                    .points = points,
                    .terms =
                        dyh_terms_source(difference->terms, &difference->baseline,
                                         difference->settled ? DYH_PLAN_FROZEN : DYH_PLAN_SETTLE),
                    .rows = points->ratios + points->origin_ratios + 1,
                    .per_row = points->masses * points->rapidities};
    job.per_point = (size_t)job.terms.products * (size_t)job.terms.parts * DYHEL_HELICITIES;
    if (!difference->baseline_sampled) {
        DYH_TRY(sample_baseline(&job, &alone, error));
    }
    if (memcmp(difference->varied.pdf, difference->baseline.pdf, sizeof difference->varied.pdf) ==
        0) {
        return DYHEL_OK;
    }
    dyh_terms_forget(difference->terms);
    job.terms = dyh_terms_source(difference->terms, &difference->varied, DYH_PLAN_FROZEN);
    const dyh_sample_targets targets = cleared_targets(&job);
    DYH_TRY(job.terms.sample(job.terms.data, &alone, points, &targets, error));
    subtract_rows(&job, 0, points->ratios, out->spectrum);
    subtract_rows(&job, points->ratios, job.rows - 1, out->singular);
    subtract_rows(&job, job.rows - 1, job.rows, out->below);
    return DYHEL_OK;
}

dyh_source dyh_difference_source(dyh_difference *difference, const dyhel_pdf *const pdf[2])
{
    difference->varied = difference->baseline;
    difference->varied.pdf[0] = pdf[0];
    difference->varied.pdf[1] = pdf[1];
    const dyh_source terms =
        dyh_terms_source(difference->terms, &difference->varied, DYH_PLAN_FROZEN);
    return (dyh_source){.data = difference,
                        .products = 1,
                        .parts = 1,
                        .resonance = terms.resonance,
                        .sample = sample};
}
