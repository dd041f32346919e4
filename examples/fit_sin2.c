/* Recovers sin^2(theta) from pseudo-data on A4, through a prepared fit.
 *
 * The pseudo-data come from an ordinary run at the injected value, with seeded Gaussian noise. The
 * fit starts from the card's default and takes Gauss-Newton steps. The program fails unless it
 * lands within three standard deviations of the injected value.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <dyhel.h>

#define INJECTED "0.2315"

enum { BINS = 3 * 3 * 4, A4 = DYHEL_A0 + 4 };

static const char card_text[] =
    "{boson: Z, sqrt_s: 13000, precision: 1.0e-4,"
    " bins: {m: [70, 86, 96, 116], abs_y: [0, 0.8, 1.6, 2.5], qt: [10, 20, 35, 60, 120]}}";

static const double uncertainty = 1e-3; /* of A4 in each bin */

static void check(dyhel_status status, const dyhel_error *error)
{
    if (status != DYHEL_OK) {
        fprintf(stderr, "%s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

/* The sum of twelve uniform numbers is close enough to a Gaussian. */
static double noise(uint32_t *seed)
{
    double sum = -6;
    for (int k = 0; k < 12; k++) {
        *seed = *seed * 1664525U + 1013904223U;
        sum += *seed / 4294967296.0;
    }
    return sum;
}

static void make_data(dyhel_card *card, double data[BINS])
{
    dyhel_error error;
    dyhel_result *result = NULL;
    check(dyhel_card_set(card, "electroweak.sin2", INJECTED, &error), &error);
    check(dyhel_run(card, NULL, &result, &error), &error);
    check(dyhel_result_values(result, 0, A4, data, &error), &error);
    dyhel_result_free(result);
    uint32_t seed = 1;
    for (int bin = 0; bin < BINS; bin++) {
        data[bin] += uncertainty * noise(&seed);
    }
}

static void predict(dyhel_fit *fit, double sin2, double a4[BINS])
{
    dyhel_error error;
    double sigma[BINS * DYHEL_HELICITIES];
    check(dyhel_fit_set_electroweak(fit, "sin2", sin2, &error), &error);
    check(dyhel_fit_values(fit, sigma, NULL, &error), &error);
    for (size_t bin = 0; bin < BINS; bin++) {
        const double *own = sigma + bin * DYHEL_HELICITIES;
        a4[bin] = own[DYHEL_SIGMA_0 + 4] / own[DYHEL_SIGMA_UL];
    }
}

int main(void)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    dyhel_fit *fit = NULL;
    double data[BINS];
    check(dyhel_card_parse(card_text, &card, &error), &error);
    check(dyhel_fit_prepare(card, NULL, &fit, &error), &error);
    make_data(card, data);

    const clock_t start = clock();
    const double step = 1e-4;
    double sin2 = 0.2293;
    double chi2 = 0;
    double curvature = 0;
    for (int round = 0; round < 4; round++) {
        double here[BINS];
        double above[BINS];
        /* Any refinement falls between the steps, so that each slope is of one smooth function. */
        check(dyhel_fit_set_electroweak(fit, "sin2", sin2, &error), &error);
        check(dyhel_fit_refine(fit, &error), &error);
        predict(fit, sin2, here);
        predict(fit, sin2 + step, above);
        double gradient = 0;
        chi2 = curvature = 0;
        for (int bin = 0; bin < BINS; bin++) {
            const double pull = (data[bin] - here[bin]) / uncertainty;
            const double slope = (above[bin] - here[bin]) / step / uncertainty;
            chi2 += pull * pull;
            gradient += pull * slope;
            curvature += slope * slope;
        }
        sin2 += gradient / curvature;
    }
    const double deviation = 1 / sqrt(curvature);
    printf("injected  sin2 = %s\n", INJECTED);
    printf("recovered sin2 = %.5f +- %.5f, chi2 = %.1f for %d bins\n", sin2, deviation, chi2, BINS);
    printf("the fit took %.2f CPU milliseconds\n",
           1e3 * (double)(clock() - start) / CLOCKS_PER_SEC);
    dyhel_fit_free(fit);
    dyhel_card_free(card);
    return fabs(sin2 - strtod(INJECTED, NULL)) < 3 * deviation ? EXIT_SUCCESS : EXIT_FAILURE;
}
