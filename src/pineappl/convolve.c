#include "pineappl/convolve.h"

#include <math.h>

#include "base/error.h"
#include "pdf/pdf.h"

/* ln(xi^2) for a scale that is varied by 4. */
static const double LARGEST_LOG = 2.8;

/* Another set may have a parton where this one has none, so each is taken to be at least this share
 * of the largest. */
static const double LEAST_SHARE = 0.02;

/* Weights are counted by the power of 2 of what they could give, below the allowance. */
enum { OCTAVES = 64 };

typedef struct {
    dyh_subgrids *subgrids;
    const dyh_pineappl_subject *subject;
    double *alphas;               /* at each scale */
    double (*xf[2])[DYH_PDF_ROW]; /* [scale][x] */
    double *luminosity, *bound;   /* of one channel, at [scale][x1][x2] */
} convolver;

static dyhel_status sample(convolver *job, dyh_isa isa, const dyhel_pdf *const pdf[2],
                           dyhel_error *error)
{
    dyh_subgrids *subgrids = job->subgrids;
    const size_t n = subgrids->x_count;
    const size_t scales = subgrids->scale_count;
    double *log_x = dyh_arena_take(&subgrids->memory, n, sizeof *log_x);
    job->alphas = dyh_arena_take(&subgrids->memory, scales, sizeof *job->alphas);
    job->xf[0] = dyh_arena_take(&subgrids->memory, scales * n, sizeof *job->xf[0]);
    job->xf[1] = dyh_arena_take(&subgrids->memory, scales * n, sizeof *job->xf[1]);
    job->luminosity = dyh_arena_take(&subgrids->memory, scales * n * n, sizeof(double));
    job->bound = dyh_arena_take(&subgrids->memory, scales * n * n, sizeof(double));
    if (subgrids->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < n; k++) {
        log_x[k] = log(subgrids->x[k]);
    }
    for (size_t k = 0; k < 2 * scales; k++) {
        const size_t beam = k % 2;
        dyh_pdf_slice *slice = NULL;
        DYH_TRY(dyhel_pdf_alphas(pdf[0], subgrids->scales[k / 2], &job->alphas[k / 2], error));
        DYH_TRY(dyh_pdf_slice_new(pdf[beam], subgrids->scales[k / 2],
                                  job->subject->process->antiparticle[beam], isa, &slice, error));
        const dyhel_status status =
            dyh_pdf_slice_values(slice, n, log_x, job->xf[beam] + k / 2 * n, error);
        dyh_pdf_slice_free(slice);
        DYH_TRY(status);
    }
    return DYHEL_OK;
}

static double generous(const double *xf, int parton)
{
    double largest = 0;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        largest = fmax(largest, fabs(xf[p]));
    }
    return fmax(fabs(xf[parton]), LEAST_SHARE * largest);
}

static void find_luminosity(const convolver *job, const dyh_flavour_matrix *channel)
{
    const size_t n = job->subgrids->x_count;
    for (size_t row = 0; row < job->subgrids->scale_count * n; row++) {
        double partner[2][DYHEL_PARTONS] = {{0}}; /* of each parton in beam 2, and its bound */
        for (int a = 0; a < DYHEL_PARTONS; a++) {
            const double most = generous(job->xf[0][row], a);
            for (int b = 0; b < DYHEL_PARTONS; b++) {
                partner[0][b] += channel->weight[a][b] * job->xf[0][row][a];
                partner[1][b] += fabs(channel->weight[a][b]) * most;
            }
        }
        for (size_t j = 0; j < n; j++) {
            const double *xf = job->xf[1][row / n * n + j];
            double *out[2] = {&job->luminosity[row * n + j], &job->bound[row * n + j]};
            *out[0] = *out[1] = 0;
            for (int b = 0; b < DYHEL_PARTONS; b++) {
                *out[0] += partner[0][b] * xf[b];
                *out[1] += partner[1][b] != 0 ? partner[1][b] * generous(xf, b) : 0;
            }
        }
    }
}

/* Zeroes the weights of a subgrid that could give less than `least`. Adds what each of the others
 * could give to its octave below `top`, and returns the convolution. */
static double visit(const convolver *job, size_t order, size_t channel, double least, double top,
                    double octaves[OCTAVES])
{
    const dyhel_pineappl_order powers = job->subject->orders.order[order];
    const size_t slice = job->subgrids->x_count * job->subgrids->x_count;
    double *weights = job->subgrids->weights[order][channel];
    double sum = 0;
    for (size_t scale = 0; weights != NULL && scale < job->subgrids->scale_count; scale++) {
        const double coupling = pow(job->alphas[scale], powers.alphas);
        const double largest = coupling * pow(LARGEST_LOG, powers.log_xi_r + powers.log_xi_f);
        for (size_t k = scale * slice; k < (scale + 1) * slice; k++) {
            const double most = largest * fabs(weights[k]) * job->bound[k];
            if (most < least) {
                weights[k] = 0;
            } else if (most > 0 && most < top) {
                const int octave = -ilogb(most / top) - 1;
                octaves[octave < OCTAVES ? octave : OCTAVES - 1] += most;
            }
            sum += coupling * weights[k] * job->luminosity[k];
        }
    }
    return powers.log_xi_r + powers.log_xi_f == 0 ? sum : 0;
}

static double visit_all(const convolver *job, double least, double top, double octaves[OCTAVES])
{
    const dyh_channels *channels = job->subject->channels;
    double sum = 0;
    for (size_t c = 0; c < channels->count; c++) {
        bool found = false;
        for (size_t order = 0; order < job->subject->orders.count; order++) {
            if (!found && job->subgrids->weights[order][c] != NULL) {
                find_luminosity(job, &channels->matrix[c]);
                found = true;
            }
            sum += visit(job, order, c, least, top, octaves);
        }
    }
    return sum;
}

dyhel_status dyh_subgrids_thin_and_convolve(dyh_subgrids *subgrids, dyh_isa isa,
                                            const dyh_pineappl_subject *subject,
                                            const dyhel_pdf *const pdf[2], double allowance,
                                            double *value, dyhel_error *error)
{
    convolver job = {.subgrids = subgrids, .subject = subject};
    DYH_TRY(sample(&job, isa, pdf, error));
    double octaves[OCTAVES] = {0};
    (void)visit_all(&job, 0, allowance, octaves);
    int first_dropped = OCTAVES;
    for (double sum = 0; first_dropped > 0 && sum + octaves[first_dropped - 1] <= allowance;) {
        sum += octaves[--first_dropped];
    }
    *value = visit_all(&job, ldexp(allowance, -first_dropped), 0, octaves);
    return DYHEL_OK;
}
