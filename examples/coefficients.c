/* Prints sigma_UL and A4 of Z production in three bins of qT.
 *
 *     cc coefficients.c $(pkg-config --cflags --libs dyhel)
 */
#include <stdio.h>

#include <dyhel.h>

static const char CARD[] = "boson: Z\n"
                           "sqrt_s: 13000\n"
                           "bins: {m: [80, 100], qt: [10, 20, 50, 100]}\n"
                           "precision: 1.0e-3\n";

int main(void)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    dyhel_result *result = NULL;
    dyhel_status status = dyhel_card_parse(CARD, &card, &error);
    if (status == DYHEL_OK) {
        status = dyhel_run(card, NULL, &result, &error);
    }
    if (status == DYHEL_OK) {
        size_t bins = 0;
        const double *qt = dyhel_result_edges(result, DYHEL_AXIS_QT, &bins);
        for (size_t bin = 0; bin < bins; bin++) {
            const double *sigma = dyhel_result_sigma(result, 0) + bin * DYHEL_HELICITIES;
            printf("qT %5.1f to %5.1f GeV: sigma_UL = %9.4f pb, A4 = %8.5f\n", qt[bin], qt[bin + 1],
                   sigma[DYHEL_SIGMA_UL], sigma[DYHEL_SIGMA_0 + 4] / sigma[DYHEL_SIGMA_UL]);
        }
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    dyhel_result_free(result);
    dyhel_card_free(card);
    return status == DYHEL_OK ? 0 : 1;
}
