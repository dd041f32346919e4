#include "collinear/cumulant.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

/* With the scale mT, the densities are read at so many scales from m to the mT of the cut. */
enum { MOST_SCALES = 3 };

/* The rule for the coefficients of those scales. Its nodes are at qT^2 proportional to a power of a
 * Gauss-Legendre node, for the sake of ln^3 qT. */
enum { QT_NODES = 16, QT_POWER = 4 };

/* At each scale, the sum over all terms is a sum of this many products of one mixture from each
 * beam. The Born term comes before them. */
enum {
    PRODUCTS_PER_SCALE = 4,
    MOST_PRODUCTS =
        (1 + MOST_SCALES * PRODUCTS_PER_SCALE + DYH_MIXTURES - 1) / DYH_MIXTURES * DYH_MIXTURES
};

/* A channel tells only antiquarks, gluons and quarks apart. */
enum { PARTON_KINDS = 3 };

typedef struct {
    double of[MOST_SCALES][DYH_COLLINEAR_TERMS];
} coefficients;

typedef struct {
    const dyh_born_job *job;
    const dyh_collinear_formulas *formulas;
    dyh_legendre qt_rule;
    dyh_annihilations pairs;
    size_t scales;
    coefficients *terms; /* for each mass */
    const dyh_convolved *beam[2];
} cumulant_job;

/* ---- Coefficients ---------------------------------------------------------------------------- */

/* The terms of the cumulant or of its derivative, summed over the powers of a, with the scales of
 * `scale_qt`. Also returns a. */
static dyhel_status series(const cumulant_job *work, bool derivative, double m, double qt,
                           double scale_qt, double *sum, double *a, dyhel_error *error)
{
    const dyh_variation *variation = work->job->variation;
    const double central = dyh_central_scale(work->job->process, m, scale_qt);
    DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], variation->mu_r * central, a, error));
    *a /= 2 * DYH_PI;
    const dyh_cumulant_coefficients all =
        work->formulas->cumulant(2 * log(m / qt), 2 * log(m / (variation->mu_f * central)),
                                 2 * log(m / (variation->mu_r * central)));
    const double(*of_power)[DYH_COLLINEAR_TERMS] = derivative ? all.asymptotic : all.cumulant;
    const int power = dyh_total_power(work->job->process);
    for (int t = 0; t < DYH_COLLINEAR_TERMS; t++) {
        sum[t] = *a * ((power > 0 ? of_power[0][t] : 0) + (power > 1 ? *a * of_power[1][t] : 0));
    }
    return DYHEL_OK;
}

/* Adds the integral below the cut of the asymptotic term at the scale mT, less that at the scale m.
 */
static dyhel_status add_running(const cumulant_job *work, double m, double cut, coefficients *terms,
                                dyhel_error *error)
{
    for (int j = 0; j < QT_NODES; j++) {
        const double qt = cut * pow(work->qt_rule.node[j], QT_POWER / 2.0);
        const double weight = QT_POWER * work->qt_rule.weight[j] / work->qt_rule.node[j];
        const double t = log1p(qt * qt / (m * m)) / log1p(cut * cut / (m * m));
        const double basis[MOST_SCALES] = {(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)};
        double running[DYH_COLLINEAR_TERMS];
        double fixed[DYH_COLLINEAR_TERMS];
        double a = 0;
        DYH_TRY(series(work, true, m, qt, qt, running, &a, error));
        DYH_TRY(series(work, true, m, qt, 0, fixed, &a, error));
        for (int k = 0; k < MOST_SCALES * DYH_COLLINEAR_TERMS; k++) {
            const int scale = k / DYH_COLLINEAR_TERMS;
            const int term = k % DYH_COLLINEAR_TERMS;
            terms->of[scale][term] +=
                weight * (basis[scale] * running[term] - (scale == 0 ? fixed[term] : 0));
        }
    }
    return DYHEL_OK;
}

