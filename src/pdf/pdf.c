#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pdf/object.h"
#include "text/number.h"

/* A set that does not state its size has as many members as there are files in a row. */
static int count_members(const dyhel_pdf *pdf, int number)
{
    if (pdf->member.members > 0) {
        return pdf->member.members;
    }
    int count = number + 1;
    while (dyh_set_check_member(&pdf->place, count, 0, NULL) == DYHEL_OK) {
        count++;
    }
    return count;
}

static void describe_member(dyhel_pdf *pdf, int number)
{
    const dyh_member *member = &pdf->member;
    const dyh_grid *grid = &member->grid;
    pdf->info = (dyh_pdf_info){
        .set = pdf->place.set,
        .is_grid = true,
        .member = number,
        .members = count_members(pdf, number),
        .error_type = member->error_type,
        .confidence_level = member->confidence_level,
        .demonstration = member->demonstration,
        .x_min = grid->x_min,
        .q_min = grid->q[0],
        .q_max = grid->q[grid->q_count - 1],
        .thresholds = member->thresholds,
        .threshold_count = member->threshold_count,
        .log_x_knots = grid->log_x,
        .x_knot_count = grid->x_count,
        .q_knots = grid->q,
        .q_knot_count = grid->q_count,
        .warnings = member->warnings,
        .warning_count = member->warning_count,
    };
}

static dyhel_status read_member(dyhel_pdf *pdf, int number, dyhel_error *error)
{
    dyh_set_file defaults = {0};
    dyh_set_file info = {0};
    dyh_set_file data = {0};
    dyh_metadata metadata = {0};
    dyhel_status status = dyh_set_read_defaults(&pdf->place, &defaults, error);
    if (status == DYHEL_OK) {
        status = dyh_set_read_info(&pdf->place, &info, error);
    }
    if (status == DYHEL_OK) {
        status = dyh_member_read_info(&defaults, &info, &metadata, &pdf->member, error);
    }
    if (status == DYHEL_OK) {
        status = dyh_set_read_member(&pdf->place, number, pdf->member.members, &data, error);
    }
    if (status == DYHEL_OK) {
        status = dyh_member_read_data(&data, &metadata, &pdf->member, error);
    }
    if (status == DYHEL_OK) {
        describe_member(pdf, number);
    }
    dyh_metadata_clear(&metadata);
    dyh_set_file_clear(&data);
    dyh_set_file_clear(&info);
    dyh_set_file_clear(&defaults);
    return status;
}

static dyhel_status allocate(dyhel_pdf **pdf, dyhel_error *error)
{
    if (pdf == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the place for the PDF is NULL");
    }
    *pdf = calloc(1, sizeof **pdf);
    return *pdf == NULL ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

/* Passes on the status, and leaves no object behind after a failure. */
static dyhel_status finish(dyhel_status status, dyhel_pdf **pdf)
{
    if (status != DYHEL_OK) {
        dyhel_pdf_free(*pdf);
        *pdf = NULL;
    }
    return status;
}

dyhel_status dyhel_pdf_open(const char *name, dyhel_pdf **pdf, dyhel_error *error)
{
    DYH_TRY(allocate(pdf, error));
    int member = 0;
    const dyhel_status status = dyh_set_locate(name, &(*pdf)->place, &member, error);
    return finish(status == DYHEL_OK ? read_member(*pdf, member, error) : status, pdf);
}

dyhel_status dyh_pdf_check_member(const dyhel_pdf *pdf, int member, dyhel_error *error)
{
    if (pdf->callbacks != NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "PDF '%s' comes from callbacks, and so has no other members",
                        pdf->info.set);
    }
    return dyh_set_check_member(&pdf->place, member, pdf->member.members, error);
}

dyhel_status dyh_pdf_open_member(const dyhel_pdf *pdf, int member, dyhel_pdf **other,
                                 dyhel_error *error)
{
    *other = NULL;
    DYH_TRY(dyh_pdf_check_member(pdf, member, error));
    DYH_TRY(allocate(other, error));
    const dyhel_status status = dyh_set_place_copy(&pdf->place, &(*other)->place, error);
    return finish(status == DYHEL_OK ? read_member(*other, member, error) : status, other);
}

dyhel_status dyhel_pdf_from_callbacks(const dyhel_pdf_callbacks *callbacks, dyhel_pdf **pdf,
                                      dyhel_error *error)
{
    DYH_TRY(allocate(pdf, error));
    const dyhel_status status = dyh_callbacks_new(callbacks, &(*pdf)->callbacks, error);
    if (status == DYHEL_OK) {
        (*pdf)->info = (dyh_pdf_info){.set = dyh_callbacks_name((*pdf)->callbacks),
                                      .members = 1,
                                      .error_type = "",
                                      .confidence_level = DYH_ONE_SIGMA_PER_CENT,
                                      .q_max = INFINITY};
    }
    return finish(status, pdf);
}

void dyhel_pdf_free(dyhel_pdf *pdf)
{
    if (pdf != NULL) {
        dyh_callbacks_free(pdf->callbacks);
        dyh_set_place_clear(&pdf->place);
        dyh_member_clear(&pdf->member);
        free(pdf);
    }
}

const dyh_pdf_info *dyh_pdf_describe(const dyhel_pdf *pdf)
{
    return &pdf->info;
}

dyhel_status dyh_pdf_check_scale(double q, dyhel_error *error)
{
    if (!(q > 0 && isfinite(q))) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the scale of a PDF must be positive and finite");
    }
    return DYHEL_OK;
}

static dyhel_status check_query(const dyhel_pdf *pdf, double q, const double *answer,
                                dyhel_error *error)
{
    if (pdf == NULL || answer == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the PDF or the place for its values is NULL");
    }
    return dyh_pdf_check_scale(q, error);
}

dyhel_status dyhel_pdf_xf(const dyhel_pdf *pdf, double x, double q, double xf[DYHEL_PARTONS],
                          dyhel_error *error)
{
    DYH_TRY(check_query(pdf, q, xf, error));
    if (!(x > 0 && x <= 1)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "a momentum fraction must be in 0 < x <= 1");
    }
    dyh_pdf_row row = {0};
    if (pdf->callbacks == NULL) {
        dyh_grid_scale scale;
        DYH_TRY(dyh_grid_at_scale(&pdf->member.grid, q, &scale, error));
        DYH_TRY(dyh_grid_values(&pdf->member.grid, &scale, log(x), row, error));
    } else if (x < 1) {
        DYH_TRY(dyh_callbacks_xf(pdf->callbacks, 1, &x, q, row, error));
    }
    memcpy(xf, row, DYHEL_PARTONS * sizeof *xf);
    return DYHEL_OK;
}

dyhel_status dyhel_pdf_alphas(const dyhel_pdf *pdf, double q, double *alphas, dyhel_error *error)
{
    DYH_TRY(check_query(pdf, q, alphas, error));
    if (pdf->callbacks != NULL) {
        return dyh_callbacks_alphas(pdf->callbacks, q, alphas, error);
    }
    const double value = dyh_alphas_at(&pdf->member.alphas, q);
    if (!(value > 0 && isfinite(value))) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "PDF set '%s' has no alpha_s at %s GeV: the scale is too low",
                        pdf->info.set, dyh_number_format(q).text);
    }
    *alphas = value;
    return DYHEL_OK;
}
