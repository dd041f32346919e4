/* The file that describes the submission and lists its tables. */
#include "output/hepdata/submission.h"

#include "record/comments.h"

/* HEPData drops YAML comments, so the record goes into the submission's own comment as well. */
static void put_comment(const dyh_submission *whole, dyh_buffer *out)
{
    dyh_buffer comment = {0};
    dyh_buffer_printf(&comment, "%s in the Collins-Soper frame, computed with dyhel.\n\n",
                      whole->result->record.fiducial
                          ? "Fiducial cross sections, and the shares of the harmonics"
                          : "Helicity cross sections and angular coefficients");
    dyh_comments_write(&whole->result->record, &comment);
    for (int k = 0; k < DYH_SUBMITTED_BANDS; k++) {
        if (whole->bands[k].low == NULL && whole->bands[k].reason.message[0] != '\0') {
            dyh_comments_entry("left out", whole->bands[k].reason.message, &comment);
        }
    }
    if (whole->left_out[0] != '\0') {
        dyh_comments_entry("left out", whole->left_out, &comment);
    }
    dyh_buffer_puts(out, "comment: ");
    dyh_buffer_quoted(out, dyh_buffer_text(&comment));
    out->failed = out->failed || comment.failed;
    dyh_buffer_clear(&comment);
}

static const char *kind_of(const dyhel_result *result, int quantity)
{
    if (result->record.fiducial) {
        return quantity == DYHEL_SIGMA ? "fiducial cross section" : "share of one harmonic";
    }
    return dyh_is_coefficient(quantity) ? "angular coefficient" : "helicity cross section";
}

static void put_entry(const dyhel_result *result, const dyh_submission_table *own, dyh_buffer *out)
{
    const bool point = dyh_result_is_point(result);
    const bool coefficient = dyh_is_coefficient(own->quantity);
    const char *observable = point ? "D3SIG/DM/DPT/DYRAP" : "SIG";
    dyh_buffer_printf(
        out, "---\nname: %s\ndescription: The %s %s %s mass, rapidity and transverse momentum",
        own->name, kind_of(result, own->quantity), dyhel_quantity_name(own->quantity),
        point ? "at one" : "in bins of");
    for (int k = DYH_BOSON_AXES; k < dyh_result_axes(result); k++) {
        dyh_buffer_printf(out, ", and of %s", dyhel_result_axis_name(result, k));
    }
    dyh_buffer_printf(out, ".\ndata_file: %s.yaml\n", own->name);
    dyh_buffer_puts(out, "keywords:\n- {name: reactions, values: [");
    dyh_submission_put_reaction(&result->record, out);
    dyh_buffer_printf(out,
                      "]}\n- {name: observables, values: [%s]}\n"
                      "- {name: cmenergies, values: [%s]}\n"
                      "- {name: phrases, values: [Drell Yan, Angular Dependence]}\n",
                      coefficient ? "POL" : observable,
                      dyh_record_text(&result->record, DYH_FIELD_SQRT_S));
}

void dyh_submission_put_index(const dyh_submission *whole, dyh_sink *sink)
{
    dyh_comments_write(&whole->result->record, &sink->text);
    put_comment(whole, &sink->text);
    dyh_buffer_puts(&sink->text, "\n");
    if (whole->with_csv) {
        dyh_buffer_puts(&sink->text, "additional_resources:\n- {location: " DYH_SUBMISSION_CSV
                                     ", description: Every variation and the full settings}\n");
    }
    for (size_t part = 0; part < whole->parts; part++) {
        for (int k = 0; k < whole->quantity_count; k++) {
            const dyh_submission_table own =
                dyh_submission_table_of(whole, whole->quantities[k], part);
            put_entry(whole->result, &own, &sink->text);
        }
    }
}
