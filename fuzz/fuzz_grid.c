/* A PDF set: its .info file, a line "===", and a member. Whatever is accepted must give finite
 * values or a status, inside and outside its grid. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "pdf/object.h"
#include "text/read.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { POINTS = 7 };

static void use_at(const dyhel_pdf *pdf, double q)
{
    const dyh_grid *grid = &pdf->member.grid;
    const double log_x[POINTS] = {
        -700, grid->log_x[0], grid->log_x[1], grid->log_x[grid->x_count - 1], -3, -1e-9, 0};
    double xf[POINTS][DYH_PDF_ROW];
    dyh_pdf_slice *slice = NULL;
    if (dyh_pdf_slice_new(pdf, q, true, DYH_ISA_PORTABLE, &slice, NULL) == DYHEL_OK) {
        for (size_t k = 0; k < POINTS; k++) {
            if (dyh_pdf_slice_values(slice, 1, log_x + k, xf + k, NULL) != DYHEL_OK) {
                continue;
            }
            for (int p = 0; p < DYH_PDF_ROW; p++) {
                if (!isfinite(xf[k][p])) {
                    abort();
                }
            }
        }
    }
    dyh_pdf_slice_free(slice);
    (void)dyh_alphas_at(&pdf->member.alphas, q);
}

static void read_and_use(const dyh_set_file *info, const dyh_set_file *member)
{
    dyhel_error error;
    dyhel_pdf pdf = {0};
    dyh_metadata metadata = {0};
    if (dyh_member_read_info(&(dyh_set_file){0}, info, &metadata, &pdf.member, &error) ==
            DYHEL_OK &&
        dyh_member_read_data(member, &metadata, &pdf.member, &error) == DYHEL_OK) {
        for (size_t i = 0; i < pdf.member.threshold_count; i++) {
            for (int side = -1; side <= 1; side++) {
                use_at(&pdf, pdf.member.thresholds[i] * pow(1.5, side));
            }
        }
    }
    dyh_metadata_clear(&metadata);
    dyh_member_clear(&pdf.member);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = NULL;
    if (dyh_text_decode("set", (const char *)data, size, &text, NULL, NULL) != DYHEL_OK) {
        return 0;
    }
    char *divide = strstr(text, "===\n");
    if (divide != NULL) {
        *divide = '\0';
        char name[] = "set";
        const char *rest = divide + strlen("===\n");
        read_and_use(&(dyh_set_file){.name = name, .text = text, .length = strlen(text)},
                     &(dyh_set_file){.name = name, .text = rest, .length = strlen(rest)});
    }
    free(text);
    return 0;
}