static dyhel_status prepare_mass(const cumulant_job *work, size_t mass, double *scales,
                                 dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    const double m = job->grid->m[mass];
    const double cut = dyh_qt_node_at(&job->grid->qt[0], m);
    coefficients *terms = &work->terms[mass];
    double a = 0;
    DYH_TRY(series(work, false, m, cut, 0, terms->of[0], &a, error));
    terms->of[0][DYH_WITH_NOTHING] += 1;
    job->table->axial_factor[mass] = dyh_has_axial_singlet(job->process) ? a * a : 0;
    for (size_t k = 0; k < work->scales; k++) {
        scales[k] = job->variation->mu_f * dyh_central_scale(job->process, m, 0) *
                    pow(hypot(1, cut / m), (double)k / (MOST_SCALES - 1));
    }
    return work->scales > 1 ? add_running(work, m, cut, terms, error) : DYHEL_OK;
}

/* ---- Luminosities ---------------------------------------------------------------------------- */

static void factorise(const double *term, size_t scale, dyh_mixture *first, dyh_mixture *second)
{
    const dyh_mixture bare = {scale, {[DYH_WITH_NOTHING] = 1}};
    dyh_mixture dressed = {.scale = scale};
    memcpy(dressed.coefficient, term, sizeof dressed.coefficient);
    dressed.coefficient[DYH_WITH_NOTHING] /= 2;
    first[0] = second[1] = bare;
    first[1] = second[0] = dressed;
    first[2] = (dyh_mixture){scale, {[DYH_WITH_P0] = 1}};
    second[2] = (dyh_mixture){
        scale, {[DYH_WITH_P0] = term[DYH_WITH_P0_P0], [DYH_WITH_C1] = term[DYH_WITH_C1_P0]}};
    first[3] = (dyh_mixture){scale, {[DYH_WITH_C1] = 1}};
    second[3] = (dyh_mixture){
        scale, {[DYH_WITH_P0] = term[DYH_WITH_C1_P0], [DYH_WITH_C1] = term[DYH_WITH_C1_C1]}};
}

static void add_mixture(const dyh_pair_sums *luminosity, size_t mixture, dyh_born_value *value)
{
    for (int family = 0; family < DYH_FAMILIES; family++) {
        double sigma[DYH_BORN_HELICITIES];
        dyh_born_helicities(luminosity->sum[family][0][mixture],
                            luminosity->sum[family][1][mixture], sigma);
        value->sigma[family][DYH_BORN_UL] += sigma[DYH_BORN_UL];
        value->sigma[family][DYH_BORN_4] += sigma[DYH_BORN_4];
        value->error[family] += luminosity->error[family][mixture];
        value->size[family] += fabs(sigma[DYH_BORN_UL]);
    }
}

static dyhel_status add_block(const cumulant_job *work, size_t mass, size_t start,
                              dyh_mixture mixtures[2][MOST_PRODUCTS], dyh_arena *scratch,
                              dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    const dyh_cell_mixtures *beam[2];
    dyh_arena_reset(scratch);
    for (int b = 0; b < 2; b++) {
        DYH_TRY(dyh_convolved_mixtures(work->beam[b], mixtures[b] + start,
                                       dyh_rapidity_cells(job->rules, mass, b), scratch, &beam[b],
                                       error));
    }
    const size_t nodes = job->rules->range_nodes;
    for (size_t range = 0; range < job->grid->ranges; range++) {
        dyh_pair_sums sums[DYH_MAX_RANGE_NODES];
        dyh_rapidity_integrate(job->context->isa, job->rules, mass, range, beam, &work->pairs, NULL,
                               sums);
        for (size_t k = 0; k < nodes * DYH_MIXTURES; k++) {
            const size_t mixture = k % DYH_MIXTURES;
            dyh_born_value *values = start + mixture == 0 ? job->table->axial : job->table->value;
            add_mixture(&sums[k / DYH_MIXTURES], mixture,
                        &values[(mass * job->grid->ranges + range) * nodes + k / DYH_MIXTURES]);
        }
    }
    return DYHEL_OK;
}

