/* A HEPData submission: a table for each quantity, with its errors, and the CSV as a resource that
 * holds every variation. */
#ifndef DYH_OUTPUT_HEPDATA_SUBMISSION_H
#define DYH_OUTPUT_HEPDATA_SUBMISSION_H

#include "output/formats.h"

#define DYH_SUBMISSION_CSV "variations.csv"

/* The bands that a table's errors are made of. They are added in quadrature there, so only one of
 * the scale bands may be among them, or else the perturbative band, which holds it. */
enum { DYH_SUBMITTED_THEORY, DYH_SUBMITTED_PDF, DYH_SUBMITTED_BANDS };

typedef struct {
    const dyhel_result *result;
    dyhel_band theory_band;
    dyh_band_ends bands[DYH_SUBMITTED_BANDS];
    size_t bins_per_table, parts; /* the tables of each quantity */
    int quantities[DYH_QUANTITIES], quantity_count;
    bool with_csv;
    const char *left_out;
} dyh_submission;

typedef struct {
    int quantity;
    size_t first, end; /* bins */
    char name[48];
} dyh_submission_table;

/* tables.c */
dyh_submission_table dyh_submission_table_of(const dyh_submission *whole, int quantity,
                                             size_t part);
void dyh_submission_put_table(const dyh_submission *whole, const dyh_submission_table *own,
                              dyh_sink *sink);
/* tables.c: "P P --> Z0 X" and the like, in quotes. */
void dyh_submission_put_reaction(const dyh_record *record, dyh_buffer *out);

/* index.c: submission.yaml. */
void dyh_submission_put_index(const dyh_submission *whole, dyh_sink *sink);

/* upload_limit.c: drops the files that HEPData has no room for, and tells the folder which. */
dyhel_status dyh_submission_keep_to_limit(dyh_submission *whole, dyh_folder *folder,
                                          dyhel_error *error);

#endif
