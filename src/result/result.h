/* A result as plain data, and how a calculation builds one. */
#ifndef DYH_RESULT_RESULT_H
#define DYH_RESULT_RESULT_H

#include "card/settings.h"
#include "pdf/pdf.h"

typedef enum {
    DYH_VARIED_NOTHING,
    DYH_VARIED_SCALE,
    DYH_VARIED_MEMBER,
    DYH_VARIED_SET,
    DYH_VARIED_ELECTROWEAK,
    DYH_VARIED_RESUMMATION
} dyh_varied;

/* How a variation differs from the central choice. */
typedef struct {
    dyh_varied varied;
    dyh_scale_pair scale;
    int member;
    const char *set;
    dyh_scan_point scan;
} dyh_change;

/* A result with one variation for each change, the first being the central one, and all numbers
 * zero. `point` is {m, y, qT} by dyhel_axis, or NULL for the bins of the settings. Everything that
 * the result needs is copied. */
dyhel_status dyh_result_new(const dyh_settings *settings, const dyh_pdf_info *const pdfs[2],
                            const double *point, const dyh_change *changes, size_t variations,
                            dyhel_result **result, dyhel_error *error);

void dyh_result_store(dyhel_result *result, size_t variation, size_t bin,
                      const dyh_estimate *estimate);

/* Adds a warning, which the user sees and every file records. */
dyhel_status dyh_result_add_note(dyhel_result *result, const char *note, dyhel_error *error);

/* Records that the precision was not reached everywhere. */
void dyh_result_mark_imprecise(dyhel_result *result);

#endif