static dyhel_status add_mass(void *data, size_t mass, int thread, dyhel_error *error)
{
    const cumulant_job *work = data;
    dyh_mixture mixtures[2][MOST_PRODUCTS];
    for (size_t k = 0; k < MOST_PRODUCTS; k++) {
        const size_t scale = mass * work->scales + (k == 0 ? 0 : work->scales - 1);
        mixtures[0][k] = mixtures[1][k] = (dyh_mixture){scale, {[DYH_WITH_NOTHING] = k == 0}};
    }
    size_t count = 1;
    for (size_t k = 0; k < work->scales; k++, count += PRODUCTS_PER_SCALE) {
        factorise(work->terms[mass].of[k], mass * work->scales + k, mixtures[0] + count,
                  mixtures[1] + count);
    }
    for (size_t start = 0; start < count; start += DYH_MIXTURES) {
        DYH_TRY(add_block(work, mass, start, mixtures, &work->job->scratch[thread], error));
    }
    return DYHEL_OK;
}

/* The channel is a sum of products: each kind of parton from beam 1, with those from beam 2 that go
 * with it. Returns whether there are any. */
static bool find_partons(const dyh_process *process, int kind, double counts[2][DYHEL_PARTONS])
{
    bool any = false;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        const int mirrored = 2 * DYH_GLUON - p;
        const bool is_of_kind = (p >= DYH_GLUON) + (p > DYH_GLUON) == kind;
        const bool goes_with = dyh_channel_has(process->channel, DYH_GLUON - 1 + kind, p);
        counts[0][process->antiparticle[0] ? mirrored : p] =
            is_of_kind || process->channel == DYH_CHANNEL_ALL;
        counts[1][process->antiparticle[1] ? mirrored : p] = goes_with;
        any |= goes_with;
    }
    return any;
}

static dyhel_status add_kind(cumulant_job *work, int kind, const double *scales, dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    const dyhel_pdf *const *pdf = job->variation->pdf;
    double counts[2][DYHEL_PARTONS];
    if (!find_partons(job->process, kind, counts)) {
        return DYHEL_OK;
    }
    const bool shared = pdf[0] == pdf[1] && job->process->channel == DYH_CHANNEL_ALL;
    for (int b = 0; b < (shared ? 1 : 2); b++) {
        DYH_TRY(dyh_convolved_fill(job->context, job->matrices, pdf[b], counts[b],
                                   job->grid->masses * work->scales, scales,
                                   dyh_born_job_stencil_tolerance(job), &job->convolved[b], error));
    }
    work->beam[0] = &job->convolved[0];
    work->beam[1] = &job->convolved[shared ? 0 : 1];
    return dyh_parallel_for(job->context, job->grid->masses, add_mass, work, error);
}

dyhel_status dyh_cumulant_fill(const dyh_born_job *job, dyhel_error *error)
{
    const dyh_process *process = job->process;
    const size_t masses = job->grid->masses;
    const bool runs = process->central == DYH_CENTRAL_MT && dyh_total_power(process) > 0;
    cumulant_job work = {.job = job,
                         .formulas = DYH_ISA_SELECT(job->context->isa, dyh_formulas),
                         .pairs = dyh_annihilations_of(process, &job->variation->electroweak),
                         .scales = runs ? MOST_SCALES : 1,
                         .terms = dyh_arena_zeros(job->memory, masses, sizeof *work.terms)};
    double *scales = dyh_arena_take(job->memory, masses * work.scales, sizeof *scales);
    if (job->memory->failed) {
        return DYH_NO_MEMORY(error);
    }
    dyh_legendre_init(&work.qt_rule, QT_NODES);
    for (size_t mass = 0; mass < masses; mass++) {
        DYH_TRY(prepare_mass(&work, mass, scales + mass * work.scales, error));
    }
    const size_t bytes = masses * dyh_born_rapidities(job->grid) * sizeof(dyh_born_value);
    memset(job->table->value, 0, bytes);
    memset(job->table->axial, 0, bytes);
    for (int kind = 0; kind < (process->channel == DYH_CHANNEL_ALL ? 1 : PARTON_KINDS); kind++) {
        DYH_TRY(add_kind(&work, kind, scales, error));
    }
    return DYHEL_OK;
}
